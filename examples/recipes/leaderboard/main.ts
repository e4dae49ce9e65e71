// Workers award points while this thread shows the top ten. Nobody takes a lock, and nobody sorts.
import { share } from 'latchless';
import { workersOf } from '../workers.ts';
import { createBoard, top } from './board.ts';

const board = createBoard();
const run = workersOf(import.meta.url);

function show(label: string): void {
  const best = Array.from(top(board, 10), ([player, score]) => `${player} ${score}`);
  if (best.length > 0) console.log(`${label}: ${best.join(', ')}`);
}

const display = setInterval(show, 25, 'so far');
const awards = await Promise.all([1, 2, 3].map((seed) => run<number>('play', share({ board, seed, games: 15_000 }))));
clearInterval(display);
show('final');

const awarded = awards.reduce((sum, points) => sum + points);
const ranked = [...board.ranking].reduce((sum, [negatedScore]) => sum - negatedScore, 0);
console.log(
  `${board.scores.size} players have ${awarded} points; the ranking has ${board.ranking.size} with ${ranked}`,
);

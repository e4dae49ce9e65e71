// Workers award points while this thread shows the top ten. Nobody takes a lock, and nobody sorts.
import { share } from 'latchless';
import { workersOf } from '../workers.ts';
import { createBoard, RANKING, rank, SCORES, top } from './board.ts';

const board = createBoard();
const run = workersOf(import.meta.url);

function show(label: string): void {
  const best = top(board, 10).map(([player, score]) => `${player} ${score}`);
  if (best.length > 0) console.log(`${label}: ${best.join(', ')}`);
}

const display = setInterval(show, 25, 'so far');
const awards = await Promise.all([1, 2, 3].map((seed) => run<number>('play', share({ board, seed, games: 5000 }))));
clearInterval(display);
show('final');
console.log(`player-100 has rank ${rank(board, 'player-100')}`);

const awarded = awards.reduce((sum, points) => sum + points);
const ranked = Array.from(board.range({ prefix: [RANKING] }), ([, score]) => score);
const total = ranked.reduce((sum, score) => sum + score);
console.log(
  `${board.count({ prefix: [SCORES] })} players have ${awarded} points; the ranking has ${ranked.length} with ${total}`,
);

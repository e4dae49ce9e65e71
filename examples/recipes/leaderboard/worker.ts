import { attach, type Shared } from 'latchless';
import { award, type Board } from './board.ts';

const PLAYERS = 5000;

/** Plays a fixed series of games, in which players with low numbers win most often. Gives the points awarded. */
export function play(task: Shared<{ board: Board; seed: number; games: number }>): number {
  const { board, seed, games } = attach(task);
  let awarded = 0;
  for (let game = 0, state = seed; game < games; game++) {
    state = (state * 48_271) % 0x7fffffff;
    const points = 1 + (state % 10);
    award(board, `player-${Math.floor((state / 0x7fffffff) ** 2 * PLAYERS)}`, points);
    awarded += points;
  }
  return awarded;
}

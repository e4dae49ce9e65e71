import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { award, createBoard, rank, top } from './board.ts';

test('shows different players in order while workers play, and ends with one entry for each', () => {
  const args = ['scripts/run.mjs', 'examples/recipes/leaderboard/main.ts'];
  const lines = execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 }).trim().split('\n');
  expect(lines.pop()).toMatch(/^(\d{4}) players have (\d+) points; the ranking has \1 with \2$/);
  expect(lines.pop()).toMatch(/^player-100 has rank \d+$/);
  expect(lines.at(-1)).toMatch(/^final: player-0 \d+(, player-\d+ \d+){9}$/);
  for (const line of lines) {
    const shown = [...line.matchAll(/player-(\d+) (\d+)/g)];
    const scores = shown.map((match) => Number(match[2]));
    expect(scores).toEqual(scores.toSorted((a, b) => b - a));
    expect(new Set(shown.map((match) => match[1])).size).toBe(shown.length);
  }
});

test('scores rise and fall, and equal ones share a rank', () => {
  const board = createBoard();
  for (const [player, points] of Object.entries({ a: 9, b: 5, c: 5, d: 0 })) award(board, player, points);
  award(board, 'a', -10);
  expect(top(board, 10).join(' ')).toBe('b,5 c,5 d,0 a,-1');
  expect([...'abcde'].map((player) => rank(board, player))).toEqual([4, 1, 1, 3, undefined]);
});

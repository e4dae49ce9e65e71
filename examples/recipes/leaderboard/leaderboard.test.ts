import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { award, createBoard, top } from './board.ts';

test('shows ten players in order while workers play, and ends with one entry for each', () => {
  const args = ['scripts/run.mjs', 'examples/recipes/leaderboard/main.ts'];
  const lines = execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 }).trim().split('\n');
  expect(lines.pop()).toMatch(/^(\d{5}) players have (\d+) points; the ranking has \1 with \2$/);
  expect(lines.at(-1)).toMatch(/^final: player-0 \d+(, player-\d+ \d+){9}$/);
  for (const line of lines) {
    const scores = Array.from(line.matchAll(/player-\d+ (\d+)/g), (match) => Number(match[1]));
    expect(scores).toEqual(scores.toSorted((a, b) => b - a));
  }
});

test('an award that another overtakes leaves no entry behind', () => {
  const board = createBoard();
  const overtaken = {
    add(entry) {
      award(board, 'a', 2);
      board.ranking.add(entry);
      expect([...top(board, 10)]).toEqual([['a', 3]]);
    },
    delete: (entry) => board.ranking.delete(entry),
  };
  award({ ...board, ranking: overtaken }, 'a', 1);
  expect([...board.ranking]).toEqual([[-3, 'a']]);
});

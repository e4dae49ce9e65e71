import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

const run = (...stuck) =>
  spawnSync(process.execPath, ['scripts/run.mjs', 'examples/task-pool/main.ts', ...stuck], {
    encoding: 'utf8',
    timeout: 100_000,
  });

test('the task of the aborted worker is done again, and the pool shuts down by itself', () => {
  const { status, stdout, stderr } = run();
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^Aborting worker \d, .*\nTask 500 was lost .*\n78498 primes below 1000000\n$/);
});

test('the job ends even if every worker is aborted', () => {
  const { status, stdout, stderr } = run('950', '951', '952');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^(Aborting worker \d, .*\nTask 95[012] .*\n){3}78498 primes below 1000000\n$/);
});

import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

test('the task of the aborted worker is done again, and the pool shuts down by itself', () => {
  const options = { encoding: 'utf8', timeout: 100_000 };
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['scripts/run.mjs', 'examples/task-pool/main.ts'],
    options,
  );
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^Aborting worker \d, .*\nTask 500 was lost .*\n78498 primes below 1000000\n$/);
});

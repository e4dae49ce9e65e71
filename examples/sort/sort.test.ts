import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

const run = (...args) =>
  spawnSync(process.execPath, ['scripts/run.mjs', 'examples/sort/main.ts', ...args], {
    encoding: 'utf8',
    timeout: 100_000,
  });

test('sorts as the built-in sort does', () => {
  const { status, stdout, stderr } = run();
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^Sorted 1000000 numbers in \d{3} ranges, correctly\n$/);
});

// There are at least 199 ranges. A late one may belong to the task or to a stolen fork.
test.for(['1', '150'])('a death half way through a swap in range %s gives an error and no result', (range) => {
  const { status, stdout, stderr } = run(range);
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(/^A worker died while it sorted \d+ to \d+, so the array may have lost numbers\n$/);
});

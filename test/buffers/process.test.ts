import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';

const program = bundle(new URL('./program.ts', import.meta.url));
const run = (situation, ...flags) =>
  JSON.parse(execFileSync(process.execPath, ['--expose-gc', ...flags, program, situation], { timeout: 110_000 }));

test('a pending async wait keeps Node alive, and a finished or aborted one does not', () => {
  expect(run('lifetime')).toEqual([7, 'TimeoutError', 0]);
});

test('100,000 waits that timed out leave no memory behind', () => {
  const { timedOut, bytesPerWait } = run('timeouts');
  expect(timedOut).toBe(100_000);
  expect(bytesPerWait).toBeLessThan(16);
});

test('the bulk calls of an SpscBuffer allocate nothing once they are compiled', () => {
  // With a young generation of 1 MiB, three bytes a call would cause a collection.
  const flags = ['--max-semi-space-size=1', '--no-concurrent-recompilation'];
  expect(run('audio', ...flags)).toEqual({ blocks: 500_000, collections: 0 });
});

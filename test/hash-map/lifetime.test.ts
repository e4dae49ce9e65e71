import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';

const program = bundle(new URL('./lifetime-program.ts', import.meta.url));
const run = (name, ...flags) =>
  JSON.parse(execFileSync(process.execPath, [...flags, program, name], { timeout: 110_000 }));

test('making and dropping 200 maps of 16 MiB stays under 500 MiB', () => {
  expect(run('large')).toBeLessThan(500);
});

test('a million keys pass through 1 MiB with memory flat', () => {
  const stats = run('churn');
  expect(Math.max(...stats.map(({ committedBytes }) => committedBytes))).toBeLessThanOrEqual(8192);
  expect(Math.max(...stats.map(({ usedBytes }) => usedBytes))).toBeLessThan(2048);
});

test('attach leaks nothing', () => {
  const [sharedBytes, heapMiB] = run('attach', '--expose-gc');
  expect(sharedBytes).toBe(0);
  expect(heapMiB).toBeLessThan(2);
});

test.runIf(existsSync('/proc/self/maps'))(
  'too many live maps get an error and not an abort, and dropped ones do not count',
  () => {
    const limited = Number(readFileSync('/proc/sys/vm/max_map_count', 'utf8')) < 80_000;
    expect(run('many')).toMatch(limited ? /^ERR_OUT_OF_MEMORY after [23] myriad: Too many growable/ : /^no limit/);
  },
);

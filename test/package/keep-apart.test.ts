import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { padFunctions } from '../../scripts/keep-apart.ts';

const program = `
  /** @apart */
  function marked(a) { return a + 1; }
  /** Not apart. */
  function plain(a) { return a + 2; }
  class Box {
    /**
     * Says what it does.
     *
     * @apart
     */
    method(a) { return a + 3; }
  }
  const box = new Box();
  function caller(a) { return marked(a) + plain(a) + box.method(a); }
  for (const f of [marked, plain, box.method, caller]) %PrepareFunctionForOptimization(f);
  caller(1);
  %OptimizeFunctionOnNextCall(caller);
  console.log('result', caller(2));`;

test('V8 inlines no function that is marked, and each does what it did', () => {
  const flags = ['--allow-natives-syntax', '--trace-turbo-inlining'];
  const inlinedIn = (code) => {
    const { stdout } = spawnSync(process.execPath, [...flags, '-e', code], { encoding: 'utf8', timeout: 30_000 });
    expect(stdout).toContain('result 12');
    return [...stdout.matchAll(/^Inlining .*?SharedFunctionInfo (\w+)>.* into .*caller/gm)]
      .map(([, name]) => name)
      .sort();
  };
  expect(inlinedIn(program)).toEqual(['marked', 'method', 'plain']);
  expect(inlinedIn(padFunctions(program))).toEqual(['plain']);
});

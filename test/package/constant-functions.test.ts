import { expect, test } from 'vitest';
import { hoistFunctions } from '../../scripts/constant-functions.ts';

const run = (code) => new Function(`${code}; return result;`)();

test('functions become constants, and keep their names, kinds and early uses', async () => {
  const code = `const early = count(3);
    /** Counts. */
    function count(n) { function one() { return 1; } return n && one() + count(n - 1); }
    function* pair(a = early) { yield a; yield arguments.length; }
    async function later() { return this; }
    async function twice(n) { return 2 * await n; }
    const result = [twice(2), early, [...pair()], count.name, pair.name, later.call(Math)]`;
  const changed = hoistFunctions(code);
  expect(changed).toMatch(/^\s*\/\*\* Counts\. \*\/\s*const count = \(n\) => \{ function one/);
  expect(changed.match(/const \w+ = (async )?function/g)).toHaveLength(2);
  expect(await Promise.all(run(changed))).toEqual([4, 3, [3, 0], 'count', 'pair', Math]);
});

test('an exported declaration stays', () => {
  expect(hoistFunctions('export function f() {}\n').trim()).toBe('export function f() {}');
});

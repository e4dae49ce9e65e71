import { deepStrictEqual, throws } from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import { ConcurrentSortedMap } from '../src/index.ts';
import { elsewhere } from './elsewhere.ts';
import { boundLike, canonical, compare, expectedRange, keyCases } from './keys.ts';

const POOL = 60;
const index = fc.nat(POOL - 1);
const value = fc.constantFrom(0, -7, 0.5, null, false, 'long text '.repeat(30), { a: [1] });
const bound = fc.option(fc.tuple(index, fc.nat(20)), { nil: undefined, freq: 2 });
const limit = fc.constantFrom(undefined, undefined, 0, 1, 5);
const range = fc.record({ gt: bound, gte: bound, lt: bound, lte: bound, reverse: fc.boolean(), limit });
const step = fc.oneof(
  fc.tuple(fc.constantFrom('get', 'has', 'delete'), index),
  fc.tuple(fc.constant('set'), index, value),
  fc.tuple(fc.constantFrom('fill', 'drain'), index, fc.nat(POOL)),
  fc.tuple(fc.constantFrom('range', 'move'), range, index),
);
/** `intrusion` is another thread's step, which comes before the one at `at` in the callback's first run. */
const transaction = fc.record({
  script: fc.array(step, { maxLength: 8 }),
  fails: fc.constantFrom(false, false, false, true),
  intrusion: step,
  at: fc.nat(8),
});

/** The interface of a transaction, on a sorted array. */
function arrayMap(entries, codec) {
  const find = (key) => entries.findIndex(([k]) => compare(k, key) === 0);
  const map = {
    entries,
    get: (key) => entries[find(key)]?.[1],
    has: (key) => find(key) >= 0,
    delete: (key) => map.has(key) && entries.splice(find(key), 1).length > 0,
    set(key, item) {
      map.delete(key);
      entries.splice(entries.findLastIndex(([k]) => compare(k, key) < 0) + 1, 0, [canonical(key), item]);
    },
    *range({ limit: most = Infinity, ...options }) {
      const isPast = (key, last) => last === null || compare(key, last) * (options.reverse ? -1 : 1) > 0;
      for (let left = most, last = null; left > 0; left--) {
        const entry = expectedRange(entries, options, codec).find(([key]) => isPast(key, last));
        if (entry === undefined) return;
        last = entry[0];
        yield entry;
      }
    },
  };
  return map;
}

function take(tx, keys, [name, first, second]) {
  if (name === 'set') return void tx.set(keys[first], second);
  if (name === 'fill') return void keys.slice(first >> 1, first + second).map((key) => tx.set(key, second));
  if (name === 'drain') return keys.slice(first >> 1, first + second).map((key) => tx.delete(key));
  if (name !== 'range' && name !== 'move') return tx[name](keys[first]);
  const loosen = ([at, choice]) =>
    choice < 10 ? keys[at] : boundLike(keys[at], (items) => items[choice % items.length]);
  const options = Object.fromEntries(Object.entries(first).map(([k, v]) => [k, Array.isArray(v) ? loosen(v) : v]));
  return Array.from(tx.range(options), (entry, count) => {
    // A loop that writes, both behind and ahead of itself.
    if (name === 'move') tx.set(keys[(second + 7 * count) % POOL], count);
    if (name === 'move') tx.delete(keys[(second + 11 * count + 1) % POOL]);
    return entry;
  });
}

function check(codec, keys, transactions) {
  const map = new ConcurrentSortedMap({ key: codec, maxBytes: 1 << 20 });
  const empty = map.stats().usedBytes;
  let model = arrayMap([], codec);
  const after = ({ entries }, script) => {
    const next = arrayMap([...entries], codec);
    return { next, results: script.map((each) => take(next, keys, each)) };
  };
  for (const { script, fails, intrusion, at } of transactions) {
    const before = model;
    let results = [];
    const run = () =>
      map.transaction((tx) => {
        results = script.map((each, i) => {
          if (i === at && model === before) {
            elsewhere(map, (other) => take(other, keys, intrusion));
            model = after(model, [intrusion]).next;
          }
          return take(tx, keys, each);
        });
        if (fails) throw new Error('planned');
      });
    if (fails) throws(run, /planned/);
    else run();
    // One that has changed nothing may have taken effect before the intrusion.
    const [late, early] = [after(model, script), after(before, script)];
    const isEarly = isDeepStrictEqual(results, early.results) && !isDeepStrictEqual(results, late.results);
    if (isEarly && !fails) deepStrictEqual(early.next.entries, before.entries);
    if (!isEarly) deepStrictEqual(results, late.results);
    if (!fails && !isEarly) model = late.next;
    deepStrictEqual([[...map], map.size], [model.entries, model.entries.length]);
    deepStrictEqual(map.getAll(keys), keys.map(model.get));
  }
  map.transaction((tx) => keys.map((key) => tx.delete(key)));
  deepStrictEqual([map.size, map.stats().usedBytes], [0, empty], 'blocks are left in an empty map');
}

test.for(keyCases)('transactions agree with a sorted array, with keys: $name', ({ codec, keys }) => {
  const pool = fc.array(keys, { minLength: POOL, maxLength: POOL }).map((all) => all.toSorted(compare));
  const property = fc.property(pool, fc.array(transaction, { minLength: 6 }), fc.nat(2), (all, transactions, size) => {
    tune({ eager: size < 2, headerRecords: 4, nodeEntries: [3, 7, 62][size] });
    check(codec, all, transactions);
  });
  fc.assert(property, { seed: testSeed(), numRuns: soak ? 40 : 4 });
});

import { codecs } from '@latchless/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { ConcurrentHashMap } from '../src/index.ts';

describe.for([
  { key: codecs.int32, value: codecs.int32, keyOf: (i) => i - 100, valueAt: (i) => i },
  { key: codecs.uint32, value: codecs.bigint64, keyOf: (i) => 2 ** 32 - 1 - i, valueAt: BigInt },
  { key: codecs.int32, value: codecs.bigint64, keyOf: (i) => i, valueAt: BigInt },
  {
    key: codecs.int32,
    value: codecs.structured(),
    keyOf: (i) => i,
    valueAt: (i) => [i, null, true, -i - 1, `${i}`][i % 5],
  },
  { key: codecs.string, value: codecs.float64, keyOf: String, valueAt: (i) => i / 2 },
])('a long walk over $key.name keys and $value.name values', ({ key, value, keyOf, valueAt }) => {
  const filled = (count) => Array.from({ length: count }, (_, i) => [keyOf(i), valueAt(i)]);

  test('gives what the map holds, in one order, until it is ended', () => {
    const map = ConcurrentHashMap.from(filled(3000), { key, value });
    const entries = [...map];
    expect([entries.length, new Map(entries)]).toEqual([3000, new Map(filled(3000))]);
    expect([[...map.keys()], [...map.values()]]).toEqual([0, 1].map((part) => entries.map((entry) => entry[part])));
    const walk = map.keys();
    for (let i = 0; i < 1000; i++) walk.next();
    expect([walk.return(), walk.next()]).toEqual(Array(2).fill({ value: undefined, done: true }));
  });

  test('sees each key as it is at its turn, whatever the loop does between steps', () => {
    const acts = fc.constantFrom('grow', 'shrink', 'unpin', 'overwrite', 'delete');
    const property = fc.property(fc.array(fc.tuple(fc.nat(700), acts), { maxLength: 6 }), (plan) => {
      const map = ConcurrentHashMap.from(filled(1000), { key, value });
      const model = new Map(filled(1000));
      const unseen = new Set(model.keys());
      const seen = new Set();
      const set = (i, v) => [map, model].map((each) => each.set(keyOf(i), valueAt(v)));
      const remove = (i) => [map, model, unseen].map((each) => each.delete(keyOf(i)));
      const act = {
        grow: (i) => [1, 2, 3].map((n) => set(1000 * n + i, i)),
        shrink: (i) => [0, 1, 2, 3].map((n) => i % 16 === 0 || remove(1000 * n + i)),
        unpin: (i) => i === 0 && map.stats(),
        overwrite: (i) => set(i, i + 1),
        delete: (i) => i % 3 === 0 && remove(i),
      };
      for (const [k, v] of map) {
        if (seen.has(k) || model.get(k) !== v) expect.fail(`${k} came twice, or as it once was`);
        seen.add(k);
        unseen.delete(k);
        for (const [at, name] of plan) if (at === seen.size) for (let i = 0; i < 1000; i++) act[name](i);
      }
      expect([...unseen]).toEqual([]);
    });
    fc.assert(property, { seed: testSeed(), numRuns: soak ? 500 : 10 });
  });
});

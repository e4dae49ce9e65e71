import { codecs, OutOfMemoryError } from '@latchless/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import { ConcurrentHashMap, ConcurrentHashSet } from '../src/index.ts';

const range = (length) => Array.from({ length }, (_, i) => i);
const sorted = (map) => [...map].map((entry) => JSON.stringify(entry)).sort();
const containers = { array: (items) => items, iterator: (items) => items.values() };

describe.for([
  { name: 'int32', key: codecs.int32, keyOf: (i) => i - 3 },
  { name: 'string', key: codecs.string, keyOf: (i) => `${i}`.repeat(i % 7 === 0 ? 900 : 1) },
  { name: 'short string', key: codecs.string, keyOf: (i) => (i === 50 ? 'Ж' : 'é'.repeat(i % 9) + i) },
  { name: 'tuple', key: codecs.tuple(codecs.int32, codecs.string), keyOf: (i) => [i, 'k'] },
])('$name keys', ({ key, keyOf }) => {
  test.for([{}, { eager: true }, { eager: true, hashMask: 0x80000003 | 0 }])(
    'a batch does what a loop does: %o',
    (settings) => {
      tune(settings);
      const ids = fc
        .constantFrom(0, 1, 2, 7, 8, 63, 64, 65, 129, 255, 256)
        .chain((n) => fc.array(fc.nat(50), { minLength: n, maxLength: n }));
      const step = fc.tuple(
        fc.constantFrom('set', 'increment', 'delete'),
        ids,
        fc.constantFrom(1, -2, 0.1),
        fc.constantFrom(...Object.values(containers)),
      );
      const property = fc.property(fc.array(step, { maxLength: 4 }), (steps) => {
        const [batched, looped] = [0, 1].map(() => new ConcurrentHashMap({ key }));
        const set = new ConcurrentHashSet({ key });
        for (const [name, ids, amount, wrap] of steps) {
          const keys = ids.map(keyOf);
          const entries = keys.map((k, i) => [k, name === 'set' ? i : amount]);
          for (const entry of entries) looped[name](...entry);
          if (name === 'set') expect(batched.setAll(wrap(entries))).toBe(batched);
          else if (name === 'delete') for (const k of keys) batched.delete(k);
          else if (amount === 0.1 || [...batched.values()].every(Number.isInteger))
            batched.incrementAll(wrap(keys), amount);
          else for (const k of keys) batched.increment(k, amount);
          const asked = [...keys, ...range(52).map(keyOf)];
          expect(batched.getAll(wrap(asked))).toEqual(asked.map((k) => looped.get(k)));
          const before = set.size;
          expect([set.addAll(wrap(keys)), keys.every((k) => set.has(k))]).toEqual([set.size - before, true]);
        }
        expect(sorted(batched)).toEqual(sorted(looped));
      });
      fc.assert(property, { seed: testSeed(), numRuns: soak ? 200 : 6 });
    },
  );
});

test('getAll reads a large table, and values of every form', () => {
  tune();
  const valueAt = (i) => [i, i + 0.5, `v${i}`, { i }, 'x'.repeat(300), null][i % 6];
  const map = ConcurrentHashMap.from(range(21_000).map((i) => [`k${i}`, valueAt(i)]));
  expect(map.getAll(range(21_100).map((i) => `k${i}`))).toEqual(
    range(21_100).map((i) => (i < 21_000 ? valueAt(i) : undefined)),
  );
  expect(ConcurrentHashMap.from([[1, 'a']]).getAll(Int32Array.of(2, 1))).toEqual([undefined, 'a']);
});

test.for([
  ['many repeats', (i) => (i % 3 === 0 ? i : i % 5)],
  ['few repeats', (i) => i % 30_000],
  ['more different keys than one tally takes', (i) => Math.floor(i / 3), 200_000],
])('incrementAll counts a long array with %s', ([, keyAt, length = 40_000]) => {
  tune();
  const keys = Int32Array.from(range(length), keyAt);
  const expected = new Map();
  for (const key of keys) expected.set(key, (expected.get(key) ?? 0n) + 2n);
  const map = new ConcurrentHashMap({ key: codecs.int32, value: codecs.bigint64 });
  expect(map.incrementAll(keys, 2n)).toBeUndefined();
  expect([map.size, [...expected].filter(([key, count]) => map.get(key) !== count)]).toEqual([expected.size, []]);
});

describe.for(Object.entries(containers))('from an %s', ([, wrap]) => {
  test.for([0, 5, 64, 300])('what comes before a bad item at %i is done, and nothing else', (at) => {
    const keys = range(400).map((i) => (i === at ? null : i % 350));
    const [set, map, counts] = [new ConcurrentHashSet(), new ConcurrentHashMap(), new ConcurrentHashMap()];
    expect(() => set.addAll(wrap(keys))).toThrow(TypeError);
    expect(() => counts.incrementAll(wrap(keys))).toThrow(TypeError);
    expect(() => map.getAll(wrap(keys))).toThrow(TypeError);
    expect(() => map.setAll(wrap(keys.map((k, i) => [i, k === null ? undefined : 1])))).toThrow(/undefined/);
    for (const done of [map, counts]) expect(sorted(done)).toEqual(sorted(range(at).map((i) => [i, 1])));
    expect(set.size).toBe(at);
  });

  test('a full map keeps the entries before the one that did not fit', () => {
    const map = new ConcurrentHashMap({ maxBytes: 16_384 });
    expect(() => map.setAll(wrap(range(500).map((i) => [i, 'x'.repeat(100)])))).toThrow(OutOfMemoryError);
    expect([...map.keys()].sort((a, b) => a - b)).toEqual(range(map.size));
    expect(map.size).toBeGreaterThan(50);
  });

  test.for([3, 300])('a sum that overflows among %i keys leaves the later keys untouched', (length) => {
    const map = ConcurrentHashMap.from([[1, 2 ** 31 - 1]], { value: codecs.int32 });
    expect(() => map.incrementAll(wrap(range(length)))).toThrow(RangeError);
    expect(sorted(map)).toEqual(
      sorted([
        [0, 1],
        [1, 2 ** 31 - 1],
      ]),
    );
  });

  test('a callback may not write its own key', () => {
    const map = ConcurrentHashMap.from([['k', 1]]);
    expect(() => map.compute('k', () => map.setAll(wrap([['k', 2]])))).toThrow(/very thing/);
    expect(() => map.compute('k', () => map.incrementAll(wrap(Array(300).fill('k'))))).toThrow(/very thing/);
    expect(map.get('k')).toBe(1);
  });
});

test('a generator sees the effect of each item that it has given, and is closed if one throws', () => {
  const map = new ConcurrentHashMap();
  let closed = 0;
  function* chain(item) {
    try {
      for (let i = 0; i < 100; i++) yield item(i, map.getAll([i - 1, i])[0] ?? 0);
      yield item(null, 0);
    } finally {
      closed++;
    }
  }
  expect(() => map.setAll(chain((i, last) => [i, last + 1]))).toThrow(TypeError);
  expect(() => map.incrementAll(chain((i, last) => (i > 0 && last !== i + 1 ? 'late' : i)))).toThrow(TypeError);
  expect(() => map.getAll(chain((i) => i))).toThrow(TypeError);
  expect([map.get(99), map.has('late'), closed]).toEqual([101, false, 3]);
});

test('a codec may use batches itself, and an array that is reused for each entry is copied in time', () => {
  const other = ConcurrentHashMap.from([
    ['a', 1],
    ['b', 2],
  ]);
  const sum = () => other.getAll(['a', 'b']).reduce((a, b) => a + b);
  const codec = codecs.custom({ name: 'n', encode: (n) => Uint8Array.of(n + sum()), decode: ([n]) => n - sum() });
  const map = ConcurrentHashMap.from(
    range(70).map((i) => [i, i]),
    { key: codec, value: codec },
  );
  expect(map.getAll(range(70))).toEqual(range(70));
  const bytes = new Uint8Array(1);
  const entries = range(3).map((i) => Object.defineProperty([i], 1, { get: () => bytes.fill(i) }));
  expect(new ConcurrentHashMap().setAll(entries).getAll(range(3))).toEqual(range(3).map((i) => Uint8Array.of(i)));
});

test('bad arguments are named', () => {
  const map = new ConcurrentHashMap({ value: codecs.string });
  for (const name of ['getAll', 'setAll']) {
    for (const bad of [undefined, null, 5, { length: 1 }])
      expect(() => map[name](bad)).toThrow(`${name} takes an array`);
  }
  expect(() => map.setAll(['ab'])).toThrow('setAll takes [key, value] pairs');
  expect(() => map.incrementAll([])).toThrow(/needs numeric values/);
  expect(() => new ConcurrentHashMap().incrementAll(['a'], Number.NaN)).toThrow(RangeError);
  expect(() => new ConcurrentHashSet().addAll(5)).toThrow('addAll takes an array');
});

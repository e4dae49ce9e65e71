import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import { codecCases } from '../../../test/support/values.ts';
import { ConcurrentHashMap, ConcurrentHashSet } from '../src/index.ts';

const text = (value) => (value instanceof URL ? value.href : fc.stringify(value));
/** What `Map` would go by if it compared by value. */
const identity = (key) => text(key === 0 ? 0 : key?.x === 0 ? { ...key, x: 0 } : key);
const sorted = (items) => [...items].map(text).sort();

/** Each gives the result and the key's next value, from its old value and the argument. */
const operations = {
  get: [(map, k) => map.get(k), (old) => [old, old]],
  has: [(map, k) => map.has(k), (old) => [old !== undefined, old]],
  set: [(map, k, v) => map.set(k, v) === map, (_, v) => [true, v]],
  delete: [(map, k) => map.delete(k), (old) => [old !== undefined, undefined]],
  getAndSet: [(map, k, v) => map.getAndSet(k, v), (old, v) => [old, v]],
  getAndDelete: [(map, k) => map.getAndDelete(k), (old) => [old, undefined]],
  putIfAbsent: [(map, k, v) => map.putIfAbsent(k, v), (old, v) => [old, old === undefined ? v : old]],
  replace: [(map, k, v) => map.replace(k, v), (old, v) => [old, old === undefined ? old : v]],
  compareAndSet: [
    (map, k, v, old) => map.compareAndSet(k, old === undefined ? v : old, v),
    (old, v) => (old === undefined ? [false, old] : [true, v]),
  ],
  compareAndDelete: [
    (map, k, v, old) => map.compareAndDelete(k, old === undefined ? v : old),
    (old) => [old !== undefined, undefined],
  ],
  compute: [
    (map, k, v) => map.compute(k, (old) => (old === undefined ? v : undefined)),
    (old, v) => (old === undefined ? [v, v] : []),
  ],
  computeIfAbsent: [
    (map, k, v) => map.computeIfAbsent(k, () => v),
    (old, v) => (old === undefined ? [v, v] : [old, old]),
  ],
  computeIfPresent: [(map, k, v) => map.computeIfPresent(k, () => v), (old, v) => (old === undefined ? [] : [v, v])],
  merge: [(map, k, v) => map.merge(k, v, (old) => old), (old, v) => (old === undefined ? [v, v] : [old, old])],
};

function checkMap(keyCase, valueCase) {
  const step = fc.tuple(fc.constantFrom(...Object.keys(operations)), fc.nat(), fc.nat());
  const property = fc.property(
    fc.array(keyCase.keys, { minLength: 1, maxLength: 40, size: 'max' }),
    fc.array(valueCase.values, { minLength: 1, maxLength: 4 }),
    fc.array(step, { maxLength: 200, size: 'max' }),
    (keys, values, steps) => {
      const options = { key: keyCase.codec, value: valueCase.codec };
      const map = new ConcurrentHashMap(options);
      const views = [map, ConcurrentHashMap.attach(structuredClone(map.handle), options)];
      const empty = map.stats().usedBytes;
      const model = new Map();
      for (const [name, k, v] of steps) {
        const [key, value] = [keys[k % keys.length], values[v % values.length]];
        const old = model.get(identity(key))?.[1];
        const [result, next] = operations[name][1](old, value);
        const actual = operations[name][0](views[(k >> 8) & 1], key, value, old);
        if (text(actual) !== text(result))
          expect.fail(`${name}(${text(key)}) gave ${text(actual)}, not ${text(result)}`);
        if (next === undefined) model.delete(identity(key));
        else model.set(identity(key), [identity(key), next]);
        if (map.size !== model.size) expect.fail(`size is ${map.size}, not ${model.size}`);
      }
      expect(sorted([...map].map(([key, value]) => [text(key), value]))).toEqual(sorted(model.values()));
      map.clear();
      views[1].stats();
      expect([map.size, ...map.keys()]).toEqual([0]);
      // Nothing is left but a table, which may be a small one in place of the smallest.
      expect(map.stats().usedBytes - empty).toBeOneOf([0, 192, 256, 384]);
    },
  );
  fc.assert(property, { seed: testSeed(), numRuns: soak ? 1000 : 12 });
}

describe.for([
  { setting: 'as shipped', settings: {} },
  { setting: 'tiny tables', settings: { eager: true, counterStart: 2 ** 31 - 2 } },
  { setting: 'colliding hashes', settings: { eager: true, hashMask: 0x80000003 | 0, counterStart: -3 } },
])('$setting', ({ settings }) => {
  const int32 = codecCases[0];

  test.for(codecCases)('a map of $name keys and values behaves as Map', (codecCase) => {
    tune(settings);
    checkMap(codecCase, codecCase);
  });

  test.for(codecCases.slice(1))('a map of int32 keys and $name values behaves as Map', (codecCase) => {
    tune(settings);
    checkMap(int32, codecCase);
  });

  test.for(codecCases)('a set of $name behaves as Set', ({ codec, keys: key }) => {
    tune(settings);
    const steps = fc.array(fc.tuple(fc.constantFrom('add', 'delete', 'has'), fc.nat()), {
      maxLength: 150,
      size: 'max',
    });
    const property = fc.property(fc.array(key, { minLength: 1, maxLength: 30, size: 'max' }), steps, (keys, calls) => {
      const set = new ConcurrentHashSet({ key: codec });
      const model = new Set();
      for (const [name, k] of calls) {
        const had = model.has(identity(keys[k % keys.length]));
        model[name](identity(keys[k % keys.length]));
        expect([set[name](keys[k % keys.length]), set.size]).toEqual([name === 'add' ? !had : had, model.size]);
      }
      expect(sorted(set)).toEqual([...model].sort());
    });
    fc.assert(property, { seed: testSeed(), numRuns: soak ? 1000 : 8 });
  });
});

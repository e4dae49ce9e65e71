import { codecs, Memory, OutOfMemoryError } from '@latchless/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { seededRandom } from '../../../test/support/random.ts';
import { testSeed } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import { ConcurrentSortedMap, ConcurrentSortedSet } from '../src/index.ts';
import { elsewhere } from './elsewhere.ts';
import { survey } from './shape.ts';

const scatter = (i) => Math.imul(i, 0x9e3779b1);
const orders = {
  ascending: (i) => i,
  descending: (i) => -i,
  random: scatter,
  'from both ends': (i) => (i % 2 ? i : -i),
};
const ints = (options) => new ConcurrentSortedMap({ key: codecs.int32, value: codecs.int32, ...options });

/** How often `work` calls a method of `Memory`. */
function calls(method, work) {
  const original = Memory.prototype[method];
  let count = 0;
  Memory.prototype[method] = function (...args) {
    count++;
    return original.apply(this, args);
  };
  onTestFinished(() => void Object.assign(Memory.prototype, { [method]: original }));
  work();
  Memory.prototype[method] = original;
  return count;
}

describe.for(Object.keys(orders))('%s inserts', (order) => {
  test('make a low tree of well filled leaves, which shrinks as they are deleted', () => {
    const map = ints();
    const empty = map.stats().usedBytes;
    for (let i = 0; i < 10_000; i++) map.set(orders[order](i), i);
    const filled = map.stats().usedBytes - empty;
    expect(survey(map.handle, 1).height).toBe(3);
    expect(filled / 10_000).toBeLessThan(order === 'random' ? 17 : 10);
    for (let i = 0; i < 10_000; i++) if (i % 20 > 1) map.delete(orders[order](i));
    expect(map.stats().usedBytes - empty).toBeLessThan(filled / 3);
    for (let i = 0; i < 10_000; i++) if (i % 1000 !== 0) map.delete(orders[order](i));
    expect([map.size, survey(map.handle, 1).height]).toEqual([10, 1]);
    map.clear();
    expect(map.stats().usedBytes).toBe(empty);
  });
});

test('a change that spans more levels than the journal notes loses no block', () => {
  tune({ eager: true });
  const set = new ConcurrentSortedSet({ key: codecs.int32 });
  const empty = set.stats().usedBytes;
  for (let i = 0; i < 2500; i++) set.add(i);
  expect(survey(set.handle, 1).height).toBeGreaterThan(8);
  for (let i = 0; i < 2500; i++) expect(set.pollFirst()).toBe(i);
  expect(set.stats().usedBytes).toBe(empty);
});

test.for([
  { name: 'int32', key: codecs.int32, keyOf: (i) => i },
  { name: 'long string', key: codecs.string, keyOf: (i) => String(i).padStart(60, '0') },
])('a sliding window of $name keys stays small', ({ key, keyOf }) => {
  const map = new ConcurrentSortedMap({ key, value: codecs.float64, maxBytes: 1 << 18 });
  const used = [];
  for (let i = 0; i < 15_000; i++) {
    map.set(keyOf(i), 0.5);
    if (i >= 500) map.delete(keyOf(i - 500));
    if (i % 3000 === 2999) used.push(map.stats().usedBytes);
  }
  expect(Math.max(...used)).toBeLessThan(used[0] + 4096);
});

describe.for([4096, 20_000, 1 << 17])('a full map of %i bytes', (maxBytes) => {
  const kinds = [
    { name: 'integers', key: codecs.int32, keyOf: scatter, valueFor: (i) => i },
    {
      name: 'long strings',
      key: codecs.string,
      keyOf: (i) => `${'k'.repeat(30)}${scatter(i)}`,
      valueFor: (i) => 'v'.repeat(i % 50),
    },
  ];

  function fill(map, { keyOf, valueFor }, from) {
    for (let i = from; ; i++) {
      try {
        map.set(keyOf(i), valueFor(i));
      } catch (error) {
        expect(error).toBeInstanceOf(OutOfMemoryError);
        expect(map.has(keyOf(i))).toBe(false);
        return i;
      }
    }
  }

  test.for(kinds)('reads, deletes and polls its $name to the last, and then fills again', (kind) => {
    const map = new ConcurrentSortedMap({ key: kind.key, maxBytes });
    const empty = map.stats().usedBytes;
    const count = fill(map, kind, 0);
    expect([map.size, [...map].length, map.get(kind.keyOf(1))]).toEqual([count, count, kind.valueFor(1)]);
    for (let i = 0; i < count; i++) if (i % 3 === 0) map.delete(kind.keyOf(i));
    for (let left = map.size; left > 0; left--)
      if (!(left % 2 ? map.pollFirst() : map.pollLast())) throw new Error('empty');
    expect(map.first()).toBeUndefined();
    expect(map.stats().usedBytes).toBeLessThanOrEqual(empty);
    expect(fill(map, kind, 0)).toBeGreaterThan(count * 0.6);
  });

  test.for(kinds)('still deletes $name however often the room of a delete is taken again', (kind) => {
    const random = seededRandom(testSeed());
    const map = new ConcurrentSortedMap({ key: kind.key, maxBytes });
    let next = fill(map, kind, 0);
    for (let round = 0; round < 200; round++) {
      map.delete((map.ceiling(kind.keyOf(random(next))) ?? map.first())[0]);
      next = fill(map, kind, next) + 1;
    }
    map.clear();
    expect(map.size).toBe(0);
  });

  test('changes a small integer, and takes back the key that was just deleted', () => {
    const map = ints({ maxBytes });
    const count = fill(map, kinds[0], 0);
    for (let i = 0; i < Math.min(count, 50); i++) {
      expect(map.increment(scatter(i))).toBe(i + 1);
      expect(map.set(scatter(i), map.getAndDelete(scatter(i))).get(scatter(i))).toBe(i + 1);
    }
  });
});

test('deletes from a full map do not search the region for room', () => {
  const map = new ConcurrentSortedMap({ key: codecs.int32, value: codecs.bytes, maxBytes: 1 << 22 });
  let count = 0;
  for (const size of [1000, 1])
    expect(() => {
      for (;;) map.set(scatter(++count), new Uint8Array(size));
    }).toThrow(OutOfMemoryError);
  map.pollFirst();
  expect(
    calls('load', () => {
      for (let i = count - 1; i > count - 200; i--) map.delete(scatter(i));
    }),
  ).toBeLessThan(200 * 500);
});

test('a range costs a search and its length, and holds nothing between steps', () => {
  const map = new ConcurrentSortedMap({ key: codecs.int32, value: codecs.float64 });
  const empty = map.stats().usedBytes;
  for (let i = 0; i < 10_000; i++) map.set(scatter(i), 0.5);
  const search = calls('read', () => map.get(scatter(77)));
  expect(calls('read', () => [...map.range({ gte: 12_345, limit: 1 })])).toBeLessThan(3 * search);
  expect(calls('read', () => [...map.range({ lt: 12_345, reverse: true, limit: 1000 })])).toBeLessThan(8 * 1000);
  const iterator = map.entries();
  iterator.next();
  map.clear();
  expect(map.stats().usedBytes).toBe(empty);
});

test('a search among keys that share a long start protects one suffix in each node', () => {
  const keyOf = (i) => `${'https://example.org/'.repeat(5)}${scatter(i)}`;
  const map = new ConcurrentSortedMap({ key: codecs.string, value: codecs.int32 });
  for (let i = 0; i < 2000; i++) map.set(keyOf(i), i);
  map.transaction((tx) => {
    for (let i = 2000; i < 3000; i++) tx.set(keyOf(i), i);
  });
  const stores = calls('store', () => {
    for (let i = 0; i < 3000; i++) expect(map.get(keyOf(i))).toBe(i);
  });
  // A hazard for each node and for each suffix, and the release of the record.
  expect(stores / 3000).toBeLessThan(2 * survey(map.handle, Infinity).height + 1);
});

test('a range over long keys advances, though its leaf is replaced after every value that it reads', () => {
  const entries = Array.from({ length: 20 }, (_, i) => [`${'k'.repeat(30)}${10 + i}`, 0.5]);
  const map = ConcurrentSortedMap.from(entries, { key: codecs.string, value: codecs.float64 });
  const { readDouble } = Memory.prototype;
  const spy = vi.spyOn(Memory.prototype, 'readDouble').mockImplementation(function (at) {
    expect(spy.mock.calls.length).toBeLessThanOrEqual(entries.length);
    elsewhere(map, (other) => other.set(...entries[0]));
    return readDouble.call(this, at);
  });
  onTestFinished(() => spy.mockRestore());
  expect([...map]).toEqual(entries);
});

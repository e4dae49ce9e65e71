import { codecs, Memory, OutOfMemoryError } from '@latchless/core';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { seededRandom } from '../../../test/support/random.ts';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import { ConcurrentHashMap } from '../src/index.ts';
import { inOtherThread } from './other-thread.ts';

beforeEach(() => tune());

const MiB = 1 << 20;
const kinds = [
  { name: 'int32', key: codecs.int32, keyOf: (i) => i },
  { name: 'string', key: codecs.string, keyOf: (i) => `key ${i}` },
];

/** Adds keys from `from` on until the map is full, and gives the first that did not fit. */
function fill(map, keyOf, value, from = 0) {
  for (let i = from; ; i++) {
    try {
      map.set(keyOf(i), value);
    } catch (error) {
      expect(error).toBeInstanceOf(OutOfMemoryError);
      expect(map.has(keyOf(i))).toBe(false);
      return i;
    }
  }
}

/** The atomic loads that `work` makes. */
function countLoads(work) {
  const { load } = Memory.prototype;
  let loads = 0;
  Memory.prototype.load = function (at) {
    loads++;
    return load.call(this, at);
  };
  try {
    work();
  } finally {
    Memory.prototype.load = load;
  }
  return loads;
}

describe.for(kinds)('$name keys', ({ key, keyOf }) => {
  test.for(
    [4096, 50_000, soak ? MiB : MiB / 4].flatMap((maxBytes) =>
      [1, 'x'.repeat(100)].map((value) => ({ maxBytes, value })),
    ),
  )('a full map of $maxBytes bytes reads, deletes and reuses its room: case %#', ({ maxBytes, value }) => {
    const map = new ConcurrentHashMap({ key, maxBytes });
    const count = fill(map, keyOf, value);
    expect(map.size).toBe(count);
    expect([...map.values()].filter((found) => found === value).length).toBe(count);
    // A sliding window at the limit goes through several tables' worth of deleted slots.
    for (let i = 0; i < 3 * count; i++) {
      if (!map.delete(keyOf(i))) expect.fail(`lost key ${i}`);
      if (i >= 2) map.set(keyOf(count + i - 2), value);
    }
    map.clear();
    expect(map.stats().usedBytes).toBe(new ConcurrentHashMap().stats().usedBytes);
    expect(fill(map, keyOf, value)).toBeGreaterThanOrEqual(Math.floor(0.9 * count));
    map.clear();
    const large = 'y'.repeat(maxBytes / 16);
    expect(fill(map, keyOf, large)).toBeGreaterThanOrEqual(maxBytes === 4096 ? 2 : 11);
    expect(map.stats().committedBytes).toBeLessThanOrEqual(maxBytes);
  });

  test('deleting while iterating visits every key once, gives the room back, and does not crowd the table', () => {
    for (const count of [6, 50_000]) {
      const map = ConcurrentHashMap.from(
        Array.from({ length: count }, (_, i) => [keyOf(i), i]),
        { key },
      );
      const seen = [];
      const loads = countLoads(() => map.forEach((value, k) => void seen.push(map.delete(k) && value)));
      expect(seen.sort((a, b) => a - b)).toEqual(Array.from({ length: count }, (_, i) => i));
      expect([map.size, map.stats().usedBytes]).toEqual([0, new ConcurrentHashMap().stats().usedBytes]);
      expect(loads / count).toBeLessThan(60);
    }
  });

  test('always evicting the first key does not crowd the table', () => {
    const map = new ConcurrentHashMap({ key });
    for (let i = 0; i < 25_000; i++) if (map.set(keyOf(i), 1).size > 1000) map.delete(map.keys().next().value);
    const keys = [...map.keys()];
    expect(countLoads(() => keys.map((k) => map.has(k))) / keys.length).toBeLessThan(10);
  });

  test('draining by the first key takes linear work', () => {
    const map = ConcurrentHashMap.from(
      Array.from({ length: 5000 }, (_, i) => [keyOf(i), i]),
      { key },
    );
    const loads = countLoads(() => {
      while (map.size > 0) map.delete(map.keys().next().value);
    });
    expect(loads / 5000).toBeLessThan(200);
  });

  test('a map that is held below its limit keeps accepting keys, whatever sizes it held before', () => {
    const random = seededRandom(testSeed());
    const map = new ConcurrentHashMap({ key, maxBytes: MiB / 4 });
    const live = [];
    const deleteOne = () => expect(map.delete(keyOf(live.splice(random(live.length), 1)[0]))).toBe(true);
    let next = 0;
    for (const [length, share] of [
      [400, 0.05],
      [100, 0.2],
      [8, 0.5],
      [40, 0.7],
    ]) {
      const value = 'x'.repeat(length);
      for (const end = fill(map, keyOf, value, next); next < end; ) live.push(next++);
      for (const keep = live.length * share; live.length > keep; ) deleteOne();
      for (let i = 4 * live.length; i > 0; i--) {
        deleteOne();
        map.set(keyOf(next), 1);
        live.push(next++);
      }
    }
  });

  test('an iterator sees each stable key once while the table grows and shrinks under it', () => {
    const random = seededRandom(testSeed());
    const map = ConcurrentHashMap.from(
      Array.from({ length: 100 }, (_, i) => [keyOf(i), i]),
      { key },
    );
    for (let i = 100; i < 400; i++) map.set(keyOf(i), -1);
    const seen = [];
    for (const value of map.values()) {
      if (value >= 0) seen.push(value);
      if (random(20) !== 0) continue;
      const add = map.size < 1000;
      for (let i = 100; i < 3000; i++) add ? map.set(keyOf(i), -1) : map.delete(keyOf(i));
    }
    expect(seen.sort((a, b) => a - b)).toEqual(Array.from({ length: 100 }, (_, i) => i));
  });

  test('an abandoned iterator holds nothing back', () => {
    const map = ConcurrentHashMap.from(
      Array.from({ length: 5000 }, (_, i) => [keyOf(i), 0.5]),
      { key },
    );
    map.entries().next();
    map.clear();
    expect(map.stats().usedBytes).toBe(new ConcurrentHashMap().stats().usedBytes);
  });

  test.runIf(soak)('ten million entries fit the default limit', () => {
    const map = new ConcurrentHashMap({ key, value: codecs.int32 });
    for (let i = 0; i < 1e7; i++) map.set(keyOf(i), i);
    for (let i = 0; i < 1e7; i++) if (map.get(keyOf(i)) !== i) expect.fail(`lost key ${i}`);
    expect(map.size).toBe(1e7);
  });
});

test.for([
  { length: 1000, every: 40, burst: 1 },
  { length: 3000, every: 3, burst: 1 },
  { length: 3000, every: 40, burst: 20 },
])(
  'small values that stay do not spoil the room of larger ones that are overwritten: %o',
  ({ length, every, burst }) => {
    const map = new ConcurrentHashMap({ key: codecs.int32, value: codecs.string, initialCapacity: 10_000 });
    const random = seededRandom(testSeed());
    const large = 'x'.repeat(length);
    for (let step = 0, next = 0; step < 20_000; step++) {
      map.set(-1 - random(200), large);
      if (step % every === 0) for (let i = 0; i < burst; i++) map.set(next++, 'a small value');
    }
    const { committedBytes, usedBytes } = map.stats();
    expect(committedBytes / usedBytes).toBeLessThan(2);
  },
);

test('initialCapacity keys fit without a resize', () => {
  const map = new ConcurrentHashMap({ key: codecs.int32, value: codecs.int32, initialCapacity: 10_000 });
  const before = map.stats();
  for (let i = 0; i < 10_000; i++) map.set(i, i);
  expect(map.stats()).toEqual(before);
});

test('in a run of calls, a get of an int32 writes nothing and an increment only its key', () => {
  const map = ConcurrentHashMap.from([[1, 2]], { key: codecs.int32, value: codecs.int32 });
  for (let i = 0; i < 100; i++) map.get(1);
  const spies = ['cas', 'store', 'write', 'or', 'add'].map((name) => vi.spyOn(Memory.prototype, name));
  const writes = () => spies.flatMap((spy) => spy.mock.calls).length;
  expect([map.get(1), map.get(2), writes(), map.increment(1), writes()]).toEqual([2, undefined, 0, 3, 1]);
  vi.restoreAllMocks();
});

test('attachments that each make a run of calls and are dropped leave no shield claimed', async () => {
  const map = new ConcurrentHashMap().set('k', 0);
  const before = map.stats().usedBytes;
  for (let task = 0; task < 1000; task++) {
    const attached = ConcurrentHashMap.attach(map.handle);
    for (let i = 0; i < 40; i++) attached.increment('k');
    if (task % 100 === 0) await null;
  }
  await null;
  const slots = [96, 128, 160, 192].map((at) => new Memory(map.handle.buffer).load(at) & 1);
  expect([map.get('k'), ...slots]).toEqual([40_000, 0, 0, 0, 0]);
  expect(map.stats().usedBytes - before).toBeLessThanOrEqual(5 * 192);
});

test("a thread's own pins never make it run out of room", () => {
  const map = new ConcurrentHashMap({ key: codecs.int32, value: codecs.bytes, maxBytes: 16 * MiB });
  const reader = ConcurrentHashMap.attach(map.handle);
  for (let round = 0; round < 3; round++) {
    map.set(1, new Uint8Array(9 * MiB));
    for (let i = 0; i < 40; i++) reader.has(1);
    expect([reader.get(1).length, map.delete(1)]).toEqual([9 * MiB, true]);
  }
});

test('a value that a thread read last does not stand in the way of its next write', () => {
  const map = new ConcurrentHashMap({ key: codecs.string, value: codecs.bytes, maxBytes: 16 * MiB });
  const other = ConcurrentHashMap.attach(map.handle);
  map.set('old', new Uint8Array(9 * MiB));
  for (let i = 0; i < 40; i++) map.has('old');
  map.get('old');
  other.delete('old');
  expect(map.set('new', new Uint8Array(9 * MiB)).size).toBe(1);
});

test('idle readers do not keep a full map from dropping its deleted slots', async () => {
  const Other = await inOtherThread();
  const map = new ConcurrentHashMap({ key: codecs.int32, maxBytes: 16 * MiB });
  const value = 'x'.repeat(40_000);
  const count = fill(map, (i) => i, value);
  // The room that is left over goes too, so that only the reserve can hold a table.
  const end = fill(map, (i) => i, 'x'.repeat(1000), count);
  for (let i = 0; i < 8 * count; i++) {
    map.set(end + i, 1).delete(end + i);
    if (i % count !== 0) continue;
    const reader = Other.attach(map.handle);
    for (let j = 0; j < 40; j++) reader.has(j);
  }
  expect(map.size).toBe(end);
});

test.for(['writes', 'reads'])('a thread that %s while the table grows large does not keep it pinned', async (role) => {
  const Other = await inOtherThread();
  const map = new ConcurrentHashMap({ key: codecs.int32, value: codecs.int32, maxBytes: 16 * MiB });
  const idle = Other.attach(map.handle);
  const count = 170_000;
  for (let i = 0; i < count; i++) {
    (role === 'writes' ? idle : map).set(i, i);
    idle.get(i);
  }
  const { usedBytes } = map.stats();
  expect(usedBytes).toBeGreaterThan(2 * MiB);
  for (let i = 0; i < (soak ? 3 : 1.5) * count; i++) map.set(count + i, i).delete(i);
  expect(map.stats().usedBytes).toBeLessThan(1.5 * usedBytes);
});

describe.for(kinds)('with $name keys, an idle thread does not hold back a large value', ({ key, keyOf }) => {
  test.for([
    { call: 'get', read: (map) => map.get(keyOf(1)) },
    { call: 'putIfAbsent', read: (map) => map.putIfAbsent(keyOf(1), new Uint8Array(1)) },
    { call: 'values', read: (map) => [...map.values()] },
  ])('that it read by $call', async ({ read }) => {
    const Other = await inOtherThread();
    for (const callsBefore of [0, 40]) {
      const map = new ConcurrentHashMap({ key, value: codecs.bytes, maxBytes: 16 * MiB });
      const idle = Other.attach(map.set(keyOf(1), new Uint8Array(9 * MiB)).handle);
      for (let i = 0; i < 80; i++) i === callsBefore ? read(idle) : idle.has(keyOf(2));
      map.delete(keyOf(1));
      expect(map.set(keyOf(2), new Uint8Array(9 * MiB)).size).toBe(1);
    }
  });
});

test('an idle thread does not hold back a large key', async () => {
  const Other = await inOtherThread();
  const map = new ConcurrentHashMap({ maxBytes: 16 * MiB });
  const key = 'k'.repeat(100_000);
  const idle = Other.attach(map.handle);
  const empty = map.stats().usedBytes;
  for (const read of [
    () => idle.get(key),
    () => idle.has(key),
    () => idle.increment(key),
    () => idle.getAll([key, key]),
    () => [...idle.values()],
  ]) {
    map.set(key, 1);
    for (let i = 0; i < 40; i++) idle.has('other');
    read();
    map.delete(key);
    expect(map.stats().usedBytes).toBe(empty);
  }
});

test('room is usable again straight after the delete that freed it', () => {
  const map = new ConcurrentHashMap({ key: codecs.int32, maxBytes: 16_384 });
  const value = 'x'.repeat(8000);
  for (let i = 0; i < 3; i++) expect(map.set(1, value).getAndDelete(1)).toBe(value);
});

test('a value larger than maxBytes is refused and the old one stays', () => {
  const map = new ConcurrentHashMap({ maxBytes: 65_536 }).set('k', 'old');
  const before = map.stats();
  expect(() => map.set('k', 'x'.repeat(70_000))).toThrow(/maxBytes \(65536\).*ERR_OUT_OF_MEMORY/);
  expect(() => map.set('x'.repeat(70_000), 'value')).toThrow(OutOfMemoryError);
  expect([[...map], map.stats().usedBytes]).toEqual([[['k', 'old']], before.usedBytes]);
});

test('values of alternating shapes come back as written in a tiny region', () => {
  const map = new ConcurrentHashMap({ maxBytes: 4096 });
  for (let i = 0; i < 2000; i++) {
    const value = i % 2 ? { id: i } : { intervals: [[i, i + 1]] };
    expect(map.set('k', value).get('k')).toEqual(value);
  }
});

test('awkward strings are exact, as keys and as values', () => {
  const strings = ['', 'a\0b', 'a', '👩‍👩‍👧', '\ud800', '\udc00x', 'ÿ', 'x'.repeat(MiB), '€'.repeat(MiB)];
  const map = ConcurrentHashMap.from(
    strings.map((s) => [s, s]),
    { key: codecs.string, value: codecs.string },
  );
  expect(strings.every((s) => map.get(s) === s)).toBe(true);
  expect([...map].filter(([k, v]) => k === v).length).toBe(strings.length);
});

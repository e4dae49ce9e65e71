import { codecs, Memory, OutOfMemoryError, openHandle, Region } from '@latchless/core';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { seededRandom } from '../../../test/support/random.ts';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import {
  capacityFor,
  isSparse,
  pressureOfClaims,
  pressureOfEntries,
  RESERVED,
  remediesFor,
  SEARCHES,
  shrunkCapacity,
  TABLE,
} from '../../table/test/insides.ts';
import { ConcurrentHashMap } from '../src/index.ts';
import { inOtherThread } from './other-thread.ts';

beforeEach(() => tune());
afterEach(() => vi.restoreAllMocks());

const MiB = 1 << 20;
const regionOf = (map) => new Region(openHandle('ConcurrentHashMap', map.handle).memory);

function fill(map, keyOf = (i) => i, value = 1) {
  for (let i = 0; ; i++) {
    try {
      map.set(keyOf(i), value);
    } catch (error) {
      expect(error).toBeInstanceOf(OutOfMemoryError);
      return i;
    }
  }
}

/** Leaves blocks that nobody will free all over the region. */
function litter(map, count) {
  const random = seededRandom(testSeed());
  const { heap } = regionOf(map);
  for (let i = 0; i < count; i++) heap.claim(0, 4 * random(heap.reserveEnd / 4), heap.reserveEnd, 4 + 4 * random(12));
}

test('sizing', () => {
  expect([0, 20, 21, 640, 641].map(capacityFor)).toEqual([32, 32, 64, 1024, 2048]);
  expect([639, 640, 767, 768].map((n) => pressureOfEntries(1024, n))).toEqual(['none', 'due', 'due', 'urgent']);
  expect([767, 768, 895, 896].map((n) => pressureOfClaims(1024, n))).toEqual(['none', 'due', 'due', 'urgent']);
  expect([0.4, 0.6, 0.7].map((live) => remediesFor('due', live))).toEqual([['clean'], ['grow', 'clean'], ['grow']]);
  expect([0.8, 0.85].map((live) => remediesFor('urgent', live))).toEqual([['grow', 'clean'], ['grow']]);
  expect([64, 63].map((n) => isSparse(1024, n))).toEqual([false, true]);
  expect([63, 0].map((n) => shrunkCapacity(1024, 64, n, 4))).toEqual([256, 64]);
  expect(shrunkCapacity(1024, 64, 0, 400)).toBe(1024);
});

test("a dead reader's value leaves room for as many keys as a new map takes", async () => {
  const Other = await inOtherThread();
  const map = new ConcurrentHashMap({ key: codecs.int32, maxBytes: 16 * MiB });
  const count = fill(map, undefined, 'x'.repeat(4000));
  // Another copy's pin, with no microtask to end it, is as a dead thread's.
  const dead = Other.attach(map.handle);
  for (let i = 0; i < 40; i++) dead.get(count - 1);
  map.clear();
  expect(fill(map)).toBe(393_216);
});

test.for([{ maxBytes: MiB / 4, blocks: 25 }, ...(soak ? [{ maxBytes: 16 * MiB, blocks: 1500 }] : [])])(
  '$blocks stranded blocks in $maxBytes bytes cost no key, and the full map drops its deleted slots',
  ({ maxBytes, blocks }) => {
    const [fresh, map] = [0, 1].map(() => new ConcurrentHashMap({ key: codecs.int32, maxBytes }));
    litter(map, blocks);
    const count = fill(map);
    expect(count).toBe(fill(fresh));
    for (let i = 0; i < 2 * count; i++) if (map.delete(i)) map.set(count + i, 1);
    expect([map.size, map.get(3 * count - 1)]).toEqual([count, 1]);
  },
);

test('stranded blocks cost entries little more than their own room', () => {
  const [fresh, map] = [0, 1].map(() => new ConcurrentHashMap({ maxBytes: MiB / 4 }));
  const entries = (target) => fill(target, (i) => `key ${i}`, 'x'.repeat(60));
  litter(map, 60);
  expect(entries(map)).toBeGreaterThan(0.9 * entries(fresh));
});

test('a reserve that entries had stretched is given back once they are gone', () => {
  const map = new ConcurrentHashMap({ key: codecs.int32, maxBytes: MiB / 4 });
  const large = 'x'.repeat(4000);
  const count = fill(map, undefined, large);
  for (let i = 0; i < count / 2; i++) map.delete(i);
  for (let i = 0; i < 2000; i++) map.set(-1 - i, 1);
  for (let i = 0; i < count; i++) map.delete(i);
  const fresh = ConcurrentHashMap.from(map, { key: codecs.int32, maxBytes: MiB / 4 });
  const { memory } = regionOf(map);
  const reserved = () => memory.load(memory.load(TABLE) + RESERVED);
  const stretched = reserved();
  expect(fill(map, undefined, large)).toBeGreaterThan(0.75 * fill(fresh, undefined, large));
  expect(reserved()).toBeLessThan(stretched);
});

test("each call has its own patience with another thread's search for room, and a dead one's is forgotten", async () => {
  const map = new ConcurrentHashMap({ key: codecs.int32, maxBytes: 4096 });
  const other = (await inOtherThread()).attach(map.handle);
  const count = fill(map);
  const { memory } = regionOf(map);
  const wait = vi.spyOn(Memory.prototype, 'wait');
  function setWhileSearching(key, pauses) {
    memory.add(memory.load(TABLE) + SEARCHES, 1);
    wait.mockClear().mockImplementation(() => wait.mock.calls.length === pauses && other.delete(key - count));
    map.set(key, 1);
    return wait.mock.calls.length;
  }
  expect([0, 1, 2].map((i) => setWhileSearching(count + i, 100))).toEqual([100, 100, 100]);
  expect(() => setWhileSearching(-1, Infinity)).toThrow(OutOfMemoryError);
  expect(() => map.set(-1, 1)).toThrow(OutOfMemoryError);
  expect(wait).toHaveBeenCalledTimes(250);
});

test.for([0, 128])(
  'keys that share a hash can be deleted when only the reserve and %i words above it are free',
  (free) => {
    tune({ hashMask: 0 });
    const map = ConcurrentHashMap.from(
      [1, 2, 3, 4, 5].map((key) => [key, key]),
      { maxBytes: 8192 },
    );
    map.stats();
    const { heap, memory } = regionOf(map);
    while (heap.claim(0, 0, heap.reserveEnd - memory.load(memory.load(TABLE) + RESERVED), 4));
    while (heap.claim(0, heap.reserveEnd + free, heap.maxWords, 4));
    expect(() => map.set(6, 6)).toThrow(OutOfMemoryError);
    expect([map.delete(2), map.delete(4), [...map.values()].sort()]).toEqual([true, true, [1, 3, 5]]);
  },
);

test('overwrites never settle into searching the whole heap', () => {
  const load = vi.spyOn(Memory.prototype, 'load');
  const map = new ConcurrentHashMap();
  for (let count = 1; count <= 600; count++) {
    map.set(`${count}`.padEnd(100), 0.5);
    load.mockClear();
    for (let i = 0; i < 40; i++) map.set('1'.padEnd(100), 0.5);
    expect(load.mock.calls.length / 40).toBeLessThan(50);
  }
});

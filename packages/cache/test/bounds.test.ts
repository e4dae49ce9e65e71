import { codecs, OutOfMemoryError } from '@latchless/core';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../test/support/random.ts';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import { ConcurrentCache } from '../src/index.ts';

const range = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);
const heldBytes = (cache) => [...cache.values()].reduce((sum, value) => sum + value.length, 0);

/** Makes the library's own random words, and so the hashes of the keys, follow from `seed`. Gives their source. */
function seedHashes(seed) {
  const words = seededRandom(seed);
  tune({ random: () => words(2 ** 32) });
  return words;
}

test.for([1, 2, 10, 300])('a cache of %i entries is full to the last, and keeps what was just set', (maxEntries) => {
  const random = seededRandom(testSeed());
  const cache = new ConcurrentCache({ maxEntries });
  for (const key of range(maxEntries)) cache.set(key, key);
  for (let i = 0; i < 3000; i++) {
    const key = random(3 * maxEntries);
    if (cache.set(key, i).get(key) !== i || cache.size !== maxEntries) expect.unreachable(`step ${i}`);
  }
  expect([...cache]).toHaveLength(maxEntries);
});

test.for([
  ['get', (cache) => cache.get(0), true],
  ['set', (cache) => cache.set(0, 1), true],
  ['increment', (cache) => cache.increment(0), true],
  ['compute', (cache) => cache.compute(0, () => 1), true],
  ['getOrLoad', (cache) => cache.getOrLoad(0, () => 1), true],
  ['peek, has and iteration', (cache) => [cache.peek(0), cache.has(0), [...cache]], false],
])('whether %s saves the oldest entry', ([, touch, saved]) => {
  const cache = new ConcurrentCache({ maxEntries: 3 }).set(0, 0).set(1, 1).set(2, 2);
  touch(cache);
  expect([...cache.set(3, 3).keys()].sort()).toEqual(saved ? [0, 2, 3] : [1, 2, 3]);
});

test.for([2, 3, 10, 16, 100])('a cache of %i entries keeps its newest keys, whatever has been used', (maxEntries) => {
  const random = seededRandom(testSeed());
  const cache = new ConcurrentCache({ maxEntries });
  // A key that has been deleted leaves -1 in its place.
  let newest = [];
  for (let i = 0; i < 1500; i++) {
    const key = random(2 * maxEntries);
    if (random(5) === 0) {
      cache.delete(key);
      newest = newest.map((one) => (one === key ? -1 : one));
    } else if (cache.get(key) === undefined) {
      cache.set(key, i);
      newest = [...newest, key].slice(-Math.min(8, Math.floor(maxEntries / 2)));
    }
    if (newest.some((one) => one !== -1 && !cache.has(one))) expect.unreachable(`step ${i}`);
  }
});

test.for([{ maxEntries: 20 }, { maxBytes: 65_536 }])('new keys stay in a cache of %o that is all in use', (options) => {
  const cache = new ConcurrentCache(options);
  const text = 'x'.repeat(1000);
  for (const key of range(200)) cache.set(key, text).get(key);
  for (const key of range(30, 200)) {
    cache.set(key, text);
    expect(range(8, key - 7).filter((fresh) => fresh >= 200 && !cache.has(fresh))).toEqual([]);
  }
});

test('overwrites and deletes leave nothing that piles up', () => {
  const cache = new ConcurrentCache({ maxEntries: 1000 });
  for (const key of range(100)) cache.set(key, 0);
  for (const key of range(20_000, 100)) cache.set(key, 0).set(0, key).delete(key);
  expect(cache.stats()).toMatchObject({ evictions: 0, committedBytes: expect.toSatisfy((bytes) => bytes <= 65_536) });
  expect(cache.size).toBe(100);
});

describe('maxBytes', () => {
  const source = Uint8Array.from({ length: 1 << 22 }, (_, i) => i ^ (i >> 8));
  const bytes = (length, key = 0) => source.subarray(key & 63, (key & 63) + Math.floor(length));
  const holds = (cache, key, length) => Buffer.compare(cache.peek(key) ?? bytes(0), bytes(length, key)) === 0;
  const create = (maxBytes) => new ConcurrentCache({ key: codecs.int32, value: codecs.bytes, maxBytes });

  function expectAThird(maxBytes, seed) {
    const random = seededRandom(seed);
    seedHashes(seed);
    const cache = create(maxBytes);
    const mixes = [
      () => 1000,
      () => 100,
      () => maxBytes / 10,
      () => 20 * (maxBytes / 400) ** (random(1000) / 1000),
      () => (random(500) === 0 ? maxBytes / 16 : 100),
      () => random(maxBytes * 0.3),
      () => 200,
    ];
    let key = 0;
    for (const [mix, lengthOf] of mixes.entries()) {
      let large = [...cache].filter(([, value]) => value.length > maxBytes / 8);
      for (let written = 0, end = 3 * maxBytes; written < end; key++) {
        const length = lengthOf();
        if (!holds(cache.set(key, bytes(length, key)), key, length)) expect.unreachable(`key ${key}`);
        if (random(3) === 0) cache.get(key - random(200));
        written += length;
        // The room of an earlier mix's large value is empty until as much has been written.
        for (const [old, value] of large) if (!cache.has(old)) end = Math.max(end, written + value.length);
        large = large.filter(([old]) => cache.has(old));
      }
      expect(heldBytes(cache) / maxBytes, `mix ${mix}`).toBeGreaterThanOrEqual(1 / 3);
    }
  }

  test.for(soak ? [65_536, 300_000, 1 << 20, 3_000_000] : [300_000])(
    'values fill a third of %i bytes as their sizes change',
    (maxBytes) => expectAThird(maxBytes, testSeed()),
  );

  // With this seed the table doubles around entries that stay for long.
  test('and when entries lie in the room that the table reserves', () => expectAThird(65_536, 1298364010));

  test.for([65_536, 1 << 20])('in %i bytes an unread large value goes, and its room refills', (maxBytes) => {
    seedHashes(testSeed());
    const cache = create(maxBytes);
    let key = 0;
    const writeSmall = (share) => {
      for (const _ of range(Math.ceil((share * maxBytes) / 100))) cache.set(key, bytes(100)).get(key++);
    };
    writeSmall(2);
    for (const large of [-1, -2, -3]) {
      cache.set(large, bytes(0.3 * maxBytes));
      expect([-1, -2, -3].filter((other) => cache.has(other))).toEqual([large]);
      for (const _ of range(10)) {
        writeSmall(0.02);
        // Small values fill over half, less what is still empty of the large one's room.
        expect(heldBytes(cache) / maxBytes).toBeGreaterThanOrEqual(0.55 - 0.3);
      }
    }
    writeSmall(1);
    expect(heldBytes(cache) / maxBytes).toBeGreaterThanOrEqual(0.4);
    expect(cache.has(-3)).toBe(false);
  });

  test('a large value that nobody reads outlasts neither lesser ones nor the entries in use', () => {
    const cache = create(1 << 20);
    for (const key of range(300)) cache.set(key, bytes(1000)).get(key);
    cache.set(-1, bytes(450_000));
    for (const key of range(1200, 1000)) {
      cache.set(key, bytes(1000));
      if (key % 200 === 0) cache.set(-2, bytes(70_000 + key));
    }
    expect([cache.has(-1), range(300).filter((key) => cache.has(key)).length]).toEqual([false, 300]);
  });

  // Each size meets the table at another point between two doublings.
  test.for(range(soak ? 40 : 10).map((step) => Math.round(65_536 * 1.07 ** step)))(
    'values of 100 bytes that expire, under string keys, fill two fifths of %i bytes',
    (maxBytes) => {
      seedHashes(testSeed());
      const cache = new ConcurrentCache({ key: codecs.string, value: codecs.bytes, maxBytes, ttl: 3_600_000 });
      for (const key of range(Math.ceil(maxBytes / 50))) cache.set(`entry:${10_000_000 + key}`, bytes(100, key));
      expect((cache.size * 100) / maxBytes).toBeGreaterThanOrEqual(0.4);
    },
  );

  test('short values that follow longer ones are not cut to fit their gaps', () => {
    const words = seedHashes(testSeed());
    const maxBytes = 400_000;
    const cache = new ConcurrentCache({ key: codecs.string, value: codecs.bytes, maxBytes, ttl: 3_600_000 });
    for (const key of range(15_000)) {
      cache.set(`entry:${10_000_000 + key}`, bytes(key < 3000 ? 300 : 100, key));
      if (key % 3 === 0) cache.get(`entry:${10_000_000 + key - words(200)}`);
    }
    expect(heldBytes(cache) / maxBytes).toBeGreaterThanOrEqual(0.41);
  });

  test('a large value takes only its share of a fragmented cache, and an impossible one nothing', () => {
    const random = seededRandom(testSeed());
    const cache = create(1 << 20);
    for (const key of range(6000)) cache.set(key, bytes(300, key)).get(key - random(2000));
    const before = cache.size;
    expect(() => cache.set(5999, bytes(1 << 20))).toThrow(OutOfMemoryError);
    expect([cache.size, holds(cache, 5999, 300)]).toEqual([before, true]);
    for (const _ of range(3)) expect(holds(cache.set(-1, bytes(200_000, -1)), -1, 200_000)).toBe(true);
    expect(cache.size / before).toBeGreaterThan(0.65);
    for (const key of [-2, -2, -3]) expect(holds(cache.set(key, bytes(950_000, key)), key, 950_000)).toBe(true);
  });

  test('a long key takes little of a fragmented cache, and one that is too long nothing', () => {
    tune();
    const random = seededRandom(testSeed());
    const cache = new ConcurrentCache({ value: codecs.bytes, maxBytes: 1 << 20 });
    for (const _ of range(20_000)) cache.getOrLoad(random(15_000), () => bytes(100));
    const before = cache.size;
    const key = 'k'.repeat(16_384);
    expect(() => cache.set(`${key}k`, bytes(1))).toThrow(/key of \d+ bytes is too long.* 16384/);
    expect(() => cache.getOrLoad(`${key}k`, () => expect.unreachable())).toThrow(OutOfMemoryError);
    expect([cache.size, cache.get(`${key}k`), cache.delete(`${key}k`)]).toEqual([before, undefined, false]);
    expect(holds(cache.set(key, bytes(100)), key, 100)).toBe(true);
    expect(cache.size / before).toBeGreaterThan(0.5);
  });

  test('keys that are cut into parts are found, listed and told apart', () => {
    tune();
    const cache = new ConcurrentCache({ value: codecs.bytes, maxBytes: 262_144 });
    for (const key of range(3000)) cache.set(key, bytes(700, key)).get(key - (key % 2));
    const keys = ['a', 'b'].map((end) => 'k'.repeat(4000) + end);
    for (const [i, key] of keys.entries()) cache.getOrLoad(key, () => bytes(9000, i));
    expect(keys.map((key, i) => cache.get(key).join() === bytes(9000, i).join())).toEqual([true, true]);
    expect([...cache.keys()].filter((key) => typeof key === 'string').sort()).toEqual(keys);
  });

  test('a scan of large values leaves the small ones that are in use', () => {
    const cache = create(1 << 20);
    for (const key of range(2000)) cache.set(key, bytes(200)).get(key);
    for (const key of range(100, 2000)) cache.set(key, bytes(50_000));
    expect(range(2000).filter((key) => cache.has(key))).toHaveLength(2000);
  });

  test.for([4096, 8192, 100_000])('the largest value that %i bytes take fits whatever came before', (maxBytes) => {
    const cache = create(maxBytes);
    const [, asked, room] = /entry of (\d+) .* room for (\d+)/.exec(expectRefusal(cache, maxBytes));
    for (const key of range(maxBytes / 16)) cache.set(key, bytes(key % 8));
    const length = maxBytes - (asked - room);
    expectRefusal(cache, length + 1);
    for (const key of [-1, -1, -2]) expect(holds(cache.set(key, bytes(length, key)), key, length)).toBe(true);
  });

  function expectRefusal(cache, length) {
    try {
      cache.set(-1, bytes(length));
    } catch (error) {
      return error.message;
    }
    expect.unreachable(`${length} bytes were taken`);
  }
});

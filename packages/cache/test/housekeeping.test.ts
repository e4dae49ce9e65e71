/* No call does work in proportion to the cache's size. Work is counted in steps, with a small allowance of them. */
import { codecs, Memory } from '@latchless/core';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { soak } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import { Claim } from '../src/claims.ts';
import { ConcurrentCache } from '../src/index.ts';
import { attach } from '../src/open.ts';
import { recoveryOf } from '../src/recovery.ts';
import { Directory } from '../src/storage/directory.ts';
import { Evictor } from '../src/storage/evictor.ts';

const ALLOWANCE = 32;
const MOST_STEPS = 20 * ALLOWANCE;
const ENTRIES = soak ? 50_000 : 5000;

const bytes = (length) => new Uint8Array(length);
const SHORT = bytes(8);

beforeEach(() => {
  tune({ housekeepingSteps: ALLOWANCE });
  vi.useFakeTimers({ toFake: ['performance'] });
});
afterEach(() => vi.useRealTimers());

function counterOf(prototype, method) {
  const original = prototype[method];
  const counter = { steps: 0 };
  prototype[method] = function (...args) {
    counter.steps++;
    return original.apply(this, args);
  };
  onTestFinished(() => {
    prototype[method] = original;
  });
  return counter;
}

/** The most steps of `count` calls: by default, look-ups of a hash. */
function longestOf(count, call, counter = counterOf(Directory.prototype, 'open')) {
  let most = 0;
  for (let i = 0; i < count; i++) {
    const before = counter.steps;
    call(i);
    most = Math.max(most, counter.steps - before);
  }
  return most;
}

function filled(options, uses = 0, count = ENTRIES) {
  const cache = new ConcurrentCache({ value: codecs.bytes, ...options });
  for (let key = 0; key < count; key++) cache.set(key, SHORT);
  for (let use = 0; use < uses * count; use++) cache.get(use % count);
  return cache;
}

test('a write to a cache in which everything has been used', () => {
  const cache = filled({ maxEntries: ENTRIES }, 3);
  const write = (i) => cache.set(-1 - i, SHORT).get(-1 - i);
  expect(longestOf(ENTRIES / 4, write)).toBeLessThan(MOST_STEPS);
  expect(cache.size).toBe(ENTRIES);
});

test('a write after the oldest half has been deleted', () => {
  const cache = filled({ maxEntries: ENTRIES });
  expect(longestOf(ENTRIES / 2, (key) => cache.delete(key))).toBeLessThan(MOST_STEPS);
  expect(longestOf(ENTRIES / 2 + 200, (i) => cache.set(-1 - i, SHORT))).toBeLessThan(MOST_STEPS);
  expect(cache.size).toBe(ENTRIES);
});

test('calls after everything has expired at once', () => {
  const cache = filled({ maxEntries: ENTRIES, ttl: 1000 });
  vi.advanceTimersByTime(2000);
  const calls = [(key) => cache.set(key, SHORT), (key) => cache.getOrLoad(key, () => SHORT), () => cache.stats()];
  expect(longestOf(300, (i) => calls[i % 3](-1 - i))).toBeLessThan(MOST_STEPS);
  expect([cache.size, cache.stats()]).toMatchObject([200, { entries: 200, evictions: 0 }]);
});

test('writes to a table that has grown by failures alone', () => {
  const cache = new ConcurrentCache({ value: codecs.bytes, errorTtl: 1000 });
  const fail = () => {
    throw 'down';
  };
  for (let key = 0; key < ENTRIES; key++) expect(() => cache.getOrLoad(key, fail)).toThrow('down');
  vi.advanceTimersByTime(2000);
  expect(longestOf(100, (i) => cache.set(-1 - i, SHORT))).toBeLessThan(MOST_STEPS);
  expect([cache.size, cache.stats().usedBytes < 20 * ENTRIES]).toEqual([100, true]);
});

test('a write when one entry among all has expired', () => {
  const cache = filled({ maxEntries: ENTRIES });
  const write = (i) => {
    cache.set(-1 - i, SHORT, { ttl: 1 });
    vi.advanceTimersByTime(1000);
  };
  expect(longestOf(100, write)).toBeLessThan(MOST_STEPS);
});

test('a large value or a long key in a cache of short ones, and the writes after it', () => {
  const maxBytes = 100 * ENTRIES;
  const cache = filled({ maxBytes }, 0, 2 * ENTRIES);
  for (const key of cache.keys()) if (key % 3 !== 0) cache.get(key);
  for (let key = 1; key < ENTRIES; key++) cache.set(key + 0.5, SHORT);
  const writes = [() => cache.set('large', bytes(maxBytes / 17)), () => cache.set('k'.repeat(maxBytes / 70), SHORT)];
  for (const [round, write] of writes.entries()) {
    const call = (i) => (i === 0 ? write() : cache.set(`after ${round} ${i}`, SHORT));
    expect(longestOf(200, call)).toBeLessThan(MOST_STEPS / 2);
  }
});

test('the writes that make room for a larger table in a full cache', () => {
  const cache = new ConcurrentCache({ value: codecs.bytes, maxBytes: 200 * ENTRIES });
  for (let key = 0; key < ENTRIES; key++) cache.set(key, bytes(200)).get(key);
  const before = cache.size;
  expect(longestOf(3 * ENTRIES, (i) => cache.set(-1 - i, SHORT).get(-1 - i))).toBeLessThan(MOST_STEPS);
  expect(cache.size).toBeGreaterThan(2.5 * before);
});

test('the recovery of a thread that died in its loads', () => {
  const cache = filled({ loadTime: Infinity });
  const { store } = attach(cache.handle, {});
  for (let key = 1; key <= 100; key++) new Claim(store, -key, Infinity).attempt({ waits: false });
  expect(longestOf(1, () => recoveryOf(cache.handle)(store.storage.owner))).toBeLessThan(MOST_STEPS);
  for (let key = 1; key <= 100; key++) expect(cache.getOrLoad(-key, () => SHORT, { timeout: 0 })).toEqual(SHORT);
});

test('a large table that lies among the entries does not let them fill the heap to the brim', () => {
  const maxBytes = 6 << 20;
  const refusals = counterOf(Evictor.prototype, 'evictAfterRefusal');
  const cache = filled({ maxBytes }, 0, 80_000);
  expect([cache.stats().evictions > 0, refusals.steps]).toEqual([true, 0]);
});

test('large values do not search the whole heap for a gap', () => {
  const maxBytes = 1 << 24;
  const cache = new ConcurrentCache({ value: codecs.bytes, maxBytes });
  const source = bytes(100_000);
  const write = (key) => cache.set(key % 700, source.subarray(0, (key * 7919) % source.length));
  for (let key = 0; key < 1000; key++) write(key);
  const loads = counterOf(Memory.prototype, 'load');
  for (let key = 0; key < 300; key++) write(key);
  // One lap of the bitmap loads a word for every 512 bytes.
  expect(loads.steps / 300).toBeLessThan(maxBytes / 512 / 10);
});

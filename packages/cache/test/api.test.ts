import { inspect } from 'node:util';
import { codecs, OutOfMemoryError, openHandle } from '@latchless/core';
import { InvalidHandleError } from '@latchless/core/errors';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import { ConcurrentCache } from '../src/index.ts';
import { COUNTERS } from '../src/layout.ts';

const range = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);
const fakeClock = () => vi.useFakeTimers({ toFake: ['performance'] });
afterEach(() => vi.useRealTimers());

test('it reads and writes as a map does, through any attachment', () => {
  const cache = new ConcurrentCache({ maxEntries: 10 });
  const other = ConcurrentCache.attach(structuredClone(cache.handle));
  expect(cache.set('a', { n: 1 }).set(2, null)).toBe(cache);
  expect([other.get('a'), other.peek(2), other.has('a'), other.has('b'), other.size]).toEqual([
    { n: 1 },
    null,
    true,
    false,
    2,
  ]);
  expect(other.compute('a', (old, key) => `${key}${old.n}`)).toBe('a1');
  expect([other.increment('n'), cache.increment('n', 4)]).toEqual([1, 5]);
  expect(new Map(cache)).toEqual(
    new Map([
      ['a', 'a1'],
      [2, null],
      ['n', 5],
    ]),
  );
  const seen = [];
  cache.forEach((value, key, self) => void seen.push([key, value, self === cache]));
  expect(seen).toEqual([...cache.keys()].map((key, i) => [key, [...cache.values()][i], true]));
  expect([cache.delete('a'), cache.delete('a'), cache.compute(2, () => undefined)]).toEqual([true, false, undefined]);
  expect(inspect(cache)).toBe("ConcurrentCache(1) { 'n' => 5 }");
  other.clear();
  expect([cache.size, [...cache]]).toEqual([0, []]);
});

test.for([
  [codecs.int32, [0, -1, 2 ** 31 - 1, -(2 ** 31)]],
  [codecs.uint32, [0, 2 ** 32 - 1]],
  [codecs.float64, [0, 0.5, Number.NaN, Infinity]],
  [codecs.string, ['', 'é', '\ud800', 'k'.repeat(30_000)]],
  [
    codecs.tuple(codecs.string, codecs.int32),
    [
      ['a', 1],
      ['a', 2],
    ],
  ],
])('keys of every kind come back (%#)', ([key, keys]) => {
  const cache = new ConcurrentCache({ key });
  for (const [i, one] of keys.entries()) cache.set(one, i, { ttl: i % 2 ? 1e6 : Infinity });
  for (const _ of range(20)) expect(keys.map((one) => cache.get(one))).toEqual(range(keys.length));
  expect([...cache].sort((a, b) => a[1] - b[1]).map(([one]) => one)).toEqual(keys);
});

test('only get and the loads are counted, and counts outgrow 32 bits', async () => {
  const cache = new ConcurrentCache({ maxEntries: 1, maxBytes: 4096 });
  cache.get('a');
  cache.getOrLoad('a', () => 1);
  await cache.getOrLoadAsync('a', () => 2);
  for (const key of ['a', 'b']) void [cache.peek(key), cache.has(key), [...cache], inspect(cache)];
  cache.increment('b');
  expect(cache.stats()).toMatchObject({ hits: 1, misses: 2, evictions: 1, maxBytes: 4096 });
  const { memory } = openHandle('ConcurrentCache', cache.handle);
  memory.store(memory.read(COUNTERS), -1);
  memory.store(memory.read(COUNTERS) + 1, 3);
  cache.get('b');
  expect([cache.stats().hits, memory.load(memory.read(COUNTERS) + 1)]).toEqual([2 ** 32, 4]);
});

test.for([
  [{ maxEntries: 0 }, RangeError, 'maxEntries'],
  [{ maxEntries: 1.5 }, RangeError, 'maxEntries'],
  [{ maxEntries: '5' }, TypeError, 'maxEntries'],
  [{ maxBytes: 100 }, RangeError, 'maxBytes'],
  [{ ttl: 0 }, RangeError, 'ttl'],
  [{ ttl: Number.NaN }, RangeError, 'ttl'],
  [{ ttl: null }, TypeError, 'ttl'],
  [{ loadTime: -1 }, RangeError, 'loadTime'],
  [{ staleFor: -1 }, RangeError, 'staleFor'],
  [{ staleFor: true }, TypeError, 'staleFor'],
  [{ errorTtl: Number.NaN }, RangeError, 'errorTtl'],
  [{ max: 5 }, TypeError, '"max"'],
])('%o is refused', ([options, type, name]) => {
  expect(() => new ConcurrentCache(options)).toThrow(type);
  expect(() => new ConcurrentCache(options)).toThrow(name);
});

test('a call that throws changes and evicts nothing', () => {
  const cache = new ConcurrentCache({ value: codecs.int32, maxEntries: 1, maxBytes: 8192 }).set('a', 2 ** 31 - 1);
  expect(() => cache.set('b', 'text')).toThrow(TypeError);
  expect(() => cache.set('b', 1, { ttl: -1 })).toThrow(RangeError);
  expect(() => cache.set('b', 1, 500)).toThrow('options object');
  expect(() => cache.set('b', 1, { timeout: 5 })).toThrow('"timeout"');
  expect(() => cache.set('b'.repeat(8192), 1)).toThrow(OutOfMemoryError);
  expect(() => cache.increment('a')).toThrow(RangeError);
  expect(() => cache.compute('a', () => cache.set('a', 1))).toThrow('very thing');
  expect(() => cache.compute('a', () => cache.clear())).toThrow('very thing');
  expect(() => cache.getOrLoad('b', 1)).toThrow('function');
  expect(() => cache.getOrLoad('a', () => 1, { onError: 1 })).toThrow('onError');
  expect(() => cache.getOrLoad('b', () => 'text')).toThrow(TypeError);
  expect(() => ConcurrentCache.attach({})).toThrow(InvalidHandleError);
  expect([...cache]).toEqual([['a', 2 ** 31 - 1]]);
});

describe('expiry', () => {
  test('set and compute start the time anew; get and increment do not', () => {
    fakeClock();
    const cache = new ConcurrentCache({ ttl: 100 });
    for (const key of ['set', 'compute', 'get', 'increment']) cache.set(key, 1);
    cache.set('own', 1, { ttl: 150 }).set('never', 1, { ttl: Infinity });
    vi.advanceTimersByTime(99);
    cache.set('set', 2).compute('compute', () => 2);
    expect([cache.get('get'), cache.increment('increment', 1, { ttl: 1000 }), cache.size]).toEqual([1, 2, 6]);
    vi.advanceTimersByTime(1);
    expect([cache.has('get'), cache.peek('get'), cache.get('get'), cache.delete('get')]).toEqual([
      false,
      undefined,
      undefined,
      false,
    ]);
    expect([...cache.keys()].sort()).toEqual(['compute', 'never', 'own', 'set']);
    expect(cache.increment('increment')).toBe(1);
    vi.advanceTimersByTime(1e9);
    expect([cache.size, cache.compute('set', (old) => old ?? 'absent')]).toEqual([1, 'absent']);
  });

  test('what has expired is evicted before what has not', () => {
    fakeClock();
    const cache = new ConcurrentCache({ maxEntries: 1000 });
    for (const key of range(990)) cache.set(key, 0);
    for (const round of range(20)) {
      for (const key of range(10)) cache.set(`${round} ${key}`, 0, { ttl: 20 });
      vi.advanceTimersByTime(30);
    }
    expect(range(990).filter((key) => !cache.has(key))).toEqual([]);
    expect(cache.stats().evictions).toBe(0);
  });

  test('keys that are never asked for again give their room back', () => {
    fakeClock();
    const cache = new ConcurrentCache({ ttl: 10 });
    for (const key of range(30_000)) {
      cache.increment(key);
      if (key % 50 === 0) vi.advanceTimersByTime(1);
    }
    expect(cache.handle.buffer.byteLength).toBeLessThan(200_000);
    vi.advanceTimersByTime(10);
    expect(cache.stats().usedBytes).toBeLessThan(new ConcurrentCache().stats().usedBytes + 4096);
  });
});

test('it follows a model that may forget, but gives nothing stale or expired', () => {
  tune({ eager: true, counterStart: 2 ** 31 - 20 });
  fakeClock();
  const ops = fc.constantFrom('set', 'set', 'get', 'delete', 'compute', 'load', 'wait', 'look');
  const steps = fc.array(fc.tuple(ops, fc.nat(12), fc.nat(1500), fc.constantFrom(5, 20, Infinity)), {
    minLength: 60,
    maxLength: 200,
  });
  const bounds = fc.record({ maxEntries: fc.constantFrom(1, 2, 10, 20), maxBytes: fc.constantFrom(8192, 1 << 24) });
  const follows = (options, script) => {
    const cache = new ConcurrentCache(options);
    const keepsAll = options.maxEntries === 20 && options.maxBytes > 8192;
    const model = new Map();
    let time = 0;
    const check = (key, found) => {
      const expected = model.get(key)?.expiry > time ? model.get(key).value : undefined;
      if (found !== undefined || keepsAll) expect(found).toBe(expected);
      else model.delete(key);
    };
    for (const [i, [op, key, length, ttl]] of script.entries()) {
      const value = `${i}`.padEnd(length, `${key}.`);
      let wrote = op === 'set' || op === 'compute';
      if (op === 'set') cache.set(key, value, { ttl });
      if (op === 'get') check(key, cache.get(key));
      if (op === 'delete') void [cache.delete(key), model.delete(key)];
      if (op === 'compute') cache.compute(key, (old) => check(key, old) ?? value, { ttl });
      if (op === 'load') {
        const found = cache.getOrLoad(key, () => value, { ttl });
        wrote = found === value;
        check(key, wrote ? undefined : found);
      }
      if (op === 'wait') {
        time += key;
        vi.advanceTimersByTime(key);
      }
      if (wrote) {
        model.set(key, { value, expiry: time + ttl });
        expect(cache.peek(key)).toBe(value);
      }
      if (op !== 'look') continue;
      const entries = new Map(cache);
      for (const one of range(13)) check(one, entries.get(one));
      expect(cache.size).toBe(entries.size);
      expect(entries.size).toBeLessThanOrEqual(options.maxEntries);
    }
  };
  fc.assert(fc.property(bounds, steps, follows), { seed: testSeed(), numRuns: soak ? 1000 : 40 });
});

test('remainingTtl gives the time that a value has left, and counts as nothing', () => {
  fakeClock();
  const cache = new ConcurrentCache({ ttl: 100 }).set('a', 1).set('b', 2, { ttl: Infinity });
  vi.advanceTimersByTime(40);
  expect(cache.remainingTtl('a')).toBeCloseTo(60);
  expect([cache.remainingTtl('b'), cache.remainingTtl('c')]).toEqual([Infinity, undefined]);
  vi.advanceTimersByTime(61);
  expect(cache.remainingTtl('a')).toBeUndefined();
  expect(cache.stats()).toMatchObject({ hits: 0, misses: 0 });
  expect(cache.getOrLoad('c', (key) => cache.remainingTtl(key) ?? 'absent')).toBe('absent');
  expect(() => cache.remainingTtl({})).toThrow(TypeError);
});

test.for(['getOrLoad', 'getOrLoadAsync'])('%s can take its ttl from the value', async (call) => {
  fakeClock();
  const cache = new ConcurrentCache({ ttl: 5 });
  const ttl = vi.fn((token) => token.life);
  const load = async (key, life) => cache[call](key, () => ({ life }), { ttl, timeout: 0 });
  expect([await load('a', 70), await load('a', 1), ttl.mock.calls.length]).toEqual([{ life: 70 }, { life: 70 }, 1]);
  expect(cache.remainingTtl('a')).toBeCloseTo(70);
  for (const life of [0, -1]) expect([await load('b', life), cache.has('b')]).toEqual([{ life }, false]);
  await expect(load('b', Number.NaN)).rejects.toThrow('The ttl function must give a number of milliseconds, not NaN');
  await expect(load('b', '9')).rejects.toThrow(TypeError);
  expect(await cache[call]('b', () => undefined, { ttl })).toBeUndefined();
  expect([await load('b', Infinity), cache.remainingTtl('b')]).toEqual([{ life: Infinity }, Infinity]);
  expect(() => cache.set('c', 1, { ttl })).toThrow(/ttl must be a number/);
});

import { codecs } from '@latchless/core';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { ConcurrentCache } from '../src/index.ts';

beforeEach(() => vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => vi.useRealTimers());

const range = (count) => Array.from({ length: count }, (_, i) => i);
const turn = () => new Promise((resolve) => setImmediate(resolve));
const never = () => expect.unreachable('a needless load');
const failWith = (error) => () => {
  throw error;
};
const down = failWith(new Error('down'));

/** A load that ends when the test says so. */
function slowLoad() {
  const load = vi.fn(() => new Promise((resolve, reject) => Object.assign(load, { resolve, reject })));
  return load;
}

function staleCache(options) {
  const cache = new ConcurrentCache({ ttl: 100, staleFor: 1000, ...options }).set('k', 'old');
  vi.advanceTimersByTime(101);
  return cache;
}

function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  expect.unreachable('nothing was thrown');
}

describe('staleFor', () => {
  test('the loading calls give the old value while one load runs in the background', async () => {
    const cache = staleCache();
    const other = ConcurrentCache.attach(cache.handle);
    const load = slowLoad();
    const given = await Promise.all([cache, other, cache].map((one) => one.getOrLoadAsync('k', load)));
    expect([...given, other.getOrLoad('k', never), load.mock.calls.length]).toEqual(['old', 'old', 'old', 'old', 1]);
    load.resolve('new');
    await turn();
    expect([cache.get('k'), cache.size]).toEqual(['new', 1]);
    expect(cache.remainingTtl('k')).toBeCloseTo(100);
    expect(cache.stats()).toMatchObject({ hits: 5, misses: 0 });
  });

  test('a blocking call runs the load itself, and gives its result', () => {
    const cache = staleCache();
    expect(cache.getOrLoad('k', () => `${cache.getOrLoad('k', never)}, renewed`)).toBe('old, renewed');
  });

  test('to other calls the entry is absent, and it takes room', () => {
    const cache = staleCache({ maxEntries: 2 }).set('live', 1);
    expect([cache.get('k'), cache.peek('k'), cache.has('k'), cache.remainingTtl('k')]).toEqual([
      undefined,
      undefined,
      false,
      undefined,
    ]);
    expect([cache.size, [...cache], cache.stats().evictions]).toEqual([1, [['live', 1]], 0]);
    expect(cache.stats().entries).toBe(2);
    expect(cache.getOrLoad('k', down)).toBe('old');
    expect(cache.set('third', 3).stats().evictions).toBe(1);
    expect([staleCache().increment('k'), staleCache().compute('k', (old) => old ?? 'absent')]).toEqual([1, 'absent']);
  });

  test.for([
    ['a delete', (cache) => expect(cache.delete('k')).toBe(false), undefined],
    ['a clear', (cache) => cache.clear(), undefined],
    ['a set', (cache) => cache.set('k', 'written'), 'written'],
  ])('%s removes the old value, and wins over its refresh', async ([, write, left]) => {
    for (const isRefreshed of [false, true]) {
      const cache = staleCache();
      const load = slowLoad();
      if (isRefreshed) await cache.getOrLoadAsync('k', load);
      write(cache);
      load.resolve?.('new');
      await turn();
      expect(cache.getOrLoad('k', () => undefined)).toBe(left);
    }
  });

  test.for(['getOrLoad', 'getOrLoadAsync'])(
    'a failed refresh by %s leaves the old value, and goes to onError',
    async (call) => {
      const cache = staleCache();
      const error = new Error('down');
      const onError = vi.fn(() => Promise.reject(new Error('nobody hears this')));
      for (const options of [undefined, { onError }, { onError }]) {
        expect(await cache[call]('k', failWith(error), options)).toBe('old');
        await turn();
      }
      expect(onError.mock.calls).toEqual([
        [error, 'k'],
        [error, 'k'],
      ]);
      await expect(async () => cache[call]('absent', down, { onError })).rejects.toThrow('down');
      expect(onError).toHaveBeenCalledTimes(2);
    },
  );

  test('what onError throws goes to a blocking caller, and otherwise nowhere', async () => {
    const options = { onError: failWith(new Error('again')) };
    expect(() => staleCache().getOrLoad('k', down, options)).toThrow('again');
    expect(await staleCache().getOrLoadAsync('k', down, options)).toBe('old');
    await turn();
  });

  test('a refresh that finds nothing removes the old value', () => {
    const cache = staleCache();
    expect(cache.getOrLoad('k', () => undefined)).toBeUndefined();
    expect(() => cache.getOrLoad('k', down)).toThrow('down');
  });

  test('once the time is up, callers wait for the refresh, and the room comes back', async () => {
    const cache = staleCache();
    for (const key of range(200)) cache.set(key, 'x'.repeat(1000));
    const load = slowLoad();
    await cache.getOrLoadAsync('k', load);
    vi.advanceTimersByTime(1101);
    const waiting = cache.getOrLoadAsync('k', never);
    expect(() => cache.getOrLoad(0, down)).toThrow('down');
    expect(cache.stats().usedBytes).toBeLessThan(20_000);
    load.resolve('new');
    expect(await waiting).toBe('new');
  });

  test('a refresh that outlasts loadTime is taken over, and nobody waits', async () => {
    const cache = staleCache({ loadTime: 10, staleFor: Infinity });
    const stuck = slowLoad();
    for (const _ of range(6)) {
      expect([await cache.getOrLoadAsync('k', stuck), await cache.getOrLoadAsync('k', never)]).toEqual(['old', 'old']);
      vi.advanceTimersByTime(11);
    }
    expect([stuck.mock.calls.length, cache.getOrLoad('k', () => 'new')]).toEqual([6, 'new']);
  });
});

describe('errorTtl', () => {
  test('waiters and later callers get copies of the error, until its time is up', async () => {
    const cache = new ConcurrentCache({ value: codecs.int32, errorTtl: 50 });
    const error = Object.assign(new RangeError('down'), { code: 'E_DOWN' });
    const calls = [() => Promise.reject(error), never, never].map((load) =>
      cache.getOrLoadAsync('k', load).catch((e) => e),
    );
    const errors = await Promise.all(calls);
    vi.advanceTimersByTime(49);
    errors.push(thrownBy(() => cache.getOrLoad('k', never)));
    expect([errors[0] === error, new Set(errors).size]).toEqual([true, 4]);
    for (const copy of errors) expect([copy, copy.code, copy.stack]).toStrictEqual([error, 'E_DOWN', error.stack]);
    expect([cache.get('k'), cache.has('k'), cache.size, [...cache]]).toEqual([undefined, false, 0, []]);
    vi.advanceTimersByTime(2);
    expect(cache.getOrLoad('k', () => 1)).toBe(1);
  });

  test.for([
    ['set', (cache) => cache.set('k', 5), 5],
    ['increment', (cache) => cache.increment('k'), 1],
    ['delete', (cache) => cache.delete('k'), 'loaded'],
    ['clear', (cache) => cache.clear(), 'loaded'],
  ])('%s ends a failure, and keeps a running load from leaving one', ([, write, left]) => {
    const cache = new ConcurrentCache({ errorTtl: Infinity });
    expect(() => cache.getOrLoad('k', down)).toThrow('down');
    write(cache);
    expect(cache.getOrLoad('k', () => 'loaded')).toBe(left);
    cache.delete('k');
    expect(() => cache.getOrLoad('k', () => down(write(cache)))).toThrow('down');
    expect(cache.getOrLoad('k', () => 'loaded')).toBe(left);
  });

  test('the stale value is given in place of the error, for as long as it lasts', () => {
    const cache = staleCache({ staleFor: 20, errorTtl: 50 });
    expect([cache.getOrLoad('k', down), cache.getOrLoad('k', never)]).toEqual(['old', 'old']);
    vi.advanceTimersByTime(30);
    expect(() => cache.getOrLoad('k', never)).toThrow('down');
    vi.advanceTimersByTime(30);
    expect([cache.getOrLoad('k', () => 'new'), cache.size]).toEqual(['new', 1]);
  });

  class HttpError extends TypeError {
    name = 'HttpError';
    status = 503;
    socket = { write() {} };
    self = this;
  }

  test.for([
    ['text', 'text'],
    [undefined, undefined],
    [{ status: 404, retry() {} }, { status: 404 }],
    [Symbol('s'), expect.any(String)],
    [new HttpError('down', { cause: new HttpError('inner') }), expect.any(TypeError)],
    [new HttpError('down'), expect.objectContaining({ name: 'HttpError', message: 'down', status: 503 })],
    [new Error('outer', { cause: new HttpError('inner') }), expect.toSatisfy((e) => e.cause.status === 503)],
    [new AggregateError([new HttpError('one')]), expect.toSatisfy((e) => e.errors[0].message === 'one')],
    [
      new DOMException('late', 'TimeoutError'),
      expect.objectContaining({ name: 'TimeoutError', message: 'late', code: 23 }),
    ],
    [new Error('outer', { cause: new DOMException('m', 'AbortError') }), expect.toSatisfy((e) => e.cause.code === 20)],
    [
      new Error('outer', { cause: Object.defineProperty(new Error('m'), 'code', { value: 'E_HIDDEN' }) }),
      expect.toSatisfy((e) => e.cause.code === 'E_HIDDEN'),
    ],
    [Object.assign(new Error('big'), { body: 'x'.repeat(1e6), code: 7 }), expect.objectContaining({ code: 7 })],
    [new Error('long'.repeat(1e5)), expect.toSatisfy((e) => e.message.startsWith('longlong'))],
  ])('whatever is thrown can be kept: %#', ([thrown, copy]) => {
    const cache = new ConcurrentCache({ errorTtl: 50, maxBytes: 1 << 20 });
    expect(thrownBy(() => cache.getOrLoad('k', failWith(thrown)))).toBe(thrown);
    expect(thrownBy(() => cache.getOrLoad('k', never))).toEqual(copy);
  });

  test.for([{ maxEntries: 20 }, { maxBytes: 200_000 }])('errors are bounded by %o, and evict no value', (options) => {
    const cache = new ConcurrentCache({ errorTtl: 50, ...options });
    for (const key of range(20)) cache.set(`value ${key}`, key);
    for (const key of range(1000)) thrownBy(() => cache.getOrLoad(key, failWith('x'.repeat(1000))));
    expect([cache.size, thrownBy(() => cache.getOrLoad(999, never)).length]).toEqual([20, 1000]);
    expect(cache.stats().usedBytes).toBeLessThan(100_000);
    vi.advanceTimersByTime(51);
    expect(cache.stats().usedBytes).toBeLessThan(20_000);
  });

  test.for([1, 1000])('short errors under keys of %i characters evict no value either', (length) => {
    const cache = new ConcurrentCache({ errorTtl: 50, maxBytes: 100_000 });
    for (const key of range(30)) cache.set(key, 'x'.repeat(1000));
    for (const key of range(2000)) thrownBy(() => cache.getOrLoad('k'.repeat(length) + key, failWith(404)));
    expect([cache.size, thrownBy(() => cache.getOrLoad(`${'k'.repeat(length)}1999`, never))]).toEqual([30, 404]);
  });
});

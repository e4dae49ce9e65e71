import { setTimeout as sleep } from 'node:timers/promises';
import { codecs } from '@latchless/core';
import { LockError, TimeoutError } from '@latchless/core/errors';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Claim } from '../src/claims.ts';
import { ConcurrentCache } from '../src/index.ts';
import { Directory } from '../src/storage/directory.ts';

/** A load that ends when the test says so. */
function slowLoad() {
  const load = vi.fn(() => new Promise((resolve, reject) => Object.assign(load, { resolve, reject })));
  return load;
}
function deferred() {
  const ends = {};
  return Object.assign(ends, { promise: new Promise((resolve) => Object.assign(ends, { resolve })) });
}
const never = () => expect.unreachable('a needless load');

test('one of many callers loads, through any attachment, and each gets its own copy', async () => {
  const cache = new ConcurrentCache();
  const load = slowLoad();
  const calls = Array.from({ length: 50 }, () => ConcurrentCache.attach(cache.handle).getOrLoadAsync('k', load));
  expect([cache.size, cache.has('k'), [...cache], load.mock.calls]).toEqual([0, false, [], [['k']]]);
  load.resolve({ n: 1 });
  const values = await Promise.all(calls);
  expect([values[49], new Set(values).size, load.mock.calls.length]).toEqual([{ n: 1 }, 50, 1]);
  expect(cache.getOrLoad('k', never)).toEqual({ n: 1 });
});

test('an error or undefined goes to the loader alone, and one waiter loads next', async () => {
  const cache = new ConcurrentCache();
  const loads = [() => Promise.reject(new Error('down')), async () => undefined, async () => 4, never];
  const results = await Promise.allSettled(loads.map((load) => cache.getOrLoadAsync('k', load)));
  expect(results.map(({ value, reason }) => reason ?? value)).toEqual([new Error('down'), undefined, 4, 4]);
  expect(() => cache.getOrLoad('s', () => JSON.parse('{'))).toThrow(SyntaxError);
  expect(() => cache.getOrLoad('s', async () => 1)).toThrow('use getOrLoadAsync');
  expect([cache.getOrLoad('s', () => undefined), cache.has('s'), cache.getOrLoad('s', () => null)]).toEqual([
    undefined,
    false,
    null,
  ]);
});

test.for(['getOrLoad', 'getOrLoadAsync'])('%s gives a value too large to store, and evicts nothing', async (call) => {
  const cache = new ConcurrentCache({ maxBytes: 65_536 }).set('other', 1);
  for (const value of ['x'.repeat(100_000), { text: 'y'.repeat(100_000) }]) {
    expect(await cache[call]('k', () => value)).toEqual(value);
    expect([...cache]).toEqual([['other', 1]]);
  }
  expect(cache.getOrLoad('k', () => 2, { timeout: 0 })).toBe(2);
});

test.for([
  ['evicted by the other loads', { maxEntries: 100 }, 10, undefined],
  ['evicted for its size', { maxBytes: 200_000 }, 5000, undefined],
  ['too large to store', { maxBytes: 200_000 }, 200_000, undefined],
  ['not to be stored', {}, 10, () => 0],
  ['expired at once', {}, 10, 1e-6],
])('who waited for a load gets its own copy of a result that is %s', async ([, options, length, ttl]) => {
  const cache = new ConcurrentCache({ value: codecs.bytes, ...options });
  const keys = Array.from({ length: length > 5000 ? 5 : 300 }, (_, key) => key);
  const { promise, resolve } = deferred();
  const load = vi.fn((key) => promise.then(() => new Uint8Array(length).fill(key)));
  const caches = [cache, cache, cache, ConcurrentCache.attach(cache.handle)];
  const take = (bytes) => [bytes.length, bytes[0]++];
  const calls = keys.flatMap((key) => caches.map((one) => one.getOrLoadAsync(key, load, { ttl }).then(take)));
  resolve();
  expect(await Promise.all(calls)).toEqual(keys.flatMap((key) => caches.map(() => [length, key & 255])));
  expect(load).toHaveBeenCalledTimes(keys.length);
});

test('a waiter does not get the result of a load that a delete has ended', async () => {
  const cache = new ConcurrentCache();
  const load = slowLoad();
  const calls = [load, () => 'new'].map((fn) => cache.getOrLoadAsync('k', fn));
  cache.delete('k');
  load.resolve('old');
  expect(await Promise.all(calls)).toEqual(['old', 'new']);
});

const lowerCase = codecs.custom({
  name: 'lower case',
  encode: (text) => Buffer.from(text.toLowerCase()),
  decode: (bytes) => Buffer.from(bytes).toString(),
});

test.for([
  [codecs.bytes, Buffer.from('ab'), Uint8Array.of(97, 98)],
  [codecs.int32, -0, 0],
  [codecs.struct({ data: codecs.bytes }), { data: Buffer.from('a') }, { data: Uint8Array.of(97) }],
  [lowerCase, 'Text', 'text'],
  [undefined, { list: [1] }, { list: [1] }],
])('a miss gives what a hit does: %#', async ([value, loaded, expected]) => {
  const cache = new ConcurrentCache({ value });
  for (const call of ['getOrLoad', 'getOrLoadAsync']) {
    const missed = await cache[call](call, () => loaded);
    expect([missed, cache.get(call)]).toStrictEqual([expected, expected]);
    expect(missed).not.toBe(loaded);
  }
});

test('a crowd at a key whose loads give nothing does not cost its square', async () => {
  const cache = new ConcurrentCache();
  const attempts = vi.spyOn(Claim.prototype, 'attempt');
  onTestFinished(() => attempts.mockRestore());
  const load = vi.fn(async () => undefined);
  await Promise.all(Array.from({ length: 300 }, () => cache.getOrLoadAsync('k', load)));
  expect(load).toHaveBeenCalledTimes(300);
  expect(attempts.mock.calls.length).toBeLessThan(300 * 40);
});

test.for([
  ['set', (cache) => cache.set('k', 5), 5],
  ['increment', (cache) => cache.increment('k'), 1],
  ['compute', (cache) => cache.compute('k', () => undefined), undefined],
  ['delete', (cache) => cache.delete('k'), undefined],
  ['clear', (cache) => cache.clear(), undefined],
  ['a set and a delete', (cache) => cache.set('k', 5).delete('k'), undefined],
])('%s during a load wins', async ([, write, left]) => {
  const cache = new ConcurrentCache();
  const load = slowLoad();
  const loading = cache.getOrLoadAsync('k', load);
  write(cache);
  load.resolve('stale');
  expect([await loading, cache.get('k')]).toEqual(['stale', left]);
  cache.delete('k');
  cache.getOrLoad('k', () => [write(cache)].length);
  expect(cache.get('k')).toBe(left);
});

test('a caller that gives up leaves the load alone, even its own', async () => {
  const cache = new ConcurrentCache();
  const load = slowLoad();
  const abort = new AbortController();
  const { signal } = abort;
  const [loader, aborted] = [load, never].map((fn) =>
    cache.getOrLoadAsync('k', fn, { signal }).catch((reason) => reason),
  );
  const patient = cache.getOrLoadAsync('k', never);
  for (const timeout of [0, 5])
    await expect(cache.getOrLoadAsync('k', never, { timeout })).rejects.toThrow(TimeoutError);
  abort.abort('enough');
  expect([await loader, await aborted]).toEqual(['enough', 'enough']);
  await expect(cache.getOrLoadAsync('other', never, { signal })).rejects.toBe('enough');
  load.resolve(1);
  expect(await patient).toBe(1);
  await expect(cache.getOrLoadAsync('late', load, { timeout: 5 })).rejects.toThrow(TimeoutError);
  load.reject(new Error('nobody is left to hear this'));
  for (const timeout of [60_000, 0])
    expect(await cache.getOrLoadAsync(timeout, () => sleep(2, 3), { timeout })).toBe(3);
});

test('a load that outlasts loadTime is taken over by one waiter, and stored if there is none', async () => {
  const cache = new ConcurrentCache({ loadTime: 20 });
  const load = slowLoad();
  const first = cache.getOrLoadAsync('k', load);
  expect(await Promise.all([() => 'new', never].map((fn) => cache.getOrLoadAsync('k', fn)))).toEqual(['new', 'new']);
  load.resolve('old');
  expect([await first, cache.get('k')]).toEqual(['old', 'new']);
  await cache.getOrLoadAsync('alone', () => sleep(40, 1));
  expect(cache.get('alone')).toBe(1);
});

test('a load that asks for its own key does not hang', async () => {
  const cache = new ConcurrentCache({ loadTime: 20 });
  const other = ConcurrentCache.attach(cache.handle);
  expect(() => cache.getOrLoad('k', () => other.getOrLoad('k', never))).toThrow(LockError);
  await expect(cache.getOrLoadAsync('k', () => other.getOrLoadAsync('k', never))).rejects.toThrow(LockError);
  const recur = () => cache.getOrLoadAsync('k', () => sleep(1).then(recur));
  await expect(recur()).rejects.toThrow(TimeoutError);
  expect(cache.getOrLoad('k', () => cache.getOrLoad('another', () => 1) + 1)).toBe(2);
});

test.for([
  [2, 0],
  [5, 0],
  [1, 15],
  [3, 15],
])('%i callers of a load that asks for its own key after %i ms all get an error', async ([callers, delay]) => {
  const cache = new ConcurrentCache({ loadTime: 5 });
  const ask = () => ConcurrentCache.attach(cache.handle).getOrLoadAsync('k', () => sleep(delay).then(ask));
  const errors = await Promise.all(Array.from({ length: callers }, () => ask().catch((error) => error)));
  expect(errors).toEqual(Array(callers).fill(expect.any(TimeoutError)));
  expect(await cache.getOrLoadAsync('k', () => 1)).toBe(1);
});

/** Starts a load that ends when the test says so, and waits until it has taken over. */
async function startLoad(cache) {
  const load = slowLoad();
  const result = cache.getOrLoadAsync('k', load);
  await vi.waitUntil(() => load.mock.calls.length > 0, { interval: 2, timeout: 10_000 });
  return { load, result };
}

test('stuck loads cost no error until the fourth, then one, and the first can still store', async () => {
  const cache = new ConcurrentCache({ loadTime: 5 });
  const first = await startLoad(cache);
  for (let i = 0; i < 3; i++) await startLoad(cache);
  await expect(cache.getOrLoadAsync('k', never)).rejects.toThrow('4 loads of a key in a row');
  await startLoad(cache);
  first.load.resolve(1);
  expect([await first.result, cache.get('k')]).toEqual([1, 1]);
});

test('callers that came together get no error, however many of their loads stick', async () => {
  const cache = new ConcurrentCache({ loadTime: 5 });
  let loads = 0;
  const load = () => (++loads < 8 ? new Promise(() => {}) : 1);
  expect(await Promise.race(Array.from({ length: 10 }, () => cache.getOrLoadAsync('k', load)))).toBe(1);
});

test.for([
  ['nothing', () => {}, 'first'],
  ['a delete', (cache) => cache.delete('k'), 'third'],
])('the first load to end is stored, though taken over, with %s between', async ([, write, stored]) => {
  const cache = new ConcurrentCache({ loadTime: 5 });
  const first = await startLoad(cache);
  const second = await startLoad(cache);
  write(cache);
  const third = await startLoad(cache);
  for (const [name, { load, result }] of Object.entries({ first, second, third })) {
    load.resolve(name);
    expect(await result).toBe(name);
  }
  expect(cache.get('k')).toBe(stored);
});

test('more loads than fit do not cost their square', async () => {
  const cache = new ConcurrentCache({ maxBytes: 65_536 });
  const scans = vi.spyOn(Directory.prototype, 'scan');
  onTestFinished(() => scans.mockRestore());
  const keys = Array.from({ length: 2000 }, (_, key) => key);
  expect(await Promise.all(keys.map((key) => cache.getOrLoadAsync(key, async () => key)))).toEqual(keys);
  expect(scans.mock.calls.length).toBeLessThan(5 * keys.length);
});

test('a blocking call does not wait for an async load of its own thread', async () => {
  const cache = new ConcurrentCache();
  const loading = cache.getOrLoadAsync('k', async () => 1);
  expect(() => cache.getOrLoad('k', never)).toThrow(LockError);
  expect(await loading).toBe(1);
});

test('loads take no entry from the cache, and too many for its memory still end', async () => {
  const cache = new ConcurrentCache({ maxEntries: 2 }).set('a', 1).set('b', 2);
  await Promise.all(Array.from({ length: 200 }, (_, key) => cache.getOrLoadAsync(key, () => sleep(1))));
  expect([...cache.keys()].sort()).toEqual(['a', 'b']);
  const tiny = new ConcurrentCache({ maxBytes: 4096 });
  const keys = Array.from({ length: 200 }, (_, key) => key);
  expect(await Promise.all(keys.map((key) => tiny.getOrLoadAsync(key, () => sleep(1, key))))).toEqual(keys);
});

test('a caught stack overflow leaves no key claimed', () => {
  const cache = new ConcurrentCache();
  let deepest = 0;
  const sum = (n) => {
    deepest = n;
    return cache.getOrLoad(n, () => n + sum(n + 1));
  };
  expect(() => sum(0)).toThrow(RangeError);
  for (let n = 0; n <= deepest; n++) expect(cache.getOrLoad(n, () => 'free')).toBe('free');
  expect(cache.size).toBe(deepest + 1);
});

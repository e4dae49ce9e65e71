import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { ConcurrentCache, codecs, TimeoutError } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';
import { textOf } from './worker.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const ints = (count) => new Int32Array(new SharedArrayBuffer(4 * count));
const inThree = (pool, name, taskOf) => Promise.all([0, 1, 2].map((thread) => pool.run(taskOf(thread), { name })));

/** Starts a task, and once it has made `steps` of progress gives a function that terminates its thread. */
async function start(pool, name, task, steps) {
  const abort = new AbortController();
  const progress = ints(1);
  const running = pool.run({ ...task, progress }, { name, signal: abort.signal });
  while (Atomics.load(progress, 0) < steps) await Promise.race([running, setTimeout(1)]);
  return async () => {
    const exited = once(pool.threads[0], 'exit');
    abort.abort();
    await expect(running).rejects.toThrow(/aborted/);
    await exited;
  };
}

test('threads that fight over a full cache get right values, no errors and exact counts', async () => {
  const pool = testPool(worker, 3);
  for (const options of [{ maxEntries: 1 }, { maxEntries: 100 }, { maxBytes: 200_000 }]) {
    const cache = new ConcurrentCache(options);
    const task = { handle: cache.handle, calls: soak ? 30_000 : 4000, longest: 20_000 };
    const reads = await inThree(pool, 'toil', (thread) => ({ ...task, seed: testSeed() + thread }));
    const { hits, misses } = cache.stats();
    expect(hits + misses).toBe(reads[0] + reads[1] + reads[2]);
    expect([...cache].length).toBeLessThanOrEqual(options.maxEntries ?? Infinity);
    await setTimeout(10);
    expect(cache.size).toBe([...cache].length);
  }
});

test('each miss is loaded once, increments are not lost, and all threads agree on the time', async () => {
  const pool = testPool(worker, 3);
  const cache = new ConcurrentCache();
  const { handle } = cache;
  const loads = ints(soak ? 5000 : 200);
  const found = await inThree(pool, 'loadAll', (thread) => ({ handle, loads, async: thread === 0 }));
  for (const [key, times] of loads.entries()) {
    const fails = key % 7 === 0;
    expect([times, ...found.map((all) => all[key]).sort()]).toEqual([
      fails ? 2 : 1,
      2 * key,
      2 * key,
      fails ? 'first' : 2 * key,
    ]);
  }
  cache.clear();
  await inThree(pool, 'count', () => ({ handle, times: 5000 }));
  expect([...cache.values()]).toEqual([3000, 3000, 3000, 3000, 3000]);

  // The workers started later than this thread, by more than the shorter time.
  const call = (method, ...args) => pool.run({ handle, method, args }, { name: 'call' });
  cache.set('here', 1, { ttl: 5 }).set('long', 1, { ttl: 600_000 });
  await call('set', 'there', 1, { ttl: 5 });
  await setTimeout(10);
  expect([await call('has', 'here'), await call('has', 'long'), cache.has('there')]).toEqual([false, true, false]);
});

test('waiters in another thread get results that have been evicted since, and errors', async () => {
  const cache = new ConcurrentCache({ maxEntries: 10, errorTtl: 600_000 });
  const pool = testPool(worker, 1);
  const keys = Array.from({ length: 100 }, (_, key) => key);
  const [progress, ended] = [ints(1), ints(1)];
  const joined = (async () => {
    while (Atomics.load(progress, 0) === 0) await setTimeout(1);
  })();
  const loading = keys.map((key) => cache.getOrLoadAsync(key, () => joined.then(() => textOf(key, 1000))));
  const waiting = pool.run({ handle: cache.handle, keys: keys.length, progress, ended }, { name: 'waitForAll' });
  const loaded = await Promise.all(loading);
  const withResults = cache.stats().usedBytes;
  Atomics.store(ended, 0, 1);
  Atomics.notify(ended, 0);
  expect(await waiting).toEqual(loaded.flatMap((text) => [text, text]));
  expect(cache.stats().usedBytes).toBeLessThan(withResults - loaded.join('').length);

  expect(() => cache.getOrLoad('k', () => JSON.parse('{'))).toThrow(SyntaxError);
  await expect(pool.run({ handle: cache.handle }, { name: 'loadForEver' })).rejects.toThrow(/JSON/);
});

test.for([true, false])('a dead loader is replaced (recoverOnExit: %s)', async (recovering) => {
  const cache = new ConcurrentCache({ loadTime: recovering ? Infinity : 300 });
  if (recovering) onTestFinished(recoverOnExit(cache));
  const terminate = await start(testPool(worker, 1), 'loadForEver', { handle: cache.handle }, 1);
  if (recovering) expect(() => cache.getOrLoad('k', () => 'too soon', { timeout: 10 })).toThrow(TimeoutError);
  const waiting = cache.getOrLoadAsync('k', () => 'second');
  await terminate();
  expect([await waiting, cache.get('k')]).toEqual(['second', 'second']);
});

test.for([true, false])('terminations under load cost no capacity (recoverOnExit: %s)', async (recovering) => {
  const random = seededRandom(testSeed());
  const deaths = soak ? 24 : 4;
  const options = { value: codecs.string, maxEntries: 500, maxBytes: 8 << 20, loadTime: 20 };
  const cache = new ConcurrentCache(options);
  if (recovering) onTestFinished(recoverOnExit(cache));
  async function killInTurn() {
    const pool = testPool(worker, 1);
    for (let left = deaths / 2; left > 0; left--) {
      const task = { handle: cache.handle, seed: random(2 ** 31), longest: 4000 };
      await (await start(pool, 'toil', task, 1000 + random(2000)))();
    }
  }
  await Promise.all([killInTurn(), killInTurn()]);
  // Once used, the new keys outlast all the old ones.
  for (let key = 0; key < 5000; key++) cache.set(`new ${key}`, '').get(`new ${key}`);
  const keys = [...cache.keys()];
  const slack = recovering ? 0 : deaths;
  expect(Math.abs(keys.length - 500)).toBeLessThanOrEqual(slack);
  expect(Math.abs(cache.size - keys.length)).toBeLessThanOrEqual(slack);
  expect(keys.filter((key) => typeof key === 'number').length).toBeLessThanOrEqual(deaths);
  cache.clear();
  // The ghosts, a few segments of the queues and a table that has not shrunk all the way are new since it was made.
  const stranded = cache.stats().usedBytes - new ConcurrentCache(options).stats().usedBytes;
  expect(stranded).toBeLessThanOrEqual(4096 + slack * 40_000);
});

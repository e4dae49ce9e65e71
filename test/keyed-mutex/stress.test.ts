import { setTimeout as sleep } from 'node:timers/promises';
import { CountDownLatch, KeyedMutex, TimeoutError } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const KEYS = Array.from({ length: 8 }, (_, key) => key);
const accounts = () => new Int32Array(new SharedArrayBuffer(8 * KEYS.length));

function watched() {
  const locks = new KeyedMutex();
  onTestFinished(recoverOnExit(locks));
  return locks;
}

/** Runs a task until it says that it has started. Gives a function that has piscina terminate its thread. */
async function start(pool, name, task) {
  const [started, controller] = [new CountDownLatch(1), new AbortController()];
  const result = pool.run({ ...task, started: started.handle }, { name, signal: controller.signal });
  const ending = result.catch((error) => error.message);
  await Promise.race([started.waitAsync(), result]);
  return async () => {
    controller.abort();
    expect(await ending).toContain('aborted');
  };
}

test.for([false, true])('threads that take keys in every way lose no change (anonymous: %s)', async (anonymous) => {
  const [locks, data, seed] = [new KeyedMutex(), accounts(), testSeed()];
  const empty = locks.stats().usedBytes;
  const pool = testPool(worker, 3, { workerData: { anonymous } });
  const task = { handle: locks.handle, data, started: new CountDownLatch(0).handle, rounds: soak ? 200_000 : 5000 };
  const counts = await Promise.all([0, 1, 2].map((i) => pool.run({ ...task, seed: seed + i }, { name: 'work' })));
  expect(data.reduce((sum, word) => sum + word)).toBe(2 * counts.reduce((sum, count) => sum + count));
  expect(locks.toJSON()).toEqual({ locked: [], ownerDied: [] });
  expect(locks.stats().usedBytes).toBeLessThan(empty + 2048);
});

test('a terminated worker frees its keys and no others, and their next holders are told', async () => {
  const locks = watched();
  const mine = locks.lock('mine');
  const terminate = await start(testPool(worker, 1), 'hold', { handle: locks.handle, keys: ['a', 'b', 'c'] });
  expect(() => locks.lock('a', { timeout: 5 })).toThrow(TimeoutError);
  expect(() => locks.lockAll([...KEYS, 'b'], { timeout: 5 })).toThrow('lockAll timed out');
  const [one, all] = [locks.lockAsync('a'), locks.lockAllAsync(['c', ...KEYS, 'b'])];
  await terminate();
  expect([(await one).ownerDied, (await all).diedKeys, mine.ownerDied]).toEqual([true, ['c', 'b'], false]);
  expect(locks.tryLock('mine')).toBeUndefined();
});

test('workers that are terminated at random leave no key held, and no half change untold', async () => {
  const [locks, data, random] = [watched(), accounts(), seededRandom(testSeed())];
  const pool = testPool(worker, 4);
  const next = () => start(pool, 'work', { handle: locks.handle, data, seed: random(2 ** 30), rounds: Infinity });
  const running = await Promise.all([next(), next()]);
  for (let round = 0; round < (soak ? 150 : 8); round++) {
    await sleep(random(10));
    await running.shift()();
    running.push(await next());
  }
  for (const terminate of running) await terminate();
  const guard = await locks.lockAllAsync(KEYS);
  const torn = KEYS.filter((key) => data[2 * key] !== data[2 * key + 1]);
  expect(guard.diedKeys).toEqual(expect.arrayContaining(torn));
  guard.unlock();
  expect(locks.toJSON()).toEqual({ locked: [], ownerDied: [] });
});

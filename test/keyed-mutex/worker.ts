import { workerData } from 'node:worker_threads';
import { CountDownLatch, KeyedMutex } from 'latchless';
import { seededRandom } from '../support/random.ts';

// As in a browser, where a thread has no id.
if (workerData?.anonymous) process.getBuiltinModule = undefined;

/** Each account has two words, which are accessed plainly and agree whenever its key is free and nobody died with it. */
function change(data, keys, died) {
  for (const key of keys) {
    if (died.includes(key)) data[2 * key + 1] = data[2 * key];
    if (data[2 * key] !== data[2 * key + 1]) throw new Error(`Saw a write in progress under key ${key}`);
    data[2 * key]++;
  }
  for (let turn = 0; turn < 300; turn++) Math.random();
  for (const key of keys) data[2 * key + 1]++;
}

/** Takes keys in every way that there is, and gives how many changes it made. */
export async function work({ handle, data, started, seed, rounds }) {
  const [locks, random] = [KeyedMutex.attach(handle), seededRandom(seed)];
  const pick = () => random(data.length / 2);
  let changes = 0;
  for (let round = 0; round < rounds; round++) {
    if (round === 20) CountDownLatch.attach(started).countDown();
    const keys = random(2) ? [pick()] : Array.from({ length: random(6) }, pick);
    const options = random(4) ? undefined : { timeout: 0.1 };
    const ways =
      keys.length === 1
        ? [() => locks.lock(keys[0], options), () => locks.lockAsync(keys[0], options), () => locks.tryLock(keys[0])]
        : [() => locks.lockAll(keys, options), () => locks.lockAllAsync(keys, options)];
    try {
      const guard = await ways[random(ways.length)]();
      if (guard === undefined) continue;
      const distinct = [...new Set(keys)];
      change(data, distinct, guard.diedKeys ?? (guard.ownerDied ? keys : []));
      changes += distinct.length;
      guard.unlock();
    } catch (error) {
      if (error.code !== 'ERR_TIMEOUT') throw error;
    }
  }
  return changes;
}

export function hold({ handle, keys, started }) {
  KeyedMutex.attach(handle).lockAll(keys);
  CountDownLatch.attach(started).countDown();
  new CountDownLatch(1).wait();
}

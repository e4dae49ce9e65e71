import { ConcurrentCache } from 'latchless';
import { seededRandom } from '../support/random.ts';

const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

/** Any piece of it tells whose it is. */
export const textOf = (key, length) => `${key};`.repeat(length / 4 + 1);

/** Every kind of call on keys that all threads share, for `calls` calls, or until the thread is terminated. */
export function toil({ handle, seed, calls = Infinity, longest, progress }) {
  const cache = ConcurrentCache.attach(handle);
  const random = seededRandom(seed);
  let reads = 0;
  for (let i = 0; i < calls; i++) {
    const key = random(1 + random(2000));
    const make = () => textOf(key, random(50) === 0 ? random(longest) : random(200));
    const kind = random(10);
    if (kind < 3) cache.set(key, make(), { ttl: kind === 0 ? 1 + random(5) : undefined });
    else if (kind === 3) cache.delete(key);
    else {
      reads++;
      const found = kind < 6 ? cache.getOrLoad(key, make) : cache.get(key);
      if (found !== undefined && found.replaceAll(`${key};`, '') !== '') throw new Error(`${key} gave ${found}`);
    }
    if (progress !== undefined) Atomics.add(progress, 0, 1);
  }
  return reads;
}

/** Asks for each key in turn, and counts its loads. The first load of every seventh key fails. */
export async function loadAll({ handle, loads, async }) {
  const cache = ConcurrentCache.attach(handle);
  const load = (key) => {
    const before = Atomics.add(loads, key, 1);
    sleep(0.2);
    if (key % 7 === 0 && before === 0) throw new Error('first');
    return 2 * key;
  };
  const found = [];
  for (let key = 0; key < loads.length; key++) {
    try {
      found.push(async ? await cache.getOrLoadAsync(key, load) : cache.getOrLoad(key, load));
    } catch (error) {
      found.push(error.message);
    }
  }
  return found;
}

/** Waits for the loads of `keys` keys in another thread, and looks at their results only once `ended` is set. */
export async function waitForAll({ handle, keys, progress, ended }) {
  const cache = ConcurrentCache.attach(handle);
  const calls = Array.from({ length: 2 * keys }, (_, i) => cache.getOrLoadAsync(i >> 1, () => 'loaded again'));
  Atomics.store(progress, 0, 1);
  Atomics.wait(ended, 0, 0, 20_000);
  return Promise.all(calls);
}

export function count({ handle, times }) {
  const cache = ConcurrentCache.attach(handle);
  for (let i = 0; i < times; i++) cache.increment(i % 5, 1, { ttl: 3_600_000 });
}

export function loadForEver({ handle, progress }) {
  ConcurrentCache.attach(handle).getOrLoad('k', () => {
    Atomics.store(progress, 0, 1);
    sleep(Infinity);
  });
}

export function call({ handle, method, args }) {
  return ConcurrentCache.attach(handle)[method](...args);
}

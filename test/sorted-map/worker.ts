import { ConcurrentSortedMap, OutOfMemoryError } from 'latchless';
import { seededRandom } from '../support/random.ts';

/** Longer than an entry holds, so that every key and separator has a block of its own. */
export const keyOf = (n: number) => `the same start for every key/${String(n).padStart(9, '0')}`;
export const numberOf = (key: string) => Number(key.slice(-9));

/** Adds `count` keys of its own, in no order, and polls as many from either end. Gives what it has polled. */
export function addAndPoll({ handle, thread, threads, count }) {
  const map = ConcurrentSortedMap.attach(handle);
  const polled = [];
  for (let i = 0; i < count; i++) {
    const key = ((i * 7919) % count) * threads + thread;
    map.set(key, key + 0.5);
    if (i % 500 !== 499) continue;
    for (let left = 500; left > 0; left--) polled.push(thread % 2 === 0 ? map.pollFirst() : map.pollLast());
  }
  if (polled.some(([key, value]) => value !== key + 0.5)) throw new Error('a key came with the value of another');
  return polled.map(([key]) => key);
}

/** Fills and empties the gaps between the multiples of 100, which stay, and checks what it sees of those. */
export function churnAndLook({ handle, seed, rounds, stable }) {
  const map = ConcurrentSortedMap.attach(handle);
  const random = seededRandom(seed);
  for (let round = 0; round < rounds; round++) {
    const base = 100 * random(stable - 1);
    for (let i = 1; i < 100; i++) map.set(keyOf(base + i), `value ${base + i}`);
    const between = 100 * random(stable - 1) + 50;
    const [above, below] = [map.higher(keyOf(between)), map.lower(keyOf(between))].map(
      ([key]) => numberOf(key) - between,
    );
    if (!(above > 0 && above <= 50 && below < 0 && below >= -50)) throw new Error(`wrong neighbours of ${between}`);
    const reverse = round % 2 === 0;
    const seen = [...map.range({ reverse })];
    if (reverse) seen.reverse();
    if (seen.some(([key, value], i) => value !== `value ${numberOf(key)}` || key <= seen[i - 1]?.[0])) {
      throw new Error('a range is out of order or has a wrong value');
    }
    if (seen.filter(([key]) => key.endsWith('00')).length !== stable) throw new Error('a range missed a key');
    for (let i = 1; i < 100; i++) map.delete(keyOf(base + i));
  }
}

/** Takes a key out, and puts in as many as fit; then, once all threads have, empties the map. Gives the net change. */
export function crowd({ handle, seed, rounds, arrived, threads }) {
  const map = ConcurrentSortedMap.attach(handle);
  const random = seededRandom(seed);
  let change = 0;
  for (let round = 0; round < rounds; round++) {
    const found = map.ceiling(keyOf(random(1e9)));
    if (found !== undefined && map.delete(found[0])) change--;
    try {
      for (;;) if (map.putIfAbsent(keyOf(random(1e9)), 'v'.repeat(random(40))) === undefined) change++;
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
    }
  }
  Atomics.add(arrived, 0, 1);
  while (Atomics.load(arrived, 0) < threads) Atomics.wait(arrived, 1, 0, 1);
  for (let found = map.first(); found !== undefined; found = map.ceiling(keyOf(random(1e9))) ?? map.first()) {
    if (random(2) === 0 ? map.delete(found[0]) : map.pollFirst()) change--;
  }
  return change;
}

/** Slides a window of its own keys for ever. `acks[lane]` counts the steps done: an even one adds, an odd one deletes. */
export function slide({ handle, acks, lane, lanes, window }) {
  const map = ConcurrentSortedMap.attach(handle);
  for (let step = Atomics.load(acks, lane); ; Atomics.store(acks, lane, ++step)) {
    const n = step >> 1;
    if (step % 2 === 0) map.set(keyOf(n * lanes + lane), `value ${n}`);
    else if (n >= window) map.delete(keyOf((n - window) * lanes + lane));
  }
}

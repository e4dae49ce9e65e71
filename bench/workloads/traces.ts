/* Sequences of requests for a cache, and two policies written plainly to compare it with. */
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { seededRandom } from '../../test/support/random.ts';

/** Recorded traces are no part of the project: gzipped big-endian int32 keys, as cache2k publishes them. */
function pathOf(name: string): string {
  return resolve(process.env.LATCHLESS_TRACES ?? '../shared/traces', `${name}.bin.gz`);
}

export const isRecorded = (name: string): boolean => existsSync(pathOf(name));

export function recorded(name: string): Int32Array {
  const bytes = gunzipSync(readFileSync(pathOf(name)));
  return Int32Array.from({ length: bytes.length / 4 }, (_, i) => bytes.readInt32BE(4 * i));
}

/** Ranks from 0 up to `keys`, the nth drawn in proportion to n to the power of -0.99. */
export function zipf(keys: number, length: number, seed: number): Int32Array {
  const random = seededRandom(seed);
  let total = 0;
  const sums = Float64Array.from({ length: keys }, (_, rank) => {
    total += (rank + 1) ** -0.99;
    return total;
  });
  return Int32Array.from({ length }, () => {
    const drawn = (random(2 ** 32) / 2 ** 32) * total;
    let low = 0;
    for (let high = keys - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if ((sums[middle] as number) < drawn) low = middle + 1;
      else high = middle;
    }
    return low;
  });
}

export interface KeySet {
  get(key: number): unknown;
  set(key: number, value: number): unknown;
}

/** Gets each key, sets it on a miss, and gives the percentage of hits. */
export function replay(cache: KeySet, trace: Int32Array): number {
  let hits = 0;
  for (const key of trace) {
    if (cache.get(key) === undefined) cache.set(key, 1);
    else hits++;
  }
  return (100 * hits) / trace.length;
}

/** A `Map` as a queue. Its iterator never ends, since a key is taken only while there is one. */
class Fifo extends Map<number, number> {
  private readonly front = this.entries();

  shift(): [key: number, uses: number] {
    const entry = this.front.next().value as [number, number];
    this.delete(entry[0]);
    return entry;
  }
}

export function plainLru(entries: number): KeySet {
  const queue = new Fifo();
  return {
    get: (key) => (queue.delete(key) ? queue.set(key, 0) : undefined),
    set: (key) => queue.set(key, 0).size > entries && queue.shift(),
  };
}

/** S3-FIFO with a small queue of a tenth, exact ghosts for the rest, and promotion after one use. */
export function plainS3Fifo(entries: number): KeySet {
  const [small, main, ghosts] = [new Fifo(), new Fifo(), new Fifo()];
  function evict(): void {
    const from = small.size >= entries / 10 || main.size === 0 ? small : main;
    const [key, uses] = from.shift();
    if (uses > 0) main.set(key, from === main ? uses - 1 : 0);
    else if (from === small && ghosts.set(key, 0).size > entries * 0.9) ghosts.shift();
  }
  return {
    get(key) {
      const queue = small.has(key) ? small : main;
      const uses = queue.get(key);
      return uses === undefined ? undefined : queue.set(key, Math.min(3, uses + 1));
    },
    set(key) {
      const queue = ghosts.delete(key) ? main : small;
      while (small.size + main.size >= entries) evict();
      queue.set(key, 0);
    },
  };
}

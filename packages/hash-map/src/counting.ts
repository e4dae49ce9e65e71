/*
 * `incrementAll`. Text and logs repeat a few keys over and over, and threads that all write those keys take each other's
 * cache lines. So a long array is first tallied privately, a stretch at a time, and each key is then raised once.
 */
import { ADD, checkDelta, refuseReentry } from '@latchless/core';
import { listOf, same, writeAll } from './batch.ts';
import type { Store } from './store.ts';

const NAME = 'incrementAll';
/** Fewer keys than this are not worth a tally. */
const SHORTEST = 256;
/** A stretch ends at this many different keys, which bounds the private memory. */
const MOST_DIFFERENT = 8192;

export function incrementAll<K>(store: Store, keys: Iterable<K>, delta: number | bigint): void {
  checkDelta(store.values, delta);
  const list = listOf(NAME, keys);
  // With a fraction, the product would round otherwise than the sums.
  const isExact = (times: number): boolean =>
    typeof delta === 'bigint' || (Number.isInteger(delta) && Number.isSafeInteger(delta * times));
  let rest = keys;
  if (list !== undefined && list.length >= SHORTEST && isExact(list.length)) {
    rest = Array.prototype.slice.call(list, incrementRepeated(store, list, delta));
  }
  writeAll(store, NAME, rest, ADD, same, () => delta);
}

/** Tallies and writes for as long as that saves work, and gives the number of keys done. */
function incrementRepeated<K>(store: Store, list: ArrayLike<K>, delta: number | bigint): number {
  for (let from = 0; ; ) {
    const places = new Map<K, number>();
    const counts: number[] = [];
    const end = tally(store, list, from, places, counts);
    const different = [...places.keys()];
    let next = 0;
    writeAll(store, NAME, different, ADD, same, () => {
      const times = counts[next++] as number;
      return typeof delta === 'bigint' ? delta * BigInt(times) : delta * times;
    });
    if (different.length < MOST_DIFFERENT || end - from < 2 * MOST_DIFFERENT) return end;
    from = end;
  }
}

/** Counts one stretch, and gives its end. It stops before an object, which has no identity, and before a bad key. */
function tally<K>(store: Store, list: ArrayLike<K>, from: number, places: Map<K, number>, counts: number[]): number {
  let end = from;
  for (; end < list.length && counts.length < MOST_DIFFERENT; end++) {
    const key = list[end] as K;
    const place = places.get(key);
    if (place !== undefined) (counts[place] as number)++;
    else if (isPlainKey(store, key)) places.set(key, counts.push(1) - 1);
    else break;
  }
  return end;
}

function isPlainKey(store: Store, key: unknown): boolean {
  if (typeof key === 'object') return false;
  try {
    refuseReentry(store.memory, store.keys.encodeKey(key));
    return true;
  } catch {
    // It is refused again in its turn, once the keys before it are done.
    return false;
  }
}

/*
 * `incrementAll`. Text and logs repeat a few keys over and over, and threads that all write those keys take each
 * other's cache lines. So a long array is first counted in a private `Map`, a stretch at a time, and each key is then
 * raised once.
 */

import type { Encoded } from '@latchless/core';
import { ADD, checkDelta, refuseReentry } from '@latchless/core/keyed';
import { listOf, same, writeAll } from './batch.ts';
import { writeGroup } from './group.ts';
import { GROUP_SIZE } from './group-keys.ts';
import type { Store } from './store.ts';

const NAME = 'incrementAll';
/** Fewer keys than this are not worth counting privately. */
const SHORTEST = 256;
/** From this many different keys on, a stretch lasts only while they have come twice on average. */
const TRIAL = 8192;
/** It ends at this many, which bounds the private memory. */
const MOST_DIFFERENT = 65_536;

/**
 * The different keys of a stretch, as encoded values in the order of their first appearance, and how often each
 * appears.
 */
interface Counts {
  readonly keys: Encoded[];
  readonly counts: number[];
}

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

/** Counts privately and writes for as long as that saves work, and gives the number of keys done. */
function incrementRepeated<K>(store: Store, list: ArrayLike<K>, delta: number | bigint): number {
  for (let from = 0; ; ) {
    const found: Counts = { keys: [], counts: [] };
    const end = countStretch(store, list, from, found);
    const { keys, counts } = found;
    const amounts =
      delta === 1 ? counts : counts.map((n) => (typeof delta === 'bigint' ? delta * BigInt(n) : delta * n));
    for (let i = 0; i < keys.length; i += GROUP_SIZE) {
      writeGroup(store, keys, amounts, i, Math.min(GROUP_SIZE, keys.length - i), ADD);
    }
    if (keys.length < MOST_DIFFERENT || end - from < 2 * MOST_DIFFERENT) return end;
    from = end;
  }
}

/** Counts one stretch, and gives its end. It stops before an object, which has no identity, and before a bad key. */
function countStretch<K>(store: Store, list: ArrayLike<K>, from: number, { keys, counts }: Counts): number {
  const places = new Map<K, number>();
  let end = from;
  for (; end < list.length; end++) {
    const key = list[end] as K;
    const place = places.get(key);
    if (place !== undefined) {
      (counts[place] as number)++;
      continue;
    }
    const different = keys.length;
    if (different === MOST_DIFFERENT || different >= Math.max(TRIAL, (end - from) >> 1)) break;
    const encoded = typeof key === 'object' ? undefined : keyToWrite(store, key);
    if (encoded === undefined) break;
    places.set(key, different);
    keys[different] = encoded;
    counts[different] = 1;
  }
  return end;
}

function keyToWrite(store: Store, key: unknown): Encoded | undefined {
  try {
    const encoded = store.keys.encodeKey(key);
    refuseReentry(store.memory, encoded);
    return encoded;
  } catch {
    // It is refused again in its turn, once the keys before it are done.
    return undefined;
  }
}

/*
 * Calls on many keys: their items are checked and encoded here, and go to the table in groups (group.ts).
 *
 * Only items that are all there already are grouped. Any other iterable runs the user's code at each step, which may
 * look at the map or wait for long, so each of its items is dealt with before the next is asked for.
 */

import type { Coder, Encoded } from '@latchless/core';
import { BLIND, checkIterable, checkPair, IF_ABSENT, type Mode, refuseReentry } from '@latchless/core/keyed';
import { readGroup, writeGroup } from './group.ts';
import { GROUP_SIZE } from './group-keys.ts';
import type { Store } from './store.ts';

/** The items of an iterable that has them all in hand, or `undefined`. Throws unless it is an iterable. */
export function listOf<T>(name: string, items: Iterable<T>): ArrayLike<T> | undefined {
  const iterator: unknown = checkIterable(name, items)[Symbol.iterator];
  if (Array.isArray(items) ? iterator === Array.prototype.values : ArrayBuffer.isView(items)) {
    return items as unknown as ArrayLike<T>;
  }
  return undefined;
}

export function getAll<K, V>(store: Store, keys: Iterable<K>): (V | undefined)[] {
  const values = store.values as Coder<V>;
  const list = listOf('getAll', keys);
  if (list === undefined) return Array.from(keys, (key) => decode(values, store.get(store.keys.encodeKey(key), true)));
  const results: (V | undefined)[] = new Array(list.length);
  // Each place holds a key, its encoded value and the encoded value of its value, in turn.
  const items: unknown[] = new Array(Math.min(GROUP_SIZE, results.length));
  for (let from = 0; from < results.length; from += GROUP_SIZE) {
    const count = Math.min(GROUP_SIZE, results.length - from);
    for (let i = 0; i < count; i++) items[i] = list[from + i];
    store.keys.encodeKeys(items, count);
    readGroup(store, items as Encoded[], count);
    for (let i = 0; i < count; i++) results[from + i] = decode(values, items[i] as Encoded | undefined);
  }
  return results;
}

function decode<V>(values: Coder<V>, encoded: Encoded | undefined): V | undefined {
  return encoded === undefined ? encoded : values.decode(encoded);
}

/** `name` is the public method's. */
export function setAll<K, V>(store: Store, name: string, entries: Iterable<readonly [K, V]>): void {
  const keyOf = (entry: readonly [K, V]): K => checkPair(name, entry)[0];
  writeAll(store, name, entries, BLIND, keyOf, (entry) => store.values.encode(entry[1]));
}

/** Gives the number of keys that were new. */
export function addAll<K>(store: Store, name: string, keys: Iterable<K>): number {
  return writeAll(store, name, keys, IF_ABSENT, same, () => true);
}

/**
 * Writes the items in order, and gives the number that found no value. If one throws, those before it have been
 * written. `encodedOf` gives the value, or what to add.
 */
export function writeAll<T>(
  store: Store,
  name: string,
  items: Iterable<T>,
  mode: Mode,
  keyOf: (item: T) => unknown,
  encodedOf: (item: T) => Encoded,
): number {
  const keys: Encoded[] = [];
  const encodedValues: Encoded[] = [];
  let count = 0;
  let absent = 0;
  const take = (item: T): void => {
    keys[count] = store.keys.encodeKey(keyOf(item));
    encodedValues[count] = encodedOf(item);
    refuseReentry(store.memory, keys[count]);
    count++;
  };
  const flush = (): void => {
    const taken = count;
    count = 0;
    absent += writeGroup(store, keys, encodedValues, 0, taken, mode);
  };
  const list = listOf(name, items);
  if (list === undefined) {
    for (const item of items) {
      take(item);
      flush();
    }
    return absent;
  }
  try {
    for (let i = 0; i < list.length; i++) {
      take(list[i] as T);
      if (count === GROUP_SIZE) flush();
    }
  } finally {
    flush();
  }
  return absent;
}

export function same<T>(item: T): T {
  return item;
}

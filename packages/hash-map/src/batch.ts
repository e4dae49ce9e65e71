/*
 * Calls on many keys. A lookup spends much of its time on two cache misses, the slot and then the block. Here the keys
 * go in groups: all are hashed, all their slots are touched, then all their blocks, so that the misses overlap. The
 * touches decide nothing. Each key then gets the same atomic operation as in a single call.
 *
 * Only items that are all there already are grouped. Any other iterable runs the user's code at each step, which may
 * look at the map or wait for long, so each of its items is dealt with before the next is asked for.
 */
import { ADD, type Atom, BLIND, type Coder, IF_ABSENT, type Mode, refuseReentry, show, tuning } from '@latchless/core';
import { touchBuckets } from './bucket.ts';
import { PackedKey } from './key.ts';
import type { Store } from './store.ts';

const GROUP_SIZE = 32;
/** A table up to this size (128 KiB) stays in the cache, with its blocks. */
const CACHED_SLOTS = 16_384;
/** A key of more words (4 KiB) does not keep its room. */
const LONG_KEY = 1024;

/** Shared by all maps: no user code runs between `prepare` and the last use of these. */
const hashes: Int32Array = /* @__PURE__ */ new Int32Array(GROUP_SIZE);
const homes: Int32Array = /* @__PURE__ */ new Int32Array(GROUP_SIZE);
const states: Int32Array = /* @__PURE__ */ new Int32Array(GROUP_SIZE);
const packed: PackedKey[] = [];

/** The items of an iterable that has them all in hand, or `undefined`. Throws unless it is an iterable. */
export function listOf<T>(name: string, items: Iterable<T>): ArrayLike<T> | undefined {
  if (typeof items?.[Symbol.iterator] !== 'function') {
    throw new TypeError(`${name} takes an array or another iterable, not ${show(items)}`);
  }
  const iterator: unknown = items[Symbol.iterator];
  if (Array.isArray(items) ? iterator === Array.prototype.values : ArrayBuffer.isView(items)) {
    return items as unknown as ArrayLike<T>;
  }
  return undefined;
}

export function getAll<K, V>(store: Store, keys: Iterable<K>): (V | undefined)[] {
  const values = store.values as Coder<V>;
  const decode = (atom: Atom | undefined): V | undefined => (atom === undefined ? atom : values.decode(atom));
  const list = listOf('getAll', keys);
  if (list === undefined) return Array.from(keys, (key) => decode(store.get(store.keys.encodeKey(key), true)));
  const results: unknown[] = new Array(list.length);
  const atoms: Atom[] = [];
  for (let from = 0; from < results.length; from += GROUP_SIZE) {
    const count = Math.min(GROUP_SIZE, results.length - from);
    for (let i = 0; i < count; i++) atoms[i] = store.keys.encodeKey(list[from + i]);
    readGroup(store, atoms, count, results, from);
    for (let i = from; i < from + count; i++) results[i] = decode(results[i] as Atom | undefined);
  }
  return results as (V | undefined)[];
}

/** `name` is the public method's. */
export function setAll<K, V>(store: Store, name: string, entries: Iterable<readonly [K, V]>): void {
  const keyOf = (entry: readonly [K, V]): K => {
    if (typeof entry !== 'object' || entry === null) throw new TypeError(`${name} takes [key, value] pairs`);
    return entry[0];
  };
  writeAll(store, name, entries, BLIND, keyOf, (entry) => store.values.encode(entry[1]));
}

/** Gives the number of keys that were new. */
export function addAll<K>(store: Store, name: string, keys: Iterable<K>): number {
  return writeAll(store, name, keys, IF_ABSENT, same, () => true);
}

/**
 * Writes the items in order, and gives the number that found no value. If one throws, those before it have been
 * written. `atomOf` gives the value, or what to add.
 */
export function writeAll<T>(
  store: Store,
  name: string,
  items: Iterable<T>,
  mode: Mode,
  keyOf: (item: T) => unknown,
  atomOf: (item: T) => Atom,
): number {
  const keys: Atom[] = [];
  const atoms: Atom[] = [];
  let count = 0;
  let absent = 0;
  const take = (item: T): void => {
    keys[count] = store.keys.encodeKey(keyOf(item));
    atoms[count] = atomOf(item);
    refuseReentry(store.memory, keys[count]);
    count++;
  };
  const flush = (): void => {
    const taken = count;
    count = 0;
    prepare(store, keys, taken);
    for (let i = 0; i < taken; i++) {
      const value = mode === ADD ? undefined : atoms[i];
      if (store.writeHashed(hashes[i] as number, packed[i] as PackedKey, value, mode, atoms[i]) === undefined) absent++;
    }
    dropLongKeys(taken);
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

/** Fills `hashes` and `packed`, and brings what those keys will need into the cache. */
function prepare(store: Store, keys: readonly Atom[], count: number): void {
  const { memory, table } = store;
  while (packed.length < count) packed.push(new PackedKey());
  const isCached = count < 2 || (table.capacity <= CACHED_SLOTS && table.shield.pinned && !tuning.eager);
  if (!isCached) touchEnds(keys, count);
  for (let i = 0; i < count; i++) hashes[i] = store.hash(keys[i] as Atom, packed[i] as PackedKey);
  if (isCached) return;
  const shield = table.enter();
  try {
    for (let i = 0; i < count; i++) homes[i] = table.slotAt(table.homeOf(hashes[i] as number));
    memory.touch(homes, count);
    if (store.direct) return;
    for (let i = 0; i < count; i++) states[i] = table.glance(hashes[i] as number);
    touchBuckets(memory, states, count);
  } finally {
    table.exit(shield);
  }
}

/** The end of a string often lies in another cache line than its start. The units are kept so that they are read. */
function touchEnds(keys: readonly Atom[], count: number): void {
  for (let i = 0; i < count; i++) {
    const key = keys[i];
    if (typeof key === 'string' && key.length !== 0) hashes[i] = key.charCodeAt(key.length - 1);
  }
}

/** Puts the values of `count` keys in `results`, from `from` on. */
function readGroup(store: Store, keys: readonly Atom[], count: number, results: unknown[], from: number): void {
  prepare(store, keys, count);
  for (let i = 0; i < count; i++) results[from + i] = store.read(hashes[i] as number, packed[i] as PackedKey, true);
  dropLongKeys(count);
}

function dropLongKeys(count: number): void {
  for (let i = 0; i < count; i++) if ((packed[i] as PackedKey).count > LONG_KEY) packed[i] = new PackedKey();
}

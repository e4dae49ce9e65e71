/*
 * Calls on a group of keys, as encoded values. A lookup spends much of its time on three cache misses: the key, the slot and then
 * the block. Here all the keys are touched, then all their slots, then all their blocks, so that the misses overlap. The
 * touches decide nothing. Each key then gets the same atomic operation as in a single call, in order.
 */

import { type Encoded, type Shield, tuning } from '@latchless/core';
import { ADD, type Mode } from '@latchless/core/keyed';
import { isLive, STATE, UNUSED } from '@latchless/table';
import { prefetchBuckets } from './bucket.ts';
import { GROUP_SIZE, hashAll, hashes, keyAt } from './group-keys.ts';
import { type Lookup, UNSETTLED } from './lookup.ts';
import type { Store } from './store.ts';

/** What `probeAll` found for the group in hand. `Memory.prefetch` writes to the last of `slots`. */
const slots: Int32Array = /* @__PURE__ */ new Int32Array(GROUP_SIZE + 1);
const states: Int32Array = /* @__PURE__ */ new Int32Array(GROUP_SIZE);

/** The keys of a group that have been written, and those of them that found no value. */
interface Progress {
  done: number;
  absent: number;
}

/** Puts its value in the place of each of the first `count` keys. */
export function readGroup(lookup: Lookup, items: (Encoded | undefined)[], count: number): void {
  const { table } = lookup;
  if (isCached(lookup, count)) {
    for (let i = 0; i < count; i++) items[i] = lookup.get(items[i] as Encoded, true);
    return;
  }
  hashAll(lookup, items as Encoded[], 0, count);
  if (lookup.direct) {
    prefetch(lookup, count);
    for (let i = 0; i < count; i++) items[i] = lookup.readDirect(hashes[i] as number, true);
    return;
  }
  const shield = table.enter();
  try {
    prefetchSlots(lookup, count);
    probeAll(lookup, count);
    const { stamp } = table;
    for (let i = 0; i < count; i++) {
      const hash = hashes[i] as number;
      const key = keyAt(i);
      const seen = table.stamp === stamp ? (states[i] as number) : UNUSED;
      const value = lookup.readLone(hash, key, true, slots[i] as number, seen);
      items[i] = value === UNSETTLED ? lookup.readUnder(shield, hash, key, true) : value;
    }
  } finally {
    shield.inUse = false;
    table.exit(shield);
  }
}

/** Writes `count` keys from `from` on, and gives the number that found no value. `encodedValues` has the values, or what to add. */
export function writeGroup(
  store: Store,
  keys: readonly Encoded[],
  encodedValues: readonly Encoded[],
  from: number,
  count: number,
  mode: Mode,
): number {
  hashAll(store, keys, from, count);
  if (!isCached(store, count)) prefetch(store, count);
  const { table } = store;
  const progress: Progress = { done: 0, absent: 0 };
  for (; progress.done < count; progress.done++) {
    if (store.mayBeInline(encodedValues[from + progress.done], mode)) {
      const shield = table.enter();
      try {
        writeRun(store, shield, encodedValues, from, count, mode, progress);
      } finally {
        shield.inUse = false;
        table.exit(shield);
      }
      if (progress.done === count) break;
    }
    const encoded = encodedValues[from + progress.done];
    const value = mode === ADD ? undefined : encoded;
    const hash = hashes[progress.done] as number;
    if (store.writeHashed(hash, keyAt(progress.done), value, mode, encoded) === undefined) progress.absent++;
  }
  return progress.absent;
}

/** One shield serves for as long as the short cut does. */
function writeRun(
  store: Store,
  shield: Shield,
  encodedValues: readonly Encoded[],
  from: number,
  count: number,
  mode: Mode,
  progress: Progress,
): void {
  for (let i = progress.done; i < count; progress.done = ++i) {
    const encoded = encodedValues[from + i];
    const found = store.writeInline(shield, hashes[i] as number, keyAt(i), encoded, mode, encoded);
    if (found === UNSETTLED) return;
    if (found === undefined) progress.absent++;
  }
}

/** Whether there are no misses to overlap. */
function isCached({ table }: Lookup, count: number): boolean {
  return count < 2 || table.capacity <= tuning.cachedSlots;
}

/** Brings what the keys will need into the cache. */
function prefetch(lookup: Lookup, count: number): void {
  const { table } = lookup;
  const shield = table.enter();
  try {
    prefetchSlots(lookup, count);
    if (!lookup.direct) probeAll(lookup, count);
  } finally {
    shield.inUse = false;
    table.exit(shield);
  }
}

function prefetchSlots({ memory, table }: Lookup, count: number): void {
  table.homesOf(hashes, slots, count);
  memory.prefetch(slots, count);
}

/** Fills `slots` and `states`, and touches the buckets. */
function probeAll({ memory, table }: Lookup, count: number): void {
  for (let i = 0; i < count; i++) {
    const home = slots[i] as number;
    const state = memory.load(home + STATE);
    const isHome = isLive(state) && memory.read(home) === hashes[i];
    if (!isHome) slots[i] = table.probe(hashes[i] as number);
    states[i] = isHome ? state : table.state;
  }
  prefetchBuckets(memory, states, count);
}

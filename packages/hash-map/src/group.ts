/*
 * Calls on a group of up to 64 keys. A lookup in a large table spends much of its time on cache misses: first the slot,
 * and then the block. So all the group's slots are prefetched, and then all its blocks, which makes the misses overlap.
 * Prefetching decides nothing: each key then gets the same atomic operation as in a single call, in order.
 */
import { type Encoded, tuning } from '@latchless/core';
import { prefetch } from '@latchless/core/internals';
import { ADD, type Mode } from '@latchless/core/keyed';
import { STATE } from '@latchless/table';
import { prefetchBuckets } from './bucket.ts';
import { GROUP_SIZE, hashAll, hashes, keyAt } from './group-keys.ts';
import type { Lookup } from './lookup.ts';
import type { Store } from './store.ts';

/** The slots and states of the group in hand. `prefetch` writes to the last of `slots`. */
const slots: Int32Array = /* @__PURE__ */ new Int32Array(GROUP_SIZE + 1);
const states: Int32Array = /* @__PURE__ */ new Int32Array(GROUP_SIZE);

/** Replaces each of the first `count` keys by its value. */
export function readGroup(lookup: Lookup, items: (Encoded | undefined)[], count: number): void {
  hashAll(lookup, items as Encoded[], 0, count);
  prefetchGroup(lookup, count);
  for (let i = 0; i < count; i++) {
    const hash = hashes[i] as number;
    items[i] = lookup.direct ? lookup.readDirect(hash, true) : lookup.read(hash, keyAt(i), true);
  }
}

/**
 * Writes `count` keys from `from` on, and gives the number that had no value. `operands` are values, or what to add.
 */
export function writeGroup(
  store: Store,
  keys: readonly Encoded[],
  operands: readonly Encoded[],
  from: number,
  count: number,
  mode: Mode,
): number {
  hashAll(store, keys, from, count);
  prefetchGroup(store, count);
  let absent = 0;
  for (let i = 0; i < count; i++) {
    const operand = operands[from + i];
    const value = mode === ADD ? undefined : operand;
    if (store.writeHashed(hashes[i] as number, keyAt(i), value, mode, operand) === undefined) absent++;
  }
  return absent;
}

/** Brings the keys' slots, and then their blocks, into the processor's cache, unless they are likely to be there. */
function prefetchGroup({ memory, table, direct }: Lookup, count: number): void {
  if (count < 2 || table.capacity <= tuning.cachedSlots) return;
  const shield = table.enter();
  try {
    table.homesOf(hashes, slots, count);
    prefetch(memory, slots, count);
    if (direct) return;
    // A guess is enough: most keys are in their home slot, and most of the others in the next.
    const words = memory.lendRacy();
    for (let i = 0; i < count; i++) {
      const home = slots[i] as number;
      states[i] = words[home + STATE + (words[home] === hashes[i] ? 0 : 2)] ?? 0;
    }
    prefetchBuckets(memory, states, count);
  } finally {
    shield.inUse = false;
    table.exit(shield);
  }
}

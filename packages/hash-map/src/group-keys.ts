/*
 * The keys of one group (group.ts), hashed and packed together. All of a thread's maps share these arrays, so no user
 * code may run while they are in use.
 */
import type { Encoded } from '@latchless/core';
import { keyInHand, type PackedKey, permute, sip } from '@latchless/table';
import type { Lookup } from './lookup.ts';

export const GROUP_SIZE = 64;

export const hashes: Int32Array = /* @__PURE__ */ new Int32Array(GROUP_SIZE);
/** Where each key starts in the buffer of `keyInHand`, and where the last one ends. */
const bounds: Int32Array = /* @__PURE__ */ new Int32Array(GROUP_SIZE + 1);

/** Hashes the `count` keys from `from` on, and packs them unless each hash stands for its key. */
export function hashAll({ direct, seed0, seed1 }: Lookup, keys: readonly Encoded[], from: number, count: number): void {
  if (direct) {
    for (let i = 0; i < count; i++) hashes[i] = permute(+(keys[from + i] as number), seed0, seed1);
    return;
  }
  keyInHand.buffer.packAll(keys, from, count, bounds);
  const { words } = keyInHand.buffer;
  for (let i = 0; i < count; i++) hashes[i] = sip(words, bounds[i] as number, bounds[i + 1] as number, seed0, seed1);
}

/** Makes the group's key at `index` the key in hand. */
export function keyAt(index: number): PackedKey {
  const start = bounds[index] as number;
  keyInHand.start = start;
  keyInHand.count = (bounds[index + 1] as number) - start;
  return keyInHand;
}

/*
 * Buckets: the blocks that a slot's state refers to when keys have more than 32 bits. A bucket is one entry, or a list
 * of the entries whose hashes are equal. (For a short key with a small value it may be a pair instead: see pair.ts.)
 *
 *   entry            | length, link | value cell | key … |             the key is immutable
 *   collision list   | length, link | count | entry | entry | … |      immutable
 *
 * Invariants
 *   B1  A key is present exactly while it has an entry in its bucket, and it has at most one.
 *   B2  An entry leaves its bucket only once its cell is SEALED, which makes the value final and changes nothing else.
 *       So whoever stops between the two steps has done nothing, and an entry that is not sealed is in its bucket.
 *   B3  The CAS on the state that takes an entry out retires the entry and its value. A sealed value is therefore
 *       protected by seeing the state unchanged (T5 in the table), and any other by seeing its cell unchanged.
 */
import {
  type Address,
  BODY,
  blockOf,
  blockWords,
  type Encoded,
  type Memory,
  NIL,
  type Region,
  type Shield,
  storeWord,
  type Word,
} from '@latchless/core';
import { lower, prefetch } from '@latchless/core/internals';
import { type CurrentTable, DELETED, isLive, MEMBER_HAZARD, type PackedKey, STATE } from '@latchless/table';
import { bucketOf, CELL, COLLISIONS, KEY, SEALED } from './layout.ts';

const COUNT = BODY;
const MEMBERS = BODY + 1;

/** The state has changed under the caller, who must look again. It is no address, and no word of a value. */
export const STALE = 1;

/** A new entry, not yet published. */
export function newEntry(shield: Shield, key: PackedKey, value: Encoded): Address {
  const word = storeWord(shield, value);
  const entry = key.allocate(shield, KEY);
  shield.memory.write(entry + CELL, word);
  return entry;
}

/** The entries of a protected bucket. A collision list does not protect its entries. */
export function entriesIn({ memory }: Shield, state: number): Address[] {
  const bucket = bucketOf(state);
  if ((state & COLLISIONS) === 0) return [bucket];
  return Array.from({ length: memory.read(bucket + COUNT) }, (_, i) => memory.read(bucket + MEMBERS + i) as Address);
}

/** The most states that are prefetched together. */
const MOST_PREFETCHED = 192;
const MOST_POSITIONS = 2 * MOST_PREFETCHED + 1;
const positions: Int32Array = /* @__PURE__ */ new Int32Array(MOST_POSITIONS);

/** Brings the start of each state's bucket, if it has one, into the processor's cache. They need not be protected. */
export function prefetchBuckets(memory: Memory, states: ArrayLike<number>, count: number): void {
  const length = 2 * lower(count, MOST_PREFETCHED);
  for (let i = 0; i < length; i += 2) {
    const bucket = bucketOf(states[i >> 1] as number);
    positions[i] = bucket;
    // The usual block has 12 words, so every other one crosses a cache line.
    positions[i + 1] = bucket + 8;
  }
  prefetch(memory, positions, length);
}

/** The protected entry of `key` in a protected bucket; or `NIL`, or `STALE`. */
export function findEntry(table: CurrentTable, slot: number, state: number, key: PackedKey): number {
  if (state & COLLISIONS) return searchCollisions(table, slot, state, key);
  return key.isAt(table.memory, bucketOf(state) + KEY) ? bucketOf(state) : NIL;
}

function searchCollisions(table: CurrentTable, slot: number, state: number, key: PackedKey): number {
  for (const entry of entriesIn(table.shield, state)) {
    if (!table.protect(MEMBER_HAZARD, entry, slot, state)) return STALE;
    if (key.isAt(table.memory, entry + KEY)) return entry;
  }
  return NIL;
}

/** The word in a protected entry's cell, with its block protected if it is `wanted`; or `STALE`. */
export function readCell(table: CurrentTable, slot: number, state: number, entry: number, wanted: boolean): Word {
  const word = table.memory.load(entry + CELL);
  if (!wanted || blockOf(word) === NIL) return word;
  return table.protectValue(entry + CELL, word) && ((word & SEALED) === 0 || table.confirms(slot, state))
    ? word
    : STALE;
}

/**
 * Replaces a protected bucket, which is not frozen, by one without the sealed entry `removed` and with the
 * unpublished `added`. Either may be `NIL`, and `added` may be a pair if it will be alone. False if the state has
 * changed.
 */
export function rebuild(
  region: Region,
  shield: Shield,
  slot: number,
  state: number,
  removed: Address,
  added: number,
): boolean {
  const isAlone = (state & COLLISIONS) === 0 && (removed !== NIL || !isLive(state));
  const replacement = isAlone ? added || DELETED : rebuildCollisions(region, shield, state, removed, added as Address);
  if (removed !== NIL) {
    const value = blockOf(shield.memory.load(removed + CELL));
    if (value !== NIL) shield.alsoReplace(value);
    shield.alsoReplace(removed);
  }
  const delta = Number(added !== NIL) - Number(removed !== NIL);
  return shield.publish(slot + STATE, state, replacement, state & COLLISIONS ? bucketOf(state) : NIL, delta);
}

function rebuildCollisions({ heap }: Region, shield: Shield, state: number, removed: Address, added: Address): number {
  const members = [...entriesIn(shield, state), added].filter((entry) => entry !== removed && entry !== NIL);
  if (members.length === 1) return members[0] as Address;
  const words = MEMBERS - BODY + members.length;
  // A full map must still delete, so a delete may put the shorter list in the table's reserve.
  const anywhere = (from: number): Address => shield.tryAllocateBetween(from, heap.maxWords, blockWords(words));
  const forDelete = added === NIL && (shield.tryAllocate(words) || anywhere(heap.reserveEnd) || anywhere(0));
  const list = forDelete || shield.allocate(words);
  shield.memory.write(list + COUNT, members.length);
  for (const [i, entry] of members.entries()) shield.memory.write(list + MEMBERS + i, entry);
  return list | COLLISIONS;
}

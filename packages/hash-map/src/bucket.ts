/*
 * What a state refers to when the hash does not determine the key, unless it is a pair (pair.ts).
 *
 *   entry   | length, link | value cell | key … |             the key is immutable; a DELETED cell stays so
 *   group   | length, link | count | entry | entry | … |      immutable; for keys whose 32-bit hashes are equal
 *
 * A key has at most one entry in its bucket. Adding an entry, or dropping deleted ones, builds a new bucket and
 * publishes it with one CAS on the state; that thread retires what it dropped.
 */
import { type Address, type Atom, BODY, MOST_REPLACED, NIL, type Shield, storeWord, type Word } from '@latchless/core';
import { keyEquals, keyWords, writeKey } from './key.ts';
import { bucketOf, CELL, DELETED, GROUP, isLive, KEY, STATE } from './layout.ts';
import { type CurrentTable, MEMBER_HAZARD } from './table.ts';

const COUNT = BODY;
const MEMBERS = BODY + 1;

/** The state has changed under the caller, who must look again. */
export const STALE = -1;

/** An unpublished entry. */
export function newEntry(shield: Shield, key: Atom, value: Atom): Address {
  const word = storeWord(shield, value);
  const entry = shield.allocate(KEY - BODY + keyWords(key));
  writeKey(shield.memory, entry + KEY, key);
  shield.memory.write(entry + CELL, word);
  return entry;
}

/** The number of entries in a protected bucket. */
export function bucketSize(shield: Shield, state: number): number {
  return state & GROUP ? shield.memory.read(bucketOf(state) + COUNT) : Number(isLive(state));
}

/** Entry `index` of a protected bucket, protected until the next call; or `STALE`. */
export function member(shield: Shield, table: CurrentTable, slot: number, state: number, index: number): number {
  if ((state & GROUP) === 0) return bucketOf(state);
  const entry = shield.memory.read(bucketOf(state) + MEMBERS + index) as Address;
  shield.hold(MEMBER_HAZARD, entry);
  return table.confirms(slot, state) ? entry : STALE;
}

/** The protected entry of `key` in a protected group, `NIL` or `STALE`. */
export function searchGroup(shield: Shield, table: CurrentTable, slot: number, state: number, key: Atom): number {
  for (let i = bucketSize(shield, state) - 1; i >= 0; i--) {
    const entry = member(shield, table, slot, state, i);
    if (entry === STALE || keyEquals(shield.memory, entry + KEY, key)) return entry;
  }
  return NIL;
}

/**
 * Replaces a protected bucket, which is not frozen, by its live entries and `added`, if any. False if the state has
 * changed. Only a state that is not live can take a pair. With nothing to add and no room for a smaller group, it leaves the deleted entries to a later write.
 */
export function rebuild(shield: Shield, table: CurrentTable, slot: number, state: number, added: number): boolean {
  const { memory } = shield;
  if ((state & GROUP) === 0 && (!isLive(state) || memory.load(state + CELL) === DELETED)) {
    return shield.publish(slot + STATE, state, added || DELETED, isLive(state) ? state : NIL, added === NIL ? 0 : 1);
  }
  const kept: Address[] = added === NIL ? [] : [added as Address];
  const dropped: Address[] = state & GROUP ? [bucketOf(state)] : [];
  for (let i = bucketSize(shield, state) - 1; i >= 0; i--) {
    const entry = member(shield, table, slot, state, i) as Address;
    if (entry === STALE) return false;
    (memory.load(entry + CELL) === DELETED ? dropped : kept).push(entry);
  }
  let replacement: Word = kept[0] ?? DELETED;
  if (kept.length > 1) {
    const words = MEMBERS - BODY + kept.length;
    const group = added === NIL ? shield.tryAllocate(words) : shield.allocate(words);
    if (group === NIL) return true;
    memory.write(group + COUNT, kept.length);
    for (const [i, entry] of kept.entries()) memory.write(group + MEMBERS + i, entry);
    replacement = group | GROUP;
  }
  for (const block of dropped.splice(0, MOST_REPLACED)) shield.alsoReplace(block);
  if (!shield.publish(slot + STATE, state, replacement, NIL, added === NIL ? 0 : 1)) {
    shield.discard();
    return false;
  }
  for (const block of dropped) shield.retire(block);
  return true;
}

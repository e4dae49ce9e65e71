/* Reads the keys and values of the hashes that the table's cursor comes to. Each step is an atomic read of its own. */
import { type Encoded, readEncoded, type Shield } from '@latchless/core';
import { HashCursor, isLive, MEMBER_HAZARD, STATE_HAZARD, unpermute } from '@latchless/table';
import { entriesIn, prefetchBuckets, readCell, STALE } from './bucket.ts';
import { InPlace } from './in-place.ts';
import { bucketOf, COLLISIONS, KEY } from './layout.ts';
import type { Lookup } from './lookup.ts';
import { isPair, pairKey, pairValue } from './pair.ts';

/** What a walk copies out. */
export type Parts = 'keys' | 'values' | 'entries';

export class Walk {
  /** What `advance` has reached, as far as it is wanted. In fields, so that a step allocates nothing. */
  key: Encoded = null;
  value: Encoded = null;
  /** The iterator may call its `step` directly, in place of `advance`. */
  readonly inPlace: InPlace | undefined;
  private readonly lookup: Lookup;
  private readonly cursor: HashCursor;
  private readonly wantsKeys: boolean;
  private readonly wantsValues: boolean;
  /** The further entries that have the cursor's hash. */
  private others: (readonly [Encoded, Encoded])[] = [];

  constructor(lookup: Lookup, parts: Parts) {
    this.lookup = lookup;
    this.cursor = new HashCursor(lookup.region, lookup.table, lookup.direct ? undefined : prefetchBuckets);
    this.inPlace = lookup.direct ? new InPlace(lookup, this.cursor.rangeMask) : undefined;
    this.wantsKeys = parts !== 'values';
    this.wantsValues = parts !== 'keys';
  }

  /** False if there are no more. */
  advance(): boolean {
    if (this.others.length !== 0) return this.takeOther();
    const { cursor, inPlace } = this;
    const { direct } = this.lookup;
    for (;;) {
      while (cursor.advanceInRange()) if (direct ? this.readDirect() : this.readKeyed()) return true;
      if (inPlace !== undefined) cursor.beginInPlace(inPlace);
      if (inPlace?.step()) return this.reach(inPlace.key, inPlace.value);
      if (!cursor.listNext()) return false;
    }
  }

  /** For a direct key with these bits. */
  private reach(bits: number, value: Encoded): true {
    const { kind } = this.lookup.keys;
    this.key = kind === 'int32' ? bits : kind === 'uint32' ? bits >>> 0 : bits !== 0;
    this.value = value;
    return true;
  }

  private takeOther(): true {
    [this.key, this.value] = this.others.pop() as readonly [Encoded, Encoded];
    return true;
  }

  /** This and the next say whether the cursor's hash has a key. */
  private readDirect(): boolean {
    const { cursor, lookup } = this;
    const value = lookup.readDirect(cursor.hash, this.wantsValues);
    return value !== undefined && this.reach(unpermute(cursor.hash, lookup.seed0, lookup.seed1), value);
  }

  private readKeyed(): boolean {
    const { memory, table } = this.lookup;
    const { cursor } = this;
    const shield = table.enter();
    try {
      // What the scan saw needs no search, and is checked as it is protected.
      for (let isKnown = cursor.version === table.version && isLive(cursor.state); ; isKnown = false) {
        const slot = isKnown ? cursor.slot : table.find(shield, cursor.hash);
        const state = isKnown ? cursor.state : table.state;
        if (!isLive(state)) return false;
        if (!table.protect(STATE_HAZARD, bucketOf(state), slot, state)) continue;
        if (!isPair(state)) {
          if (
            state & COLLISIONS ? this.readCollisions(shield, slot, state) : this.readEntry(slot, state, bucketOf(state))
          )
            return true;
          continue;
        }
        if (this.wantsKeys) this.key = readEncoded(memory, pairKey(memory, state));
        if (this.wantsValues) this.value = pairValue(memory, state);
        return true;
      }
    } finally {
      shield.inUse = false;
      table.exit(shield);
    }
  }

  /** This and the next say whether the slot has kept its state. */
  private readEntry(slot: number, state: number, entry: number): boolean {
    const { memory, table } = this.lookup;
    if (this.wantsValues) {
      const word = readCell(table, slot, state, entry, true);
      if (word === STALE) return false;
      this.value = table.valueIn(word);
    }
    if (this.wantsKeys) this.key = readEncoded(memory, entry + KEY);
    return true;
  }

  private readCollisions(shield: Shield, slot: number, state: number): boolean {
    const found: (readonly [Encoded, Encoded])[] = [];
    for (const entry of entriesIn(shield, state)) {
      if (!this.lookup.table.protect(MEMBER_HAZARD, entry, slot, state) || !this.readEntry(slot, state, entry))
        return false;
      found.push([this.key, this.value]);
    }
    this.others = found;
    return this.takeOther();
  }
}

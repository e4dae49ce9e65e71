/*
 * Writing keys and values. Where they lie, and what a cell is, is in lookup.ts.
 *
 * Linearization points
 *   a write whose condition fails   as a read
 *   an overwrite                    the CAS on the cell, or on the state if the cell is sealed
 *   an insert or a delete           the CAS on the state
 *
 * An entry's cell is not frozen by a migration, which moves only the reference to it.
 *
 * Progress: lock-free. A loop goes round again only because another operation took effect, a table was replaced, an
 * entry was sealed, or a pair became an entry, which it stays until it is sealed.
 */

import {
  type Address,
  BODY,
  blockOf,
  type Coder,
  type Encoded,
  inlineWord,
  type MemoryStats,
  NIL,
  type Region,
  readEncoded,
  type Shield,
  storeWord,
  type Word,
} from '@latchless/core';
import { INLINE, inlineValue } from '@latchless/core/encoding';
import { randomWord } from '@latchless/core/internals';
import { ADD, ALWAYS, BLIND, IF_ABSENT, type KeyedStore, type Mode, permits, sum } from '@latchless/core/keyed';
import {
  DELETED,
  FROZEN,
  isLive,
  keyInHand,
  PackedKey,
  permute,
  Resizer,
  SEED,
  STATE,
  STATE_HAZARD,
  UNUSED,
} from '@latchless/table';
import { newEntry, rebuild } from './bucket.ts';
import { bucketOf, CELL, GROUP, KEY, PAIR, SEALED } from './layout.ts';
import { Lookup, UNSETTLED } from './lookup.ts';
import { isPair, newPair, pairKey, pairValue } from './pair.ts';

export class Store extends Lookup implements KeyedStore {
  readonly values: Coder;
  private readonly resizer: Resizer;

  /** `initialCapacity` is given for a new region, and left out for one that holds a map. */
  constructor(region: Region, keys: Coder, values: Coder, initialCapacity?: number) {
    if (initialCapacity !== undefined) for (const at of [SEED, SEED + 1]) region.memory.write(at, randomWord());
    super(region, keys);
    this.values = values;
    this.resizer = new Resizer(region, this.table);
    if (initialCapacity !== undefined) this.resizer.initialize(initialCapacity, this.direct);
  }

  /** Sets `key` to `value`, or deletes it if that is `undefined`, as `mode` says. Throws with nothing changed. */
  write(key: Encoded, value: Encoded | undefined, mode: Mode, operand?: Encoded): Encoded | undefined {
    const { seed0, seed1 } = this;
    const hash = this.direct ? permute(+(key as number), seed0, seed1) : keyInHand.take(key, seed0, seed1);
    return this.writeHashed(hash, keyInHand, value, mode, operand);
  }

  /** As `write`, for a key that has been hashed. */
  writeHashed(
    hash: number,
    key: PackedKey,
    value: Encoded | undefined,
    mode: Mode,
    operand?: Encoded,
  ): Encoded | undefined {
    if (this.direct && this.table.shield.pinned && (mode === BLIND || mode === ADD))
      return this.writeDirect(hash, value, mode, operand);
    return this.writeShielded(hash, key, value, mode, operand, 0);
  }

  /** Whether `writeInline` could do a write of this value or, for `ADD`, this operand. */
  mayBeInline(encoded: Encoded | undefined, mode: Mode): boolean {
    const isSmall = typeof encoded === 'number' ? (encoded | 0) === encoded : typeof encoded === 'boolean';
    return isSmall && !this.direct && (mode === ADD || mode === BLIND || mode === IF_ABSENT);
  }

  /**
   * Settles the usual write of a count or of a set's member, under the caller's shield: the value is inline, and the key
   * is new or has an entry to itself. If it does not, it may leave an unpublished block. A short job is over before V8 has optimized
   * its way through the general write, so this makes few calls.
   */
  writeInline(
    shield: Shield,
    hash: number,
    key: PackedKey,
    value: Encoded | undefined,
    mode: Mode,
    operand: Encoded | undefined,
  ): Encoded | undefined | typeof UNSETTLED {
    const { memory, table } = this;
    const slot = table.probe(hash);
    const { state } = table;
    const isNew = state === UNUSED && slot < 0;
    let old = UNUSED;
    if (!isNew) {
      if (!isLive(state) || state & (PAIR | GROUP | FROZEN)) return UNSETTLED;
      if (!table.protect(STATE_HAZARD, state as Address, slot, state) || !key.isAt(memory, state + KEY))
        return UNSETTLED;
      old = memory.load(state + CELL);
      if ((old & (INLINE | SEALED)) !== INLINE) return UNSETTLED;
      if (mode === IF_ABSENT) return inlineValue(old);
    }
    const next =
      mode === ADD
        ? sum(this.values, isNew ? undefined : inlineValue(old), operand as number | bigint)
        : (value as Encoded);
    const word = inlineWord(next);
    if (word === 0) return UNSETTLED;
    if (!isNew) return memory.cas(state + CELL, old, word) ? mode === BLIND || next : UNSETTLED;
    if (this.resizer.admit(shield, hash, slot) === 'look-again') return UNSETTLED;
    const { count } = key;
    const entry = shield.allocate(KEY - BODY + count);
    memory.write(entry + CELL, word);
    memory.writeInts(entry + KEY, key.room.words, key.start, count);
    if (!table.claim(-slot, hash) || !shield.publish(STATE - slot, UNUSED, entry, NIL, 1)) return UNSETTLED;
    return mode === ADD ? next : undefined;
  }

  stats(): MemoryStats {
    return this.region.stats();
  }

  /** Under a pin, one inline value for another touches nothing but the slot. */
  private writeDirect(
    hash: number,
    value: Encoded | undefined,
    mode: Mode,
    operand: Encoded | undefined,
  ): Encoded | undefined {
    const slot = this.table.probe(hash);
    const old = this.table.state;
    if ((old & (INLINE | FROZEN)) === INLINE) {
      const next = mode === ADD ? sum(this.values, inlineValue(old), operand as number | bigint) : value;
      const word = next === undefined ? 0 : inlineWord(next);
      if (word !== 0 && this.memory.cas(slot + STATE, old, word)) return mode === BLIND || next;
    }
    return this.writeShielded(hash, keyInHand, value, mode, operand, old & FROZEN ? 0 : slot);
  }

  /** `probed` is as for `locate`. */
  private writeShielded(
    hash: number,
    key: PackedKey,
    value: Encoded | undefined,
    mode: Mode,
    operand: Encoded | undefined,
    probed: number,
  ): Encoded | undefined {
    const shield = this.table.enter();
    try {
      if (this.mayBeInline(mode === ADD ? operand : value, mode)) {
        const result = this.writeInline(shield, hash, key, value, mode, operand);
        if (result !== UNSETTLED) return result;
        shield.discard();
      }
      for (let first = probed; ; first = 0) {
        const old = this.locate(shield, hash, key, mode !== BLIND, first);
        const found = old === UNUSED ? undefined : mode === BLIND || this.valueIn(old);
        const next = mode === ADD ? sum(this.values, found, operand as number | bigint) : value;
        if (mode > ALWAYS && mode < ADD && !permits(mode, found, operand)) {
          return mode === IF_ABSENT ? found : undefined;
        }
        if (next === undefined) {
          if (old === UNUSED || this.remove(shield, old)) return found;
        } else if (old === UNUSED ? this.insert(shield, hash, key, next) : this.overwrite(shield, old, key, next)) {
          return mode === ADD ? next : found;
        }
        shield.discard();
      }
    } finally {
      shield.inUse = false;
      this.table.exit(shield);
    }
  }

  /** These three act on what `locate` has just found. They say whether they took effect. */
  private overwrite(shield: Shield, old: Word, key: PackedKey, value: Encoded): boolean {
    const { entry } = this;
    if (entry !== NIL && (old & SEALED) === 0) {
      return shield.publish(entry + CELL, old, storeWord(shield, value), blockOf(old));
    }
    const { state } = this.table;
    if (state & FROZEN) return this.help(shield);
    if (this.direct) return shield.publish(this.slot + STATE, state, storeWord(shield, value), blockOf(state));
    const fresh = ((state & GROUP) === 0 && newPair(shield, key, value)) || newEntry(shield, key, value);
    if (entry !== NIL) return rebuild(this.region, shield, this.slot, state, entry, fresh);
    return shield.publish(this.slot + STATE, state, fresh, bucketOf(state));
  }

  private insert(shield: Shield, hash: number, key: PackedKey, value: Encoded): boolean {
    const { table, direct } = this;
    const { state } = table;
    // A frozen state implies a successor, which `admit` sees.
    if (this.resizer.admit(shield, hash, this.slot) === 'look-again') return false;
    if (isPair(state)) return this.unpair(shield, state);
    const fresh = direct
      ? storeWord(shield, value)
      : (!isLive(state) && newPair(shield, key, value)) || newEntry(shield, key, value);
    const slot = this.slot < 0 ? -this.slot : this.slot;
    if (this.slot < 0 && !table.claim(slot, hash)) return false;
    if (isLive(state)) return rebuild(this.region, shield, slot, state, NIL, fresh);
    return shield.publish(slot + STATE, state, fresh, NIL, 1);
  }

  private remove(shield: Shield, old: Word): boolean {
    const { entry, slot } = this;
    const { state } = this.table;
    if (state & FROZEN) return this.help(shield);
    const removed =
      entry === NIL
        ? shield.publish(slot + STATE, state, DELETED, this.direct ? blockOf(state) : bucketOf(state), -1)
        : this.memory.cas(entry + CELL, old, old | SEALED) && rebuild(this.region, shield, slot, state, entry, NIL);
    if (removed) this.resizer.afterDelete(shield);
    return removed;
  }

  private help(shield: Shield): false {
    this.resizer.help(shield);
    return false;
  }

  /** Makes an entry of another key's pair, since only entries can share a slot. */
  private unpair(shield: Shield, state: number): false {
    const { memory } = this;
    const other = new PackedKey();
    other.take(readEncoded(memory, pairKey(memory, state)), this.seed0, this.seed1);
    shield.publish(this.slot + STATE, state, newEntry(shield, other, pairValue(memory, state)), bucketOf(state));
    return false;
  }
}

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
import { DELETED, FROZEN, isLive, keyInHand, PackedKey, permute, Resizer, SEED, STATE, UNUSED } from '@latchless/table';
import { newEntry, rebuild, STALE } from './bucket.ts';
import { mayBeInline, NOT_WRITTEN, writeInline } from './inline-write.ts';
import { bucketOf, CELL, COLLISIONS, SEALED } from './layout.ts';
import { Lookup } from './lookup.ts';
import { isPair, newPair, pairKey, pairValue } from './pair.ts';

export class Store extends Lookup implements KeyedStore {
  readonly values: Coder;
  readonly resizer: Resizer;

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
    const { table } = this;
    const slot = this.direct && table.shield.pinned ? table.probe(hash) : 0;
    const old = slot === 0 ? FROZEN : table.state;
    // Under a pin, one inline value for another in a slot needs no shield. That makes such a write a third faster.
    if ((old & (INLINE | FROZEN)) === INLINE && (mode === BLIND || mode === ADD)) {
      const next = mode === ADD ? sum(this.values, inlineValue(old), operand as number | bigint) : value;
      const word = next === undefined ? 0 : inlineWord(next);
      if (word !== 0 && this.memory.cas(slot + STATE, old, word)) return mode === BLIND || next;
    }
    for (let tries = 0; ; tries++) {
      try {
        return this.writeShielded(tries > 0 || old & FROZEN ? 0 : slot, hash, key, value, mode, operand);
      } catch (error) {
        if (!this.region.awaitRoom(error, tries)) throw error;
      }
    }
  }

  /** `probed` is 0, or the slot that the table has just given. */
  private writeShielded(
    probed: number,
    hash: number,
    key: PackedKey,
    value: Encoded | undefined,
    mode: Mode,
    operand?: Encoded,
  ): Encoded | undefined {
    const { table } = this;
    const shield = table.enter();
    try {
      const given = mode === ADD ? operand : value;
      if (!this.direct && mayBeInline(given, mode)) {
        const result = writeInline(this, shield, hash, key, given, mode);
        if (result !== NOT_WRITTEN) return result;
        shield.discard();
      }
      for (let slot = probed || table.find(shield, hash); ; slot = table.find(shield, hash)) {
        const old = this.locate(slot, key, mode !== BLIND);
        if (old === STALE) continue;
        const found = this.valueIn(old, mode !== BLIND);
        if (mode > ALWAYS && mode < ADD && !permits(mode, found, operand))
          return mode === IF_ABSENT ? found : undefined;
        const next = mode === ADD ? sum(this.values, found, operand as number | bigint) : value;
        if (next === undefined) {
          if (old === UNUSED || this.remove(shield, slot, old)) return found;
        } else if (
          old === UNUSED ? this.insert(shield, slot, hash, key, next) : this.overwrite(shield, slot, old, key, next)
        ) {
          return mode === ADD ? next : found;
        }
        shield.discard();
      }
    } finally {
      shield.inUse = false;
      table.exit(shield);
    }
  }

  stats(): MemoryStats {
    return this.region.stats();
  }

  /** This and the next two act on what `locate` has just found in `slot`. They say whether they took effect. */
  private overwrite(shield: Shield, slot: number, old: Word, key: PackedKey, value: Encoded): boolean {
    const { entry } = this;
    const { state } = this.table;
    if (entry !== NIL && (old & SEALED) === 0) return this.replaceWord(shield, entry + CELL, old, value);
    if (state & FROZEN) return this.help(shield);
    if (this.direct) return this.replaceWord(shield, slot + STATE, old, value);
    const fresh = ((state & COLLISIONS) === 0 && newPair(shield, key, value)) || newEntry(shield, key, value);
    if (entry !== NIL) return rebuild(this.region, shield, slot, state, entry, fresh);
    return shield.publish(slot + STATE, state, fresh, bucketOf(state));
  }

  private insert(shield: Shield, found: number, hash: number, key: PackedKey, value: Encoded): boolean {
    const { table, direct } = this;
    const { state } = table;
    // A frozen state implies a successor, which `admit` sees.
    if (this.resizer.admit(shield, hash, found) === 'look-again') return false;
    if (isPair(state)) return this.unpair(shield, found, state);
    const fresh = direct
      ? storeWord(shield, value)
      : (!isLive(state) && newPair(shield, key, value)) || newEntry(shield, key, value);
    const slot = found < 0 ? -found : found;
    if (found < 0 && !table.claim(slot, hash)) return false;
    if (isLive(state)) return rebuild(this.region, shield, slot, state, NIL, fresh);
    return shield.publish(slot + STATE, state, fresh, NIL, 1);
  }

  private remove(shield: Shield, slot: number, old: Word): boolean {
    const { entry } = this;
    const { state } = this.table;
    if (state & FROZEN) return this.help(shield);
    const removed =
      entry === NIL
        ? shield.publish(slot + STATE, state, DELETED, this.direct ? blockOf(state) : bucketOf(state), -1)
        : this.memory.cas(entry + CELL, old, old | SEALED) && rebuild(this.region, shield, slot, state, entry, NIL);
    if (removed) this.resizer.afterDelete(shield);
    return removed;
  }

  private replaceWord(shield: Shield, cell: number, old: Word, value: Encoded): boolean {
    const word = storeWord(shield, value);
    // One inline value for another publishes no block and retires none, so the journal need not know.
    return word & old & INLINE ? this.memory.cas(cell, old, word) : shield.publish(cell, old, word, blockOf(old));
  }

  private help(shield: Shield): false {
    this.resizer.help(shield);
    return false;
  }

  /** Makes an entry of another key's pair, since only entries can share a slot. */
  private unpair(shield: Shield, slot: number, state: number): false {
    const { memory } = this;
    const other = new PackedKey();
    other.take(readEncoded(memory, pairKey(memory, state)), this.seed0, this.seed1);
    shield.publish(slot + STATE, state, newEntry(shield, other, pairValue(memory, state)), bucketOf(state));
    return false;
  }
}

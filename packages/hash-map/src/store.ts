/*
 * Writing keys and values. Where they lie, and what a cell is, is in lookup.ts.
 *
 * Linearization points
 *   a write whose condition fails   as a read
 *   an overwrite or a delete        the CAS on the cell
 *   an insert                       the CAS on the state
 *
 * An entry's cell is not frozen by a migration, which moves only the reference to it. A deleted entry is unlinked by its
 * deleter or, should that stop, by the next write that changes the bucket.
 *
 * Progress: lock-free. A loop goes round again only because another operation took effect, a table was replaced, or a
 * pair became an entry, which it stays until it is deleted.
 */
import {
  ADD,
  ALWAYS,
  type Atom,
  BLIND,
  blockOf,
  type Coder,
  IF_ABSENT,
  INLINE,
  inlineAtom,
  inlineWord,
  type KeyedStore,
  type MemoryStats,
  type Mode,
  NIL,
  permits,
  type Region,
  randomWord,
  readAtom,
  type Shield,
  storeWord,
  sum,
  type Word,
} from '@latchless/core';
import { newEntry, rebuild } from './bucket.ts';
import { bucketOf, CLAIMS, claimWeight, DELETED, FROZEN, isLive, SEED, STATE, UNUSED } from './layout.ts';
import { Lookup } from './lookup.ts';
import { migrate } from './migration.ts';
import { newPair, pairKey, pairValue } from './pair.ts';
import { Sizing } from './sizing.ts';

export class Store extends Lookup implements KeyedStore {
  readonly values: Coder;
  private readonly sizing: Sizing;

  /** `initialCapacity` is given for a new region, and left out for one that holds a map. */
  constructor(region: Region, keys: Coder, values: Coder, initialCapacity?: number) {
    if (initialCapacity !== undefined) for (const at of [SEED, SEED + 1]) region.memory.write(at, randomWord());
    super(region, keys);
    this.values = values;
    this.sizing = new Sizing(region, this.table);
    if (initialCapacity !== undefined) this.sizing.initialize(initialCapacity, this.direct);
  }

  /** Sets `key` to `value`, or deletes it if that is `undefined`, as `mode` says. Throws with nothing changed. */
  write(key: Atom, value: Atom | undefined, mode: Mode, operand?: Atom): Atom | undefined {
    const hash = this.hash(key);
    if (this.direct && this.table.shield.pinned && (mode === BLIND || mode === ADD)) {
      // An inline value for another needs no shield of its own.
      const cell = this.table.probe(hash) + STATE;
      const old = this.table.state;
      if ((old & (INLINE | FROZEN)) === INLINE) {
        const next = mode === ADD ? sum(this.values, inlineAtom(old), operand as number | bigint) : value;
        const word = next === undefined ? 0 : inlineWord(next);
        if (word !== 0 && this.memory.cas(cell, old, word)) return mode === BLIND || next;
      }
    }
    return this.writeShielded(hash, key, value, mode, operand);
  }

  stats(): MemoryStats {
    return this.region.stats();
  }

  private writeShielded(
    hash: number,
    key: Atom,
    value: Atom | undefined,
    mode: Mode,
    operand?: Atom,
  ): Atom | undefined {
    const shield = this.table.enter();
    try {
      for (;;) {
        const cell = this.locate(shield, hash, key);
        const old = cell === 0 ? UNUSED : this.readCell(shield, cell, mode !== BLIND);
        if (old & FROZEN) {
          migrate(this.region, shield, this.table);
          continue;
        }
        const found = !isLive(old) ? undefined : mode === BLIND || this.valueIn(old);
        const next = mode === ADD ? sum(this.values, found, operand as number | bigint) : value;
        if (mode > ALWAYS && mode < ADD && !permits(mode, found, operand))
          return mode === IF_ABSENT ? found : undefined;
        if (next === undefined) {
          if (found === undefined || this.remove(shield, hash, key, cell, old)) return found;
        } else if (
          found === undefined ? this.insert(shield, hash, old, key, next) : this.swap(shield, cell, old, key, next)
        ) {
          return mode === ADD ? next : found;
        }
        shield.discard();
      }
    } finally {
      this.table.exit(shield);
    }
  }

  /** Overwrites the value that `locate` found. Here and below, false means "look again". */
  private swap(shield: Shield, cell: number, old: Word, key: Atom, value: Atom): boolean {
    if (this.atPair()) return this.swapPair(shield, newPair(shield, key, value) || newEntry(shield, key, value));
    return shield.publish(cell, old, storeWord(shield, value), blockOf(old));
  }

  private swapPair(shield: Shield, bucket: number): boolean {
    const { state } = this.table;
    return shield.publish(this.slot + STATE, state, bucket, bucketOf(state));
  }

  /** Makes the key that `locate` found absent present. */
  private insert(shield: Shield, hash: number, old: Word, key: Atom, value: Atom): boolean {
    const { memory, table, direct } = this;
    const { state } = table;
    // A frozen state implies a successor, which `admit` sees.
    if (!this.sizing.admit(shield, hash, this.slot)) return false;
    if (this.atPair()) {
      // Another key has this hash, and only entries can share a slot. For this step it is the key in hand (key.ts).
      const other = readAtom(memory, pairKey(memory, state));
      this.hash(other);
      this.swapPair(shield, newEntry(shield, other, pairValue(memory, state)));
      this.hash(key);
      return false;
    }
    const fresh = direct
      ? storeWord(shield, value)
      : (!isLive(state) && newPair(shield, key, value)) || newEntry(shield, key, value);
    const slot = Math.abs(this.slot);
    if (this.slot < 0 && !this.claim(slot, hash)) return false;
    return direct ? shield.publish(slot + STATE, old, fresh, NIL, 1) : rebuild(shield, table, slot, state, fresh);
  }

  private claim(slot: number, hash: number): boolean {
    const found = this.memory.compareExchange(slot, 0, hash);
    const weight = found === 0 ? claimWeight(this.table.capacity, hash) : 0;
    if (weight !== 0) this.memory.add(this.table.address + CLAIMS, weight);
    return found === 0 || found === hash;
  }

  private remove(shield: Shield, hash: number, key: Atom, cell: number, old: Word): boolean {
    if (!shield.unlink(cell, old, DELETED, blockOf(old), -1)) return false;
    if (cell !== this.slot + STATE) this.unlink(shield, hash, key);
    this.sizing.afterDelete(shield);
    return true;
  }

  private unlink(shield: Shield, hash: number, key: Atom): void {
    for (;;) {
      if (this.table.state & FROZEN) migrate(this.region, shield, this.table);
      else if (rebuild(shield, this.table, this.slot, this.table.state, NIL)) return;
      const cell = this.locate(shield, hash, key);
      if (cell === 0 || this.atPair() || this.memory.load(cell) !== DELETED) return;
    }
  }
}

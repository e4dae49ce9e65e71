/*
 * Keys and values, as atoms, on top of the table (table.ts).
 *
 * Each present key has a value cell: one word that holds the value inline or refers to an immutable block.
 *
 *   32-bit keys ("direct")   the hash is the key, and the slot's state is the cell
 *   any other key            the state refers to an entry, which holds the key and the cell (bucket.ts)
 *
 * Linearization points
 *   a read, or a write whose condition fails   the load of the cell, or of whatever showed that there is none (T4)
 *   an overwrite or a delete                   the CAS on the cell
 *   an insert                                  the CAS on the state
 *
 * An entry's cell is not frozen by a migration, which moves only the reference to it. A deleted entry is unlinked by its
 * deleter or, should that stop, by the next write that changes the bucket.
 *
 * Progress: lock-free. A loop goes round again only because another operation took effect or a table was replaced.
 */
import {
  type Address,
  type Atom,
  blockOf,
  type Coder,
  equalAtoms,
  freeWord,
  type Guard,
  INLINE,
  identicalAtoms,
  inlineAtom,
  loadWord,
  type Memory,
  type MemoryStats,
  NIL,
  type Region,
  randomWord,
  readAtom,
  retireWord,
  storedEquals,
  storeWord,
  type Word,
} from '@latchless/core';
import { bucketOf, bucketSize, CELL, GROUP, KEY, member, newEntry, rebuild, STALE, searchGroup } from './bucket.ts';
import { hashKey, permute, unpermute } from './hash.ts';
import { CLAIMS, claimWeight, DELETED, FROZEN, isLive, SEED, STATE, UNUSED } from './layout.ts';
import { migrate } from './migration.ts';
import { Sizing } from './sizing.ts';
import { sum } from './sum.ts';
import { CurrentTable, STATE_HAZARD, VALUE_HAZARD } from './table.ts';

/** When `write` writes, and what it gives back. Unless noted, that is the value it found, or `undefined`. */
export type Mode = 0 | 1 | 2 | 3 | 4 | 5 | 6;
/** Always. Gives `true` in place of the value found, which it does not read. */
export const BLIND = 0;
export const ALWAYS = 1;
export const IF_ABSENT = 2;
export const IF_PRESENT = 3;
/** If the value equals, or is identical to, the operand. Gives `undefined` if it did not write. */
export const IF_EQUAL = 4;
export const IF_IDENTICAL = 5;
/** Adds the operand, and gives the new value. */
export const ADD = 6;

const DIRECT_KINDS: readonly string[] = ['int32', 'uint32', 'boolean'];

export class Store {
  readonly region: Region;
  readonly memory: Memory;
  readonly keys: Coder;
  readonly values: Coder;
  readonly table: CurrentTable;
  private readonly sizing: Sizing;
  private readonly direct: boolean;
  private readonly seed0: number;
  private readonly seed1: number;
  /** What `CurrentTable.find` gave the last `locate`. The state that goes with it is the table's. */
  private slot = 0;

  /** `initialCapacity` is given for a new region, and left out for one that holds a map. */
  constructor(region: Region, keys: Coder, values: Coder, initialCapacity?: number) {
    const { memory } = region;
    this.region = region;
    this.memory = memory;
    this.keys = keys;
    this.values = values;
    this.table = new CurrentTable(region);
    this.sizing = new Sizing(region, this.table);
    this.direct = DIRECT_KINDS.includes(keys.kind);
    if (initialCapacity !== undefined) {
      memory.write(SEED, randomWord());
      memory.write(SEED + 1, randomWord());
      this.sizing.initialize(initialCapacity, this.direct);
    }
    this.seed0 = memory.read(SEED);
    this.seed1 = memory.read(SEED + 1);
  }

  /** The value of `key`; or `true` in its place if it would have to be copied and is not `wanted`. */
  get(key: Atom, wanted: boolean): Atom | undefined {
    const hash = this.hash(key);
    const { table } = this;
    if (this.direct && table.kept.holds) {
      table.find(table.pin(), hash);
      if (table.state & INLINE) return inlineAtom(table.state);
      if (!isLive(table.state)) return undefined;
    }
    return this.getGuarded(hash, key, wanted);
  }

  /** Sets `key` to `value`, or deletes it if that is `undefined`, as `mode` says. Throws with nothing changed. */
  write(key: Atom, value: Atom | undefined, mode: Mode, operand?: Atom): Atom | undefined {
    const hash = this.hash(key);
    const guard = this.table.pin();
    // Prepared for `next` and not yet published.
    let word: Word = 0;
    let next = value;
    try {
      for (;;) {
        const cell = this.locate(guard, hash, key);
        const old = cell === 0 ? UNUSED : this.readCell(guard, cell, mode !== BLIND);
        if (old & FROZEN) {
          migrate(this.region, guard, this.table);
          continue;
        }
        const found = !isLive(old) ? undefined : mode === BLIND ? true : loadWord(this.memory, old);
        if (mode === ADD) {
          freeWord(guard, word);
          word = 0;
          next = sum(this.values, found, operand as number | bigint);
        } else if (mode > ALWAYS && !permits(mode, found, operand)) {
          return mode === IF_ABSENT ? found : undefined;
        }
        if (next === undefined) {
          if (found === undefined || this.remove(guard, hash, key, cell, old)) return found;
          continue;
        }
        word ||= storeWord(guard, next);
        if (found === undefined ? this.insert(guard, hash, key, old, word) : this.memory.cas(cell, old, word)) {
          word = 0;
          retireWord(guard, old);
          return mode === ADD ? next : found;
        }
      }
    } finally {
      freeWord(guard, word);
      this.table.unpin(guard);
    }
  }

  /** The keys that have `hash`, each followed by its value as `get` gives it. */
  entriesOf(hash: number, wanted: boolean): Atom[] {
    if (this.direct) {
      const bits = unpermute(hash, this.seed0, this.seed1);
      const key = this.keys.kind === 'boolean' ? bits !== 0 : this.keys.kind === 'uint32' ? bits >>> 0 : bits;
      const value = this.get(key, wanted);
      return value === undefined ? [] : [key, value];
    }
    const guard = this.table.pin();
    try {
      for (;;) {
        const entries = this.protectBucket(guard, hash) && this.readBucket(guard, wanted);
        if (entries) return entries;
        this.table.repin(guard);
      }
    } finally {
      this.table.unpin(guard);
    }
  }

  stats(): MemoryStats {
    this.table.kept.release();
    return this.region.stats();
  }

  private hash(key: Atom): number {
    return this.direct ? permute(+(key as number), this.seed0, this.seed1) : hashKey(key, this.seed0, this.seed1);
  }

  private getGuarded(hash: number, key: Atom, wanted: boolean): Atom | undefined {
    const { memory, table } = this;
    const guard = table.pin();
    try {
      for (;;) {
        const cell = this.locate(guard, hash, key);
        if (cell === 0) return undefined;
        const word = this.readCell(guard, cell, wanted);
        if ((word & FROZEN) === 0 || table.isCurrent())
          return isLive(word) ? !wanted || loadWord(memory, word) : undefined;
        table.repin(guard);
      }
    } finally {
      this.table.unpin(guard);
    }
  }

  /** The word in the cell that `locate` has just found, with its block protected if it is `wanted`. */
  private readCell(guard: Guard, cell: number, wanted: boolean): Word {
    const word = this.direct ? this.table.state : this.memory.load(cell);
    return wanted && blockOf(word) !== NIL ? guard.protectSeen(VALUE_HAZARD, cell, word) : word;
  }

  /** The position of the protected cell of `key`, which may be deleted, or 0. */
  private locate(guard: Guard, hash: number, key: Atom): number {
    const { table } = this;
    if (this.direct) {
      this.slot = table.find(guard, hash);
      return this.slot > 0 ? this.slot + STATE : 0;
    }
    for (; ; table.repin(guard)) {
      if (!this.protectBucket(guard, hash)) continue;
      const { state } = table;
      if (!isLive(state)) return 0;
      if ((state & GROUP) === 0)
        return storedEquals(this.memory, bucketOf(state) + KEY, key) ? bucketOf(state) + CELL : 0;
      const entry = searchGroup(guard, table, this.slot, state, key);
      if (entry !== STALE) return entry === NIL ? 0 : entry + CELL;
    }
  }

  /** Sets `slot`. False if the state changed before its bucket was protected. */
  private protectBucket(guard: Guard, hash: number): boolean {
    const slot = this.table.find(guard, hash);
    const { state } = this.table;
    this.slot = slot;
    if (!isLive(state)) return true;
    guard.hold(STATE_HAZARD, bucketOf(state));
    return this.table.confirms(slot, state);
  }

  private readBucket(guard: Guard, wanted: boolean): Atom[] | undefined {
    const { memory, slot } = this;
    const { state } = this.table;
    const entries: Atom[] = [];
    for (let i = bucketSize(guard, state) - 1; i >= 0; i--) {
      const entry = member(guard, this.table, slot, state, i);
      if (entry === STALE) return undefined;
      const word = guard.protect(VALUE_HAZARD, entry + CELL);
      if (isLive(word)) entries.push(readAtom(memory, entry + KEY), wanted ? loadWord(memory, word) : true);
    }
    return entries;
  }

  /** Makes the key that `locate` found absent present. False means "look again". */
  private insert(guard: Guard, hash: number, key: Atom, old: Word, word: Word): boolean {
    const { memory, table } = this;
    const { state } = table;
    // A frozen state implies a successor, which `admit` sees.
    if (!this.sizing.admit(guard, hash, this.slot)) return false;
    let entry: Address = this.direct ? NIL : newEntry(guard, key);
    try {
      if (entry !== NIL) memory.write(entry + CELL, word);
      const slot = Math.abs(this.slot);
      if (this.slot < 0 && !this.claim(slot, hash)) return false;
      if (!(this.direct ? memory.cas(slot + STATE, old, word) : rebuild(guard, table, slot, state, entry)))
        return false;
      entry = NIL;
      guard.count(1);
      return true;
    } finally {
      if (entry !== NIL) guard.free(entry);
    }
  }

  private claim(slot: number, hash: number): boolean {
    const found = this.memory.compareExchange(slot, 0, hash);
    const weight = found === 0 ? claimWeight(this.table.capacity, hash) : 0;
    if (weight !== 0) this.memory.add(this.table.address + CLAIMS, weight);
    return found === 0 || found === hash;
  }

  private remove(guard: Guard, hash: number, key: Atom, cell: number, old: Word): boolean {
    if (!this.memory.cas(cell, old, DELETED)) return false;
    retireWord(guard, old);
    if (!this.direct) this.unlink(guard, hash, key);
    // Only now, so that the count never leaves out a state that a migration would copy (see sizing.ts).
    guard.count(-1);
    this.sizing.afterDelete(guard);
    return true;
  }

  private unlink(guard: Guard, hash: number, key: Atom): void {
    for (;;) {
      if (this.table.state & FROZEN) migrate(this.region, guard, this.table);
      else if (rebuild(guard, this.table, this.slot, this.table.state, NIL)) return;
      const cell = this.locate(guard, hash, key);
      if (cell === 0 || this.memory.load(cell) !== DELETED) return;
    }
  }
}

function permits(mode: Mode, found: Atom | undefined, operand: Atom | undefined): boolean {
  if (found === undefined || mode === IF_ABSENT) return found === undefined && mode === IF_ABSENT;
  return mode === IF_PRESENT || (mode === IF_EQUAL ? equalAtoms : identicalAtoms)(found, operand as Atom);
}

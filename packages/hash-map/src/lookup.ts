/*
 * Finding and reading keys and values, as atoms, on top of the table (table.ts). Writing them is in store.ts.
 *
 * Each present key has a cell: the one word whose CAS changes its value.
 *
 *   32-bit keys ("direct")        the hash is the key, and the slot's state holds the value or refers to it
 *   a short key, a small value    the slot's state refers to a pair of the two (pair.ts)
 *   any other                     the state refers to an entry, which holds the key and the cell (bucket.ts)
 *
 * A read takes effect at its last load of the cell, or of whatever showed that there is none (T4). It is lock-free: it
 * starts again only because a write took effect or the table was replaced.
 */
import {
  type Atom,
  blockOf,
  type Coder,
  INLINE,
  inlineAtom,
  isStoredNumber,
  type Memory,
  NIL,
  type Region,
  readAtom,
  SCALAR_WORDS,
  type Shield,
  type Word,
} from '@latchless/core';
import { bucketSize, member, STALE, searchGroup } from './bucket.ts';
import { permute, unpermute } from './hash.ts';
import { hashKey, keyEquals } from './key.ts';
import { bucketOf, CELL, DELETED, FROZEN, GROUP, isLive, KEY, SEED, STATE, UNUSED } from './layout.ts';
import { isPair, pairKey, pairValue, VALUE } from './pair.ts';
import { CurrentTable, STATE_HAZARD, VALUE_HAZARD } from './table.ts';

/** The most slots that `getDirect` and `getKeyed` pass before they leave the search to `getShielded`. */
const FAR = 16;
const DIRECT_KINDS: readonly string[] = ['int32', 'uint32', 'boolean'];

export class Lookup {
  readonly region: Region;
  readonly memory: Memory;
  readonly keys: Coder;
  readonly table: CurrentTable;
  protected readonly direct: boolean;
  /** What `CurrentTable.find` gave the last `locate`. The state that goes with it is the table's. */
  protected slot = 0;
  private readonly seed0: number;
  private readonly seed1: number;

  constructor(region: Region, keys: Coder) {
    this.region = region;
    this.memory = region.memory;
    this.keys = keys;
    this.table = new CurrentTable(region);
    this.direct = DIRECT_KINDS.includes(keys.kind);
    this.seed0 = this.memory.read(SEED);
    this.seed1 = this.memory.read(SEED + 1);
  }

  /** The value of `key`; or `true` in its place if it would have to be copied and is not `wanted`. */
  get(key: Atom, wanted: boolean): Atom | undefined {
    return this.direct ? this.getDirect(key, wanted) : this.getKeyed(key, wanted);
  }

  /** The keys that have `hash`, each followed by its value as `get` gives it. */
  entriesOf(hash: number, wanted: boolean): Atom[] {
    if (this.direct) {
      const bits = unpermute(hash, this.seed0, this.seed1);
      const key = this.keys.kind === 'boolean' ? bits !== 0 : this.keys.kind === 'uint32' ? bits >>> 0 : bits;
      const value = this.get(key, wanted);
      return value === undefined ? [] : [key, value];
    }
    const shield = this.table.enter();
    try {
      for (;;) {
        const entries = this.protectBucket(shield, hash) && this.readBucket(shield, wanted);
        if (entries) return entries;
        this.table.repin(shield);
      }
    } finally {
      this.table.exit(shield);
    }
  }

  protected hash(key: Atom): number {
    return this.direct ? permute(+(key as number), this.seed0, this.seed1) : hashKey(key, this.seed0, this.seed1);
  }

  /** The position of the protected cell of `key`, which may be deleted, or 0. */
  protected locate(shield: Shield, hash: number, key: Atom): number {
    const { memory, table } = this;
    if (this.direct) {
      this.slot = table.find(shield, hash);
      return this.slot > 0 ? this.slot + STATE : 0;
    }
    for (; ; table.repin(shield)) {
      if (!this.protectBucket(shield, hash)) continue;
      const { state } = table;
      if (!isLive(state)) return 0;
      if (isPair(state)) return keyEquals(memory, pairKey(memory, state), key) ? this.slot + STATE : 0;
      if ((state & GROUP) === 0) return keyEquals(memory, bucketOf(state) + KEY, key) ? bucketOf(state) + CELL : 0;
      const entry = searchGroup(shield, table, this.slot, state, key);
      if (entry !== STALE) return entry === NIL ? 0 : entry + CELL;
    }
  }

  /** Whether `locate` ended at a pair, of its key or of another. */
  protected atPair(): boolean {
    return !this.direct && isPair(this.table.state);
  }

  /** The word in the cell that `locate` has just found, with its block protected if it is `wanted`. */
  protected readCell(shield: Shield, cell: number, wanted: boolean): Word {
    if (this.atPair()) return this.table.state;
    const word = this.direct ? this.table.state : this.memory.load(cell);
    return wanted && blockOf(word) !== NIL ? shield.protectSeen(VALUE_HAZARD, cell, word) : word;
  }

  /** The value of a live word that `readCell` has protected. */
  protected valueIn(word: Word): Atom {
    return this.atPair() ? pairValue(this.memory, word) : this.table.valueIn(word);
  }

  /** This and the next are `getShielded` cut short for a pinned table and the usual slot. */
  private getDirect(key: Atom, wanted: boolean): Atom | undefined {
    const { memory, table } = this;
    const hash = permute(+(key as number), this.seed0, this.seed1);
    if (!table.shield.pinned) return this.getShielded(hash, key, wanted);
    for (let slot = table.home(hash), left = FAR; left > 0; slot = table.after(slot), left--) {
      const state = memory.load(slot + STATE);
      if ((state & ~FROZEN) === UNUSED) {
        // Hash 0 has a slot of its own.
        if (state === UNUSED && hash !== 0 && memory.load(slot) === 0) return undefined;
        break;
      }
      if (memory.read(slot) !== hash) continue;
      if ((state & (INLINE | FROZEN)) === INLINE) return inlineAtom(state);
      if (state === DELETED) return undefined;
      break;
    }
    return this.getShielded(hash, key, wanted);
  }

  /** In one piece on purpose: too long to be inlined itself, it has the engine's whole budget for what it calls. */
  private getKeyed(key: Atom, wanted: boolean): Atom | undefined {
    const { memory, table } = this;
    const hash = hashKey(key, this.seed0, this.seed1);
    if (!table.shield.pinned) return this.getShielded(hash, key, wanted);
    let slot = table.home(hash);
    let state = memory.load(slot + STATE);
    for (let left = FAR; (state & ~FROZEN) !== UNUSED && memory.read(slot) !== hash; left--) {
      if (left === 0) return this.getShielded(hash, key, wanted);
      slot = table.after(slot);
      state = memory.load(slot + STATE);
    }
    if (state & (FROZEN | GROUP) || (state === UNUSED && memory.load(slot) !== 0))
      return this.getShielded(hash, key, wanted);
    if (!isLive(state)) return undefined;
    const bucket = bucketOf(state);
    const shield = table.enter();
    shield.hold(STATE_HAZARD, bucket);
    const stands = memory.load(slot + STATE) === state;
    const value = stands ? this.readIn(shield, state, key, wanted) : undefined;
    table.exit(shield);
    return stands ? value : this.getShielded(hash, key, wanted);
  }

  /** The value of `key` in a protected pair or entry. */
  private readIn(shield: Shield, state: number, key: Atom, wanted: boolean): Atom | undefined {
    const { memory } = this;
    const bucket = bucketOf(state);
    if (isPair(state)) {
      const value = bucket + VALUE;
      if (isStoredNumber(memory, value))
        return keyEquals(memory, value + SCALAR_WORDS, key) ? readAtom(memory, value) : undefined;
      return keyEquals(memory, pairKey(memory, state), key) ? !wanted || pairValue(memory, state) : undefined;
    }
    if (!keyEquals(memory, bucket + KEY, key)) return undefined;
    const word = memory.load(bucket + CELL);
    if (word & INLINE) return inlineAtom(word);
    if (!wanted) return isLive(word) || undefined;
    const held = shield.protectSeen(VALUE_HAZARD, bucket + CELL, word);
    return isLive(held) ? this.table.valueIn(held) : undefined;
  }

  private getShielded(hash: number, key: Atom, wanted: boolean): Atom | undefined {
    const { table } = this;
    const shield = table.enter();
    try {
      for (;;) {
        const cell = this.locate(shield, hash, key);
        if (cell === 0) return undefined;
        const word = this.readCell(shield, cell, wanted);
        if ((word & FROZEN) === 0 || table.isCurrent()) return isLive(word) ? !wanted || this.valueIn(word) : undefined;
        table.repin(shield);
      }
    } finally {
      table.exit(shield);
    }
  }

  /** Sets `slot`. False if the state changed before its bucket was protected. */
  private protectBucket(shield: Shield, hash: number): boolean {
    const slot = this.table.find(shield, hash);
    const { state } = this.table;
    this.slot = slot;
    if (!isLive(state)) return true;
    shield.hold(STATE_HAZARD, bucketOf(state));
    return this.table.confirms(slot, state);
  }

  private readBucket(shield: Shield, wanted: boolean): Atom[] | undefined {
    const { memory, slot } = this;
    const { state } = this.table;
    if (isPair(state)) return [readAtom(memory, pairKey(memory, state)), !wanted || pairValue(memory, state)];
    const entries: Atom[] = [];
    for (let i = bucketSize(shield, state) - 1; i >= 0; i--) {
      const entry = member(shield, this.table, slot, state, i);
      if (entry === STALE) return undefined;
      const word = shield.protect(VALUE_HAZARD, entry + CELL);
      if (isLive(word)) entries.push(readAtom(memory, entry + KEY), !wanted || this.table.valueIn(word));
    }
    return entries;
  }
}

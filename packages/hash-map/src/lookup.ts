/*
 * Finding and reading keys and values, as atoms, on top of the table (table.ts). Writing them is in store.ts.
 *
 * Each present key has a cell: the one word whose CAS changes its value.
 *
 *   32-bit keys ("direct")        the hash is the key, and the slot's state holds the value or refers to it
 *   a short key, a small value    the slot's state refers to a pair of the two (pair.ts)
 *   any other                     the state refers to an entry, which holds the key and the cell (bucket.ts)
 *
 * A read takes effect at its last load of the cell, or of whatever showed that there is none (T4). If the entry has been
 * unlinked since the read found it, the read takes effect just before that. It is lock-free: it starts again only
 * because a write took effect, an entry was sealed or the table was replaced.
 */
import {
  type Address,
  type Atom,
  blockOf,
  type Coder,
  INLINE,
  inlineAtom,
  isStoredNumber,
  loadWord,
  type Memory,
  NIL,
  type Region,
  readAtom,
  SCALAR_WORDS,
  type Shield,
  storedNumber,
  type Word,
} from '@latchless/core';
import { readCell, STALE, searchGroup } from './bucket.ts';
import { permute } from './hash.ts';
import { keyInHand, type PackedKey } from './key.ts';
import { bucketOf, CELL, DELETED, FROZEN, GROUP, isLive, KEY, SEALED, SEED, STATE, UNUSED } from './layout.ts';
import { isPair, pairKey, pairValue, VALUE } from './pair.ts';
import { BULKY_WORDS, CurrentTable, STATE_HAZARD, VALUE_HAZARD } from './table.ts';

export class Lookup {
  readonly region: Region;
  readonly memory: Memory;
  readonly keys: Coder;
  readonly table: CurrentTable;
  readonly direct: boolean;
  /** What the last `locate` found: the result of `find`, and the key's entry or `NIL`. The state is the table's. */
  protected slot = 0;
  protected entry: Address = NIL;
  readonly seed0: number;
  readonly seed1: number;

  constructor(region: Region, keys: Coder) {
    this.region = region;
    this.memory = region.memory;
    this.keys = keys;
    this.table = new CurrentTable(region);
    this.direct = keys.kind === 'int32' || keys.kind === 'uint32' || keys.kind === 'boolean';
    this.seed0 = this.memory.read(SEED);
    this.seed1 = this.memory.read(SEED + 1);
  }

  /** The value of `key`; or `true` in its place if it would have to be copied and is not `wanted`. */
  get(key: Atom, wanted: boolean): Atom | undefined {
    if (!this.direct) return this.readKeyed(keyInHand.take(key, this.seed0, this.seed1), keyInHand, wanted);
    return this.readDirect(permute(+(key as number), this.seed0, this.seed1), wanted);
  }

  /** The hash of `key`, which is left in `packed` unless the hash says it all. */
  hash(key: Atom, packed: PackedKey): number {
    const { seed0, seed1 } = this;
    return this.direct ? permute(+(key as number), seed0, seed1) : packed.take(key, seed0, seed1);
  }

  /** As `get`, for a key that has been hashed. */
  read(hash: number, key: PackedKey, wanted: boolean): Atom | undefined {
    return this.direct ? this.readDirect(hash, wanted) : this.readKeyed(hash, key, wanted);
  }

  /**
   * The word in the cell of `key`, or `UNUSED`. Its block is protected if it is `wanted`. `probed` is 0, or what a
   * probe has just given for a state that was not frozen.
   */
  protected locate(shield: Shield, hash: number, key: PackedKey, wanted: boolean, probed: number): Word {
    const { memory, table } = this;
    for (let first = probed; ; first = 0) {
      const slot = first || table.find(shield, hash);
      const { state } = table;
      this.slot = slot;
      this.entry = NIL;
      if (!isLive(state)) return UNUSED;
      if (this.direct) {
        if (!wanted || state & INLINE || table.protect(VALUE_HAZARD, blockOf(state), slot, state)) return state;
      } else if (table.protect(STATE_HAZARD, bucketOf(state), slot, state)) {
        if (isPair(state)) return key.isAt(memory, pairKey(memory, state)) ? state : UNUSED;
        const word = this.locateEntry(slot, state, key, wanted);
        if (word !== STALE) return word;
      }
    }
  }

  /** The value of a word that `locate` has just found and protected. */
  protected valueIn(word: Word): Atom {
    return this.direct || this.entry !== NIL ? this.table.valueIn(word) : pairValue(this.memory, word);
  }

  /** This and the next settle the usual cases of a pinned read, and leave the rest to `readShielded`. */
  private readDirect(hash: number, wanted: boolean): Atom | undefined {
    const state = this.table.shield.pinned ? this.table.glance(hash) : FROZEN;
    if ((state & (INLINE | FROZEN)) === INLINE) return inlineAtom(state);
    return state === UNUSED || state === DELETED ? undefined : this.readShielded(hash, keyInHand, wanted);
  }

  /** In one piece on purpose: too long to be inlined itself, it has the engine's whole budget for what it calls. */
  private readKeyed(hash: number, key: PackedKey, wanted: boolean): Atom | undefined {
    const { memory, table } = this;
    if (!table.shield.pinned) return this.readShielded(hash, key, wanted);
    const home = table.homeOf(hash);
    let slot = table.slotAt(home);
    let state = memory.load(slot + STATE);
    for (let left = table.runFrom(home); (state & ~FROZEN) !== UNUSED && memory.read(slot) !== hash; ) {
      if (--left === 0) return this.readShielded(hash, key, wanted);
      slot = (slot + 2) | 0;
      state = memory.load(slot + STATE);
    }
    if (state === DELETED || (state === UNUSED && memory.load(slot) === 0)) return undefined;
    if (state === UNUSED || state & (FROZEN | GROUP)) return this.readShielded(hash, key, wanted);
    const bucket = bucketOf(state);
    table.shield.hold(STATE_HAZARD, bucket);
    if (memory.load(slot + STATE) === state && key.count < BULKY_WORDS) {
      const paired = isPair(state);
      const value = bucket + VALUE;
      const isNumber = paired && isStoredNumber(memory, value);
      const matches = key.isAt(
        memory,
        isNumber ? value + SCALAR_WORDS : paired ? pairKey(memory, state) : bucket + KEY,
      );
      if (paired)
        return matches ? (isNumber ? storedNumber(memory, value) : !wanted || readAtom(memory, value)) : undefined;
      if (matches) {
        const word = memory.load(bucket + CELL);
        if (word & INLINE) return inlineAtom(word);
        if (!wanted) return true;
        if ((word & SEALED) === 0 && table.protectValue(bucket + CELL, word) && !table.isBulky(blockOf(word)))
          return loadWord(memory, word);
      }
    }
    // The hazard may name a bulky block, which `exit` has to know.
    table.untidy = true;
    return this.readShielded(hash, key, wanted);
  }

  private readShielded(hash: number, key: PackedKey, wanted: boolean): Atom | undefined {
    const shield = this.table.enter();
    try {
      const word = this.locate(shield, hash, key, wanted, 0);
      return word === UNUSED ? undefined : !wanted || this.valueIn(word);
    } finally {
      this.table.exit(shield);
    }
  }

  private locateEntry(slot: number, state: number, key: PackedKey, wanted: boolean): Word {
    let entry: number = bucketOf(state);
    if (state & GROUP) entry = searchGroup(this.table, slot, state, key);
    else if (!key.isAt(this.memory, entry + KEY)) entry = NIL;
    if (entry === NIL) return UNUSED;
    if (entry === STALE) return STALE;
    this.entry = entry as Address;
    return readCell(this.table, slot, state, entry, wanted);
  }
}

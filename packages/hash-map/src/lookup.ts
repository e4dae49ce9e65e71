/*
 * Finding and reading keys and values, as encoded values, on top of the table (table.ts). Writing them is in store.ts.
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
  blockOf,
  type Coder,
  type Encoded,
  loadWord,
  type Memory,
  NIL,
  type Region,
  readEncoded,
  type Shield,
  type Word,
} from '@latchless/core';
import { INLINE, inlineValue, isStoredNumber, SCALAR_WORDS, storedNumber } from '@latchless/core/encoding';
import { isTooLongToPin } from '@latchless/core/internals';
import {
  CurrentTable,
  DELETED,
  FROZEN,
  isLive,
  keyInHand,
  type PackedKey,
  permute,
  SEED,
  STATE,
  STATE_HAZARD,
  UNUSED,
  VALUE_HAZARD,
} from '@latchless/table';
import { readCell, STALE, searchGroup } from './bucket.ts';
import { bucketOf, CELL, GROUP, KEY, SEALED } from './layout.ts';
import { isPair, pairKey, pairValue, VALUE } from './pair.ts';

/** What a short cut gives when the read needs a whole lookup. */
export const UNSETTLED: unique symbol = /* @__PURE__ */ Symbol('unsettled');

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
  get(key: Encoded, wanted: boolean): Encoded | undefined {
    if (!this.direct) return this.readKeyed(keyInHand.take(key, this.seed0, this.seed1), keyInHand, wanted);
    return this.readDirect(permute(+(key as number), this.seed0, this.seed1), wanted);
  }

  /** As `get`, for a key that has been hashed, under the caller's shield. */
  readUnder(shield: Shield, hash: number, key: PackedKey, wanted: boolean): Encoded | undefined {
    const word = this.locate(shield, hash, key, wanted, 0);
    return word === UNUSED ? undefined : !wanted || this.valueIn(word);
  }

  /**
   * The word in the cell of `key`, or `UNUSED`. Its block is protected if it is `wanted`. `probed` is 0, or what a
   * probe has just given for a state that was not frozen.
   */
  protected locate(shield: Shield, hash: number, key: PackedKey, wanted: boolean, probed: number): Word {
    const { memory, table } = this;
    for (let slot = probed || table.probe(hash); ; slot = table.probe(hash)) {
      if (slot === 0 || table.state & FROZEN) slot = table.findInCurrent(shield, hash, slot);
      const { state } = table;
      this.slot = slot;
      this.entry = NIL;
      if (!isLive(state)) return UNUSED;
      if (this.direct && (!wanted || state & INLINE)) return state;
      const block = bucketOf(state);
      if (!table.protect(this.direct ? VALUE_HAZARD : STATE_HAZARD, block, slot, state)) continue;
      if (this.direct) return state;
      if (isPair(state)) return key.isAt(memory, pairKey(memory, state)) ? state : UNUSED;
      const entry = state & GROUP ? searchGroup(table, slot, state, key) : key.isAt(memory, block + KEY) ? block : NIL;
      if (entry === NIL) return UNUSED;
      if (entry === STALE) continue;
      this.entry = entry as Address;
      const word = readCell(table, slot, state, entry, wanted);
      if (word !== STALE) return word;
    }
  }

  /** The value of a word that `locate` has just found and protected. */
  protected valueIn(word: Word): Encoded {
    return this.direct || this.entry !== NIL ? this.table.valueIn(word) : pairValue(this.memory, word);
  }

  /** This and the next settle the usual cases of a pinned read, and leave the rest to `readShielded`. */
  readDirect(hash: number, wanted: boolean): Encoded | undefined {
    const state = this.table.shield.pinned ? this.table.glance(hash) : FROZEN;
    if ((state & (INLINE | FROZEN)) === INLINE) return inlineValue(state);
    return state === UNUSED || state === DELETED ? undefined : this.readShielded(hash, keyInHand, wanted);
  }

  private readKeyed(hash: number, key: PackedKey, wanted: boolean): Encoded | undefined {
    const value = this.table.shield.pinned ? this.readLone(hash, key, wanted, 0, UNUSED) : UNSETTLED;
    return value === UNSETTLED ? this.readShielded(hash, key, wanted) : value;
  }

  /**
   * Settles the read of a key that is absent, or has its hash to itself. The shield must be pinned or entered. `probed`
   * and `seen` are 0, or what an earlier probe gave at the table's present stamp. They only save a search.
   */
  readLone(
    hash: number,
    key: PackedKey,
    wanted: boolean,
    probed: number,
    seen: number,
  ): Encoded | undefined | typeof UNSETTLED {
    const { memory, table } = this;
    let slot = probed;
    let state = seen;
    if (!isLive(state)) {
      slot = table.probe(hash);
      state = table.state;
    }
    if (slot === 0 || state & (FROZEN | GROUP)) return UNSETTLED;
    if (!isLive(state)) return undefined;
    const bucket = bucketOf(state);
    table.shield.hold(STATE_HAZARD, bucket);
    if (memory.load(slot + STATE) === state && !isTooLongToPin(key.count)) {
      if (isPair(state)) {
        const value = bucket + VALUE;
        const isNumber = isStoredNumber(memory, value);
        if (key.isAt(memory, isNumber ? value + SCALAR_WORDS : pairKey(memory, state)))
          return isNumber ? storedNumber(memory, value) : !wanted || readEncoded(memory, value);
      } else if (key.isAt(memory, bucket + KEY)) {
        const word = memory.load(bucket + CELL);
        if (word & INLINE) return inlineValue(word);
        if (!wanted) return true;
        if ((word & SEALED) === 0 && table.protectValue(bucket + CELL, word) && !table.isBulky(blockOf(word)))
          return loadWord(memory, word);
      }
    }
    // The hazard may name a bulky block, which `exit` has to know.
    table.untidy = true;
    return UNSETTLED;
  }

  private readShielded(hash: number, key: PackedKey, wanted: boolean): Encoded | undefined {
    const shield = this.table.enter();
    try {
      return this.readUnder(shield, hash, key, wanted);
    } finally {
      shield.inUse = false;
      this.table.exit(shield);
    }
  }
}

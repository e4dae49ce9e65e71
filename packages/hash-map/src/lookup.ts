/*
 * Finding and reading keys and values, on top of the table (@latchless/table). Writing them is in store.ts.
 *
 * Each present key has a cell: the one word whose CAS changes its value.
 *
 *   32-bit keys ("direct")        the hash stands for the key, and the slot's state holds the value or refers to it
 *   a short key, a small value    the slot's state refers to a pair of the two (pair.ts)
 *   any other                     the state refers to an entry, which holds the key and the cell (bucket.ts)
 *
 * A read takes effect at its last load of the cell, or of whatever showed that there is none (T4). If the entry has
 * been unlinked since the read found it, the read takes effect just before that. It is lock-free: it starts again only
 * because a write took effect, an entry was sealed or the table was replaced.
 */
import { type Address, type Coder, type Encoded, type Memory, NIL, type Region, type Word } from '@latchless/core';
import { INLINE, inlineValue } from '@latchless/core/encoding';
import {
  CurrentTable,
  DELETED,
  FROZEN,
  isLive,
  keyInHand,
  type PackedKey,
  permute,
  SEED,
  STATE_HAZARD,
  UNUSED,
} from '@latchless/table';
import { findEntry, readCell, STALE } from './bucket.ts';
import { bucketOf } from './layout.ts';
import { isPair, pairKey, pairValue } from './pair.ts';

export class Lookup {
  readonly region: Region;
  readonly memory: Memory;
  readonly keys: Coder;
  readonly table: CurrentTable;
  readonly direct: boolean;
  readonly seed0: number;
  readonly seed1: number;
  /**
   * Where the last `locate` found its word: the key's entry, or `NIL`. Returning it too would allocate in every call.
   */
  protected entry: Address = NIL;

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
    const { seed0, seed1 } = this;
    if (this.direct) return this.readDirect(permute(+(key as number), seed0, seed1), wanted);
    return this.read(keyInHand.take(key, seed0, seed1), keyInHand, wanted);
  }

  /** As `get`, for a key that has been hashed. Under a pin, most reads need not enter the shield (table.ts). */
  read(hash: number, key: PackedKey, wanted: boolean): Encoded | undefined {
    const { table } = this;
    const slot = table.shield.pinned ? table.probe(hash) : 0;
    const word = slot === 0 || table.state & FROZEN ? STALE : this.locate(slot, key, wanted);
    const value = word === STALE ? this.readShielded(hash, key, wanted) : this.valueIn(word, wanted);
    table.dropLongBlocks();
    return value;
  }

  /** As `read`, for a direct key. Its usual case is small enough to be inlined into the user's loop, a fifth faster. */
  readDirect(hash: number, wanted: boolean): Encoded | undefined {
    const { table } = this;
    const state = table.shield.pinned && table.probe(hash) !== 0 ? table.state : FROZEN;
    if ((state & (INLINE | FROZEN)) === INLINE) return inlineValue(state);
    return (state & ~DELETED) === UNUSED ? undefined : this.readShielded(hash, keyInHand, wanted);
  }

  /**
   * The word in the cell of `key`, in the slot that the table has just found; or `UNUSED`, or `STALE`. The word's block
   * is protected if it is `wanted`.
   */
  protected locate(slot: number, key: PackedKey, wanted: boolean): Word {
    const { state } = this.table;
    this.entry = NIL;
    if (!isLive(state)) return UNUSED;
    return this.direct && (state & INLINE || !wanted) ? state : this.locateInBlock(slot, state, key, wanted);
  }

  /** What `get` gives for a word that `locate` has just found. */
  protected valueIn(word: Word, wanted: boolean): Encoded | undefined {
    if (word & INLINE) return inlineValue(word);
    return word === UNUSED ? undefined : !wanted || this.valueInBlock(word);
  }

  private readShielded(hash: number, key: PackedKey, wanted: boolean): Encoded | undefined {
    const { table } = this;
    const shield = table.enter();
    try {
      for (;;) {
        const word = this.locate(table.find(shield, hash), key, wanted);
        if (word !== STALE) return this.valueIn(word, wanted);
      }
    } finally {
      shield.inUse = false;
      table.exit(shield);
    }
  }

  private locateInBlock(slot: number, state: number, key: PackedKey, wanted: boolean): Word {
    const { memory, table } = this;
    if (!table.protect(STATE_HAZARD, bucketOf(state), slot, state)) return STALE;
    if (this.direct) return state;
    if (isPair(state)) return key.isAt(memory, pairKey(memory, state)) ? state : UNUSED;
    const entry = findEntry(table, slot, state, key);
    if (entry === NIL || entry === STALE) return entry === NIL ? UNUSED : STALE;
    this.entry = entry as Address;
    return readCell(table, slot, state, entry, wanted);
  }

  private valueInBlock(word: Word): Encoded {
    return isPair(word) ? pairValue(this.memory, word) : this.table.valueIn(word);
  }
}

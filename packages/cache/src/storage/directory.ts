/*
 * From a hash to its entries, on the hash table. Beyond here, only reader.ts looks at the table's states.
 *
 * A state is the address of an entry. With HAS_OLDER set, the entry that this one names as OLDER has the same hash and
 * is in the cache too. Every change is then one CAS on the state, and removing an entry needs no allocation. A third
 * key with the same 32-bit hash evicts one of the two. The two may also have one key: the older is then a value that
 * has expired, and the newer, its cover, is the note of a load or a failure.
 *
 * A caller names the current key with `setKey`, and then opens its hash, which protects that hash's entries. `put` and
 * `remove` act on the open hash, and fail if its state has changed since.
 *
 * Invariant
 *   D1  HAS_OLDER is set only by the CAS that publishes its entry. So while a state with HAS_OLDER is unchanged, the
 *       older entry has not been removed.
 */
import {
  type Address,
  type Encoded,
  type Memory,
  NIL,
  OutOfMemoryError,
  type Region,
  type Shield,
  writeEncoded,
} from '@latchless/core';
import { hasParts, joinParts, SCALAR_WORDS } from '@latchless/core/encoding';
import { randomWord } from '@latchless/core/internals';
import {
  CurrentTable,
  DELETED,
  FROZEN,
  HashCursor,
  isLive,
  keyInHand,
  permute,
  Resizer,
  SEED,
  STATE,
  scanRange,
} from '@latchless/table';
import { NEWER_HAZARD, OLDER_HAZARD, SEGMENT_HAZARD } from '../layout.ts';
import { keyOf, olderOf, setOlder } from './entry.ts';

export const HAS_OLDER = 2;

/** After any but `ready`, open the hash again. */
export type Readiness = 'ready' | 'look-again' | 'table-full';

export class Directory {
  /** The protected entries of the open hash, or `NIL`. They are fields so that `open` allocates nothing. */
  newer: Address = NIL;
  older: Address = NIL;
  /** After `find`: the note that lies over the value that it gave, or `NIL`. */
  cover: Address = NIL;
  hash = 0;
  /** Whether the keys are 32-bit integers, which need no packing and a cheaper hash. */
  hasIntegerKeys = false;
  readonly table: CurrentTable;
  readonly resizer: Resizer;
  private readonly region: Region;
  private readonly memory: Memory;
  private slot = 0;
  /** The current key, if keys are `hasIntegerKeys`. */
  private integer = 0;
  /** Whether a hazard may name a large entry. `exit` then clears it, or a pin would keep it from being freed. */
  holdsLargeEntry = false;
  private seed0: number;
  private seed1: number;

  /** `mayGrow` says whether the table may double, given the words that its reserve would then take. */
  constructor(region: Region, mayGrow: (reserveWords: number) => boolean) {
    this.region = region;
    this.memory = region.memory;
    this.table = new CurrentTable(region);
    this.resizer = new Resizer(region, this.table, { mayGrow });
    this.seed0 = this.memory.read(SEED);
    this.seed1 = this.memory.read(SEED + 1);
  }

  initialize(): void {
    this.seed0 = randomWord();
    this.seed1 = randomWord();
    this.memory.write(SEED, this.seed0);
    this.memory.write(SEED + 1, this.seed1);
    this.resizer.initialize(0, false);
  }

  /** Makes `key` the current key, until user code next runs, and gives its hash, which is never 0. */
  setKey(key: Encoded): number {
    if (!this.hasIntegerKeys) return keyInHand.take(key, this.seed0, this.seed1);
    this.integer = key as number;
    return permute(key as number, this.seed0, this.seed1) || 1;
  }

  keyWords(): number {
    return this.hasIntegerKeys ? SCALAR_WORDS : keyInHand.count;
  }

  writeKey(target: Memory, at: number): void {
    if (this.hasIntegerKeys) writeEncoded(target, at, this.integer);
    else keyInHand.writeTo(target, at);
  }

  /** Whether the current key is stored at `at`. */
  isKeyAt(source: Memory, at: number): boolean {
    return this.hasIntegerKeys ? source.readDouble(at + 1) === this.integer : keyInHand.isAt(source, at);
  }

  enter(): Shield {
    return this.table.enter();
  }

  exit(shield: Shield): void {
    if (this.holdsLargeEntry) this.clearHazards(shield);
    this.table.exit(shield);
  }

  /** Protects the entries of `hash`. */
  open(shield: Shield, hash: number): void {
    const { table } = this;
    this.hash = hash;
    for (;;) {
      const slot = table.find(shield, hash);
      const { state } = table;
      this.slot = slot;
      this.newer = this.older = this.cover = NIL;
      if (!isLive(state)) return;
      this.newer = (state & ~(HAS_OLDER | FROZEN)) as Address;
      if (!table.protect(NEWER_HAZARD, this.newer, slot, state)) continue;
      if ((state & HAS_OLDER) === 0) return;
      this.holdsLargeEntry = true;
      this.older = olderOf(this.memory, this.newer);
      if (table.protect(OLDER_HAZARD, this.older, slot, state)) return;
    }
  }

  /** Opens `hash`, and gives the current key's value if it has one there, or else its note, or `NIL`. */
  find(shield: Shield, hash: number): Address {
    this.open(shield, hash);
    const { newer, older } = this;
    const found = newer !== NIL && this.isKeyOf(newer) ? newer : NIL;
    if (older === NIL || !this.isKeyOf(older)) return found;
    this.cover = found;
    return older;
  }

  /** Has the table admit a `put` to the open hash. Call it before allocating the entry: it may resize the table. */
  prepare(shield: Shield): Readiness {
    if (this.newer !== NIL) return this.ensureNotFrozen(shield) ? 'ready' : 'look-again';
    try {
      return this.resizer.admit(shield, this.hash, this.slot) === 'admitted' ? 'ready' : 'look-again';
    } catch (error) {
      if (error instanceof OutOfMemoryError) return 'table-full';
      throw error;
    }
  }

  /**
   * Publishes the entry `fresh` in place of `old` and of its `cover`, either of which may be `NIL`, beside at most one
   * other entry. Adds `delta` to the count of values. False if the hash has changed since it was opened.
   */
  put(shield: Shield, old: Address, cover: Address, fresh: Address, delta: number): boolean {
    const { memory, table } = this;
    const slot = Math.abs(this.slot);
    if (this.slot < 0 && !table.claim(slot, this.hash)) return false;
    const other = this.leaveOther(shield, old, cover);
    if (other !== NIL) setOlder(memory, fresh, other);
    const state = other === NIL ? fresh : fresh | HAS_OLDER;
    return shield.publish(slot + STATE, table.state, state, old, delta);
  }

  /** As `put`, with nothing in their place. They can be read until the shield's next write. */
  remove(shield: Shield, entry: Address, cover: Address, delta: number): boolean {
    if (!this.ensureNotFrozen(shield)) return false;
    const rest = this.leaveOther(shield, entry, cover) || DELETED;
    return shield.unlink(this.slot + STATE, this.table.state, rest, entry, delta);
  }

  /** Call after a removal: the table may shrink. */
  afterRemoval(shield: Shield): void {
    this.resizer.afterDelete(shield);
  }

  /** Frees every retired block that it can. The entries of the open hash lose their protection. */
  collect(shield: Shield): void {
    this.clearHazards(shield);
    shield.collect();
  }

  /** Puts in `hashes` those in use whose top `bits` are as in `prefix`, and gives their number. */
  scan(shield: Shield, prefix: number, bits: number, hashes: number[]): number {
    if (!this.table.isCurrent()) this.table.repin(shield);
    return scanRange(this.table, prefix, ~(-1 >>> bits), hashes);
  }

  /** Every hash that stays in use, once. It holds nothing between steps. Use it under no shield. */
  *hashes(): Generator<number, undefined, unknown> {
    for (const cursor = new HashCursor(this.region, this.table); cursor.advance(); ) yield cursor.hash;
  }

  private clearHazards(shield: Shield): void {
    for (let hazard = NEWER_HAZARD; hazard <= SEGMENT_HAZARD; hazard++) shield.hold(hazard, NIL);
    this.holdsLargeEntry = false;
  }

  private isKeyOf(entry: Address): boolean {
    const { memory } = this;
    const key = keyOf(memory, entry);
    return hasParts(memory, entry)
      ? this.isKeyAt(joinParts(memory, key, this.keyWords()), 0)
      : this.isKeyAt(memory, key);
  }

  /** The entry that stays when the next CAS replaces `entry`, or `NIL`. A `cover` is retired by that CAS instead. */
  private leaveOther(shield: Shield, entry: Address, cover: Address): Address {
    if (cover === NIL) return entry === this.newer ? this.older : this.newer;
    shield.alsoReplace(cover);
    return NIL;
  }

  /** If the open state is frozen, helps to replace the table and gives false. */
  private ensureNotFrozen(shield: Shield): boolean {
    if ((this.table.state & FROZEN) === 0) return true;
    this.resizer.help(shield);
    return false;
  }
}

/*
 * From a hash to its entries, on the hash table. Beyond here, only reader.ts looks at the table's states.
 *
 * A state is the address of an entry. With HAS_OLDER set, the entry that this one names as OLDER has the same hash and
 * is in the cache too. Every change is then one CAS on the state, and removing an entry needs no allocation. A third
 * key with the same 32-bit hash evicts one of the two.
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
import { SCALAR_WORDS } from '@latchless/core/encoding';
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
import { blocksOf, hasParts, keyOf, olderOf, setOlder } from './entry.ts';

export const HAS_OLDER = 2;

/** After any but `ready`, open the hash again. */
export type Readiness = 'ready' | 'look-again' | 'table-full';

export class Directory {
  /** The protected entries of the open hash, or `NIL`. They are fields so that `open` allocates nothing. */
  newer: Address = NIL;
  older: Address = NIL;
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

  writeKey(at: number): void {
    if (this.hasIntegerKeys) writeEncoded(this.memory, at, this.integer);
    else keyInHand.writeTo(this.memory, at);
  }

  /** Whether the current key is stored at `at`. */
  isKeyAt(at: number): boolean {
    return this.hasIntegerKeys ? this.memory.readDouble(at + 1) === this.integer : keyInHand.isAt(this.memory, at);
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
      this.newer = this.older = NIL;
      if (!isLive(state)) return;
      this.newer = (state & ~(HAS_OLDER | FROZEN)) as Address;
      if (!table.protect(NEWER_HAZARD, this.newer, slot, state)) continue;
      if (state & HAS_OLDER || hasParts(this.memory, this.newer)) this.holdsLargeEntry = true;
      if ((state & HAS_OLDER) === 0) return;
      this.older = olderOf(this.memory, this.newer);
      if (table.protect(OLDER_HAZARD, this.older, slot, state)) return;
    }
  }

  /** Opens the hash of the current key, and gives that key's entry or `NIL`. */
  find(shield: Shield, hash: number): Address {
    this.open(shield, hash);
    const { memory, newer, older } = this;
    if (newer === NIL || this.isKeyAt(keyOf(memory, newer))) return newer;
    return older !== NIL && this.isKeyAt(keyOf(memory, older)) ? older : NIL;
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
   * Publishes the entry `fresh` in place of `old`, or, if that is `NIL`, beside at most one other entry. Adds `delta`
   * to the count of values. False if the hash has changed since it was opened.
   */
  put(shield: Shield, old: Address, fresh: Address, delta: number): boolean {
    const { memory, table } = this;
    const other = this.otherThan(old);
    if (other !== NIL) setOlder(memory, fresh, other);
    const slot = Math.abs(this.slot);
    if (this.slot < 0 && !table.claim(slot, this.hash)) return false;
    const state = other === NIL ? fresh : fresh | HAS_OLDER;
    return shield.publish(slot + STATE, table.state, state, old && blocksOf(memory, old), delta);
  }

  /** As `put`, with nothing in its place. The entry can be read until the shield's next write. */
  remove(shield: Shield, entry: Address, delta: number): boolean {
    if (!this.ensureNotFrozen(shield)) return false;
    const rest = this.otherThan(entry) || DELETED;
    return shield.unlink(this.slot + STATE, this.table.state, rest, blocksOf(this.memory, entry), delta);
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

  private otherThan(entry: Address): Address {
    return entry === this.newer ? this.older : this.newer;
  }

  /** If the open state is frozen, helps to replace the table and gives false. */
  private ensureNotFrozen(shield: Shield): boolean {
    if ((this.table.state & FROZEN) === 0) return true;
    this.resizer.help(shield);
    return false;
  }
}

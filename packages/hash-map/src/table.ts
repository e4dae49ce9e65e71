/*
 * A lock-free table from 32-bit hashes to one-word states, by linear probing. The ideas of permanent slots and frozen
 * values are from Cliff Click's NonBlockingHashMap.
 *
 *   | length, link | NEXT CURSOR CLAIMS RESIZER | hash 0's slot | hash state | hash state | … | done flags |
 *
 * Invariants
 *   T1  A slot's hash goes from 0 to its final value once, before its state is first set. So a hash has at most one
 *       slot, with no unclaimed slot between its home and there.
 *   T2  A state changes by CAS until it is FROZEN, and never after. It never returns to UNUSED.
 *   T3  TABLE moves to the successor only when every state is frozen and every live one has been copied. Until then
 *       nothing but those copies is written to the successor.
 *   T4  So a state read from a table that was current at some point in the operation was the key's true state at some
 *       point in the operation, frozen or not. Readers never help and never look at the successor.
 *   T5  A block that a state refers to is retired by whoever replaces that state, in the current table. To protect it,
 *       see the state unchanged and, if it is frozen, the table still current.
 *
 * A hash's home is its share of the capacity, so every table is in roughly the same order. That is what lets an
 * iterator hold nothing (cursor.ts).
 *
 * Read next: store.ts (keys and values), migration.ts (how a table is replaced), sizing.ts (when).
 */
import { type Address, BLOCK_WORDS, type Guard, type Memory, NIL, type Region } from '@latchless/core';
import { capacityOf, FROZEN, GENERATION, SATURATED, SLOTS, STATE, TABLE, UNUSED, ZERO_SLOT } from './layout.ts';

/** What each of a guard's hazards holds. */
export const TABLE_HAZARD = 0;
export const STATE_HAZARD = 1;
export const MEMBER_HAZARD = 2;
export const VALUE_HAZARD = 3;
export const SUCCESSOR_HAZARD = 4;

/** The shape of one table, as one thread knows it. */
export class Table {
  address: Address = NIL;
  words = 0;
  capacity = 0;
  /** The slots lie from `first` up to `end`. */
  first = 0;
  end = 0;
  protected readonly memory: Memory;
  private scale = 0.5;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** Takes the shape of a protected table. */
  adopt(address: Address): void {
    this.address = address;
    this.words = this.memory.read(address + BLOCK_WORDS);
    this.capacity = capacityOf(this.words);
    this.first = address + SLOTS;
    this.end = this.first + 2 * this.capacity;
    this.scale = this.capacity / 2 ** 32;
  }

  home(hash: number): number {
    return this.first + (((hash >>> 0) * this.scale) << 1);
  }

  after(slot: number): number {
    return slot + 2 === this.end ? this.first : slot + 2;
  }

  /** The slot of `hash`; or else, negated, the slot that it would claim; or 0 if every slot has another hash. */
  find(hash: number): number {
    if (hash === 0) return this.address + ZERO_SLOT;
    const home = this.home(hash);
    let slot = home;
    do {
      const found = this.memory.load(slot);
      if (found === hash) return slot;
      if (found === 0) return -slot;
      slot = this.after(slot);
    } while (slot !== home);
    return 0;
  }
}

/** The table that was current when this thread last looked. */
export class CurrentTable extends Table {
  /** While GENERATION has this value, the table has not been retired. */
  private generation: number = SATURATED;
  private readonly region: Region;

  constructor(region: Region) {
    super(region.memory);
    this.region = region;
  }

  /** Claims a guard that protects the current table. */
  pin(): Guard {
    const { address, memory } = this;
    const guard = this.region.enter(address);
    // Another table may have come to lie at the same address since this thread last looked.
    if (memory.load(TABLE) !== address || memory.read(address + BLOCK_WORDS) !== this.words) this.repin(guard);
    return guard;
  }

  repin(guard: Guard): void {
    this.generation = SATURATED;
    this.adopt(guard.protect(TABLE_HAZARD, TABLE) as Address);
  }

  /** The second half of T5, for a state whose block the caller has just put in a hazard. */
  confirms(slot: number, state: number): boolean {
    return this.memory.load(slot + STATE) === state && ((state & FROZEN) === 0 || this.isCurrent());
  }

  isCurrent(): boolean {
    return this.memory.load(TABLE) === this.address;
  }

  /**
   * The state of `hash`, read with no guard and no write. FROZEN in the result means "ask again under a guard".
   *
   * Wait-free. The table may have been freed and reused meanwhile, so this is only for regions in which every write is
   * atomic (`Memory.glimpsed`). An unchanged generation afterwards proves that it was not, and by T3 a state that is
   * not frozen belongs to the current table.
   */
  glimpse(hash: number): number {
    const { memory, generation } = this;
    if (generation === SATURATED) return FROZEN;
    let slot = hash === 0 ? this.address + ZERO_SLOT : this.home(hash);
    let found = memory.glimpse(slot);
    for (let left = this.capacity; found !== hash && found !== 0; found = memory.glimpse(slot)) {
      if (--left === 0) return FROZEN;
      slot = this.after(slot);
    }
    const state = memory.glimpse(slot + STATE);
    if (memory.load(GENERATION) === generation) return found === hash ? state : UNUSED | (state & FROZEN);
    this.generation = SATURATED;
    return FROZEN;
  }

  /** Lets `glimpse` use the pinned table. */
  allowGlimpses(): void {
    if (this.generation !== SATURATED) return;
    const generation = this.memory.load(GENERATION);
    if (this.isCurrent()) this.generation = generation;
  }
}

/*
 * A lock-free table from 32-bit hashes to one-word states, by linear probing. The ideas of permanent slots and frozen
 * values are from Cliff Click's NonBlockingHashMap.
 *
 *   | length, link | NEXT CURSOR CLAIMS RESIZER | hash 0's slot | hash state | hash state | … | done flags |
 *
 * Invariants
 *   T1  A slot's hash goes from 0 to its final value once, before its state is first set. So a hash has at most one
 *       slot, with no unclaimed slot between its home and there. Whoever has seen the state set may read the hash
 *       plainly: a CAS that fails is not a write.
 *   T2  A state changes by CAS until it is FROZEN, and never after. It never returns to UNUSED.
 *   T3  TABLE moves to the successor only when every state is frozen and every live one has been copied. Until then
 *       nothing but those copies is written to the successor.
 *   T4  So a state that is not frozen is the key's true state, and a frozen one is while its table is current. Readers
 *       never help and never look at the successor.
 *   T5  A block that a state refers to is retired by whoever replaces that state, in the current table. To protect it,
 *       see the state unchanged and, if it is frozen, the table still current.
 *
 * A hash's home is its share of the capacity, so every table is in roughly the same order. That is what lets an
 * iterator hold nothing (cursor.ts).
 *
 * Read next: lookup.ts and store.ts (keys and values), migration.ts (how a table is replaced), sizing.ts (when).
 */
import {
  type Address,
  type Atom,
  BLOCK_WORDS,
  blockOf,
  loadWord,
  type Memory,
  NIL,
  type Region,
  Shield,
  type Word,
} from '@latchless/core';
import { capacityOf, FROZEN, SLOTS, STATE, TABLE, UNUSED, ZERO_SLOT } from './layout.ts';

/** What each of a shield's hazards holds. */
const TABLE_HAZARD = 0;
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
    const words = this.memory.read(address + BLOCK_WORDS);
    const capacity = capacityOf(words);
    this.address = address;
    this.words = words;
    this.capacity = capacity;
    this.first = address + SLOTS;
    this.end = this.first + 2 * capacity;
    this.scale = capacity / 2 ** 32;
  }

  home(hash: number): number {
    return this.first + (((hash >>> 0) * this.scale) << 1);
  }

  after(slot: number): number {
    return slot + 2 === this.end ? this.first : slot + 2;
  }
}

/** In a region smaller than this (16 MiB), or than eight tables, what an idle pin holds back could be missed. */
const ROOMY_WORDS = 0x400000;
/** A value longer than this (8 KiB) is not left in a hazard, where a pin would keep it from being freed. */
const BULKY_WORDS = 2048;

/** The table that was current when this thread last looked. */
export class CurrentTable extends Table {
  /** What the last `find` saw: the state of the slot, which is UNUSED, frozen or not, unless the slot is the hash's. */
  state: number = UNUSED;
  readonly shield: Shield;
  private readonly region: Region;
  private bulky = false;

  constructor(region: Region) {
    super(region.memory);
    this.region = region;
    this.shield = new Shield(region.memory, region.heap);
  }

  /** A shield that protects this table, which may have been replaced since. Give it back to `exit`. */
  enter(): Shield {
    if (!this.shield.enter(this.address)) this.validate();
    return this.shield;
  }

  /** As `enter`, for a table that is current at some point during this call. */
  enterCurrent(): Shield {
    const shield = this.enter();
    if (!this.isCurrent()) this.repin(shield);
    return shield;
  }

  exit(shield: Shield): void {
    if (this.bulky) {
      this.bulky = false;
      shield.hold(VALUE_HAZARD, NIL);
    }
    shield.exit();
  }

  /** Moves the shield to the current table. If that is not one to keep, `exit` ends the pin. */
  repin(shield: Shield): void {
    this.adopt(shield.protect(TABLE_HAZARD, TABLE) as Address);
    if (this.mayKeep()) shield.pin();
  }

  /** The value of a live word whose block, if any, is in VALUE_HAZARD. Call `exit` afterwards. */
  valueIn(word: Word): Atom {
    const block = blockOf(word);
    if (block !== NIL && this.memory.read(block + BLOCK_WORDS) > BULKY_WORDS) this.bulky = true;
    return loadWord(this.memory, word);
  }

  /** The slot of `hash`; or else, negated, the slot that it would claim; or 0 if every slot has another hash. */
  find(shield: Shield, hash: number): number {
    const slot = this.probe(hash);
    return slot !== 0 && (this.state & FROZEN) === 0 ? slot : this.findInCurrent(shield, hash, slot);
  }

  /** The second half of T5, for a state whose block the caller has just put in a hazard. */
  confirms(slot: number, state: number): boolean {
    return this.memory.load(slot + STATE) === state && ((state & FROZEN) === 0 || this.isCurrent());
  }

  isCurrent(): boolean {
    return this.memory.load(TABLE) === this.address;
  }

  /** As `find`, but for a table that may have been replaced, which a frozen state or a result of 0 could mean. */
  probe(hash: number): number {
    const { memory } = this;
    let slot = hash === 0 ? this.address + ZERO_SLOT : this.home(hash);
    for (let left = this.capacity; left > 0; left--) {
      const state = memory.load(slot + STATE);
      const found = (state & ~FROZEN) === UNUSED ? memory.load(slot) : memory.read(slot);
      if (found === hash || found === 0) {
        this.state = state;
        return found === hash ? slot : -slot;
      }
      slot = this.after(slot);
    }
    this.state = UNUSED;
    return 0;
  }

  private findInCurrent(shield: Shield, hash: number, slot: number): number {
    let found = slot;
    while (!this.isCurrent()) {
      this.repin(shield);
      found = this.probe(hash);
    }
    return found;
  }

  private validate(): void {
    const { address, memory, shield } = this;
    // Another table may have come to lie at the same address since this thread last looked.
    if (memory.load(TABLE) !== address || memory.read(address + BLOCK_WORDS) !== this.words) this.repin(shield);
    else if (this.mayKeep()) shield.pin();
  }

  /** Whether the map could do without this table's room, which must lie below the reserve of the next size too. */
  private mayKeep(): boolean {
    const { address, words } = this;
    const { maxWords, reserveEnd } = this.region.heap;
    return maxWords >= Math.max(ROOMY_WORDS, 8 * words) && address + words <= reserveEnd - 4 * words;
  }
}

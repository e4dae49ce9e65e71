/*
 * A lock-free table from 32-bit hashes to one-word states, by linear probing. The ideas of permanent slots and frozen
 * values are from Cliff Click's NonBlockingHashMap. It is made of pages, so that it needs no room in one piece.
 *
 *   head   | length, link | pages | NEXT CURSOR CLAIMS … | hash 0's slot | … | directory: page, page, … |
 *   page   | length, link | … COPIED | hash state | hash state | …                                      |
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
 *   T6  The CAS that adds or removes a key is a CAS on a state, and changes the region's count with it, if the
 *       client counts that key.
 *   T7  A hazard on the head protects the pages, which are freed with it.
 *
 * A hash's home is its top bits, so every table is in roughly the same order. That is what lets an iterator hold
 * nothing (cursor.ts).
 *
 * Pins. After a run of calls the shield stays pinned to the table (core's shield.ts), which makes `enter` and `exit`
 * free of atomic accesses. A pinned table may have been replaced since; T4 covers that. While `shield.pinned` is true,
 * a call that allocates and retires nothing has nothing to undo, and may do without both; it ends with
 * `dropLongBlocks`. Any other call lies between `enter` and `exit`.
 *
 * Read next: migration.ts (how a table is replaced), sizing.ts (when), resizer.ts (by whom) and placement.ts (where).
 */
import {
  type Address,
  BLOCK_WORDS,
  blockOf,
  type Encoded,
  loadWord,
  type Memory,
  NIL,
  type Region,
  Shield,
  type Word,
} from '@latchless/core';
import { isTooLongToPin } from '@latchless/core/internals';
import {
  CAPACITY,
  CLAIMS,
  claimWeight,
  DIRECTORY,
  FROZEN,
  pageWords,
  RESERVED,
  type Shape,
  SLOTS,
  STATE,
  TABLE,
  TOP,
  UNUSED,
  ZERO_SLOT,
} from './layout.ts';

/** What each of a shield's hazards holds. */
const TABLE_HAZARD = 0;
export const STATE_HAZARD = 1;
export const MEMBER_HAZARD = 2;
export const VALUE_HAZARD = 3;
export const SUCCESSOR_HAZARD = 4;

/** The shape of one table, as one thread knows it. */
export class Table implements Shape {
  address: Address = NIL;
  capacity = 0;
  pageSlots = 0;
  readonly memory: Memory;
  /** The first slot of a table that has one page, or 0. */
  private onlyPage = 0;
  private homeShift = 0;
  private pageShift = 0;
  private pageMask = 0;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  get zeroSlot(): number {
    return this.address + ZERO_SLOT;
  }

  /** Takes the shape of a protected table. */
  adopt(address: Address): void {
    const capacity = this.memory.read(address + CAPACITY);
    const homeShift = Math.clz32(capacity) + 1;
    const pageSlots = (this.memory.read(address + BLOCK_WORDS) - SLOTS) >> 1;
    const pageShift = 31 - Math.clz32(pageSlots);
    // No calls from here on, so a stack overflow leaves one shape or the other.
    this.address = address;
    this.capacity = capacity;
    this.onlyPage = pageSlots === capacity ? address + SLOTS : 0;
    this.homeShift = homeShift;
    this.pageShift = pageShift;
    this.pageSlots = pageSlots;
    this.pageMask = pageSlots - 1;
  }

  /** The index at which the search for `hash` begins. */
  homeOf(hash: number): number {
    return (hash >>> this.homeShift) | 0;
  }

  indexAfter(index: number): number {
    return (index + 1) & (this.capacity - 1);
  }

  /** How many slots lie side by side from `index` on. */
  runFrom(index: number): number {
    return this.pageSlots - (index & this.pageMask);
  }

  /** The position of the slot with an index from 0 up to `capacity`. */
  slotAt(index: number): number {
    const page = this.onlyPage || this.memory.read((this.address + DIRECTORY + (index >> this.pageShift)) | 0);
    return (page + ((index & this.pageMask) << 1)) | 0;
  }

  /** Puts the slot at which the search for each of `count` hashes begins in `slots`. */
  homesOf(hashes: Int32Array, slots: Int32Array, count: number): void {
    const { homeShift, pageShift, pageMask } = this;
    const directory = this.address + DIRECTORY;
    const words = this.memory.lend(directory, this.capacity >> pageShift, 1);
    for (let i = 0; i < count; i++) {
      const index = (hashes[i] as number) >>> homeShift;
      slots[i] = (words[(directory + (index >> pageShift)) | 0] as number) + ((index & pageMask) << 1);
    }
  }
}

/** The table that was current when this thread last looked. */
export class CurrentTable extends Table {
  /**
   * The state of the slot that `find` last gave. It is UNUSED, frozen or not, unless the slot is the hash's. It is left
   * here because returning both would allocate in every call.
   */
  state: number = UNUSED;
  /** How often the call in progress has paused for room. */
  paused = 0;
  /**
   * Whether a hazard may name a block that is too long for an idle pin to hold back, or an address at which such a
   * block may come to lie. The hazards are then cleared when the call ends.
   */
  mayHoldLongBlock = false;
  /** Changes whenever the shield may have let go of the table, so that positions of slots no longer hold. */
  version = 0;
  readonly shield: Shield;
  private readonly region: Region;

  constructor(region: Region) {
    super(region.memory);
    this.region = region;
    this.shield = new Shield(region.memory, region.heap);
  }

  /** A shield that protects this table, which may have been replaced since. Give it back to `exit`. */
  enter(): Shield {
    this.paused = 0;
    const { shield } = this;
    if (shield.enter(this.address)) return shield;
    // The caller's `try` has not begun, so an overflow in this call must leave the shield abandoned.
    shield.inUse = false;
    this.validate();
    shield.inUse = true;
    return shield;
  }

  /** As `enter`, for a table that is current at some point during this call. */
  enterCurrent(): Shield {
    const shield = this.enter();
    shield.inUse = false;
    // Harmless if dropped: a cursor's first read moves to the current table too; only its ranges would be sized badly.
    if (!this.isCurrent()) this.repin(shield);
    shield.inUse = true;
    return shield;
  }

  exit(shield: Shield): void {
    shield.exit();
    this.dropLongBlocks();
  }

  /** Ends a call that has done without `enter` and `exit`. */
  dropLongBlocks(): void {
    if (this.mayHoldLongBlock) this.clearHazards();
  }

  /** Moves the shield to the current table. If that may not be pinned, `exit` ends the pin. */
  repin(shield: Shield): void {
    this.version++;
    this.adopt(shield.protect(TABLE_HAZARD, TABLE) as Address);
    if (this.mayPin()) shield.pin();
  }

  /**
   * The slot of `hash`; or else, negated, the slot that it would claim; or 0 if every slot has another hash. It leaves
   * the slot's state in `state`.
   */
  find(shield: Shield, hash: number): number {
    for (;;) {
      const slot = this.probe(hash);
      // A frozen state, or a table with no free slot, may be that of a table that has been replaced (T4).
      if ((slot !== 0 && (this.state & FROZEN) === 0) || this.isCurrent()) return slot;
      this.repin(shield);
    }
  }

  /** As `find`, in this table, even if it has been replaced. */
  probe(hash: number): number {
    const { memory } = this;
    for (let index = this.homeOf(hash), left = this.capacity; left > 0; left--, index = this.indexAfter(index)) {
      const slot = hash === 0 ? this.zeroSlot : this.slotAt(index);
      const state = memory.load((slot + STATE) | 0);
      // Until the state is set, another thread may be writing the hash (T1).
      const found = (state & ~FROZEN) === UNUSED ? memory.load(slot) : memory.read(slot);
      if (found === hash || found === 0) {
        this.state = state;
        return found === hash ? slot : -slot | 0;
      }
    }
    this.state = UNUSED;
    return 0;
  }

  /** Gives `hash` the unclaimed slot that `find` named. False if another hash has taken it. */
  claim(slot: number, hash: number): boolean {
    const found = this.memory.compareExchange(slot, 0, hash);
    const weight = found === 0 ? claimWeight(this.capacity, hash) : 0;
    if (weight !== 0) this.memory.add(this.address + CLAIMS, weight);
    return found === 0 || found === hash;
  }

  /** Protects a block that `state` leads to (T5). False if the slot no longer has that state. */
  protect(hazard: number, block: Address, slot: number, state: number): boolean {
    this.shield.hold(hazard, block);
    const stands = this.confirms(slot, state);
    if (!stands || this.isLong(block)) this.mayHoldLongBlock = true;
    return stands;
  }

  /** Protects the block of the word just seen in a protected cell. False if the cell no longer has that word. */
  protectValue(cell: number, word: Word): boolean {
    this.shield.hold(VALUE_HAZARD, blockOf(word));
    const stands = this.memory.load(cell) === word;
    if (!stands) this.mayHoldLongBlock = true;
    return stands;
  }

  /** The value of a word whose block, if any, is protected. */
  valueIn(word: Word): Encoded {
    const block = blockOf(word);
    if (block !== NIL && this.isLong(block)) this.mayHoldLongBlock = true;
    return loadWord(this.memory, word);
  }

  /** For a protected block. */
  private isLong(block: Address): boolean {
    return isTooLongToPin(this.memory.read(block + BLOCK_WORDS));
  }

  /** The second half of T5, for a state whose block the caller has just put in a hazard. */
  confirms(slot: number, state: number): boolean {
    return this.memory.load(slot + STATE) === state && ((state & FROZEN) === 0 || this.isCurrent());
  }

  isCurrent(): boolean {
    return this.memory.load(TABLE) === this.address;
  }

  /** Has the heap keep this table's reserve (placement.ts). */
  keepReserve(): void {
    this.region.heap.setReserve(this.memory.load(this.address + RESERVED));
  }

  /** The words below the reserve, which the entries may share with this table. It is protected. */
  roomBelowReserve(): number {
    return this.region.heap.reserveEnd - this.memory.load(this.address + RESERVED);
  }

  private validate(): void {
    const { address, memory, shield } = this;
    this.version++;
    // The hazard record comes with the hazards of its last holder.
    this.mayHoldLongBlock = true;
    // Another table may have come to lie at the same address since this thread last looked.
    const isStale =
      memory.load(TABLE) !== address ||
      memory.read(address + CAPACITY) !== this.capacity ||
      memory.read(address + BLOCK_WORDS) !== pageWords(this);
    if (isStale) this.repin(shield);
    else if (this.mayPin()) shield.pin();
  }

  private clearHazards(): void {
    const { shield } = this;
    if (shield.pinned) for (let hazard = STATE_HAZARD; hazard <= SUCCESSOR_HAZARD; hazard++) shield.hold(hazard, NIL);
    this.mayHoldLongBlock = false;
  }

  /**
   * Whether a pin may hold this table back once it is replaced: it is small, and out of the way of a larger reserve.
   */
  private mayPin(): boolean {
    const { maxWords, reserveEnd } = this.region.heap;
    const words = 2 * this.capacity;
    return this.region.roomy && maxWords >= 8 * words && this.memory.read(this.address + TOP) <= reserveEnd - 5 * words;
  }
}

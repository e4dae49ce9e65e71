import { type Address, blockOf, MOST_REPLACED, NIL, type Region } from '@latchless/core';
import { Cursor } from './cursor.ts';
import {
  CELLS,
  CLOSED,
  EMPTY,
  endOfItems,
  HEAD,
  isItem,
  LENGTH,
  NEXT,
  PREFILLED,
  PRODUCER_WAITING,
  SEALED,
  TAIL,
  takenAt,
} from './layout.ts';

export const ITEM = 0;

/** How far a poll looks ahead, so that the following ones need not load their cells. */
const LOOK_AHEAD = 64;

/** What one instance remembers of the front of the queue. It may lag, which `take` detects, but is never ahead. */
export class Head extends Cursor {
  /** The items before this cell are taken. */
  index = 0;
  /** The `PRODUCER_WAITING` bit of `TAKEN`, as last seen. */
  producerWaiting = 0;
  exhausted = false;
  /** The cells before this one hold items, and may be read plainly (Q2). */
  private known = 0;
  private taken = 0;

  constructor(region: Region, pins: boolean, trades: boolean) {
    super(region, HEAD, pins, trades);
  }

  /** Moves to an item that may be the oldest, retiring used-up segments on the way. False if the queue is empty. */
  seek(): boolean {
    for (;;) {
      this.protect();
      const found = this.look();
      if (found === ITEM) return true;
      if (found === EMPTY || !this.moveOn(this.segment)) return false;
    }
  }

  /** What lies at `index`: `ITEM`, `EMPTY` if the queue is empty, or `SEALED` at the end of the segment. */
  look(): number {
    return this.index < this.known ? ITEM : this.lookAhead();
  }

  /** Takes `count` items from `index` on, and gives their first cell. Gives 0 if `TAKEN` has changed. */
  take(count: number): number {
    const { index } = this;
    const expected = index | this.producerWaiting;
    const seen = this.memory.compareExchange(this.taken, expected, index + count);
    this.rememberTaken(seen === expected ? index + count : seen);
    return seen === expected ? this.segment + CELLS + index : 0;
  }

  /**
   * As `take`, for items that may have blocks, which it retires. One CAS can retire only `MOST_REPLACED` blocks, so it
   * may take fewer than `most`. Gives their number, or 0 if `TAKEN` has changed. They lie just before the new `index`.
   */
  takeWords(most: number): number {
    const { index, memory, shield } = this;
    let count = 0;
    let first = NIL;
    for (let blocks = 0; count < most && blocks < MOST_REPLACED; count++) {
      const block = blockOf(memory.read(this.segment + CELLS + index + count));
      if (block === NIL) continue;
      if (blocks++ === 0) first = block;
      else shield.alsoReplace(block);
    }
    const taken = shield.unlink(this.taken, index | this.producerWaiting, index + count, first);
    this.rememberTaken(taken ? index + count : memory.load(this.taken));
    return taken ? count : 0;
  }

  /** Whether the item at `index` is still in the queue, and so is everything after it. */
  isUntaken(): boolean {
    const { index } = this;
    this.rememberTaken(this.memory.load(this.taken));
    return this.index === index;
  }

  /** Counts the items in `segment` from `index` on, up to `max`. Their cells may then be read plainly (Q2). */
  count(segment: Address, index: number, max: number): number {
    const { memory } = this;
    const end = Math.min(memory.read(segment + LENGTH), index + max);
    const from = Math.max(memory.read(segment + PREFILLED), index);
    if (end <= from || isItem(memory.load(segment + CELLS + end - 1))) return end - index;
    return endOfItems(memory, segment, from, end - 1) - index;
  }

  /** For a producer that is about to sleep: sends the next poll down the slow path, which signals (Q7). */
  announceWaiter(): void {
    this.memory.or(this.taken, PRODUCER_WAITING);
  }

  protected enterSegment(segment: Address): void {
    this.taken = takenAt(segment, this.length);
    this.rememberTaken(this.memory.load(this.taken));
    this.known = this.memory.read(segment + PREFILLED);
  }

  private rememberTaken(taken: number): void {
    this.index = taken & ~PRODUCER_WAITING;
    this.producerWaiting = taken & PRODUCER_WAITING;
  }

  private lookAhead(): number {
    const { index } = this;
    const cell = index < this.length ? this.memory.load(this.segment + CELLS + index) : SEALED;
    if (!isItem(cell)) return cell === SEALED ? SEALED : EMPTY;
    this.known = index + 1 + this.count(this.segment, index + 1, LOOK_AHEAD);
    return ITEM;
  }

  /** Moves `HEAD` past a segment whose items are all taken. False if no segment follows. */
  private moveOn(segment: Address): boolean {
    const { memory } = this;
    const next = memory.load(segment + NEXT);
    if (next === CLOSED) this.exhausted = true;
    if (next === CLOSED || next === NIL) return false;
    // Harmless if dropped: the CAS makes the same test. The load only avoids writing to the producers' cache line.
    if (memory.load(TAIL) === segment) memory.cas(TAIL, segment, next);
    this.shield.unlink(HEAD, segment, next, segment);
    return true;
  }
}

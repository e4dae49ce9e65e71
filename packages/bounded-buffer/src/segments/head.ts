import { type Address, blockOf, MOST_REPLACED, NIL, type Region } from '@latchless/core';
import { Cursor } from './cursor.ts';
import {
  CELLS,
  CLOSED,
  EMPTY,
  frontier,
  HEAD,
  isItem,
  LENGTH,
  NEXT,
  PREFILLED,
  SEALED,
  TAIL,
  takenAt,
  WATCHED,
} from './layout.ts';

export const ITEM = 0;

/** How far a poll looks ahead, so that the following ones need not load their cells. */
const LOOK_AHEAD = 64;

/** What one instance remembers of the front of the queue. It is never ahead, and `take` finds out if it is behind. */
export class Head extends Cursor {
  /** The items before this cell are taken. */
  index = 0;
  /** `WATCHED` if `TAKEN` was last seen with it, or else 0. */
  watched = 0;
  exhausted = false;
  /** The cells before this one hold items, and may be read plainly (Q2). */
  private known = 0;
  private taken = 0;

  constructor(region: Region, pins: boolean, trades: boolean) {
    super(region, HEAD, pins, trades);
  }

  /** Moves to an item that may be the oldest, retiring spent segments on the way. False if the queue is empty. */
  seek(): boolean {
    for (;;) {
      this.protect();
      const found = this.look();
      if (found === ITEM) return true;
      if (found === EMPTY || !this.leave(this.segment)) return false;
    }
  }

  /** What lies at `index`: `ITEM`, `EMPTY` if the queue is empty, or `SEALED` at the end of the segment. */
  look(): number {
    return this.index < this.known ? ITEM : this.lookAhead();
  }

  /** Takes `count` items from `index` on, and gives their first cell. Gives 0 if `TAKEN` has changed. */
  take(count: number): number {
    const { index } = this;
    const expected = index | this.watched;
    const seen = this.memory.compareExchange(this.taken, expected, index + count);
    this.note(seen === expected ? index + count : seen);
    return seen === expected ? this.segment + CELLS + index : 0;
  }

  /**
   * As `take`, for items that may have blocks, which it retires. Takes fewer if that many blocks cannot be noted, and
   * gives their number. They end at `index`.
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
    const taken = shield.unlink(this.taken, index | this.watched, index + count, first);
    this.note(taken ? index + count : memory.load(this.taken));
    return taken ? count : 0;
  }

  /** Whether the item at `index` is still in the queue, and so is everything after it. */
  stands(): boolean {
    const { index } = this;
    this.note(this.memory.load(this.taken));
    return this.index === index;
  }

  /** How many items lie in a row in `segment` from `index` on, up to `max`. Their cells may then be read plainly (Q2). */
  count(segment: Address, index: number, max: number): number {
    const { memory } = this;
    const end = Math.min(memory.read(segment + LENGTH), index + max);
    const from = Math.max(memory.read(segment + PREFILLED), index);
    if (end <= from || isItem(memory.load(segment + CELLS + end - 1))) return end - index;
    return frontier(memory, segment, from, end - 1) - index;
  }

  /** Makes sure that the next item is taken by a thread that has seen `WATCHED`. */
  mark(): void {
    this.memory.or(this.taken, WATCHED);
  }

  protected arrive(segment: Address): void {
    this.taken = takenAt(segment, this.length);
    this.note(this.memory.load(this.taken));
    this.known = this.memory.read(segment + PREFILLED);
  }

  private note(taken: number): void {
    this.index = taken & ~WATCHED;
    this.watched = taken & WATCHED;
  }

  private lookAhead(): number {
    const { index } = this;
    const cell = index < this.length ? this.memory.load(this.segment + CELLS + index) : SEALED;
    if (!isItem(cell)) return cell === SEALED ? SEALED : EMPTY;
    this.known = index + 1 + this.count(this.segment, index + 1, LOOK_AHEAD);
    return ITEM;
  }

  private leave(segment: Address): boolean {
    const { memory } = this;
    const next = memory.load(segment + NEXT);
    if (next === CLOSED) this.exhausted = true;
    if (next === CLOSED || next === NIL) return false;
    if (memory.load(TAIL) === segment) memory.cas(TAIL, segment, next);
    this.shield.unlink(HEAD, segment, next, segment);
    return true;
  }
}

import { type Address, type Memory, NIL, type Region, type Shield } from '@latchless/core';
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
export class Head {
  readonly cursor: Cursor;
  /** The items before this cell are taken. */
  index = 0;
  /** `WATCHED` if `TAKEN` was last seen with it, or else 0. */
  watched = 0;
  exhausted = false;
  private readonly memory: Memory;
  /** The cells before this one hold items, and may be read plainly (Q2). */
  private known = 0;
  private taken = 0;

  constructor(region: Region) {
    this.memory = region.memory;
    this.cursor = new Cursor(region, HEAD);
  }

  protect(shield: Shield): void {
    if (!this.cursor.follow(shield)) return;
    const { segment, length } = this.cursor;
    this.taken = takenAt(segment, length);
    this.note(this.memory.load(this.taken));
    this.known = this.memory.read(segment + PREFILLED);
  }

  /** Moves to an item that may be the oldest, retiring spent segments on the way. False if the queue is empty. */
  seek(shield: Shield): boolean {
    for (;;) {
      this.protect(shield);
      const found = this.look();
      if (found === ITEM) return true;
      if (found === EMPTY || !this.leave(shield, this.cursor.segment)) return false;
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
    return seen === expected ? this.cursor.segment + CELLS + index : 0;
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

  private note(taken: number): void {
    this.index = taken & ~WATCHED;
    this.watched = taken & WATCHED;
  }

  private lookAhead(): number {
    const { cursor, index } = this;
    const cell = index < cursor.length ? this.memory.load(cursor.segment + CELLS + index) : SEALED;
    if (!isItem(cell)) return cell === SEALED ? SEALED : EMPTY;
    this.known = index + 1 + this.count(cursor.segment, index + 1, LOOK_AHEAD);
    return ITEM;
  }

  private leave(shield: Shield, segment: Address): boolean {
    const { memory } = this;
    const next = memory.load(segment + NEXT);
    if (next === CLOSED) this.exhausted = true;
    if (next === CLOSED || next === NIL) return false;
    if (memory.load(TAIL) === segment) memory.cas(TAIL, segment, next);
    if (memory.cas(HEAD, segment, next)) shield.retire(segment);
    return true;
  }
}

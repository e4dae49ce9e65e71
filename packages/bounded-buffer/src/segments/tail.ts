import { type Address, NIL, type Region } from '@latchless/core';
import { numberChain } from './chain.ts';
import { Cursor } from './cursor.ts';
import {
  AWAITED,
  CELLS,
  CLOSED,
  EMPTY,
  frontier,
  HEAD,
  LENGTH,
  NEXT,
  PREFILLED,
  SEALED,
  START_HIGH,
  START_LOW,
  TAIL,
  takenAt,
  WATCHED,
} from './layout.ts';

/** What one instance remembers of the end of the queue. It is never ahead (Q2, Q3). Call `protect` first. */
export class Tail extends Cursor {
  /** Where the last `seek` stopped: at `EMPTY`, `AWAITED`, or `SEALED` for the end of the segment. */
  found = SEALED;
  closed = false;
  private readonly capacity: number;
  /** The cells before this one hold items. */
  private index = 0;
  /** At least this many more items fit after those. */
  private room = 0;

  constructor(region: Region, capacity: number, pins: boolean, trades: boolean) {
    super(region, TAIL, pins, trades);
    this.capacity = capacity;
  }

  /** Publishes an item in the cell that was last seen empty, if it is known to fit. */
  fill(expected: number, word: number): boolean {
    const { index } = this;
    if (this.room <= 0 || index >= this.length) return false;
    if (!this.memory.cas(this.segment + CELLS + index, expected, word)) return false;
    this.index = index + 1;
    this.room--;
    return true;
  }

  /** As `fill`, in the cell where `reserve` has stopped, for a word whose block is an unpublished block. */
  fillUnpublished(word: number): boolean {
    const { index } = this;
    if (!this.shield.publish(this.segment + CELLS + index, this.found, word)) return false;
    this.index = index + 1;
    this.room--;
    return true;
  }

  /** Moves to the end, and says how many of `wanted` items fit there: 0 if the queue is full or closed. */
  reserve(wanted: number): number {
    this.seek();
    if (this.closed) return 0;
    if (this.room < wanted) this.room = this.capacity - this.size();
    return Math.min(this.room, wanted);
  }

  /** Publishes a chain of `count` items. False if they do not fit any more. */
  link(chain: Address, count: number): boolean {
    while (this.reserve(count) === count) {
      numberChain(this.memory, chain, this.segment, this.index);
      if (this.end(chain)) return true;
    }
    return false;
  }

  close(): void {
    do this.seek();
    while (!this.closed && !this.end(CLOSED));
  }

  /** Makes sure that the next item does not go into an `EMPTY` cell. */
  mark(): void {
    do this.seek();
    while (this.found === EMPTY && !this.memory.cas(this.segment + CELLS + this.index, EMPTY, AWAITED));
  }

  /** The cells of this segment that single offers have filled. */
  used(): number {
    return this.index - this.memory.read(this.segment + PREFILLED);
  }

  /** Moves past every item, and `TAIL` along. */
  seek(): void {
    const { memory } = this;
    for (;;) {
      const { index } = this;
      const { segment, length } = this;
      const cell = index < length ? memory.load(segment + CELLS + index) : SEALED;
      this.found = cell;
      if (cell === EMPTY || cell === AWAITED) return;
      if (cell !== SEALED) {
        const end = frontier(memory, segment, index + 1, length);
        this.room = Math.max(0, this.room - (end - index));
        this.index = end;
        continue;
      }
      const next = memory.load(segment + NEXT);
      if (next === CLOSED) this.closed = true;
      if (next === CLOSED || next === NIL) return;
      memory.cas(TAIL, segment, next);
      this.protect();
    }
  }

  /** The items between the head and here. Uses hazard 1. */
  size(): number {
    const { memory } = this;
    const head = this.shield.protect(1, HEAD);
    const taken = memory.load(takenAt(head, memory.read(head + LENGTH))) & ~WATCHED;
    const high = (this.startHigh - memory.read(head + START_HIGH)) | 0;
    const low = (this.startLow >>> 0) - (memory.read(head + START_LOW) >>> 0);
    return Math.max(0, high * 2 ** 32 + low + this.index - taken) | 0;
  }

  protected arrive(segment: Address): void {
    this.index = this.memory.read(segment + PREFILLED);
    this.room = 0;
  }

  /** Ends the segment where `seek` stopped, and says what follows it. False if another thread got there first. */
  private end(next: number): boolean {
    const { memory } = this;
    const { segment } = this;
    if (this.found !== SEALED && !memory.cas(segment + CELLS + this.index, this.found, SEALED)) return false;
    return this.shield.publish(segment + NEXT, NIL, next);
  }
}

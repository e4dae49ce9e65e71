import { type Address, NIL, type Region } from '@latchless/core';
import { setPositions } from './chain.ts';
import { Cursor } from './cursor.ts';
import {
  CELLS,
  CLOSED,
  CONSUMER_WAITING,
  EMPTY,
  endOfItems,
  HEAD,
  LENGTH,
  NEXT,
  PREFILLED,
  PRODUCER_WAITING,
  SEALED,
  START_HIGH,
  START_LOW,
  TAIL,
  takenAt,
} from './layout.ts';

/** What one instance remembers of the end of the queue. It may lag, but is never ahead. Call `protect` first. */
export class Tail extends Cursor {
  closed = false;
  private readonly capacity: number;
  /** The cells before this one hold items. */
  private index = 0;
  /** At least this many more items fit after those. */
  private vacancies = 0;

  constructor(region: Region, capacity: number, pins: boolean, trades: boolean) {
    super(region, TAIL, pins, trades);
    this.capacity = capacity;
  }

  /** Publishes an item in the cell that was last seen empty, if it is known to fit. */
  fill(expected: number, word: number): boolean {
    const { index } = this;
    if (this.vacancies <= 0 || index >= this.length) return false;
    if (!this.memory.cas(this.segment + CELLS + index, expected, word)) return false;
    this.index = index + 1;
    this.vacancies--;
    return true;
  }

  /** As `fill`, for a word that may point to an unpublished block. `found` is what `seek` gave, and the item fits. */
  fillUnpublished(found: number, word: number): boolean {
    const { index } = this;
    if (!this.shield.publish(this.segment + CELLS + index, found, word)) return false;
    this.index = index + 1;
    this.vacancies--;
    return true;
  }

  /** After `seek`: how many of `wanted` items fit at the end. 0 if the queue is full or closed. */
  howManyFit(wanted: number): number {
    if (this.closed) return 0;
    if (this.vacancies < wanted) this.vacancies = this.capacity - this.size();
    return Math.min(this.vacancies, wanted);
  }

  /** Publishes linked segments that hold `count` items. False if they do not fit any more. */
  link(chain: Address, count: number): boolean {
    for (;;) {
      const found = this.seek();
      if (this.howManyFit(count) < count) return false;
      setPositions(this.memory, chain, this.segment, this.index);
      if (this.end(found, chain)) return true;
    }
  }

  close(): void {
    for (;;) {
      const found = this.seek();
      if (this.closed || this.end(found, CLOSED)) return;
    }
  }

  /** For a consumer that is about to sleep: sends the next offer down the slow path, which signals (Q7). */
  announceWaiter(): void {
    while (this.seek() === EMPTY) {
      if (this.memory.cas(this.segment + CELLS + this.index, EMPTY, CONSUMER_WAITING)) return;
    }
  }

  /** The cells of this segment that single offers have filled. */
  used(): number {
    return this.index - this.memory.read(this.segment + PREFILLED);
  }

  /**
   * Moves past every item, and helps `TAIL` along. Gives what it found there: `EMPTY`, `CONSUMER_WAITING`, or `SEALED`
   * at the end of the segment.
   */
  seek(): number {
    const { memory } = this;
    for (;;) {
      const { index, segment, length } = this;
      const cell = index < length ? memory.load(segment + CELLS + index) : SEALED;
      if (cell === EMPTY || cell === CONSUMER_WAITING) return cell;
      if (cell !== SEALED) {
        const end = endOfItems(memory, segment, index + 1, length);
        this.vacancies = Math.max(0, this.vacancies - (end - index));
        this.index = end;
        continue;
      }
      const next = memory.load(segment + NEXT);
      if (next === CLOSED) this.closed = true;
      if (next === CLOSED || next === NIL) return SEALED;
      memory.cas(TAIL, segment, next);
      this.protect();
    }
  }

  /**
   * The items between the head and this position. Uses hazard 1. The head is read after the position and only moves
   * forwards, so the queue held at least this many when `seek` ended, and Q3 holds for the vacancies that are left.
   */
  size(): number {
    const { memory } = this;
    const head = this.shield.protect(1, HEAD);
    const taken = memory.load(takenAt(head, memory.read(head + LENGTH))) & ~PRODUCER_WAITING;
    const high = (this.startHigh - memory.read(head + START_HIGH)) | 0;
    const low = (this.startLow >>> 0) - (memory.read(head + START_LOW) >>> 0);
    return Math.max(0, high * 2 ** 32 + low + this.index - taken) | 0;
  }

  protected enterSegment(segment: Address): void {
    this.index = this.memory.read(segment + PREFILLED);
    this.vacancies = 0;
  }

  /** Ends the segment where `seek` stopped, and says what follows it. False if another thread got there first. */
  private end(found: number, next: number): boolean {
    const { memory } = this;
    const { segment } = this;
    if (found !== SEALED && !memory.cas(segment + CELLS + this.index, found, SEALED)) return false;
    return this.shield.publish(segment + NEXT, NIL, next);
  }
}

/*
 * A ring of fixed-width cells for one producer and one consumer (Lamport, "Specifying Concurrent Program Modules",
 * 1983). Each side remembers its position and how many cells it owns, so that a call makes one atomic access and
 * seldom reads the other side's cache line (Lee, Bu and Chandranmenon, MCRingBuffer, 2009).
 *
 *   | TAIL  EPOCH … | HEAD  EPOCH … | cell 0 | cell 1 | … |
 *
 *   TAIL, HEAD   pppppppp pppppppp pppppppp ppppppcw    position, CLOSED, WAITING (the other side sleeps on this word)
 *
 * A position is the index of a cell. There are more cells than the capacity, which tells full from empty, and keeps
 * the producer of a full ring off the cache line that the consumer is reading.
 *
 * Invariants
 *   S1  The cells from HEAD up to TAIL belong to the consumer, and the others to the producer. Both use plain accesses.
 *   S2  EPOCH counts how often a role (producer or consumer) has passed to another instance. An instance trusts what
 *       it remembers only while EPOCH is as it left it. Otherwise it raises EPOCH, and then loads the position. So
 *       another instance or thread can take a role over, even from one that died at any step.
 *   S3  A position moves by a CAS, whose result shows at no extra cost whether the ring has been closed, whether the
 *       other side sleeps, and whether a second thread has played the same role meanwhile.
 *
 * Linearization points: that CAS; if full or empty, the load of the other position; for `close`, the OR of TAIL.
 *
 * Progress: wait-free. Others can only set the two flags, so a CAS fails at most three times.
 */
import { type Encoded, FIXED_START, type Memory, type MemoryStats } from '@latchless/core';
import { FlaggedWord } from '@latchless/core/waiting';
import type { Batch, Queue } from '../queue.ts';
import type { Cells } from './cells.ts';
import { CELLS, CLOSED, FLAG_BITS, HEAD, Side, TAIL, WAITING } from './side.ts';

/** A position must fit in a word beside the flags. */
export const MAX_RING_CAPACITY = 2 ** 29;

/** The words that a ring needs in a fixed buffer. */
export function ringWords(capacity: number, width: number): number {
  return CELLS - FIXED_START + cellCountOf(capacity) * width;
}

/** The extra cells are a power of two if the capacity is, so batches of such sizes are not split by the wrap. */
function cellCountOf(capacity: number): number {
  return capacity + Math.min(256, Math.ceil(capacity / 4));
}

export class Ring implements Queue {
  readonly capacity: number;
  readonly notEmpty: FlaggedWord;
  readonly notFull: FlaggedWord;
  refused = false;
  exhausted = false;
  private readonly memory: Memory;
  private readonly cells: Cells;
  private readonly cellCount: number;
  private readonly tail: Side;
  private readonly head: Side;

  constructor(memory: Memory, capacity: number, cells: Cells) {
    this.capacity = capacity;
    this.memory = memory;
    this.cells = cells;
    this.cellCount = cellCountOf(capacity);
    this.tail = new Side(memory, TAIL, this.cellCount);
    this.head = new Side(memory, HEAD, this.cellCount);
    const apart = (head: number, tail: number): number => this.distance(head >>> FLAG_BITS, tail >>> FLAG_BITS);
    const isEmpty = (tail: number): boolean => (tail & CLOSED) === 0 && apart(memory.load(HEAD), tail) === 0;
    const isFull = (head: number): boolean => (head & CLOSED) === 0 && apart(head, memory.load(TAIL)) >= capacity;
    this.notEmpty = new FlaggedWord(memory, TAIL, true, WAITING, isEmpty);
    this.notFull = new FlaggedWord(memory, HEAD, true, WAITING, isFull);
  }

  offer(encoded: Encoded): boolean {
    const { tail } = this;
    tail.resume();
    if (tail.owned === 0 && this.countVacancies() === 0) return false;
    this.cells.write(this.cellAt(tail.position), encoded);
    return tail.advance(1) || this.refuse();
  }

  offerBatch(batch: Batch): number {
    const { tail } = this;
    const { length } = batch;
    tail.resume();
    const count = tail.owned >= length ? length : Math.min(length, this.countVacancies());
    if (count === 0) return 0;
    const index = tail.position;
    const before = Math.min(count, this.cellCount - index);
    this.cells.writeBatch(this.cellAt(index), batch, 0, before);
    if (before < count) this.cells.writeBatch(CELLS, batch, before, count - before);
    return tail.advance(count) || this.refuse() ? count : 0;
  }

  poll(): Encoded | undefined {
    const { head } = this;
    head.resume();
    if (head.owned === 0 && this.countItems() === 0) return undefined;
    const encoded = this.cells.read(this.cellAt(head.position));
    head.advance(1);
    return encoded;
  }

  pollBatch(batch: Batch, from: number, max: number): number {
    const { head } = this;
    head.resume();
    const count = head.owned >= max ? max : Math.min(max, this.countItems());
    if (count === 0) return 0;
    this.copyOut(head.position, batch, from, count);
    head.advance(count);
    return count;
  }

  oldest(max: number): Encoded[] {
    const head = this.memory.load(HEAD) >>> FLAG_BITS;
    const encodedValues: Encoded[] = [];
    this.copyOut(head, encodedValues, 0, Math.min(max, this.sizeFrom(head)));
    return encodedValues;
  }

  checkFits(): void {}

  size(): number {
    return this.sizeFrom(this.memory.load(HEAD) >>> FLAG_BITS);
  }

  close(): void {
    // Only the flag in TAIL closes the ring. The one in HEAD keeps a producer from falling asleep on that word.
    for (const at of [TAIL, HEAD]) if (this.memory.or(at, CLOSED) & WAITING) this.memory.notify(at);
  }

  isClosed(): boolean {
    return (this.memory.load(TAIL) & CLOSED) !== 0;
  }

  stats(): MemoryStats {
    const bytes = this.memory.size() * 4;
    return { committedBytes: bytes, usedBytes: this.cellAt(this.size()) * 4, maxBytes: bytes };
  }

  /** For the producer: loads HEAD, and gives the number of items that it may add. */
  private countVacancies(): number {
    const { tail } = this;
    const size = this.distance(this.memory.load(HEAD) >>> FLAG_BITS, tail.position);
    if (size > this.capacity) throw tail.misuseError();
    if (size === this.capacity && this.isClosed()) this.refuse();
    tail.owned = this.capacity - size;
    return tail.owned;
  }

  /** For the consumer: loads TAIL, and gives the number of items that it may take. */
  private countItems(): number {
    const { head } = this;
    const word = this.memory.load(TAIL);
    const size = this.distance(head.position, word >>> FLAG_BITS);
    if (size > this.capacity) throw head.misuseError();
    if (size === 0 && word & CLOSED) this.exhausted = true;
    head.owned = size;
    return size;
  }

  private refuse(): false {
    this.refused = true;
    return false;
  }

  private copyOut(index: number, batch: Batch, from: number, count: number): void {
    const before = Math.min(count, this.cellCount - index);
    this.cells.readBatch(this.cellAt(index), batch, from, before);
    if (before < count) this.cells.readBatch(CELLS, batch, from + before, count - before);
  }

  private sizeFrom(head: number): number {
    return Math.min(this.capacity, this.distance(head, this.memory.load(TAIL) >>> FLAG_BITS));
  }

  private distance(from: number, to: number): number {
    return to >= from ? to - from : to - from + this.cellCount;
  }

  private cellAt(index: number): number {
    return CELLS + index * this.cells.width;
  }
}

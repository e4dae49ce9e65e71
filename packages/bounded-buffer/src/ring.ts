/*
 * A ring of fixed-width cells for one producer and one consumer (Lamport, "Specifying Concurrent Program Modules",
 * 1983). Each side keeps its last sight of the other's position, and so seldom touches the other's cache line (Lee, Bu
 * and Chandranmenon, MCRingBuffer, 2009).
 *
 *   | TAIL  seen head … | HEAD  seen tail … | cell 0 | cell 1 | … | cell capacity - 1 |
 *
 *   TAIL, HEAD   pppppppp pppppppp pppppppp ppppppcw    position, CLOSED, WAITING (the other side sleeps on this word)
 *
 * Positions run up to twice the capacity and start again, which tells full from empty at any capacity.
 *
 * Invariants
 *   S1  The cells from HEAD up to TAIL belong to the consumer, and the others to the producer. Both use plain accesses.
 *   S2  A seen position is never ahead of the real one. It lies in shared memory and belongs to the role, so another
 *       instance or thread can take the role over, also from one that was stopped at any step.
 *   S3  A position moves by a CAS, whose result shows at no extra cost whether the ring has been closed, whether the
 *       other side sleeps, and whether a second thread has played the same role meanwhile.
 *
 * Linearization points: that CAS; if full or empty, the load of the other position; for `close`, the OR of TAIL.
 *
 * Progress: wait-free. Others can only set the two flags, so a CAS fails at most twice.
 */
import { type Atom, FIXED_START, FlaggedWord, LINE, type Memory, type MemoryStats } from '@latchless/core';
import type { Cells } from './cells.ts';
import type { Queue, Run } from './queue.ts';

/** Two cache lines apart, because processors fetch them in pairs. */
const TAIL = 2 * LINE;
const HEAD = 4 * LINE;
const CELLS = 6 * LINE;
/** After each position: its owner's last sight of the other. */
const SEEN = 1;

const WAITING = 1;
const CLOSED = 2;
const FLAG_BITS = 2;

/** Twice this, and the flags, fill a word. */
export const MAX_RING_CAPACITY = 2 ** 29;

/** The words that a ring needs in a fixed buffer. */
export function ringWords(capacity: number, width: number): number {
  return CELLS - FIXED_START + capacity * width;
}

export class Ring implements Queue {
  readonly capacity: number;
  readonly notEmpty: FlaggedWord;
  readonly notFull: FlaggedWord;
  refused = false;
  exhausted = false;
  private readonly memory: Memory;
  private readonly cells: Cells;

  constructor(memory: Memory, capacity: number, cells: Cells) {
    this.capacity = capacity;
    this.memory = memory;
    this.cells = cells;
    const apart = (head: number, tail: number): number => this.distance(head >>> FLAG_BITS, tail >>> FLAG_BITS);
    const isEmpty = (tail: number): boolean => (tail & CLOSED) === 0 && apart(memory.load(HEAD), tail) === 0;
    const isFull = (head: number): boolean => (head & CLOSED) === 0 && apart(head, memory.load(TAIL)) >= capacity;
    this.notEmpty = new FlaggedWord(memory, TAIL, true, WAITING, isEmpty);
    this.notFull = new FlaggedWord(memory, HEAD, true, WAITING, isFull);
  }

  offer(atom: Atom): boolean {
    const tail = this.memory.load(TAIL);
    if (this.room(tail, 1) === 0) return false;
    this.cells.write(this.cellAt(this.indexOf(tail)), atom);
    return this.advance(TAIL, tail, 1);
  }

  offerRun(run: Run): number {
    const tail = this.memory.load(TAIL);
    const count = this.room(tail, run.length);
    if (count === 0) return 0;
    const index = this.indexOf(tail);
    const before = Math.min(count, this.capacity - index);
    this.cells.writeRun(this.cellAt(index), run, 0, before);
    if (before < count) this.cells.writeRun(CELLS, run, before, count - before);
    return this.advance(TAIL, tail, count) ? count : 0;
  }

  poll(): Atom | undefined {
    const head = this.memory.load(HEAD);
    if (this.available(head, 1) === 0) return undefined;
    const atom = this.cells.read(this.cellAt(this.indexOf(head)));
    this.advance(HEAD, head, 1);
    return atom;
  }

  pollRun(run: Run, from: number, max: number): number {
    const head = this.memory.load(HEAD);
    const count = this.available(head, max);
    if (count === 0) return 0;
    this.copyOut(head, run, from, count);
    this.advance(HEAD, head, count);
    return count;
  }

  oldest(max: number): Atom[] {
    const head = this.memory.load(HEAD);
    const atoms: Atom[] = [];
    this.copyOut(head, atoms, 0, Math.min(max, this.sizeFrom(head)));
    return atoms;
  }

  checkFits(): void {}

  size(): number {
    return this.sizeFrom(this.memory.load(HEAD));
  }

  close(): void {
    // The flag in HEAD only changes the word under a producer that is about to sleep on it.
    for (const at of [TAIL, HEAD]) if (this.memory.or(at, CLOSED) & WAITING) this.memory.notify(at);
  }

  isClosed(): boolean {
    return (this.memory.load(TAIL) & CLOSED) !== 0;
  }

  stats(): MemoryStats {
    const bytes = this.memory.size() * 4;
    return { committedBytes: bytes, usedBytes: this.cellAt(this.size()) * 4, maxBytes: bytes };
  }

  /** How many of `wanted` items the producer may add. */
  private room(tail: number, wanted: number): number {
    const { memory } = this;
    if (tail & CLOSED) return this.refuse();
    if (this.capacity - this.distance(memory.read(TAIL + SEEN), tail >>> FLAG_BITS) >= wanted) return wanted;
    const head = memory.load(HEAD) >>> FLAG_BITS;
    memory.write(TAIL + SEEN, head);
    return Math.min(wanted, this.capacity - this.checked(TAIL, this.distance(head, tail >>> FLAG_BITS)));
  }

  /** How many of `wanted` items the consumer may take. */
  private available(head: number, wanted: number): number {
    const { memory } = this;
    if (this.distance(head >>> FLAG_BITS, memory.read(HEAD + SEEN)) >= wanted) return wanted;
    const tail = memory.load(TAIL);
    memory.write(HEAD + SEEN, tail >>> FLAG_BITS);
    const size = this.checked(HEAD, this.distance(head >>> FLAG_BITS, tail >>> FLAG_BITS));
    if (size === 0 && tail & CLOSED) this.exhausted = true;
    return Math.min(wanted, size);
  }

  /** Moves a position on from `word`. False if that is TAIL and the ring has been closed. */
  private advance(at: number, word: number, count: number): boolean {
    const moved = (word >>> FLAG_BITS) + count;
    const next = (moved < 2 * this.capacity ? moved : moved - 2 * this.capacity) << FLAG_BITS;
    const seen = this.memory.compareExchange(at, word, next | (word & CLOSED));
    if (seen !== word) return this.advanceAgain(at, word, seen, count);
    if (word & WAITING) this.memory.notify(at);
    return true;
  }

  private advanceAgain(at: number, word: number, seen: number, count: number): boolean {
    if (seen >>> FLAG_BITS !== word >>> FLAG_BITS) throw intruder(at);
    return at === TAIL && seen & CLOSED ? this.refuse() > 0 : this.advance(at, seen, count);
  }

  private refuse(): number {
    this.refused = true;
    return 0;
  }

  /** A size above the capacity means that the position at `at` has moved under its owner. */
  private checked(at: number, size: number): number {
    if (size > this.capacity) throw intruder(at);
    return size;
  }

  private copyOut(head: number, run: Run, from: number, count: number): void {
    const index = this.indexOf(head);
    const before = Math.min(count, this.capacity - index);
    this.cells.readRun(this.cellAt(index), run, from, before);
    if (before < count) this.cells.readRun(CELLS, run, from + before, count - before);
  }

  private sizeFrom(head: number): number {
    return Math.min(this.capacity, this.distance(head >>> FLAG_BITS, this.memory.load(TAIL) >>> FLAG_BITS));
  }

  private distance(from: number, to: number): number {
    return to >= from ? to - from : to - from + 2 * this.capacity;
  }

  private indexOf(word: number): number {
    const position = word >>> FLAG_BITS;
    return position < this.capacity ? position : position - this.capacity;
  }

  private cellAt(index: number): number {
    return CELLS + index * this.cells.width;
  }
}

function intruder(at: number): TypeError {
  const role = at === TAIL ? 'producer' : 'consumer';
  return new TypeError(
    `An SpscBuffer had a second ${role} at once, so its items cannot be trusted; use a BoundedBuffer`,
  );
}

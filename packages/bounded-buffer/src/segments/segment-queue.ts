/*
 * A bounded queue for many producers and consumers: a Michael-Scott list ("Simple, Fast, and Practical Non-Blocking and
 * Blocking Concurrent Queue Algorithms", 1996) whose nodes are arrays of cells that are written once.
 *
 * A ring would need a lap number beside each item, and an int32 leaves no bits for one in a word. Here a cell is not
 * used again until its segment has been freed, which a slow thread's hazard pointer prevents.
 *
 *   HEAD ──▶ segment ──▶ segment ──▶ segment ──▶ NIL or CLOSED          TAIL: the last segment, or an earlier one
 *
 *   segment  | NEXT | START (64 bits) | PREFILLED | LENGTH | item item item item SEALED EMPTY EMPTY | TAKEN |
 *                                                            └prefilled┘
 *
 * START is the number of items before the segment, and TAKEN the number that consumers have had from it. A cell holds
 * an int32 or uint32 as it is, and anything else as a `Word`. Prefilled cells were written before the segment was
 * linked, and are items whatever their bits. Batches go in that way, and so do integers that equal a marker.
 *
 * Invariants
 *   Q1  A cell gets an item or SEALED once, when it is EMPTY or CONSUMER_WAITING. NEXT changes once, from NIL, and
 *       only when the segment is full or sealed.
 *   Q2  A thread writes a cell only after it has seen an item in the one before. So the items are a prefix of the
 *       segment, and whoever sees one has seen those before it.
 *   Q3  An item is published only if its position is less than `capacity` past a position that the head has reached.
 *       Nothing is reserved or counted, so a thread that stops costs no capacity.
 *   Q4  HEAD leaves a segment when all its items are taken, and never passes TAIL. Its mover retires the segment.
 *   Q5  Whoever takes an item retires its block. Only `oldest` reads a block that it has not taken.
 *   Q6  A segment that TAIL has left is full or sealed, and one that HEAD has left has no item to take. So a thread
 *       that has pinned a segment (core's shield.ts) need not check that it is current: if not, its CAS fails.
 *   Q7  An offer or poll of integers on a pinned segment is one CAS, and signals nobody: the fast path. A waiter
 *       diverts the next one to the slow path, with CONSUMER_WAITING or PRODUCER_WAITING (pin-aware-event-count.ts).
 *
 * Linearization points
 *   offer, offerBatch  the CAS of the cell or of NEXT; if full, the load that found the end; if closed, that of NEXT
 *   poll, pollBatch    the CAS of TAKEN; if empty, the load that found EMPTY, NIL or CLOSED
 *   close              the CAS of NEXT, which is the word that a later producer would have to publish with
 *
 * Progress: lock-free. Every step leaves a queue that any thread can carry on from; sealing changes nothing in it.
 */
import {
  type Address,
  backOff,
  blockOf,
  blockWords,
  type Encoded,
  encodedWords,
  inlineWord,
  loadWord,
  type Memory,
  type MemoryStats,
  NIL,
  Region,
  regionFull,
  type Shield,
  storeWord,
  tuning,
} from '@latchless/core';
import { type Batch, capacityTooLarge, type Queue } from '../queue.ts';
import { buildChain, firstSegment, longestSegment, openSegment, wordsFor } from './chain.ts';
import { Head, ITEM } from './head.ts';
import { CELLS, CLOSED, EMPTY, HEAD, isItem, NEXT, NOT_EMPTY, NOT_FULL, SEALED, TAIL } from './layout.ts';
import { PinAwareEventCount } from './pin-aware-event-count.ts';
import { Tail } from './tail.ts';

export class SegmentQueue implements Queue {
  readonly capacity: number;
  readonly notEmpty: PinAwareEventCount;
  readonly notFull: PinAwareEventCount;
  private readonly memory: Memory;
  private readonly region: Region;
  private readonly head: Head;
  private readonly tail: Tail;
  private readonly longest: number;
  /** Whether cells hold integers as they are. */
  private readonly raw: boolean;
  private readonly unsigned: boolean;

  constructor(memory: Memory, capacity: number, kind: string) {
    this.capacity = capacity;
    this.memory = memory;
    this.region = new Region(memory);
    this.unsigned = kind === 'uint32';
    this.raw = this.unsigned || kind === 'int32';
    const pins = this.region.roomy || (this.raw && this.region.maxBytes >= tuning.smallestPinnedBuffer);
    this.head = new Head(this.region, pins, !this.raw);
    this.tail = new Tail(this.region, capacity, pins, !this.raw);
    this.longest = longestSegment(this.region.heap.maxWords);
    const announcer = (end: Head | Tail): (() => void) | undefined =>
      this.raw ? () => this.shielded(end, () => end.announceWaiter()) : undefined;
    this.notEmpty = new PinAwareEventCount(memory, NOT_EMPTY, () => this.size() > 0, announcer(this.tail));
    this.notFull = new PinAwareEventCount(memory, NOT_FULL, () => this.size() < capacity, announcer(this.head));
  }

  /** Sets up new memory. */
  initialize(): void {
    const { memory, region, capacity } = this;
    if (this.raw && wordsFor(capacity, this.longest) > region.heap.largest) {
      throw capacityTooLarge(capacity, region.maxBytes);
    }
    const shield = region.enter();
    const segment = firstSegment(shield);
    shield.disown();
    memory.store(HEAD, segment);
    memory.store(TAIL, segment);
    shield.exit();
  }

  get refused(): boolean {
    return this.tail.closed;
  }

  get exhausted(): boolean {
    return this.head.exhausted;
  }

  offer(encoded: Encoded): boolean {
    const { tail } = this;
    if (this.raw && tail.shield.pinned && isItem(encoded as number) && tail.fill(EMPTY, encoded as number)) return true;
    for (let tries = 0; ; tries++) {
      try {
        if (this.offerShielded(encoded)) break;
        return false;
      } catch (error) {
        if (!this.region.awaitRoom(error, tries)) throw error;
      }
    }
    this.notEmpty.signalOne();
    return true;
  }

  offerBatch(batch: Batch): number {
    if (batch.length <= 1) return batch.length === 1 && this.offer(batch[0] as Encoded) ? 1 : 0;
    for (let tries = 0; ; tries++) {
      try {
        const count = this.shielded(this.tail, (shield) => this.appendBatch(shield, batch));
        if (count > 0) this.notEmpty.signalOne();
        return count;
      } catch (error) {
        if (!this.region.awaitRoom(error, tries)) throw error;
      }
    }
  }

  poll(): Encoded | undefined {
    const { head } = this;
    const found = this.raw && head.shield.pinned ? head.look() : SEALED;
    if (found === EMPTY) return undefined;
    const cell = found === ITEM && head.producerWaiting === 0 ? head.take(1) : 0;
    if (cell !== 0) return this.encodedOf(this.memory.read(cell));
    const encoded = this.pollShielded();
    if (encoded !== undefined) this.notFull.signalOne();
    return encoded;
  }

  pollBatch(batch: Batch, from: number, max: number): number {
    const { head, memory } = this;
    const { shield } = head;
    shield.enter(head.segment);
    let count = 0;
    try {
      let cells = 0;
      while (cells === 0) {
        if (!head.seek()) return 0;
        count = head.count(head.segment, head.index, max);
        if (this.raw) cells = head.take(count);
        else {
          count = head.takeWords(count);
          if (count !== 0) cells = head.segment + CELLS + head.index - count;
        }
      }
      if (this.raw && !Array.isArray(batch)) memory.readInts(cells, batch as Int32Array, from, count);
      else for (let i = 0; i < count; i++) batch[from + i] = this.encodedOf(memory.read(cells + i));
    } finally {
      shield.inUse = false;
      shield.exit();
    }
    this.notFull.signalOne();
    return count;
  }

  oldest(max: number): Encoded[] {
    const encodedValues: Encoded[] = [];
    const { shield } = this.head;
    shield.enter(this.head.segment);
    try {
      while (encodedValues.length === 0 && this.head.seek()) this.copyOldest(shield, encodedValues, max);
      return encodedValues;
    } finally {
      shield.inUse = false;
      // Hazards outlast `exit`, and this one would keep an item of any size from being freed.
      shield.hold(2, NIL);
      shield.exit();
    }
  }

  checkFits(encoded: Encoded): void {
    const words = typeof encoded === 'number' ? 0 : blockWords(encodedWords(encoded));
    if (words > 0 && words > this.region.heap.largest) throw regionFull(this.memory, `an item of ${words * 4} bytes`);
  }

  size(): number {
    return this.shielded(this.tail, () => {
      this.tail.seek();
      return this.tail.size();
    });
  }

  close(): void {
    this.shielded(this.tail, () => this.tail.close());
    // Harmless if swapped: the queue is closed before either, and they wake different threads.
    this.notEmpty.signal();
    this.notFull.signal();
  }

  isClosed(): boolean {
    this.shielded(this.tail, () => this.tail.seek());
    return this.tail.closed;
  }

  stats(): MemoryStats {
    return this.region.stats();
  }

  /** Calls `work` with the current segment of `end` protected. */
  private shielded<T>(end: Head | Tail, work: (shield: Shield) => T): T {
    const { shield } = end;
    shield.enter(end.segment);
    try {
      end.protect();
      return work(shield);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  private offerShielded(encoded: Encoded): boolean {
    const { tail } = this;
    const word = this.raw ? (encoded as number) | 0 : inlineWord(encoded) || EMPTY;
    const { shield } = tail;
    shield.enter(tail.segment);
    try {
      tail.protect();
      return (isItem(word) && tail.fill(EMPTY, word)) || this.append(shield, encoded);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  private pollShielded(): Encoded | undefined {
    const { head } = this;
    const { shield } = head;
    shield.enter(head.segment);
    try {
      for (let round = 0; head.seek(); round++) {
        const taken = this.raw ? head.take(1) : head.takeWords(1);
        if (taken !== 0) return this.encodedOf(this.memory.read(head.segment + CELLS + head.index - 1));
        // The first failure mostly means that the remembered index was stale, not that another thread is competing.
        if (round > 0) backOff(round);
      }
      return undefined;
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** An offer that needs a block, a new segment, or a fresh look at either end. */
  private append(shield: Shield, encoded: Encoded): boolean {
    const { tail, raw } = this;
    let found = tail.seek();
    if (tail.howManyFit(1) === 0) return false;
    const word = raw ? (encoded as number) | 0 : storeWord(shield, encoded);
    for (let round = 0; ; round++) {
      const goesInCell = found !== SEALED && isItem(word);
      if (goesInCell ? tail.fillUnpublished(found, word) : this.appendSegment(shield, word)) return true;
      backOff(round);
      found = tail.seek();
      if (tail.howManyFit(1) === 0) return false;
    }
  }

  private appendSegment(shield: Shield, word: number): boolean {
    const segment = openSegment(shield, this.tail.used(), this.longest);
    this.memory.write(segment + CELLS, word);
    if (this.tail.link(segment, 1)) return true;
    shield.free(segment);
    return false;
  }

  private appendBatch(shield: Shield, batch: Batch): number {
    for (;;) {
      this.tail.seek();
      const count = this.tail.howManyFit(batch.length);
      if (count === 0) return 0;
      const chain = buildChain(shield, batch, count, this.longest, this.raw);
      if (this.tail.link(chain, count)) return count;
      shield.discard();
    }
  }

  private encodedOf(word: number): Encoded {
    if (this.raw) return this.unsigned ? word >>> 0 : word;
    return loadWord(this.memory, word);
  }

  /** Copies items for as long as the first of them is not taken, which is what keeps the rest from being retired. */
  private copyOldest(shield: Shield, encodedValues: Encoded[], max: number): void {
    const { head, memory } = this;
    if (!head.isUntaken()) return;
    for (let { segment } = head, { index } = head; ; index = 0) {
      // NEXT is loaded before the cells. If it is set they are final, so the copy skips no item on its way there.
      const next = memory.load(segment + NEXT) as Address;
      for (const end = index + head.count(segment, index, max - encodedValues.length); index < end; index++) {
        const word = memory.read(segment + CELLS + index);
        if (!this.raw && blockOf(word) !== NIL) {
          shield.hold(2, blockOf(word));
          if (!head.isUntaken()) return;
        }
        encodedValues.push(this.encodedOf(word));
      }
      if (encodedValues.length >= max || next === NIL || next === CLOSED) return;
      shield.hold(1, next);
      if (!head.isUntaken()) return;
      segment = next;
    }
  }
}

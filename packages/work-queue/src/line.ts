/*
 * The two moving ends of the line: TAIL, where nodes are added, and CURSOR, the last node that has had a holder.
 *
 * Invariants
 *   L1  The nodes that have had a holder are a prefix of the line. CURSOR is the last of them, or the one before.
 *   L2  TAIL is the end of the last batch or of the one before, and CURSOR never passes it.
 *   L3  A node is unlinked only after CURSOR has left it. So while either end stays put, the nodes after it are safe.
 *   L4  A batch is linked by one CAS with only its last node numbered, so losing a race costs the same at any length.
 *       The others are numbered before they are claimed.
 */
import { type Address, backOff, type Memory, NIL, type Shield } from '@latchless/core';
import {
  BATCH_END,
  CLOSED,
  CURSOR,
  END_HAZARD,
  FIRST_BACK_OFF,
  FIRST_HOLDER,
  NEXT,
  NEXT_HAZARD,
  TAIL,
} from './layout.ts';
import { NOBODY, numberAfter, numberUnpublished, positionOf } from './node.ts';

export class Line {
  /** After `cursor` or `front`: the protected node that is next to be taken, or `NIL` if there was none. */
  fresh: Address = NIL;
  /** After `cursor` has found no such node, and after `tail`: whether none can follow. */
  ended = false;
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** Links the unpublished blocks from `first` to `last`, which are `count`. False if the line is closed. */
  append(shield: Shield, first: Address, last: Address, count: number): boolean {
    const { memory } = this;
    memory.write(first + BATCH_END, last);
    for (let round = FIRST_BACK_OFF; ; backOff(round++)) {
      const tail = this.tail(shield);
      if (this.ended) return false;
      numberUnpublished(memory, last, positionOf(memory, tail) + count);
      if (!shield.publish(tail + NEXT, NIL, first)) continue;
      memory.cas(TAIL, tail, last);
      return true;
    }
  }

  close(shield: Shield): void {
    for (let tail = this.tail(shield); !this.ended; tail = this.tail(shield)) this.memory.cas(tail + NEXT, NIL, CLOSED);
  }

  /** The last node, protected. */
  tail(shield: Shield): Address {
    for (;;) {
      const tail = this.end(shield, TAIL);
      if (this.fresh === NIL) return tail;
      this.catchUp(tail, this.fresh);
    }
  }

  /** The last node that has had a holder, protected. */
  cursor(shield: Shield): Address {
    for (;;) {
      const cursor = this.front(shield);
      const next = this.fresh;
      if (next === NIL || this.memory.load(next + FIRST_HOLDER) === NOBODY) return cursor;
      numberAfter(this.memory, cursor, next);
      this.advance(cursor, next);
    }
  }

  /** As `cursor`, but `fresh` may have had a holder already. */
  front(shield: Shield): Address {
    return this.end(shield, CURSOR);
  }

  /** Moves CURSOR on to a node that has been numbered and claimed. Both are protected. */
  advance(cursor: Address, next: Address): void {
    const { memory } = this;
    const batchEnd = memory.read(next + BATCH_END);
    // Whoever set its NEXT saw TAIL there. Looking at TAIL itself takes that cache line from the threads that add.
    const mayLag = batchEnd === next ? memory.load(next + NEXT) === NIL : batchEnd !== NIL;
    if (mayLag && memory.load(TAIL) === cursor) this.catchUp(cursor, next);
    memory.cas(CURSOR, cursor, next);
  }

  /** The number of items that have ever been added. */
  added(shield: Shield): number {
    return positionOf(this.memory, this.tail(shield));
  }

  /** The number of items that have ever been taken. */
  taken(shield: Shield): number {
    return positionOf(this.memory, this.cursor(shield));
  }

  /** The protected node that the word `at` names. Sets `fresh` to the one after it, and `ended`. */
  private end(shield: Shield, at: number): Address {
    const { memory } = this;
    for (;;) {
      const node = memory.load(at) as Address;
      shield.hold(END_HAZARD, node);
      if (memory.load(at) !== node) continue;
      const next = memory.load(node + NEXT) as Address;
      this.ended = next === CLOSED;
      this.fresh = NIL;
      if (next === NIL || next === CLOSED) return node;
      // If it carries a mark, the end has moved.
      shield.hold(NEXT_HAZARD, next);
      this.fresh = next;
      if (memory.load(at) === node) return node;
    }
  }

  /** Moves TAIL from a node to the end of the batch that follows it. */
  private catchUp(node: Address, next: Address): void {
    this.memory.cas(TAIL, node, this.memory.read(next + BATCH_END));
  }
}

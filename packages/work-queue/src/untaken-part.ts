/*
 * The untaken part of the main list. It lies between CURSOR, the last node that a thread has taken, and TAIL, where
 * nodes are added.
 *
 * Invariants
 *   L1  The nodes that have ever been taken are a prefix of the list. CURSOR is the last of them, or the one before.
 *   L2  TAIL is the end of the last batch or of the one before, and CURSOR never passes it.
 *   L3  A node is unlinked only after CURSOR has left it. So while CURSOR or TAIL is unchanged, no node after it is
 *       retired, and a second load of that word validates a hazard on such a node.
 *   L4  A batch is linked by one CAS with only its last node numbered, so losing a race costs the same at any length.
 *       A taker numbers each of the others before it claims it.
 *   L5  Several threads may be linking a batch from the schedule, so it is linked with no node numbered. Before TAIL
 *       moves to its last node, that is numbered and JOINED names the batch. So a thread that finds the last node of
 *       the list, and then sees that JOINED does not name its batch, may link it there. None is linked twice.
 *   L6  Such a batch may join a closed list. It then ends in CLOSED itself.
 */
import { type Address, backOff, type Memory, NIL, type Shield } from '@latchless/core';
import {
  BATCH_END,
  BATCH_ID,
  BATCH_LENGTH,
  CLOSED,
  CURSOR,
  END_HAZARD,
  FIRST_BACK_OFF,
  FIRST_HOLDER,
  JOINED,
  NEXT,
  NEXT_HAZARD,
  OPERATION,
  SCHEDULED,
  TAIL,
} from './layout.ts';
import { type Batch, NOBODY, numberAfter, numberPublished, numberUnpublished, positionOf } from './node.ts';

/** In place of a node: CURSOR or TAIL has moved on, so the caller must read it again. */
export const MOVED = -1;

export class UntakenPart {
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** Links an unpublished batch. False if the queue is closed. */
  append(shield: Shield, { first, last, length }: Batch): boolean {
    const { memory } = this;
    memory.write(first + BATCH_END, last);
    for (let round = FIRST_BACK_OFF; ; backOff(round++)) {
      const tail = this.tail(shield);
      numberUnpublished(memory, last, positionOf(memory, tail) + length);
      if (shield.publish(tail + NEXT, NIL, first)) {
        memory.cas(TAIL, tail, last);
        return true;
      }
      if (memory.load(tail + NEXT) === CLOSED) return false;
    }
  }

  /** Links the batch that `operation` takes from the schedule, unless another thread does (L5). */
  join(shield: Shield, operation: number, first: Address, id: number): void {
    const { memory } = this;
    const holdWhileOutside = (node: Address): boolean => {
      shield.hold(NEXT_HAZARD, node);
      return memory.load(JOINED) !== id && memory.load(OPERATION) === operation;
    };
    for (;;) {
      const tail = this.tail(shield);
      const end = memory.load(tail + NEXT);
      if (!holdWhileOutside(first)) return;
      if (end === CLOSED) {
        const last = (memory.read(first + BATCH_END) & ~SCHEDULED) as Address;
        if (!holdWhileOutside(last)) return;
        memory.cas(last + NEXT, NIL, CLOSED);
      }
      memory.cas(tail + NEXT, end === CLOSED ? CLOSED : NIL, first);
    }
  }

  close(shield: Shield): void {
    while (!this.isClosed(shield)) this.memory.cas(this.tail(shield) + NEXT, NIL, CLOSED);
  }

  isClosed(shield: Shield): boolean {
    for (;;) {
      const end = this.memory.load(this.tail(shield) + NEXT);
      if (end === NIL || end === CLOSED) return end === CLOSED;
    }
  }

  /** The last node that has been taken, protected. */
  cursor(shield: Shield): Address {
    for (;;) {
      const cursor = shield.protect(END_HAZARD, CURSOR) as Address;
      if (this.untakenAfter(shield, cursor) !== MOVED) return cursor;
    }
  }

  isEmpty(shield: Shield): boolean {
    for (;;) {
      const next = this.untakenAfter(shield, shield.protect(END_HAZARD, CURSOR) as Address);
      if (next !== MOVED) return next === NIL;
    }
  }

  /** The protected successor of `node`, or `NIL` or `MOVED`. The caller protected `node` at `end`: CURSOR or TAIL. */
  successor(shield: Shield, end: number, node: Address): Address {
    const next = this.memory.load(node + NEXT) as Address;
    if (next === NIL || next === CLOSED) return NIL;
    // If `next` carries the REMOVED mark, `end` has moved (L3).
    shield.hold(NEXT_HAZARD, next);
    if (this.memory.load(end) !== node) return MOVED as Address;
    return next;
  }

  /** Moves CURSOR on to a node that has been numbered and claimed. Both are protected, `next` until then. */
  advance(shield: Shield, cursor: Address, next: Address): void {
    const { memory } = this;
    const batchEnd = memory.read(next + BATCH_END);
    // TAIL must get past `cursor` first (L2). Loading it takes its cache line from the threads that add, so that is
    // skipped where it has surely moved: inside a batch, and at a single node to which another has been appended.
    const mayLag = batchEnd === next ? memory.load(next + NEXT) === NIL : batchEnd !== NIL;
    // Harmless if dropped: the load of TAIL only saves a CAS that would fail.
    if (mayLag && memory.load(TAIL) === cursor) this.catchUp(shield, cursor, next);
    memory.cas(CURSOR, cursor, next);
  }

  /** The number of items that have ever been added. */
  tailPosition(shield: Shield): number {
    return positionOf(this.memory, this.tail(shield));
  }

  /** The number of items that have ever been taken. */
  cursorPosition(shield: Shield): number {
    return positionOf(this.memory, this.cursor(shield));
  }

  /** The last node, protected. */
  private tail(shield: Shield): Address {
    for (;;) {
      const tail = shield.protect(END_HAZARD, TAIL) as Address;
      const next = this.successor(shield, TAIL, tail);
      if (next === NIL) return tail;
      if (next !== MOVED) this.catchUp(shield, tail, next);
    }
  }

  /** As `successor`, but if that node has been taken already, it helps CURSOR on to it and gives `MOVED`. */
  private untakenAfter(shield: Shield, cursor: Address): Address {
    const next = this.successor(shield, CURSOR, cursor);
    if (next === NIL || next === MOVED || this.memory.load(next + FIRST_HOLDER) === NOBODY) return next;
    numberAfter(this.memory, cursor, next);
    this.advance(shield, cursor, next);
    return MOVED as Address;
  }

  /** Moves TAIL from a node to the end of the batch that follows it. */
  private catchUp(shield: Shield, node: Address, next: Address): void {
    const { memory } = this;
    const batchEnd = memory.read(next + BATCH_END);
    const last = (batchEnd & ~SCHEDULED) as Address;
    if (batchEnd & SCHEDULED) {
      const length = Number(memory.load64(next + BATCH_LENGTH));
      const id = memory.load(next + BATCH_ID);
      const joined = memory.load(JOINED);
      shield.hold(NEXT_HAZARD, last);
      if (memory.load(TAIL) !== node) return;
      // Harmless if swapped: these two only have to come before TAIL moves.
      numberPublished(memory, last, positionOf(memory, node) + length);
      memory.cas(JOINED, joined, id);
    }
    memory.cas(TAIL, node, last);
  }
}

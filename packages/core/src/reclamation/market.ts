/*
 * Spares (spares.ts) on their way from a thread that only frees to one that only allocates, as at the two ends of a
 * queue. Through the heap, a block costs each of them an atomic access for every 512 bytes; here a list costs one.
 *
 *   HAND_OVER   NIL, or the first block of a list
 *
 * Invariants
 *   M1  The list belongs to nobody, and nobody reads it. A noted CAS puts all of it there or takes all of it, so it does
 *       not matter whether its first block has been away and come back.
 *   M2  Whoever frees what it can (`Shield.collect`, tidy.ts) frees this list too.
 *
 * Progress: wait-free. Each CAS is tried once.
 */
import type { Heap } from '../heap/heap.ts';
import { type Address, HAND_OVER, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { freeList } from './journal.ts';
import { FREE_LIST, OUTCOME, UNPUBLISHED } from './records.ts';
import { takeSpare } from './spares.ts';

/** The allocations that stay away from the market for each spare that did not fit. */
const WARINESS = 8;

/** Spares of the wrong lengths only move the work of freeing them to the buyer, so after such it keeps away for a while. */
export class Buyer {
  /** The allocations to go before it takes an offer again. */
  private wary = 0;

  /** An unpublished block of `words` out of what is on offer, or `NIL`. Call when none of the record's spares fits. */
  buy(memory: Memory, heap: Heap, record: number, words: number): Address {
    if (memory.read(record + FREE_LIST) !== NIL) this.wary += WARINESS;
    else if (this.wary > 0) this.wary--;
    else if (takeOffer(memory, record)) {
      const block = takeSpare(memory, heap, record, words, NIL);
      if (block === NIL) this.wary += WARINESS;
      return block;
    }
    return NIL;
  }
}

/** Gives the record's spares away, unless others are on offer. Its journal must be empty, and is left so. */
export function offerSpares(memory: Memory, heap: Heap, record: number): void {
  if (memory.read(record + FREE_LIST) === NIL || memory.load(HAND_OVER) !== NIL) return;
  // As unpublished blocks, they are let go of if a termination leaves the CAS in doubt.
  for (let block = memory.read(record + FREE_LIST); block !== NIL; block = memory.read(record + FREE_LIST)) {
    memory.move(block, record + FREE_LIST, record + UNPUBLISHED);
  }
  memory.casNoted(HAND_OVER, NIL, memory.read(record + UNPUBLISHED), record + OUTCOME, 0, record + UNPUBLISHED, NIL, 0);
  freeList(memory, heap, record, record + UNPUBLISHED);
}

/** Makes what is on offer the spares of a record that has none. False if it got nothing. */
function takeOffer(memory: Memory, record: number): boolean {
  const first = memory.load(HAND_OVER);
  return first !== NIL && memory.casNoted(HAND_OVER, first, NIL, record + FREE_LIST, first, 0, NIL, 0);
}

/** Frees what is on offer, by way of a record that has no spares. False if that was nothing. */
export function freeOffer(memory: Memory, heap: Heap, record: number): boolean {
  if (!takeOffer(memory, record)) return false;
  freeList(memory, heap, record, record + FREE_LIST);
  return true;
}

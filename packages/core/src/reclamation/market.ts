/*
 * Spares (spares.ts) on their way from a thread that only frees to one that only allocates, as at the two ends of a
 * queue. Through the heap, a block costs each of them an atomic access for every 512 bytes; here a list costs one.
 *
 *   MARKET   NIL, or the first block of a list
 *
 * Invariants
 *   M1  The list belongs to nobody, and nobody reads it. A noted CAS puts all of it there or takes all of it, so it does
 *       not matter whether its first block has been away and come back.
 *   M2  Whoever frees what it can (`Shield.collect`, loan.ts) frees this list too.
 *
 * Progress: wait-free. Each CAS is tried once.
 */
import type { Heap } from '../heap/heap.ts';
import { type Address, MARKET, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { freeList } from './journal.ts';
import { OUTCOME, SPARES, UNPUBLISHED } from './slots.ts';
import { takeSpare } from './spares.ts';

/** The allocations that stay away from the market for each spare that did not fit. */
const WARINESS = 8;

/** Spares of the wrong lengths only move the work of freeing them to the buyer, so after such it keeps away for a while. */
export class Buyer {
  /** The allocations to go before it takes an offer again. */
  private wary = 0;

  /** An unpublished block of `words` out of what is on offer, or `NIL`. Call when none of the slot's spares fits. */
  buy(memory: Memory, heap: Heap, slot: number, words: number): Address {
    if (memory.read(slot + SPARES) !== NIL) this.wary += WARINESS;
    else if (this.wary > 0) this.wary--;
    else if (takeOffer(memory, slot)) {
      const block = takeSpare(memory, heap, slot, words, NIL);
      if (block === NIL) this.wary += WARINESS;
      return block;
    }
    return NIL;
  }
}

/** Gives the slot's spares away, unless others are on offer. Its journal must be empty, and is left so. */
export function offerSpares(memory: Memory, heap: Heap, slot: number): void {
  if (memory.read(slot + SPARES) === NIL || memory.load(MARKET) !== NIL) return;
  // As unpublished blocks, they are let go of if a termination leaves the CAS in doubt.
  for (let block = memory.read(slot + SPARES); block !== NIL; block = memory.read(slot + SPARES)) {
    memory.move(block, slot + SPARES, slot + UNPUBLISHED);
  }
  memory.casNoted(MARKET, NIL, memory.read(slot + UNPUBLISHED), slot + OUTCOME, 0, slot + UNPUBLISHED, NIL, 0);
  freeList(memory, heap, slot, slot + UNPUBLISHED);
}

/** Makes what is on offer the spares of a slot that has none. False if it got nothing. */
function takeOffer(memory: Memory, slot: number): boolean {
  const first = memory.load(MARKET);
  return first !== NIL && memory.casNoted(MARKET, first, NIL, slot + SPARES, first, 0, NIL, 0);
}

/** Frees what is on offer, by way of a slot that has no spares. False if that was nothing. */
export function freeOffer(memory: Memory, heap: Heap, slot: number): boolean {
  if (!takeOffer(memory, slot)) return false;
  freeList(memory, heap, slot, slot + SPARES);
  return true;
}

/*
 * What an operation has in hand, kept in its slot so that another can finish it: after the thread's death, or after a
 * stack overflow has thrown it out of the library.
 *
 *   RUN       bits of the heap that are being claimed or released (heap/bitmap.ts)
 *   DRAFTS    a list of the blocks that are allocated and not published
 *   OUTCOME   0, or what follows from a CAS that has succeeded: which of these to do, and how many REPLACED words count
 *   REPLACED  the blocks that the CAS makes unreachable
 *   NEXT_TALLY
 *
 * Invariants
 *   J1  A block is free, in RUN, on one list of one slot (drafts, retired, spares), in REPLACED under an OUTCOME, or
 *       the structure's. It passes from one to the next in a single noted access (memory/memory.ts).
 *   J2  Settling an outcome may be interrupted at any step and begun again.
 */
import { tuning } from '../base/tuning.ts';
import type { Heap } from '../heap/heap.ts';
import { type Address, BLOCK_LINK, BLOCK_WORDS, BODY, IN_DOUBT, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { DRAFTS, NEXT_TALLY, OUTCOME, REPLACED, RETIRED, RETIRED_WEIGHT, RUN, TALLY } from './slots.ts';

/** The most blocks that one CAS can be noted to replace. */
export const MOST_REPLACED = 8;

/** On a replaced block: the word at `BODY` starts a list of blocks that only it leads to (`Shield.gatherParts`). */
export const WITH_PARTS = 1;
/** On a replaced block: the word at `BODY` is `NIL`, or the next block that goes in the same way. */
export const WITH_CHAIN = 2;
export const BLOCK_TAGS = 3;

/** The bits of an outcome. The number of replaced blocks lies above them. */
export const SWAPPED = 1;
export const PUBLISHED = 2;
export const COUNTED = 4;
export const ONE_REPLACED = 8;

/** Enough blocks to pay for reading every slot, few enough to lose with a dead thread. */
const SCAN_COUNT = 32;
const SCAN_SHIFT = 5;
/** 8 KiB, or 1/64 of a small region: a large block does not wait for company, where a busy slot would hide it. */
const SCAN_WORDS = 2048;

/** Does what follows from a CAS. True if the retired list is now due for a scan. */
export function settle(memory: Memory, heap: Heap, slot: number, outcome: number): boolean {
  if (outcome & PUBLISHED) memory.write(slot + DRAFTS, NIL);
  if (outcome & COUNTED) memory.store(slot + TALLY, memory.read(slot + NEXT_TALLY));
  let due = false;
  for (let at = slot + REPLACED + (outcome >> 3) - 1; at >= slot + REPLACED; at--) {
    due = retireNoted(memory, heap, slot, at);
  }
  memory.write(slot + OUTCOME, 0);
  return due;
}

/** Moves what a REPLACED word names to the retired list. True if that is now due for a scan. */
export function retireNoted(memory: Memory, heap: Heap, slot: number, at: number): boolean {
  const limit = Math.min(SCAN_WORDS, heap.maxWords >> 6);
  const least = (limit + SCAN_COUNT - 1) >> SCAN_SHIFT;
  let weight = memory.read(slot + RETIRED_WEIGHT);
  for (let entry = memory.read(at); entry !== NIL; ) {
    const block = entry & ~BLOCK_TAGS;
    const after = entry & WITH_CHAIN ? memory.read(block + BODY) : NIL;
    const next = after === NIL ? NIL : after | WITH_CHAIN;
    weight += entry & WITH_PARTS ? limit : Math.max(memory.read(block + BLOCK_WORDS), least);
    memory.write(block + BLOCK_LINK, next);
    memory.move(entry, at, slot + RETIRED);
    entry = next;
  }
  memory.write(slot + RETIRED_WEIGHT, Math.min(weight, limit));
  return weight >= limit || tuning.eager;
}

/** Frees every block of a list that has no tags. */
export function freeList(memory: Memory, heap: Heap, slot: number, list: number): void {
  for (let block = memory.read(list); block !== NIL; block = memory.read(list)) {
    heap.free(slot + RUN, list, block as Address);
  }
}

/** Empties the journal of a slot that the caller has, wherever its last operation stopped. True if a scan is due. */
export function closeJournal(memory: Memory, heap: Heap, slot: number): boolean {
  const outcome = memory.read(slot + OUTCOME);
  // Drafts that may have been published can only be let go of.
  const due = outcome !== 0 && settle(memory, heap, slot, outcome === IN_DOUBT ? PUBLISHED : outcome);
  heap.releaseRest(slot + RUN);
  freeList(memory, heap, slot, slot + DRAFTS);
  return due;
}

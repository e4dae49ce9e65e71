/*
 * What an operation has in hand, kept in its record so that another can finish it: after the thread's death, or after a
 * stack overflow has thrown it out of the library.
 *
 *   RUN       bits of the heap that are being claimed or released (heap/bitmap.ts)
 *   UNPUBLISHED    a list of the blocks that are allocated and not published
 *   OUTCOME   0, or what is left to do after a CAS that has succeeded: whether to count, and how many REPLACED words apply
 *   REPLACED  the blocks that the CAS makes unreachable, but for the one that it retires in the same step
 *   NEXT_COUNT
 *
 * Invariants
 *   J1  A block is free, in RUN, on one list of one record (unpublished blocks, retired, spares), in REPLACED under an OUTCOME, or
 *       the structure's. It passes from one to the next in a single noted access (memory/memory.ts).
 *   J2  Settling an outcome may be interrupted at any step and begun again.
 */
import { higher, lower } from '../base/integers.ts';
import { tuning } from '../base/tuning.ts';
import type { Heap } from '../heap/heap.ts';
import { type Address, BLOCK_LINK, BLOCK_WORDS, BODY, IN_DOUBT, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import {
  COUNT,
  FREE_LIST,
  NEXT_COUNT,
  OUTCOME,
  REPLACED,
  RETIRED,
  RETIRED_WEIGHT,
  RUN,
  UNPUBLISHED,
} from './records.ts';

/** The most blocks that one CAS can be noted to replace. */
export const MOST_REPLACED = 8;

/** On a replaced block: the word at `BODY` starts a list of blocks that only it leads to (`Shield.gatherParts`). */
export const WITH_PARTS = 1;
/** On a replaced block: the word at `BODY` is `NIL`, or the next block that goes in the same way. */
export const WITH_CHAIN = 2;
export const BLOCK_TAGS = 3;

/** The bits of an outcome. The number of replaced blocks lies above them. */
export const COUNTED = 1;
export const ONE_REPLACED = 2;

/** 8 KiB, or 1/64 of a small region: a large block does not wait for company, where a busy record would hide it. */
const SCAN_WORDS = 2048;

/** Does what is left after a CAS. True if that has made the retired list due for a scan. */
export function settle(memory: Memory, heap: Heap, record: number, outcome: number): boolean {
  if (outcome & COUNTED) memory.store(record + COUNT, memory.read(record + NEXT_COUNT));
  let due = false;
  for (let at = record + REPLACED + (outcome >> 1) - 1; at >= record + REPLACED; at--) {
    due = retireNoted(memory, heap, record, at) || due;
  }
  memory.write(record + OUTCOME, 0);
  return due;
}

/** Moves what a REPLACED word names to the retired list. True if that has made it due for a scan. */
export function retireNoted(memory: Memory, heap: Heap, record: number, at: number): boolean {
  let due = false;
  for (let entry = memory.read(at); entry !== NIL; ) {
    const block = entry & ~BLOCK_TAGS;
    const after = entry & WITH_CHAIN ? memory.read(block + BODY) : NIL;
    const next = after === NIL ? NIL : after | WITH_CHAIN;
    memory.write(block + BLOCK_LINK, next);
    memory.move(entry, at, record + RETIRED);
    due = weigh(memory, heap, record, entry & WITH_PARTS ? SCAN_WORDS : memory.read(block + BLOCK_WORDS));
    entry = next;
  }
  return due;
}

/** Counts a block of `words` that has joined the retired list. True if that is now due for a scan. */
export function weigh(memory: Memory, heap: Heap, record: number, words: number): boolean {
  const limit = lower(SCAN_WORDS, heap.maxWords >> 6);
  const weight = memory.read(record + RETIRED_WEIGHT) + higher(words, ((limit - 1) >> tuning.retiredPerScanBits) + 1);
  memory.write(record + RETIRED_WEIGHT, lower(weight, limit));
  return weight >= limit;
}

/** Frees every block of a list that has no tags. */
export function freeList(memory: Memory, heap: Heap, record: number, list: number): void {
  for (let block = memory.read(list); block !== NIL; block = memory.read(list)) {
    heap.free(record + RUN, list, block as Address);
  }
}

/** Empties the journal of a record that the caller has, wherever its last operation stopped. True if a scan is due. */
export function closeJournal(memory: Memory, heap: Heap, record: number): boolean {
  const outcome = memory.read(record + OUTCOME);
  // Unpublished blocks that may have been published can only be let go of.
  if (outcome === IN_DOUBT) memory.write(record + UNPUBLISHED, NIL);
  // Likewise spares that may have been taken (market.ts).
  if (memory.read(record + FREE_LIST) === IN_DOUBT) memory.write(record + FREE_LIST, NIL);
  const due = outcome !== 0 && settle(memory, heap, record, outcome === IN_DOUBT ? 0 : outcome);
  heap.releaseRest(record + RUN);
  freeList(memory, heap, record, record + UNPUBLISHED);
  return due;
}

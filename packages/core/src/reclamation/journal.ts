/*
 * The journal: the words of a hazard record that say how far its operation has come. With them, another operation can
 * finish or undo it, after its thread has died or a stack overflow has thrown it out of the library.
 *
 *   RUN          the bits of the heap that are being claimed or released (heap/bitmap.ts)
 *   UNPUBLISHED  a list of the blocks that are allocated and not yet published
 *   OUTCOME      0, or what is left to do after a CAS that has succeeded: whether NEXT_COUNT applies, and how many
 *                of the REPLACED words do
 *   REPLACED     the blocks that the CAS makes unreachable, but for the one that it retires in the same step
 *   NEXT_COUNT   what the record's COUNT is to become
 *
 * An operation fills in REPLACED and NEXT_COUNT (`prepareOutcome`), makes a CAS that sets OUTCOME in the same step, and
 * then does what OUTCOME says (`settle`).
 *
 * Invariants
 *   J1  A block is in exactly one place: free in the heap, in RUN, on one list (unpublished, retired or free), in
 *       REPLACED under an OUTCOME, or in the structure. It passes to the next in one of Memory's indivisible sequences.
 *   J2  Settling an outcome may be interrupted at any step and begun again.
 *   J3  A thread that is terminated inside the atomic access of such a sequence may lose what that access was to move:
 *       its unpublished blocks, a free list, or the bits of one bitmap word. Nothing is ever freed twice. If the
 *       access was a CAS that succeeded, its change to COUNT and the blocks that it replaced are lost too.
 */
import { higher, lower } from '../base/integers.ts';
import { tuning } from '../base/tuning.ts';
import type { Heap } from '../heap/heap.ts';
import { ENTRY_TAGS, moveFirst } from '../heap/lists.ts';
import { HAS_PARTS } from '../heap/parts.ts';
import { BLOCK_LINK, BLOCK_WORDS, BODY, NIL } from '../memory/layout.ts';
import { IN_DOUBT, type Memory } from '../memory/memory.ts';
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

/** The most blocks that one CAS can replace. */
export const MOST_REPLACED = 8;

/**
 * A tag on a replaced block: the word at `BODY` starts a list of blocks that only it leads to (`Shield.gatherParts`).
 */
export const WITH_PARTS = 1;
/** A tag on a replaced block: the word at `BODY` is `NIL`, or the next block to retire, which is linked likewise. */
export const WITH_CHAIN = 2;
/** A tag on a replaced block: as `WITH_CHAIN`, and each word after `BODY` is `NIL` or one more block to retire. */
export const WITH_LIST = 3;

/** Bit 0 of an outcome says that NEXT_COUNT applies. The bits above it count the REPLACED words. */
const COUNTED = 1;

/**
 * Writes down what a CAS cannot do in its own step, and gives the outcome that says so. `named` REPLACED words are
 * filled in already, and `tagged` is one more block to retire, or `NIL`.
 */
export function prepareOutcome(memory: Memory, record: number, named: number, tagged: number, delta: number): number {
  let count = named;
  if (tagged !== NIL) memory.write(record + REPLACED + count++, tagged);
  if (delta !== 0) memory.write(record + NEXT_COUNT, (memory.read(record + COUNT) + delta) | 0);
  return (delta === 0 ? 0 : COUNTED) | (count << 1);
}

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

/** Moves what the REPLACED word `at` names to the retired list. True if that has made the list due for a scan. */
export function retireNoted(memory: Memory, heap: Heap, record: number, at: number): boolean {
  let due = false;
  let chained = 0;
  for (let entry = memory.read(at); entry !== NIL; ) {
    const block = entry & ~ENTRY_TAGS;
    const isList = (entry & ENTRY_TAGS) === WITH_LIST;
    // Retiring a listed block clears its word, so this too can be begun again (J2).
    const end = isList ? block + memory.read(block + BLOCK_WORDS) : 0;
    for (let word = block + BODY + 1; word < end; word++) retireNoted(memory, heap, record, word);
    const after = entry & WITH_CHAIN ? memory.read(block + BODY) : NIL;
    const next = after === NIL ? NIL : after | (entry & ENTRY_TAGS);
    memory.write(block + BLOCK_LINK, next);
    moveFirst(memory, isList ? block : entry, at, record + RETIRED);
    due = weigh(memory, heap, record, entry & WITH_PARTS ? heap.longWords : memory.read(block + BLOCK_WORDS));
    if (entry & WITH_CHAIN) chained += memory.read(block + BLOCK_WORDS) & ~HAS_PARTS;
    entry = next;
  }
  heap.announce(chained);
  return due;
}

/**
 * Adds a block of `words` to the weight of the retired list. True if a scan is now due: at `heap.longWords`, since no
 * other thread can free them while the record is held. Every block weighs at least a 32nd of that, so one word bounds
 * both their size and their number.
 */
export function weigh(memory: Memory, heap: Heap, record: number, words: number): boolean {
  const limit = heap.longWords;
  const weight = memory.read(record + RETIRED_WEIGHT) + higher(words, ((limit - 1) >> tuning.retiredPerScanBits) + 1);
  memory.write(record + RETIRED_WEIGHT, lower(weight, limit));
  return weight >= limit;
}

/**
 * Empties the journal of a record that the caller holds, wherever its last operation stopped. True if a scan is due.
 */
export function closeJournal(memory: Memory, heap: Heap, record: number): boolean {
  const outcome = memory.read(record + OUTCOME);
  // J3: blocks that may have been published, and a free list that may have been taken, can only be abandoned.
  if (outcome === IN_DOUBT) memory.write(record + UNPUBLISHED, NIL);
  if (memory.read(record + FREE_LIST) === IN_DOUBT) memory.write(record + FREE_LIST, NIL);
  const due = outcome !== 0 && settle(memory, heap, record, outcome === IN_DOUBT ? 0 : outcome);
  heap.releaseRest(record + RUN);
  heap.freeAll(record + RUN, record + UNPUBLISHED);
  return due;
}

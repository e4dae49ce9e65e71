/*
 * Hazard records. A thread claims any free one for the length of one operation, so threads need no registration.
 *
 *   0             CLAIM: see below                                         atomic
 *   1-4           hazards 1 to 4                                           atomic
 *   5             NEXT: the next record allocated from the heap            immutable
 *   6             OWNER: the thread that holds the record, or did last     atomic
 *   7-8           the retired list and its weight (journal.ts)             plain, for whoever holds the record
 *   9-10          the rovers: where searches of the heap last ended        likewise
 *   11            the free list (free-list.ts)                             likewise
 *   12-14, 17-26  the journal (journal.ts)                                 likewise
 *   16            COUNT: this record's share of the structure's size       atomic, on a cache line of its own
 *
 *   CLAIM   oooooooo oooooooo oooooooo oooooo00   free; o is OWNER
 *           aaaaaaaa aaaaaaaa aaaaaaaa aaaaaa01   HELD by OWNER; a is hazard 0
 *           oooooooo oooooooo oooooooo oooooo11   BORROWED by thread o, with no hazard in force
 *
 * Invariants
 *   S1  At every step, a record that is not free names the thread that holds it. The last owner claims it again by one
 *       CAS. Any other thread borrows it first, and then becomes OWNER.
 *   S2  A record passes from a thread that has not freed it only after that thread has exited, and by one CAS.
 *
 * The first records are in the region's header. When all are taken, one more is pushed on the list at MORE_RECORDS.
 * Records are never freed, so walking them needs no protection.
 */
import { thisOwner } from '../base/thread.ts';
import { tuning } from '../base/tuning.ts';
import { NO_RUN } from '../heap/bitmap.ts';
import type { Heap } from '../heap/heap.ts';
import { BODY, FIRST_RECORD, HEAP_START, LINE, MORE_RECORDS, RECORD_WORDS } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { pause } from '../memory/patience.ts';
import { releasePins } from './thread-shields.ts';

export const CLAIM = 0;
export const HAZARDS = 5;
const NEXT = 5;
export const OWNER = 6;
export const RETIRED = 7;
export const RETIRED_WEIGHT = 8;
export const SMALL_ROVER = 9;
export const LARGE_ROVER = 10;
export const FREE_LIST = 11;
export const UNPUBLISHED = 12;
export const RUN = 13;
export const COUNT = 16;
export const NEXT_COUNT = 17;
export const OUTCOME = 18;
export const REPLACED = 19;

export const HELD = 1;
const BORROWED = 3;
export const CLAIM_TAG = 3;

/** In a hazard, in place of a block: its thread is reading blocks that it has not protected (reclaim.ts, R5). */
export const SPECULATING: number = HEAP_START - 4;

/** The word that puts `block` in hazard `index` of a held record. */
export function hazardWord(index: number, block: number): number {
  return index === CLAIM ? block | HELD : block;
}

/** The CLAIM of a record that `owner` has freed. */
export function freedBy(owner: number): number {
  return owner << 2;
}

/** The record after `record`, or 0. The walk starts at `FIRST_RECORD`. */
export function recordAfter(memory: Memory, record: number): number {
  if (record >= HEAP_START) return memory.read(record + NEXT);
  const headerEnd = FIRST_RECORD + tuning.headerRecords * RECORD_WORDS;
  return record + RECORD_WORDS < headerEnd ? record + RECORD_WORDS : memory.load(MORE_RECORDS);
}

export function countRecords(memory: Memory): number {
  let count = 0;
  for (let record = FIRST_RECORD; record !== 0; record = recordAfter(memory, record)) count++;
  return count;
}

/** The records that looked held or borrowed. */
export function countHeldRecords(memory: Memory): number {
  let count = 0;
  for (let record = FIRST_RECORD; record !== 0; record = recordAfter(memory, record))
    count += memory.load(record + CLAIM) & HELD;
  return count;
}

/** Borrows a record if it is free. */
export function borrowFree(memory: Memory, record: number): boolean {
  const claim = memory.load(record + CLAIM);
  return (claim & HELD) === 0 && memory.cas(record + CLAIM, claim, borrowedBy(thisOwner()));
}

/** Takes a record if the thread `dead`, which has exited, holds it. */
export function takeOver(memory: Memory, record: number, dead: number): boolean {
  const claim = memory.load(record + CLAIM);
  if (claim === borrowedBy(dead)) return memory.cas(record + CLAIM, claim, borrowedBy(thisOwner()));
  // Two words, but safe in this order: OWNER never becomes `dead` after its exit, and taking the record changes OWNER.
  return (claim & CLAIM_TAG) === HELD && memory.cas(record + OWNER, dead, thisOwner());
}

/** Frees a record that was borrowed or taken over. */
export function giveBack(memory: Memory, record: number): void {
  memory.store(record + CLAIM, freedBy(memory.load(record + OWNER)));
}

/** Borrows a free record, or a new one. Gives 0 if there is no room for one. */
export function borrowAny(memory: Memory, heap: Heap): number {
  const words = RECORD_WORDS + LINE;
  for (let paused = 0; ; paused++) {
    for (let record = FIRST_RECORD; record !== 0; record = recordAfter(memory, record))
      if (borrowFree(memory, record)) return record;
    const block =
      heap.reuse(NO_RUN, 0, words) ||
      heap.extend(NO_RUN, words) ||
      heap.claim(NO_RUN, heap.reserveEnd, heap.maxWords, words);
    if (block !== 0) return addRecord(memory, block);
    if (!releasePins() && !pause(memory, paused)) return 0;
  }
}

function borrowedBy(owner: number): number {
  return (owner << 2) | BORROWED;
}

function addRecord(memory: Memory, block: number): number {
  const record = (block + BODY + LINE - 1) & -LINE;
  memory.clear(record, RECORD_WORDS);
  memory.write(record + CLAIM, borrowedBy(thisOwner()));
  for (;;) {
    const head = memory.load(MORE_RECORDS);
    memory.write(record + NEXT, head);
    if (memory.cas(MORE_RECORDS, head, record)) return record;
  }
}

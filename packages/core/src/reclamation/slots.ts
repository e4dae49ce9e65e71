/*
 * Hazard records. A thread claims any free one for the length of one operation, so threads need no registration.
 *
 *   0      CLAIM: see below                                          atomic
 *   1-4    hazards 1 to 4                                            atomic
 *   5      NEXT: the next slot allocated from the heap               immutable
 *   6      OWNER: the thread that has the slot, or had it last       atomic
 *   7-11   the retired list, the rovers and the spares               plain, belong to whoever has the claim
 *   16     COUNT: this slot's share of the structure's size          atomic, on a cache line of its own
 *   12-14, 17-26   the journal (journal.ts)                          plain, likewise
 *
 *   CLAIM   oooooooo oooooooo oooooooo oooooo00   free; o is OWNER
 *           aaaaaaaa aaaaaaaa aaaaaaaa aaaaaa01   HELD by OWNER; a is hazard 0
 *           oooooooo oooooooo oooooooo oooooo11   BORROWED by thread o, with no hazard in force
 *
 * Invariants
 *   S1  At every step, a slot that is not free names the thread that has it. The last owner claims it again with one
 *       CAS. Any other thread borrows it first, and then becomes OWNER.
 *   S2  A slot passes from a thread that has not freed it only after that thread has exited, and by one CAS.
 *
 * The first slots are in the region's header. When all are taken, one more is pushed on the list at MORE_SLOTS. Slots
 * are never freed, so walking them needs no protection.
 */
import { thisOwner } from '../base/thread.ts';
import { tuning } from '../base/tuning.ts';
import { NO_RUN } from '../heap/bitmap.ts';
import type { Heap } from '../heap/heap.ts';
import { BODY, FIRST_SLOT, HEAP_START, LINE, MORE_SLOTS, SLOT_WORDS } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { pause } from '../memory/patience.ts';
import { releasePins } from './holdings.ts';

export const CLAIM = 0;
export const HAZARDS = 5;
const NEXT = 5;
export const OWNER = 6;
export const RETIRED = 7;
export const RETIRED_WEIGHT = 8;
export const SMALL_ROVER = 9;
export const LARGE_ROVER = 10;
export const SPARES = 11;
export const UNPUBLISHED = 12;
export const RUN = 13;
export const COUNT = 16;
export const NEXT_COUNT = 17;
export const OUTCOME = 18;
export const REPLACED = 19;

export const HELD = 1;
const BORROWED = 3;
export const CLAIM_TAG = 3;

/** The CLAIM of a slot that `owner` has freed. */
export function freedBy(owner: number): number {
  return owner << 2;
}

/** The slot after `slot`, or 0. The walk starts at `FIRST_SLOT`. */
export function slotAfter(memory: Memory, slot: number): number {
  if (slot >= HEAP_START) return memory.read(slot + NEXT);
  const headerEnd = FIRST_SLOT + tuning.headerRecords * SLOT_WORDS;
  return slot + SLOT_WORDS < headerEnd ? slot + SLOT_WORDS : memory.load(MORE_SLOTS);
}

/** Borrows a slot if it is free. */
export function borrowFree(memory: Memory, slot: number): boolean {
  const claim = memory.load(slot + CLAIM);
  return (claim & HELD) === 0 && memory.cas(slot + CLAIM, claim, borrowedBy(thisOwner()));
}

/** Takes a slot if the thread `dead`, which has exited, has it. */
export function takeOver(memory: Memory, slot: number, dead: number): boolean {
  const claim = memory.load(slot + CLAIM);
  if (claim === borrowedBy(dead)) return memory.cas(slot + CLAIM, claim, borrowedBy(thisOwner()));
  // In this order: OWNER cannot have become `dead` since the slot was seen held, so it is held by `dead` still.
  return (claim & CLAIM_TAG) === HELD && memory.cas(slot + OWNER, dead, thisOwner());
}

/** Frees a slot that was borrowed or taken over. */
export function giveBack(memory: Memory, slot: number): void {
  memory.store(slot + CLAIM, freedBy(memory.load(slot + OWNER)));
}

/** Borrows a free slot, or a new one. Gives 0 if there is no room for one. */
export function borrowAny(memory: Memory, heap: Heap): number {
  const words = SLOT_WORDS + LINE;
  for (let paused = 0; ; paused++) {
    for (let slot = FIRST_SLOT; slot !== 0; slot = slotAfter(memory, slot)) if (borrowFree(memory, slot)) return slot;
    const block =
      heap.reuse(NO_RUN, 0, words) ||
      heap.extend(NO_RUN, words) ||
      heap.claim(NO_RUN, heap.reserveEnd, heap.maxWords, words);
    if (block !== 0) return addSlot(memory, block);
    if (!releasePins() && !pause(memory, paused)) return 0;
  }
}

function borrowedBy(owner: number): number {
  return (owner << 2) | BORROWED;
}

function addSlot(memory: Memory, block: number): number {
  const slot = (block + BODY + LINE - 1) & -LINE;
  memory.clear(slot, SLOT_WORDS);
  memory.write(slot + CLAIM, borrowedBy(thisOwner()));
  for (;;) {
    const head = memory.load(MORE_SLOTS);
    memory.write(slot + NEXT, head);
    if (memory.cas(MORE_SLOTS, head, slot)) return slot;
  }
}

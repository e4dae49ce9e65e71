/*
 * Hazard slots. A thread claims any free one for the length of one operation, so threads need no registration.
 *
 *   0 CLAIM     0 while free, else hazard 0 with bit 0 set      atomic
 *   1-4         hazards 1 to 4                                   atomic
 *   5 NEXT      the next slot allocated from the heap            immutable
 *   6-11        the retired list, the rovers and the spares      plain, belong to whoever holds the claim
 *   16 TALLY    this slot's share of the structure's size        atomic, on a cache line of its own
 *
 * The first slots are in the region's header. When all are taken, one more is pushed on the list at MORE_SLOTS. Slots
 * are never freed, so walking them needs no protection. A dead thread's slot stays claimed for ever.
 */

import { tuning } from '../base/tuning.ts';
import type { Heap } from '../heap/heap.ts';
import { BODY, FIRST_SLOT, HEAP_START, LINE, MORE_SLOTS, SLOT_WORDS } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { pause } from '../memory/patience.ts';
import { releasePins } from './pins.ts';

export const CLAIM = 0;
export const CLAIMED = 1;
export const HAZARDS = 5;
const NEXT = 5;
export const RETIRED = 6;
export const RETIRED_COUNT = 7;
export const RETIRED_WORDS = 8;
export const SMALL_ROVER = 9;
export const LARGE_ROVER = 10;
export const SPARES = 11;
export const TALLY = 16;

/** The slot after `slot`, or 0. The walk starts at `FIRST_SLOT`. */
export function slotAfter(memory: Memory, slot: number): number {
  if (slot >= HEAP_START) return memory.read(slot + NEXT);
  const headerEnd = tuning.eager ? FIRST_SLOT + 2 * SLOT_WORDS : HEAP_START;
  return slot + SLOT_WORDS < headerEnd ? slot + SLOT_WORDS : memory.load(MORE_SLOTS);
}

/** Claims a free slot, or a new one, by putting `claim` in its first word. Gives 0 if there is no room for one. */
export function claimSlot(memory: Memory, heap: Heap, claim: number): number {
  const words = SLOT_WORDS + LINE;
  for (let paused = 0; ; paused++) {
    for (let slot = FIRST_SLOT; slot !== 0; slot = slotAfter(memory, slot)) {
      if (memory.load(slot + CLAIM) === 0 && memory.cas(slot + CLAIM, 0, claim)) return slot;
    }
    const block = heap.reuse(0, words) || heap.extend(words) || heap.claim(heap.reserveEnd, heap.maxWords, words);
    if (block !== 0) return addSlot(memory, block, claim);
    if (!releasePins() && !pause(memory, paused)) return 0;
  }
}

function addSlot(memory: Memory, block: number, claim: number): number {
  const slot = (block + BODY + LINE - 1) & -LINE;
  memory.clear(slot, SLOT_WORDS);
  memory.write(slot + CLAIM, claim);
  for (;;) {
    const head = memory.load(MORE_SLOTS);
    memory.write(slot + NEXT, head);
    if (memory.cas(MORE_SLOTS, head, slot)) return slot;
  }
}

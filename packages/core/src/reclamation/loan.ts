/*
 * Tidying slots that the caller does not work in: free ones, whose lists would otherwise wait for their next holder,
 * and those of a thread that has exited.
 *
 * Progress: wait-free but for the length of the lists, and nobody waits for it. A thread that dies here has the slot
 * in its own name (S1) with the journal in order (J1), so recovering that thread carries on where it stopped.
 */
import { ANONYMOUS } from '../base/thread.ts';
import type { Heap } from '../heap/heap.ts';
import { FIRST_SLOT, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { holdings } from './holdings.ts';
import { closeJournal } from './journal.ts';
import { freeOffer } from './market.ts';
import { scan } from './reclaim.ts';
import { borrowFree, giveBack, HAZARDS, slotAfter, takeOver } from './slots.ts';

/** Frees what it can of the blocks that lie in free slots. True if it freed anything. */
export function tidyFreeSlots(memory: Memory, heap: Heap): boolean {
  return new Loan(memory, heap).tidyEach((slot) => borrowFree(memory, slot), false);
}

/** Finishes or undoes whatever the thread `dead`, which has exited, was doing, and frees its slots. */
export function recoverSlots(memory: Memory, heap: Heap, dead: number): void {
  if (dead === ANONYMOUS) return;
  new Loan(memory, heap).tidyEach((slot) => takeOver(memory, slot, dead), true);
  // Its hazards may have kept blocks on any list.
  tidyFreeSlots(memory, heap);
}

class Loan {
  private readonly memory: Memory;
  private readonly heap: Heap;
  /** The slot on loan, or 0. */
  private slot = 0;

  constructor(memory: Memory, heap: Heap) {
    this.memory = memory;
    this.heap = heap;
  }

  /** Tidies each slot that `take` gets, which may have been `interrupted` in an operation. */
  tidyEach(take: (slot: number) => boolean, interrupted: boolean): boolean {
    const { memory, heap } = this;
    let freed = false;
    let isFirst = true;
    holdings.loan?.recover();
    holdings.loan = this;
    for (let slot = FIRST_SLOT; slot !== 0; slot = slotAfter(memory, slot)) {
      if (!take(slot)) continue;
      this.slot = slot;
      if (interrupted) this.clean();
      if (scan(memory, heap, slot, 0, false)) freed = true;
      if (isFirst && freeOffer(memory, heap, slot)) freed = true;
      isFirst = false;
      giveBack(memory, slot);
      this.slot = 0;
    }
    holdings.loan = undefined;
    return freed;
  }

  recover(): void {
    if (this.slot !== 0) {
      this.clean();
      giveBack(this.memory, this.slot);
      this.slot = 0;
    }
    holdings.loan = undefined;
  }

  private clean(): void {
    closeJournal(this.memory, this.heap, this.slot);
    for (let index = 1; index < HAZARDS; index++) this.memory.store(this.slot + index, NIL);
  }
}

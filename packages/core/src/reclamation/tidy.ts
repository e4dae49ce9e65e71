/*
 * Tidying hazard records that the caller does not work in. A free record's retired blocks would otherwise wait for its
 * next holder, and the records of a thread that has exited would stay held for ever.
 *
 * Progress: wait-free but for the length of the lists, and nobody waits for it. A thread that dies here holds the
 * record in its own name (records.ts, S1) with the journal in order (J1), so its own recovery carries on where it
 * stopped.
 */
import { ANONYMOUS } from '../base/thread.ts';
import type { Heap } from '../heap/heap.ts';
import { FIRST_RECORD, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { FreeList } from './free-list.ts';
import { closeJournal } from './journal.ts';
import { scan } from './reclaim.ts';
import { borrowFree, giveBack, HAZARDS, recordAfter, takeOver } from './records.ts';
import { inProgress } from './thread-shields.ts';

/** Frees what it can of the blocks that lie in free records. True if it freed anything. */
export function tidyFreeRecords(memory: Memory, heap: Heap): boolean {
  return new Tidying(memory, heap).tidyEach((record) => borrowFree(memory, record), false);
}

/** Finishes or undoes whatever the thread `dead`, which has exited, was doing, and frees its records. */
export function recoverRecords(memory: Memory, heap: Heap, dead: number): void {
  if (dead === ANONYMOUS) return;
  new Tidying(memory, heap).tidyEach((record) => takeOver(memory, record, dead), true);
  // Its hazards may have kept blocks on any record's retired list.
  tidyFreeRecords(memory, heap);
}

/** One pass over the records. It is an object so that its thread can recover it after a stack overflow. */
class Tidying {
  private readonly memory: Memory;
  private readonly heap: Heap;
  /** The record that it holds, or 0. */
  private record = 0;

  constructor(memory: Memory, heap: Heap) {
    this.memory = memory;
    this.heap = heap;
  }

  /** Tidies each record that `take` gets. They may have been `interrupted` in an operation. */
  tidyEach(take: (record: number) => boolean, interrupted: boolean): boolean {
    const { memory, heap } = this;
    const freeList = new FreeList(memory, heap);
    let freed = false;
    let isFirst = true;
    inProgress.tidying?.recover();
    inProgress.tidying = this;
    for (let record = FIRST_RECORD; record !== 0; record = recordAfter(memory, record)) {
      if (!take(record)) continue;
      this.record = record;
      if (interrupted) this.endOperation();
      if (freeList.clear(record)) freed = true;
      if (scan(memory, heap, record, 0)) freed = true;
      if (isFirst && freeList.clearHandedOver(record)) freed = true;
      isFirst = false;
      giveBack(memory, record);
      this.record = 0;
    }
    inProgress.tidying = undefined;
    return freed;
  }

  recover(): void {
    if (this.record !== 0) {
      this.endOperation();
      giveBack(this.memory, this.record);
      this.record = 0;
    }
    inProgress.tidying = undefined;
  }

  private endOperation(): void {
    closeJournal(this.memory, this.heap, this.record);
    for (let index = 1; index < HAZARDS; index++) this.memory.store(this.record + index, NIL);
  }
}

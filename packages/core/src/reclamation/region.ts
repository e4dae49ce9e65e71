import { Heap } from '../heap/heap.ts';
import { FIRST_SLOT, HEAP_START, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { mendShields, releasePins } from './holdings.ts';
import { recoverSlots, tidyFreeSlots } from './loan.ts';
import { Shield } from './shield.ts';
import { slotAfter, TALLY } from './slots.ts';

/** How much shared memory a structure takes. */
export interface MemoryStats {
  /** The present length of its buffer, which never shrinks. */
  readonly committedBytes: number;
  /** The part of that in use. The rest is reused before the buffer grows. */
  readonly usedBytes: number;
  /** The length past which the buffer will not grow. */
  readonly maxBytes: number;
}

/** One thread's way into a growable buffer: the structure's words at `ROOT`, and blocks by way of shields. */
export class Region {
  readonly memory: Memory;
  readonly heap: Heap;
  readonly maxBytes: number;
  /** The shield of `enter`. Whoever pins makes one of their own. */
  private readonly shield: Shield;

  constructor(memory: Memory) {
    this.memory = memory;
    this.maxBytes = memory.buffer.maxByteLength;
    this.heap = new Heap(memory, this.maxBytes);
    this.shield = new Shield(memory, this.heap);
  }

  /** Begins an operation. `hazard` goes into hazard 0 in the same step, and needs validating like any other. */
  enter(hazard: number = NIL): Shield {
    this.shield.enter(hazard);
    return this.shield;
  }

  /** Gives back all that the thread `dead` had here. It must have exited. Harmless if repeated or interrupted. */
  recover(dead: number): void {
    mendShields();
    recoverSlots(this.memory, this.heap, dead);
  }

  /** The tally, for a caller that is under no shield. */
  size(): number {
    mendShields();
    return this.tally();
  }

  /** The sum of every published `delta`, never below 0. Exact at rest, once dead threads have been recovered. */
  tally(): number {
    let sum = 0;
    for (let slot = FIRST_SLOT; slot !== 0; slot = slotAfter(this.memory, slot)) {
      sum = (sum + this.memory.load(slot + TALLY)) | 0;
    }
    return Math.max(0, sum);
  }

  /** The number of hazard slots, which bounds the operations in progress, those of dead threads included. */
  slotCount(): number {
    let count = 0;
    for (let slot = FIRST_SLOT; slot !== 0; slot = slotAfter(this.memory, slot)) count++;
    return count;
  }

  /** Frees what it can of the retired blocks, then measures. */
  stats(): MemoryStats {
    mendShields();
    releasePins();
    tidyFreeSlots(this.memory, this.heap);
    const usedBytes = (HEAP_START + this.heap.used(0, this.heap.maxWords)) * 4;
    return { committedBytes: this.memory.size() * 4, usedBytes, maxBytes: this.maxBytes };
  }
}

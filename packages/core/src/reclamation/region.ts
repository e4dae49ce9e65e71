import { Heap } from '../heap/heap.ts';
import { type Address, BLOCK_WORDS, FIRST_RECORD, HEAP_START, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { HeldBack } from './held-back.ts';
import { COUNT, countRecords, recordAfter } from './records.ts';
import { Shield } from './shield.ts';
import { isTooLongToPin, recoverShields, releasePins } from './thread-shields.ts';
import { recoverRecords, tidyFreeRecords } from './tidy.ts';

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
  /** Whether it is large enough (16 MiB) not to miss what idle pins hold back. */
  readonly roomy: boolean;
  /** The shield of `enter`. An algorithm that relies on a pin's hazard from call to call makes its own. */
  private readonly shield: Shield;
  private heldBack: HeldBack | undefined = undefined;

  constructor(memory: Memory) {
    this.memory = memory;
    this.maxBytes = memory.buffer.maxByteLength;
    this.heap = new Heap(memory, this.maxBytes);
    this.roomy = this.heap.roomy;
    this.shield = new Shield(memory, this.heap);
  }

  /** Begins an operation. `hazard` goes into hazard 0 in the same step, and needs validating like any other. */
  enter(hazard: number = NIL): Shield {
    const { shield } = this;
    if (shield.enter(hazard) && hazard !== NIL) {
      // The caller's `try` has not begun, so an overflow in this call must leave the shield abandoned.
      shield.inUse = false;
      shield.hold(0, hazard as Address);
      shield.inUse = true;
    }
    return shield;
  }

  /** Pins the shield of `enter`, unless the region is small or `block`, which would stay protected, is long. */
  pinIfSmall(block: number): void {
    if (this.roomy && (block === NIL || !isTooLongToPin(this.memory.read(block + BLOCK_WORDS)))) this.shield.pin();
    else this.shield.unpin();
  }

  /**
   * Call outside any shield, when a write has thrown `error` after `tries` earlier failures. True if it should try again,
   * because other threads may have held the room back. It has then paused, if that could help.
   */
  awaitRoom(error: unknown, tries: number): boolean {
    this.heldBack ??= new HeldBack(this.memory, this.heap);
    return this.heldBack.wait(error, tries);
  }

  /** Gives back all that the thread `dead` had here. It must have exited. Harmless if repeated or interrupted. */
  recover(dead: number): void {
    recoverShields();
    recoverRecords(this.memory, this.heap, dead);
  }

  /** As `count`, after recovering any call of this thread that a stack overflow has thrown out. */
  size(): number {
    recoverShields();
    return this.count();
  }

  /**
   * The sum of every published `delta`, never below 0. It is exact at rest, once dead threads have been recovered. The
   * shares are read one after another, so during writes it can be off either way: let no safety rest on it.
   */
  count(): number {
    let sum = 0;
    for (let record = FIRST_RECORD; record !== 0; record = recordAfter(this.memory, record)) {
      sum = (sum + this.memory.load(record + COUNT)) | 0;
    }
    return Math.max(0, sum);
  }

  /** The number of hazard records, which bounds the operations in progress, those of dead threads included. */
  hazardRecordCount(): number {
    return countRecords(this.memory);
  }

  /** Frees what it can of the retired blocks, then measures. */
  stats(): MemoryStats {
    recoverShields();
    releasePins();
    tidyFreeRecords(this.memory, this.heap);
    const usedBytes = (HEAP_START + this.heap.used(0, this.heap.maxWords)) * 4;
    return { committedBytes: this.memory.size() * 4, usedBytes, maxBytes: this.maxBytes };
  }
}

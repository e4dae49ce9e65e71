/*
 * Counts this thread's writes to each map, so that a loop knows when to drop the entries that it has read ahead.
 *
 * A write may come through another `attach` or another copy of the library, so maps are told apart by buffer id. Those
 * that share a counter only make each other's loops read again.
 */
import type { Memory } from '@latchless/core';
import { threadState } from '@latchless/core/internals';

const COUNTERS = 1024;

export class OwnWrites {
  private readonly counts: Int32Array = threadState('sortedWrites', () => new Int32Array(COUNTERS));
  private readonly index: number;

  constructor(memory: Memory) {
    this.index = memory.id & (COUNTERS - 1);
  }

  get count(): number {
    return this.counts[this.index] as number;
  }

  note(): void {
    (this.counts[this.index] as number)++;
  }
}

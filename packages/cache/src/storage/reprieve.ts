/*
 * When a heavy victim is passed over. Evicted for a light entry, it would leave its room empty. So if that would leave
 * too little in the cache, it waits for a write that needs the room, but only until twice its size has been written.
 * Any longer, and values that nobody reads would cost hits.
 *
 * Both words are hints. A lost race costs one wait, or grants one more.
 */
import type { Memory, Region } from '@latchless/core';
import { TAKEN, USED, WAITED, WAITING } from '../layout.ts';

/** An eviction may always free this share of the heap more than is needed. */
const SLACK_SHARE = 1 / 16;
/** The share of the heap that evictions should leave to values, and a guess at the rest of an entry in words. */
const LEAST_FILL = 1 / 2;
const ENTRY_OVERHEAD = 16;
const PATIENCE = 2;
const MOST_WAITED = 0x7fffffff;

export class Reprieve {
  private readonly memory: Memory;
  private readonly maxWords: number;
  private readonly slack: number;

  constructor(region: Region) {
    this.memory = region.memory;
    this.maxWords = region.heap.maxWords;
    this.slack = this.maxWords * SLACK_SHARE;
  }

  /** The words of the heaviest of `entries` that should go at once, when `excess` must be freed for an entry of `words`. */
  heaviest(excess: number, words: number, entries: number): number {
    const values = this.memory.load(USED) + words - ENTRY_OVERHEAD * entries;
    return Math.max(excess + this.slack, values - this.maxWords * LEAST_FILL);
  }

  /** Whether a victim that is heavier than that may go on waiting. */
  grant(weight: number): boolean {
    const { memory } = this;
    if (weight > memory.load(WAITING)) {
      memory.store(WAITED, -memory.load(TAKEN));
      memory.store(WAITING, weight);
    }
    return memory.load(WAITED) + memory.load(TAKEN) < PATIENCE * memory.load(WAITING);
  }

  /** Call when an entry has been removed or replaced. */
  forget(weight: number): void {
    if (weight > this.slack && weight >= this.memory.load(WAITING)) this.memory.store(WAITING, 0);
  }

  /** Call when TAKEN has gone back from `taken` to 0. */
  carry(taken: number): void {
    this.memory.store(WAITED, Math.min(MOST_WAITED, this.memory.load(WAITED) + taken));
  }
}

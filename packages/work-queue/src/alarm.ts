/*
 * When the taken part must be walked for a time that `leaseTime` does not foretell: the deadline of a lease that was
 * shortened, or the due time of a postponed item that has yet to move.
 *
 *   ALARM   the earliest such time, and a count of its changes
 *
 * A thread sets the alarm after it has stored the time in the node. So one that reads ALARM and then walks may put what
 * it has found in its place, by a CAS from what it read.
 */
import type { Memory } from '@latchless/core';
import { lowBitsIn, packTime, timeIn } from './deadlines.ts';
import { ALARM, HAS_ALARM } from './layout.ts';

export class Alarm {
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** ALARM, or `undefined` if it has never been set, which is quicker to see. */
  read(): bigint | undefined {
    return this.memory.load(HAS_ALARM) === 0 ? undefined : this.memory.load64(ALARM);
  }

  /** Makes it ring at `time` or before. */
  set(time: number): void {
    const { memory } = this;
    memory.store(HAS_ALARM, 1);
    for (;;) {
      const seen = memory.load64(ALARM);
      if (this.replace(seen, Math.min(time, timeIn(seen)))) return;
    }
  }

  /** Makes it ring at `time`, unless it has been set since it was `seen`. */
  replace(seen: bigint, time: number): boolean {
    return this.memory.compareExchange64(ALARM, seen, packTime(time, lowBitsIn(seen) + 1)) === seen;
  }
}

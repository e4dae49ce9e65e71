/*
 * The signals of a condition. There is no list of waiters: a signal wakes one, but stays until any of them takes it. So
 * no signal is wasted on a waiter that has died or given up.
 *
 *   ISSUED     the number of the last signal                       64 bits each, so they do not wrap
 *   TAKEN      the number of the last one that was taken or skipped
 *   RELEASED   every wait that began before this signal is over
 *   EVENTS     the event count that the waiters sleep on
 *   BEGUN      counts the waits, and may wrap
 *
 * Invariants
 *   C1  A wait notes ISSUED while it still holds the lock, and takes only later signals. So none is missed, and a
 *       newcomer cannot take one that was meant for an earlier waiter.
 *   C2  Before TAKEN skips a signal, RELEASED is raised to it. That ends every wait that could have taken it.
 *   C3  The sleeper that a signal wakes can take it, unless its wait began during that very call. The call then sees
 *       BEGUN change, and wakes them all.
 */
import { EventCount, FIXED_START, type Memory } from '@latchless/core';

const ISSUED = FIXED_START;
const TAKEN = FIXED_START + 2;
const RELEASED = FIXED_START + 4;
const EVENTS = FIXED_START + 6;
const BEGUN = FIXED_START + 7;
export const SIGNAL_WORDS = 8;

export class Signals {
  /** Its async waiters are served in order, since a signal that an earlier one cannot take is too old for the rest. */
  readonly events: EventCount;
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
    this.events = new EventCount(memory, EVENTS, true);
  }

  latest(): bigint {
    return this.memory.load64(ISSUED);
  }

  /** Gives what a wait that begins now passes to `take`. */
  begin(): bigint {
    const start = this.latest();
    this.memory.add(BEGUN, 1);
    return start;
  }

  send(toAll: boolean): void {
    const begun = this.memory.load(BEGUN);
    const signal = this.memory.add64(ISSUED, 1n) + 1n;
    if (toAll) this.releaseUpTo(signal);
    if (toAll || !this.wakeOne(signal, begun)) this.events.signal();
  }

  /** Whether the wait that began at `start` is over, by taking a signal if need be. */
  take(start: bigint): boolean {
    const { memory } = this;
    for (;;) {
      const taken = memory.load64(TAKEN);
      if (memory.load64(RELEASED) > start) return true;
      const next = (taken > start ? taken : start) + 1n;
      if (next > memory.load64(ISSUED)) return false;
      if (taken < start) this.releaseUpTo(start);
      if (memory.compareExchange64(TAKEN, taken, next) === taken) return true;
    }
  }

  /** False if it has woken nobody, or perhaps only a waiter that came too late for `signal` (C3). */
  private wakeOne(signal: bigint, begun: number): boolean {
    const { memory } = this;
    if ((memory.load(EVENTS) & 1) === 0 || memory.notify(EVENTS, 1) === 0) return false;
    return memory.load(BEGUN) === begun || memory.load64(TAKEN) >= signal;
  }

  private releaseUpTo(signal: bigint): void {
    for (let seen = this.memory.load64(RELEASED); seen < signal; ) {
      const found = this.memory.compareExchange64(RELEASED, seen, signal);
      seen = found === seen ? signal : found;
    }
  }
}

/*
 * When leases run out, in a queue that has a `leaseTime`. There are no timers: any call on the queue ends those that
 * are overdue.
 *
 *   DEADLINE   the time in milliseconds (43 bits), and 20 bits of the turn that it is for
 *   CLOCK      the latest deadline at which a lease has been revoked
 *
 * Invariants
 *   D1  A turn gets its deadline once, after it was claimed: from its holder, or from a thread that finds it without
 *       one. So a lease that a walk has missed lasts at least `leaseTime` from the start of that walk.
 *   D2  A thread raises CLOCK to a lease's deadline before it revokes the lease, and `now` is never behind CLOCK. So a
 *       holder that puts its node in a hazard and then finds time left has protected it. A holder that finds none never
 *       accesses the node, whose address may be another item's by then.
 */
import type { Memory } from '@latchless/core';
import { processTime } from '@latchless/core/waiting';
import { CLOCK, DEADLINE, STATE } from './layout.ts';
import { PHASE_BITS } from './state.ts';

/** The deadline of a turn that is over. */
export const PAST = 0;

const TURN_BITS = 20n;
const TURN_MASK = 0xfffff;
const END_OF_TIME = 0x7ffffffffff;

export class Deadlines {
  readonly leaseTime: number;
  /** No lease runs out before this, as far as this thread's last walk could tell. */
  nextExpiry: number = PAST;
  private readonly memory: Memory;

  constructor(memory: Memory, leaseTime: number) {
    this.memory = memory;
    this.leaseTime = leaseTime;
  }

  now(): number {
    return Math.max(processTime(), Number(this.memory.load64(CLOCK)));
  }

  /** The deadline of a claimed turn of a protected node. Sets it if nobody has yet. */
  of(node: number, turn: number): number {
    const { memory } = this;
    const tag = BigInt((turn >> PHASE_BITS) & TURN_MASK);
    for (;;) {
      const seen = memory.load64(node + DEADLINE);
      if (seen !== 0n && (seen & BigInt(TURN_MASK)) === tag) return Number(seen >> TURN_BITS);
      if (memory.load(node + STATE) !== turn) return PAST;
      const deadline = Math.min(Math.ceil(this.now() + this.leaseTime), END_OF_TIME);
      if (memory.compareExchange64(node + DEADLINE, seen, (BigInt(deadline) << TURN_BITS) | tag) === seen)
        return deadline;
    }
  }

  /** Makes `now` at least `deadline` in every thread, however their own clocks differ. */
  raiseClock(deadline: number): void {
    for (let clock = this.memory.load64(CLOCK); clock < deadline; clock = this.memory.load64(CLOCK)) {
      this.memory.compareExchange64(CLOCK, clock, BigInt(deadline));
    }
  }
}

/*
 * When leases run out, and why they ended. There are no timers: any call on the queue ends those that are overdue.
 *
 *   DEADLINE   a time in milliseconds (43 bits), 18 bits of the turn that it is for, and a verdict (2 bits)
 *   CLOCK      the latest deadline at which a lease has been revoked
 *
 * While the verdict is RUNNING, the time is the lease's deadline. After any other, it is when the item is due again, or
 * AT_ONCE.
 *
 * Invariants
 *   D1  A turn gets its first deadline after it was claimed: from its holder, or from a thread that finds it without
 *       one. So a lease that a walk has missed lasts at least `leaseTime` from the start of that walk, unless its holder
 *       has shortened it and set the alarm. With no `leaseTime`, a DEADLINE that has never been needed stays 0.
 *   D2  A thread raises CLOCK to a lease's deadline before it revokes the lease, and `now` is never behind CLOCK. So a
 *       holder that puts its node in a hazard and then finds time left has protected it. A holder that finds none never
 *       accesses the node, whose address may be another item's by then.
 *   D3  Extending a lease, revoking it and postponing its item are each a CAS of DEADLINE from RUNNING, so they exclude
 *       each other. Any thread then changes STATE as the verdict says, unless the holder has changed it first.
 */
import type { Memory } from '@latchless/core';
import { processTime } from '@latchless/core/waiting';
import { CLOCK, DEADLINE, STATE } from './layout.ts';
import { isFirstTurn, TURN_SHIFT } from './state.ts';

/** The deadline of a turn that is over. */
export const PAST = 0;
/** The due time of an item that has no delay. */
export const AT_ONCE = 0;

export const RUNNING = 0;
/** The lease ran out, or its holder has postponed the item. */
export const UNFINISHED = 1;
export const HOLDER_EXITED = 2;
/** Its holder has exited, and the lease does not count as an attempt. */
export const SPARED = 3;

const LOW_BITS = 20n;
const LOW_MASK = 0xfffff;
const VERDICT_MASK = 3;
/** Stands for `Infinity`. */
const END_OF_TIME = 0x7ffffffffff;

/** A time with 20 more bits, in one word. */
export function packTime(time: number, low: number): bigint {
  return (BigInt(Math.min(time, END_OF_TIME)) << LOW_BITS) | BigInt(low & LOW_MASK);
}

export function timeIn(word: bigint): number {
  const time = Number(word >> LOW_BITS);
  return time === END_OF_TIME ? Infinity : time;
}

export function lowBitsIn(word: bigint): number {
  return Number(word & BigInt(LOW_MASK));
}

export function verdictIn(word: bigint): number {
  return lowBitsIn(word) & VERDICT_MASK;
}

/** The time that lies a number of milliseconds after `start`, as it can be stored. */
export function timeAfter(start: number, milliseconds: number): number {
  return milliseconds === Infinity ? Infinity : Math.min(Math.ceil(start + milliseconds), END_OF_TIME - 1);
}

function tagOf(turn: number): number {
  return ((turn >> TURN_SHIFT) << 2) & LOW_MASK;
}

export class Deadlines {
  readonly leaseTime: number;
  private readonly memory: Memory;

  constructor(memory: Memory, leaseTime: number) {
    this.memory = memory;
    this.leaseTime = leaseTime;
  }

  now(): number {
    return Math.max(processTime(), Number(this.memory.load64(CLOCK)));
  }

  /** The deadline of a turn that this thread has just claimed. */
  start(node: number, turn: number): number {
    if (this.leaseTime === Infinity && isFirstTurn(turn)) return Infinity;
    return this.deadlineOf(node, turn);
  }

  /** The deadline of a claimed turn of a protected node. */
  deadlineOf(node: number, turn: number): number {
    const word = this.read(node, turn);
    if (word === undefined || verdictIn(word) !== RUNNING) return PAST;
    return word === 0n ? Infinity : timeIn(word);
  }

  /** DEADLINE for such a turn, which gets one if it needs one (D1). It may be `undefined` once the turn is over. */
  read(node: number, turn: number): bigint | undefined {
    const { memory, leaseTime } = this;
    for (;;) {
      const seen = memory.load64(node + DEADLINE);
      if (seen === 0n ? leaseTime === Infinity : (lowBitsIn(seen) & ~VERDICT_MASK) === tagOf(turn)) return seen;
      if (memory.load(node + STATE) !== turn) return undefined;
      const word = packTime(timeAfter(this.now(), leaseTime), tagOf(turn));
      if (memory.compareExchange64(node + DEADLINE, seen, word) === seen) return word;
    }
  }

  /** Replaces the RUNNING word that `read` gave (D3). */
  replace(node: number, turn: number, seen: bigint, time: number, verdict: number): boolean {
    return this.memory.compareExchange64(node + DEADLINE, seen, packTime(time, tagOf(turn) | verdict)) === seen;
  }

  /** Makes `now` at least `deadline` in every thread, however their own clocks differ. */
  raiseClock(deadline: number): void {
    for (let clock = this.memory.load64(CLOCK); clock < deadline; clock = this.memory.load64(CLOCK)) {
      this.memory.compareExchange64(CLOCK, clock, BigInt(deadline));
    }
  }
}

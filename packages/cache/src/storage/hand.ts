/*
 * The sweep's position in the table, like the hand of a CLOCK cache, and the soonest time at which anything can expire.
 * A value that may be given stale expires, in this sense, when that time is up too.
 *
 *   HAND      llllllll lllbbbbb ssssssss ssssssss   lap l has 2^b steps, of which s are done
 *   SOONEST   two 64-bit notes, for even and odd laps: the lap, and a time in 48 bits
 *
 * A step is a range of hashes. They are taken in bit-reversed order, so that a half-swept table is evenly full.
 *
 * Invariants
 *   E1  HAND moves past a step only after that step has been swept, so a lap visits every entry that stays.
 *   E2  A writer notes an expiry after publishing it, and a sweeper before moving HAND. Each uses the lap of that
 *       moment.
 *   E3  So at rest, no entry expires before the sooner of this lap's note and the last one's.
 */
import type { Memory } from '@latchless/core';
import { ANY_EXPIRY, HAND, SOONEST } from '../layout.ts';

const STEP = 0xffff;
const BITS_SHIFT = 16;
export const MOST_BITS = 16;
const LAP_SHIFT = 21;
const LAPS = 0x7ff;
const SLOTS_PER_STEP = 16;
/** A lap begins again if the table has doubled more often than this, as it can while it gains only notes. */
const MOST_DOUBLINGS = 4;

const TIME_BITS = 48n;
const LAST_TIME = 0xffffffffffff;

/** A lap over a table of `capacity` has 2 to this power of steps. */
export function bitsFor(capacity: number): number {
  return Math.min(MOST_BITS, Math.max(0, 31 - Math.clz32(capacity / SLOTS_PER_STEP)));
}

/** What the hashes of a step have in their top bits. */
export function prefixOf(step: number): number {
  let prefix = 0;
  for (let rest = step & STEP, bit = 31; rest !== 0; rest >>>= 1, bit--) prefix |= (rest & 1) << bit;
  return prefix;
}

export function bitsOf(position: number): number {
  return (position >>> BITS_SHIFT) & 31;
}

export function lapOf(position: number): number {
  return position >>> LAP_SHIFT;
}

/** Whether the steps of this lap would take too long in a table of `capacity`. */
export function isOutgrown(position: number, capacity: number): boolean {
  return bitsFor(capacity) > bitsOf(position) + MOST_DOUBLINGS;
}

/** Whether the hand has swept every hash between two positions. */
export function hasCircled(from: number, to: number): boolean {
  const laps = (lapOf(to) - lapOf(from)) & LAPS;
  if (laps !== 1) return laps > 1;
  return (from & STEP) === 0 || (bitsOf(to) === bitsOf(from) && (to & STEP) >= (from & STEP));
}

export class Hand {
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  position(): number {
    return this.memory.load(HAND);
  }

  /** Moves on from a step that has been swept, or begins its lap again if that is outgrown; unless another thread has. */
  advance(position: number, capacity: number): void {
    const again = isOutgrown(position, capacity);
    const last = (position & STEP) + 1 === 1 << bitsOf(position);
    const lap = lapOf(position) + (again ? 0 : 1);
    const next = again || last ? (lap << LAP_SHIFT) | (bitsFor(capacity) << BITS_SHIFT) : position + 1;
    this.memory.cas(HAND, position, next);
  }

  /** Whether any entry has ever had an expiry. */
  isTimed(): boolean {
    return this.memory.load(ANY_EXPIRY) !== 0;
  }

  /** Call before publishing an entry that has an expiry. */
  setTimed(): void {
    if (!this.isTimed()) this.memory.store(ANY_EXPIRY, 1);
  }

  /** Records that an entry expires at `expiry`, unless this lap already has a sooner note. */
  note(expiry: number): void {
    const { memory } = this;
    const time = Math.min(LAST_TIME, Math.floor(expiry));
    for (;;) {
      const lap = lapOf(this.position());
      const at = SOONEST + 2 * (lap & 1);
      const note = memory.load64(at);
      if (timeIn(note, lap) <= time) return;
      // If the hand has moved on, `note` may belong to a later lap, and must not be overwritten.
      if (lapOf(this.position()) !== lap) continue;
      if (memory.compareExchange64(at, note, (BigInt(lap + 1) << TIME_BITS) | BigInt(time)) === note) return;
    }
  }

  /** Whether an entry may have expired by `time`. */
  isDue(time: number): boolean {
    const lap = lapOf(this.position());
    const soonest = Math.min(this.noteOf(lap), this.noteOf((lap - 1) & LAPS));
    return soonest <= time || lapOf(this.position()) !== lap;
  }

  private noteOf(lap: number): number {
    return timeIn(this.memory.load64(SOONEST + 2 * (lap & 1)), lap);
  }
}

/** Notes hold the lap plus one, so that a word of zeros is no note. */
function timeIn(note: bigint, lap: number): number {
  return Number(note >> TIME_BITS) === lap + 1 ? Number(BigInt.asUintN(48, note)) : Infinity;
}

/*
 * One value spread over cache lines, so that threads which write at once do not fight over one (after Doug Lea's
 * Striped64).
 *
 *   NEXT_STRIPE   a counter, by which writers choose stripes round-robin
 *   USED          a bit for each stripe that has been chosen; never cleared
 *   stripes       a cache line each
 *
 * Any thread may write any stripe, so a choice is a matter of speed only, and a dead thread leaves nothing taken. An
 * instance chooses at its first write, and again once it has met other writers there often enough.
 *
 * Invariant: a stripe's bit is set before it is first written, so a read visits every write that had finished.
 */
import { type Attachment, basicTuning, createFixed, FIXED_START, LINE, type Memory } from '@latchless/core';

const NEXT_STRIPE = FIXED_START;
const USED = FIXED_START + 1;
/** This many threads can write without contention, at the price of about 1 KiB. */
const STRIPES = 16;

export function createStriped<Details = undefined>(kind: string, details?: Details): Attachment<Details> {
  const attachment = createFixed(kind, (STRIPES + 1) * LINE, details);
  attachment.memory.write(NEXT_STRIPE, basicTuning.counterStart);
  return attachment;
}

/** The position of a stripe. The first half lie two lines apart, because processors fetch lines in pairs. */
function stripeAt(index: number): number {
  return FIXED_START + LINE * (1 + ((2 * index) % STRIPES) + (2 * index >= STRIPES ? 1 : 0));
}

/** The positions of all stripes. */
export function allStripes(): number[] {
  return Array.from({ length: STRIPES }, (_, index) => stripeAt(index));
}

export class Stripes {
  private readonly memory: Memory;
  /** The position of this instance's stripe, or 0 if it is to choose one. */
  private chosen = 0;
  private collisions = 0;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** The position of the stripe to write. */
  own(): number {
    return this.chosen || this.choose();
  }

  /** Notes that another thread has written the stripe too. */
  collided(): void {
    if (++this.collisions >= basicTuning.collisionsPerMove) this.chosen = 0;
  }

  /** The positions of the stripes that may have been written. */
  used(): number[] {
    const positions: number[] = [];
    for (let bits = this.memory.load(USED); bits !== 0; bits &= bits - 1) {
      positions.push(stripeAt(31 - Math.clz32(bits & -bits)));
    }
    return positions;
  }

  /** The positions of all stripes, any of which may be written from now on. */
  useAll(): number[] {
    this.memory.or(USED, (1 << STRIPES) - 1);
    return allStripes();
  }

  private choose(): number {
    const index = this.memory.add(NEXT_STRIPE, 1) & (basicTuning.adderStripes - 1);
    this.memory.or(USED, 1 << index);
    this.collisions = 0;
    this.chosen = stripeAt(index);
    return this.chosen;
  }
}

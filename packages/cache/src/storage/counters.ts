/*
 * Counts, in stripes of two cache lines each, so that threads which only read the cache write to no common line.
 *
 *   stripe   | HITS, carries | MISSES, carries | EVICTIONS, carries | NOTES |
 *
 * A count is a low word, which wraps, and a word of carries, one for each 2^30. The carries only tell how often the low
 * word has wrapped, so the total is right even if a carry is late.
 * The sum of NOTES is about the number of notes in the table (entry.ts). A death can leave it too high.
 */
import { BODY, LINE, type Memory, type Region, type Shield, tuning } from '@latchless/core';
import { COUNTERS } from '../layout.ts';

export type Counter = 0 | 2 | 4;
export const HITS = 0;
export const MISSES = 2;
export const EVICTIONS = 4;
const NOTES = 6;

const CARRY = 0x40000000;
/** Whoever adds one to a count that has all of these bits must `carry`. */
export const BEFORE_CARRY = 0x3fffffff;
/** Processors fetch lines in pairs. */
const STRIPE_WORDS = 2 * LINE;
/** A stripe for each 16 KiB of the region. */
const STRIPE_SHIFT = 12;

function stripesOf(region: Region): number {
  return Math.max(1, Math.min(tuning.counterStripes, region.heap.maxWords >> STRIPE_SHIFT));
}

/** The words to ask for: enough to align the stripes, if there are several. */
export function counterWords(region: Region): number {
  const stripes = stripesOf(region);
  return stripes === 1 ? NOTES + 1 : (stripes + 1) * STRIPE_WORDS;
}

export function createCounters(region: Region, shield: Shield): void {
  const words = counterWords(region);
  const body = shield.allocate(words) + BODY;
  shield.disown();
  region.memory.clear(body, words);
  region.memory.write(COUNTERS, words < LINE ? body : (body + STRIPE_WORDS - 1) & -STRIPE_WORDS);
}

export class Counters {
  /** This thread's stripe. */
  readonly own: number;
  private readonly memory: Memory;
  private readonly first: number;
  private readonly stripes: number;

  constructor(region: Region, owner: number) {
    this.memory = region.memory;
    this.first = this.memory.read(COUNTERS);
    this.stripes = stripesOf(region);
    this.own = this.first + ((owner >>> 0) % this.stripes) * STRIPE_WORDS;
  }

  count(counter: Counter): void {
    if ((this.memory.add(this.own + counter, 1) & BEFORE_CARRY) === BEFORE_CARRY) this.carry(counter);
  }

  carry(counter: Counter): void {
    this.memory.add(this.own + counter + 1, 1);
  }

  total(counter: Counter): number {
    return this.sum((stripe) => {
      const carried = this.memory.load(stripe + counter + 1) * CARRY;
      return carried + ((this.memory.load(stripe + counter) - carried) >>> 0);
    });
  }

  /** Add before a note enters the table, and take away after it has left. */
  addNotes(delta: number): void {
    this.memory.add(this.own + NOTES, delta);
  }

  notes(): number {
    return this.sum((stripe) => this.memory.load(stripe + NOTES)) | 0;
  }

  private sum(part: (stripe: number) => number): number {
    let sum = 0;
    for (let i = 0; i < this.stripes; i++) sum += part(this.first + i * STRIPE_WORDS);
    return sum;
  }
}

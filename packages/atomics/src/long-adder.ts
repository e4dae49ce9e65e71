/*
 * Each stripe (stripes.ts) has a 64-bit and a 32-bit counter, and the sum is that of all of them, modulo 2^64. An add
 * goes to the narrow one if it fits there, which avoids a bigint, and otherwise to the wide one. Nothing moves from
 * one counter to another, so an add is one step and no stopped thread can lose it. A reset takes each counter with an
 * exchange, so every add is either taken or left. Progress: lock-free.
 */
import { Attachment, type Handle, type Memory, openHandle, type Preview, Structure, show } from '@latchless/core';
import { createStriped, Stripes } from './stripes.ts';
import { checkLong } from './wide-cells.ts';

const KIND = 'LongAdder';
const WIDE = 0;
const NARROW = 2;

/** The handle of a {@link LongAdder}. */
export type LongAdderHandle = Handle<'LongAdder'>;

/** A 64-bit sum for many threads that add often and read seldom. It wraps as an {@link AtomicLong} does. */
export class LongAdder extends Structure<LongAdderHandle> {
  readonly #memory: Memory;
  readonly #stripes: Stripes;
  /** What the narrow counter last held. The next CAS expects it, which saves a load. */
  #guess = 0;

  /** Makes a sum of 0 in new shared memory. */
  constructor();
  /** @internal */
  constructor(attached: Attachment);
  constructor(attached?: Attachment) {
    if (attached !== undefined && !(attached instanceof Attachment)) throw new TypeError(`${KIND} takes no arguments`);
    const attachment = attached ?? createStriped(KIND);
    super(attachment);
    this.#memory = attachment.memory;
    this.#stripes = new Stripes(attachment.memory);
  }

  /** The adder behind a handle. */
  static attach(handle: LongAdderHandle): LongAdder {
    return new LongAdder(openHandle(KIND, handle));
  }

  /** Adds a safe integer, or a bigint that fits 64 bits. */
  add(delta: number | bigint): void {
    if (typeof delta === 'number' && (delta | 0) === delta) this.#addSmall(delta | 0);
    else this.#addWide(toLong(delta));
  }

  /** Adds one. */
  increment(): void {
    this.#addSmall(1);
  }

  /** Subtracts one. */
  decrement(): void {
    this.#addSmall(-1);
  }

  /** The sum of every add that has finished, and of any number of those in progress. */
  sum(): bigint {
    return this.#total(false);
  }

  /** Sets the sum to 0. An add in progress is either dropped whole or kept whole. */
  reset(): void {
    this.#total(true);
  }

  /** Takes the sum, leaving 0. An add in progress is either in the result or left for the next one. */
  sumThenReset(): bigint {
    return this.#total(true);
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: this.sum() };
  }

  #addSmall(delta: number): void {
    for (;;) {
      const at = this.#stripes.own() + NARROW;
      const guess = this.#guess;
      const next = (guess + delta) | 0;
      const fits = next === guess + delta;
      const found = fits ? this.#memory.compareExchange(at, guess, next) : this.#memory.load(at);
      if (found === guess) {
        if (fits) this.#guess = next;
        else this.#addWide(BigInt(delta));
        return;
      }
      this.#stripes.collided();
      this.#guess = this.#memory.load(this.#stripes.own() + NARROW);
    }
  }

  #addWide(delta: bigint): void {
    this.#memory.add64(this.#stripes.own() + WIDE, delta);
  }

  #total(take: boolean): bigint {
    const memory = this.#memory;
    let wide = 0n;
    let narrow = 0;
    for (const at of this.#stripes.used()) {
      wide += take ? memory.exchange64(at + WIDE, 0n) : memory.load64(at + WIDE);
      narrow += take ? memory.exchange(at + NARROW, 0) : memory.load(at + NARROW);
    }
    return BigInt.asIntN(64, wide + BigInt(narrow));
  }
}

function toLong(delta: number | bigint): bigint {
  if (typeof delta === 'bigint') return checkLong('The delta', delta);
  if (Number.isSafeInteger(delta)) return BigInt(delta);
  const message = `The delta must be a safe integer or a bigint, not ${show(delta)}`;
  throw typeof delta === 'number' ? new RangeError(message) : new TypeError(message);
}

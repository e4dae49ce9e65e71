import { type Handle, openHandle, type Preview, Structure } from '@latchless/core';
import { type Builtins, Fold } from './fold.ts';
import { DoubleCells } from './wide-cells.ts';

const KIND = 'DoubleAdder';
const SUM: Builtins<number> = { sum: (a, b) => a + b };

/** The handle of a {@link DoubleAdder}. */
export type DoubleAdderHandle = Handle<'DoubleAdder'>;

/** A sum of numbers for many threads that add often and read seldom. Its rounding depends on the order of the adds. */
export class DoubleAdder extends Structure<DoubleAdderHandle> {
  readonly #fold: Fold<number>;

  /** Makes a sum of 0 in new shared memory. */
  constructor();
  /** @internal */
  constructor(attached: Fold<number>);
  constructor(attached?: Fold<number>) {
    if (attached !== undefined && !(attached instanceof Fold)) throw new TypeError(`${KIND} takes no arguments`);
    const fold = attached ?? Fold.of(KIND, DoubleCells, SUM, 'sum', 0);
    super(fold.attachment);
    this.#fold = fold;
  }

  /** The adder behind a handle. */
  static attach(handle: DoubleAdderHandle): DoubleAdder {
    return new DoubleAdder(new Fold(openHandle(KIND, handle), DoubleCells, SUM));
  }

  /** Adds `delta`. */
  add(delta: number): void {
    this.#fold.accumulate(delta);
  }

  /** Adds one. */
  increment(): void {
    this.#fold.accumulate(1);
  }

  /** Subtracts one. */
  decrement(): void {
    this.#fold.accumulate(-1);
  }

  /** The sum of every add that has finished, and of any number of those in progress. */
  sum(): number {
    return this.#fold.get();
  }

  /** Sets the sum to 0. An add in progress is either dropped whole or kept whole. */
  reset(): void {
    this.#fold.reset();
  }

  /** Takes the sum, leaving 0. An add in progress is either in the result or left for the next one. */
  sumThenReset(): number {
    return this.#fold.getThenReset();
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: this.sum() };
  }
}

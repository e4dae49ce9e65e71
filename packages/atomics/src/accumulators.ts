import { type Handle, openHandle, type Preview, Structure } from '@latchless/core';
import { type Accumulation, type Builtins, Fold } from './fold.ts';
import { DoubleCells, LongCells } from './wide-cells.ts';

// biome-ignore lint/complexity/useMathMinMax: Math.min and Math.max refuse bigints.
const LONGS: Builtins<bigint> = { min: (a, b) => (b < a ? b : a), max: (a, b) => (b > a ? b : a) };
const DOUBLES: Builtins<number> = { min: (a, b) => Math.min(a, b), max: (a, b) => Math.max(a, b) };

/** A running minimum, maximum or other fold, for many threads that write often and read seldom. */
export abstract class Accumulator<V, H extends Handle = Handle> extends Structure<H> {
  readonly #fold: Fold<V>;

  /** @internal */
  constructor(fold: Fold<V>) {
    super(fold.attachment);
    this.#fold = fold;
  }

  /** Combines `value` into the result. */
  accumulate(value: V): void {
    this.#fold.accumulate(value);
  }

  /** The result of every `accumulate` that has finished, and of any number of those in progress. */
  get(): V {
    return this.#fold.get();
  }

  /** Goes back to the identity. A value on its way in is either dropped or kept. */
  reset(): void {
    this.#fold.reset();
  }

  /** Takes the result, leaving the identity. A value on its way in is either in the result or left for the next one. */
  getThenReset(): V {
    return this.#fold.getThenReset();
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: this.get() };
  }
}

/** The handle of a {@link LongAccumulator}. */
export type LongAccumulatorHandle = Handle<'LongAccumulator'>;

/** An {@link Accumulator} of bigints that fit 64 bits. */
export class LongAccumulator extends Accumulator<bigint, LongAccumulatorHandle> {
  /** Makes one in new shared memory. Combining `identity` with a result must leave the result as it is. */
  constructor(accumulator: Accumulation<bigint>, identity: bigint) {
    super(Fold.of('LongAccumulator', LongCells, LONGS, accumulator, identity));
  }

  /** The accumulator behind a handle. A function must be passed again. */
  static attach(handle: LongAccumulatorHandle, accumulator?: Accumulation<bigint>): LongAccumulator {
    const fold = new Fold<bigint>(openHandle('LongAccumulator', handle), LongCells, LONGS, accumulator);
    return new LongAccumulator(fold as never, 0n);
  }
}

/** The handle of a {@link DoubleAccumulator}. */
export type DoubleAccumulatorHandle = Handle<'DoubleAccumulator'>;

/** An {@link Accumulator} of numbers. `'min'` and `'max'` are `Math.min` and `Math.max`, so a `NaN` stays. */
export class DoubleAccumulator extends Accumulator<number, DoubleAccumulatorHandle> {
  /** Makes one in new shared memory. Combining `identity` with a result must leave the result as it is. */
  constructor(accumulator: Accumulation<number>, identity: number) {
    super(Fold.of('DoubleAccumulator', DoubleCells, DOUBLES, accumulator, identity));
  }

  /** The accumulator behind a handle. A function must be passed again. */
  static attach(handle: DoubleAccumulatorHandle, accumulator?: Accumulation<number>): DoubleAccumulator {
    const fold = new Fold<number>(openHandle('DoubleAccumulator', handle), DoubleCells, DOUBLES, accumulator);
    return new DoubleAccumulator(fold as never, 0);
  }
}

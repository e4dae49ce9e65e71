import type { Handle } from '@latchless/core';
import { AtomicNumber, AtomicValue } from './atomic-value.ts';
import { attachScalar, scalarPlace } from './open.ts';
import { DoubleCells, LongCells } from './wide-cells.ts';
import { BooleanCells, IntegerCells } from './word-cells.ts';

/** The handle of an {@link AtomicBoolean}. */
export type AtomicBooleanHandle = Handle<'AtomicBoolean'>;

/** A boolean that threads share. */
export class AtomicBoolean extends AtomicValue<boolean, AtomicBooleanHandle> {
  /** Makes one in new shared memory. */
  constructor(initial = false) {
    super(scalarPlace('AtomicBoolean', BooleanCells, initial));
  }

  /** The variable behind a handle. */
  static attach(handle: AtomicBooleanHandle): AtomicBoolean {
    return new AtomicBoolean(attachScalar('AtomicBoolean', BooleanCells, handle));
  }
}

/** The handle of an {@link AtomicInteger}. */
export type AtomicIntegerHandle = Handle<'AtomicInteger'>;

/** A 32-bit integer that threads share. Its own arithmetic wraps; an argument that does not fit is a `RangeError`. */
export class AtomicInteger extends AtomicNumber<number, AtomicIntegerHandle> {
  // The overrides below do what the inherited methods do. They exist so that their calls stay monomorphic.
  readonly #cells: IntegerCells;
  readonly #at: number;

  /** Makes one in new shared memory. */
  constructor(initial = 0) {
    const place = scalarPlace('AtomicInteger', IntegerCells, initial);
    super(place);
    this.#cells = place.cells;
    this.#at = place.at;
  }

  /** The variable behind a handle. */
  static attach(handle: AtomicIntegerHandle): AtomicInteger {
    return new AtomicInteger(attachScalar('AtomicInteger', IntegerCells, handle));
  }

  /** @internal */
  override get(): number {
    return this.#cells.get(this.#at);
  }

  /** @internal */
  override set(value: number): void {
    this.#cells.set(this.#at, value);
  }

  /** @internal */
  override compareAndSet(expected: number, value: number): boolean {
    return this.#cells.compareAndSet(this.#at, expected, value);
  }

  /** @internal */
  override incrementAndGet(): number {
    return this.#cells.step(this.#at, 1, true);
  }
}

/** The handle of an {@link AtomicLong}. */
export type AtomicLongHandle = Handle<'AtomicLong'>;

/** A 64-bit integer, as a bigint, that threads share. It wraps and refuses as {@link AtomicInteger} does. */
export class AtomicLong extends AtomicNumber<bigint, AtomicLongHandle> {
  /** Makes one in new shared memory. */
  constructor(initial = 0n) {
    super(scalarPlace('AtomicLong', LongCells, initial));
  }

  /** The variable behind a handle. */
  static attach(handle: AtomicLongHandle): AtomicLong {
    return new AtomicLong(attachScalar('AtomicLong', LongCells, handle));
  }
}

/** The handle of an {@link AtomicDouble}. */
export type AtomicDoubleHandle = Handle<'AtomicDouble'>;

/** A number that threads share. In comparisons `NaN` equals `NaN`, and 0 equals -0. */
export class AtomicDouble extends AtomicNumber<number, AtomicDoubleHandle> {
  /** Makes one in new shared memory. */
  constructor(initial = 0) {
    super(scalarPlace('AtomicDouble', DoubleCells, initial));
  }

  /** The variable behind a handle. */
  static attach(handle: AtomicDoubleHandle): AtomicDouble {
    return new AtomicDouble(attachScalar('AtomicDouble', DoubleCells, handle));
  }
}

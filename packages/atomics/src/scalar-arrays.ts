import type { Handle } from '@latchless/core';
import { AtomicNumberArray } from './atomic-array.ts';
import { attachScalarRow, scalarRow } from './row.ts';
import { LongCells } from './wide-cells.ts';
import { IntegerCells } from './word-cells.ts';

/** The handle of an {@link AtomicIntegerArray}. */
export type AtomicIntegerArrayHandle = Handle<'AtomicIntegerArray'>;

/** A fixed number of 32-bit integers that threads share, each like an {@link AtomicInteger}. */
export class AtomicIntegerArray extends AtomicNumberArray<number, AtomicIntegerArrayHandle> {
  /** Makes an array of so many zeros, or of the given items, in new shared memory. */
  constructor(lengthOrItems: number | Iterable<number>) {
    super(scalarRow('AtomicIntegerArray', IntegerCells, 1, lengthOrItems));
  }

  /** The array behind a handle. */
  static attach(handle: AtomicIntegerArrayHandle): AtomicIntegerArray {
    return new AtomicIntegerArray(attachScalarRow('AtomicIntegerArray', IntegerCells, 1, handle));
  }
}

/** The handle of an {@link AtomicLongArray}. */
export type AtomicLongArrayHandle = Handle<'AtomicLongArray'>;

/** A fixed number of 64-bit integers that threads share, each like an {@link AtomicLong}. */
export class AtomicLongArray extends AtomicNumberArray<bigint, AtomicLongArrayHandle> {
  /** Makes an array of so many zeros, or of the given items, in new shared memory. */
  constructor(lengthOrItems: number | Iterable<bigint>) {
    super(scalarRow('AtomicLongArray', LongCells, 2, lengthOrItems));
  }

  /** The array behind a handle. */
  static attach(handle: AtomicLongArrayHandle): AtomicLongArray {
    return new AtomicLongArray(attachScalarRow('AtomicLongArray', LongCells, 2, handle));
  }
}

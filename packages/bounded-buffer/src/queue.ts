import type { Encoded, MemoryStats } from '@latchless/core';
import type { Feed, WaitWord } from '@latchless/core/waiting';

/** Items on their way in or out. The numbers in a typed array need no encoding: it matches the queue's codec. */
export type Batch = Encoded[] | Int32Array | Uint32Array | Float32Array | Float64Array;

/** What a buffer needs from its algorithm. Nothing here waits or runs user code. */
export interface Queue extends Feed {
  readonly capacity: number;
  readonly notFull: WaitWord;
  /** Whether an offer has ever failed because the queue is closed. It never turns false again. */
  readonly refused: boolean;
  offer(encoded: Encoded): boolean;
  /** Adds, in one step, the first items of `batch` that fit within the capacity. Gives their number. */
  offerBatch(batch: Batch): number;
  /** Moves, in one step, from 1 to `max` items into `batch` from index `from` on. Gives their number: 0 if empty. */
  pollBatch(batch: Batch, from: number, max: number): number;
  /** From 1 to `max` of the oldest items, which stay. None if empty. */
  oldest(max: number): Encoded[];
  /** Throws `OutOfMemoryError` if `encoded` would not fit even in an empty region. */
  checkFits(encoded: Encoded): void;
  close(): void;
  stats(): MemoryStats;
}

/** The error of a capacity that `maxBytes` could never hold. */
export function capacityTooLarge(capacity: number, maxBytes: number): RangeError {
  return new RangeError(`A capacity of ${capacity} does not fit in maxBytes (${maxBytes}): lower it or raise maxBytes`);
}

import type { Encoded, MemoryStats } from '@latchless/core';
import type { WaitWord } from '@latchless/core/waiting';

/** Items on their way in or out. A typed array holds only values of the queue's codec, which are their own encoded values. */
export type Run = Encoded[] | Int32Array | Uint32Array | Float32Array | Float64Array;

/** What a buffer needs from its algorithm. Nothing here waits or runs user code. */
export interface Queue {
  readonly capacity: number;
  readonly notEmpty: WaitWord;
  readonly notFull: WaitWord;
  /** Set for good once an offer has failed because the queue is closed. */
  readonly refused: boolean;
  /** Set for good once a poll has found the queue closed and empty. */
  readonly exhausted: boolean;
  offer(encoded: Encoded): boolean;
  /** Adds, in one step, the first items of `run` that there is room for. Gives their number. */
  offerRun(run: Run): number;
  poll(): Encoded | undefined;
  /** Moves, in one step, from 1 to `max` items into `run` from index `from` on. Gives their number: 0 if empty. */
  pollRun(run: Run, from: number, max: number): number;
  /** From 1 to `max` of the oldest items, which stay. None if empty. */
  oldest(max: number): Encoded[];
  /** Throws `OutOfMemoryError` if no amount of waiting would make room for `encoded`. */
  checkFits(encoded: Encoded): void;
  size(): number;
  close(): void;
  isClosed(): boolean;
  stats(): MemoryStats;
}

/** The error of a capacity that `maxBytes` could never hold. */
export function capacityTooLarge(capacity: number, maxBytes: number): RangeError {
  return new RangeError(`A capacity of ${capacity} does not fit in maxBytes (${maxBytes}): lower it or raise maxBytes`);
}

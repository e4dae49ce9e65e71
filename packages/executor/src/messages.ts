/*
 * What requests and replies hold. Both are lists of encoded values.
 *
 *   request   | name | attempt | input … |
 *   reply     | milliseconds | outcome … |       an outcome for each task that has begun; only the last can be an error
 *
 * An input or a result is a structured value, or an empty list for `undefined`. An error is a list of one.
 */
import { type Coder, coderOf, type Encoded, type Memory, type OutOfMemoryError, regionFull } from '@latchless/core';
import { encodeThrown, serialize } from '@latchless/core/encoding';
import { decodeError } from './errors.ts';

export const NAME = 0;
export const ATTEMPT = 1;
export const FIRST_INPUT = 2;

export const ELAPSED = 0;
export const FIRST_OUTCOME = 1;

/** A batch is sized to take this many milliseconds: long beside its own costs, and short enough to share out evenly. */
export const BATCH_TIME = 0.5;

/** 64 KiB. A longer batch would save nothing. */
const MOST_BATCH_WORDS = 0x4000;

const UNDEFINED: Encoded = [];
const IF_SHARED = "a task's input cannot hold shared memory or a structure; pass it in `state`";

export class Messages {
  /** A request or a reply gets no further value once it has this many words. */
  readonly batchWords: number;
  private readonly memory: Memory;
  private readonly coder: Coder;
  private readonly maxBytes: number;

  constructor(memory: Memory) {
    this.memory = memory;
    this.coder = coderOf('value', undefined).within(memory);
    this.maxBytes = memory.buffer.maxByteLength;
    this.batchWords = Math.min(MOST_BATCH_WORDS, this.maxBytes >>> 8);
  }

  /** A private copy. It throws for shared memory, whose copy would not be the same thing. */
  encodeUnshared(value: unknown): Encoded {
    if (typeof value === 'object' && value !== null) return serialize(value, false, this.maxBytes, IF_SHARED);
    return value === undefined ? UNDEFINED : this.coder.encode(value);
  }

  /** With `borrow`, it must be stored or copied before any user code runs. */
  encodeResult(value: unknown, borrow: boolean): Encoded {
    if (value === undefined) return UNDEFINED;
    return borrow ? this.coder.borrow(value) : this.coder.encode(value);
  }

  /** Never throws. It is cut short if it would not fit in the reserve of a full executor. */
  encodeError(thrown: unknown): Encoded {
    return [encodeThrown(thrown, this.maxBytes >>> 4)];
  }

  /** An input, a result, or what to throw. */
  decode(encoded: Encoded): unknown {
    if (!Array.isArray(encoded)) return this.coder.decode(encoded);
    return encoded.length === 0 ? undefined : decodeError(encoded[0]);
  }

  noRoomForResult(name: string): OutOfMemoryError {
    return regionFull(this.memory, `the result of the task ${JSON.stringify(name)}`);
  }
}

export function isError(outcome: Encoded): boolean {
  return Array.isArray(outcome) && outcome.length !== 0;
}

import { type Encoded, OutOfMemoryError } from '@latchless/core';
import { decodeThrown, encodeThrown, Serialized } from '@latchless/core/encoding';
import * as errors from '@latchless/core/errors';

/** An encoded error in a form that `postMessage` keeps. */
export interface PackedError {
  readonly words: Int32Array;
  readonly flags: number;
  readonly parts: readonly Encoded[];
}

/** For `postMessage`, which would drop an error's name and `code`, and refuse much of what can be thrown. */
export function packError(thrown: unknown): PackedError {
  const { storage, start, count, flags, parts } = encodeThrown(thrown, Infinity) as Serialized;
  return { words: storage.words.slice(start, start + count), flags, parts };
}

export function unpackError({ words, flags, parts }: PackedError): unknown {
  return decodeError(new Serialized(words.length, flags, parts).fill(words, 0));
}

/** As `decodeThrown`, but one of this library's errors gets its class back. */
export function decodeError(encoded: Encoded): unknown {
  const thrown = decodeThrown(encoded);
  const code = thrown instanceof Error ? errors.errorCode(thrown) : undefined;
  if (code === undefined) return thrown;
  const { name } = thrown as Error;
  const type: unknown = name === 'OutOfMemoryError' ? OutOfMemoryError : Reflect.get(errors, name);
  const isClass = typeof type === 'function' && type.prototype instanceof errors.LatchlessError;
  return isClass ? Object.setPrototypeOf(thrown, type.prototype) : thrown;
}

export function closedError(): errors.ClosedError {
  return new errors.ClosedError('The executor is closed, and takes no more tasks');
}

const WHY_LAST = {
  usedUp: 'maxAttempts allows no more',
  targeted: 'runOnAll, unlike run, does not try again',
  cancelled: 'the task that forked it is cancelled',
};

/** The attempt after which a task is given up. */
export interface LastAttempt {
  readonly name: string;
  readonly attempt: number;
  readonly why: keyof typeof WHY_LAST;
}

export function workerDied(last: LastAttempt, cause?: unknown): errors.WorkerDiedError {
  const options = cause === undefined ? undefined : { cause };
  return new errors.WorkerDiedError(`The worker exited ${during(last)}`, options);
}

export function leaseRanOut(last: LastAttempt, leaseTime: number): errors.WorkerDiedError {
  return new errors.WorkerDiedError(`The leaseTime of ${leaseTime} ms ran out ${during(last)}`);
}

/** By the messages of V8, JavaScriptCore and SpiderMonkey. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /^(Maximum call stack size exceeded|too much recursion)/.test(error.message);
}

function during({ name, attempt, why }: LastAttempt): string {
  return `in attempt ${attempt} of the task ${JSON.stringify(name)}, and ${WHY_LAST[why]}`;
}

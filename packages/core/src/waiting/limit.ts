/* When a wait gives up. */
import { checkOptions } from '../base/arguments.ts';
import { TimeoutError } from '../base/errors.ts';
import { show } from '../base/show.ts';
import { requireBlocking } from './blocking.ts';

/** The options of a call that blocks its thread. */
export interface WaitOptions {
  /** Milliseconds after which the call throws a `TimeoutError`, having had no effect. 0 tries once. Default: no limit. */
  readonly timeout?: number | undefined;
}

/** The options of a call that waits without blocking its thread. */
export interface AsyncWaitOptions extends WaitOptions {
  /** Aborting it rejects the call with the signal's `reason`, and the call has had no effect. */
  readonly signal?: AbortSignal | undefined;
}

/** Checked options, with the clock started. */
export interface Limit {
  readonly timeout: number;
  /** On the clock of `performance.now()`. */
  readonly deadline: number;
  readonly signal: AbortSignal | undefined;
}

/** The longest sleep, in milliseconds: short enough to ride out a lost wake-up, long enough to cost nothing. */
export const SLICE = 100;

export const NO_LIMIT: Limit = { timeout: Infinity, deadline: Infinity, signal: undefined };

/** Checks the options of the blocking method `call`, and that this thread may block, unless the timeout is 0. */
export function blockingLimit(call: string, options: WaitOptions | undefined, instead?: string): Limit {
  const limit = options === undefined ? NO_LIMIT : limitOf(checkOptions(call, options, ['timeout']).timeout, undefined);
  if (limit.timeout !== 0) requireBlocking(call, instead);
  return limit;
}

/** Checks the options of the async method `call`, and throws the reason of a signal that is already aborted. */
export function asyncLimit(call: string, options: AsyncWaitOptions | undefined): Limit {
  if (options === undefined) return NO_LIMIT;
  const { timeout, signal } = checkOptions(call, options, ['timeout', 'signal']);
  if (signal !== undefined && (typeof signal?.aborted !== 'boolean' || typeof signal.addEventListener !== 'function')) {
    throw new TypeError(`signal must be an AbortSignal, not ${show(signal)}`);
  }
  const limit = limitOf(timeout, signal);
  if (signal?.aborted) throw signal.reason;
  return limit;
}

/** Milliseconds until the deadline. */
export function timeLeft(limit: Limit): number {
  return limit.deadline === Infinity ? Infinity : limit.deadline - performance.now();
}

export function timedOut(call: string, limit: Limit): TimeoutError {
  return new TimeoutError(`${call} timed out after ${limit.timeout} ms`);
}

function limitOf(timeout: unknown, signal: AbortSignal | undefined): Limit {
  if (timeout === undefined) return { timeout: Infinity, deadline: Infinity, signal };
  if (typeof timeout === 'number' && timeout >= 0) return { timeout, deadline: performance.now() + timeout, signal };
  const message = `timeout must be a number of milliseconds from 0 up, not ${show(timeout)}`;
  throw typeof timeout === 'number' ? new RangeError(message) : new TypeError(message);
}

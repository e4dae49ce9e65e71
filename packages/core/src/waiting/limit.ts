/* When a wait gives up. */
import { checkOptions } from '../base/arguments.ts';
import { now } from '../base/clock.ts';
import { TimeoutError } from '../base/errors.ts';
import { show } from '../base/show.ts';
import { requireBlocking } from './blocking.ts';

/** The options of a call that blocks its thread. */
export interface WaitOptions {
  /**
   * Milliseconds after which the call throws a `TimeoutError`, having had no effect. 0 or less tries once. Default: no
   * limit.
   */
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
  /** On the clock of `now()`. */
  readonly deadline: number;
  readonly signal: AbortSignal | undefined;
  /** Given a function that rejects the wait, as a signal would, if an async call has to wait. */
  readonly onWait?: (cancel: (reason: unknown) => void) => void;
}

/** The longest sleep, in milliseconds: short enough to ride out a lost wake-up, long enough to cost nothing. */
export const SLICE = 100;

export const NO_LIMIT: Limit = { timeout: Infinity, deadline: Infinity, signal: undefined };

/** Checks the options of the blocking method `call`, and that this thread may block, unless the timeout is 0. */
export function blockingLimit(call: string, options: WaitOptions | undefined, instead?: string): Limit {
  const limit = options === undefined ? NO_LIMIT : limitOf(checkOptions(call, options, ['timeout']).timeout);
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
  return limit.deadline === Infinity ? Infinity : limit.deadline - now();
}

export function timedOut(call: string, limit: Limit): TimeoutError {
  return new TimeoutError(`${call} timed out after ${limit.timeout} ms`);
}

/** A limit that starts now. A negative timeout is a deadline that has passed, and so the same as 0. */
export function limitOf(given: unknown = Infinity, signal?: AbortSignal): Limit {
  if (typeof given === 'number' && !Number.isNaN(given)) {
    const timeout = Math.max(given, 0);
    return { timeout, deadline: timeout === Infinity ? timeout : now() + timeout, signal };
  }
  const message = `timeout must be a number of milliseconds, not ${show(given)}`;
  throw typeof given === 'number' ? new RangeError(message) : new TypeError(message);
}

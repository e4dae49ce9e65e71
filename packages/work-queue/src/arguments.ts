/* Checks of the times and keys that users give to a work queue. */
import { checkOptions, type Encoded, show } from '@latchless/core';
import { checkTime } from '@latchless/core/internals';

/** The options of a call that can make an item wait. */
export interface DelayOptions {
  /** The milliseconds after which the item joins the back of the queue. 0 or less is no delay. */
  readonly delay?: number | undefined;
}

export function checkDelay(delay: unknown): number | undefined {
  return delay === undefined ? undefined : checkTime('delay', delay, 'below Infinity', (time) => time < Infinity);
}

/**
 * The options of a method that may be passed as a callback, from its second and third arguments. Its caller's own are
 * none: an index, the key and the collection of a `forEach`, or the `{ signal }` of a stream's.
 */
export function optionsAmong<T extends object>(second: T | undefined, third: unknown): T | undefined {
  if (typeof second !== 'object' || second === null || third !== undefined || Symbol.iterator in second)
    return undefined;
  return 'signal' in second && Object.keys(second).length === 1 ? undefined : second;
}

export function delayOf(call: string, second: DelayOptions | undefined, third: unknown): number | undefined {
  const options = optionsAmong(second, third);
  return options === undefined ? undefined : checkDelay(checkOptions(call, options, ['delay']).delay);
}

/** The key in the form in which it is compared: as in a `Set`, -0 is 0. */
export function checkKey(key: unknown, advice = ''): Encoded {
  if (typeof key === 'string' || typeof key === 'bigint') return key;
  if (typeof key === 'number') return key === 0 ? 0 : key;
  throw new TypeError(`key must be a string, a number or a bigint, not ${show(key)}${advice}`);
}

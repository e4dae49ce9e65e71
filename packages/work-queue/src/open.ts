/* The options of a work queue, and what travels in its handle. */
import {
  type Codec,
  checkInteger,
  checkOptions,
  coderOf,
  createGrowable,
  type Descriptor,
  describeCoder,
  Opened,
  openHandle,
  resolveCoder,
} from '@latchless/core';
import { checkLeaseTime, checkTime } from '@latchless/core/internals';
import { initialize } from './parts.ts';
import type { Rules } from './rules.ts';

const KIND = 'WorkQueue';

/** The options of a {@link WorkQueue}. */
export interface WorkQueueOptions<V> {
  /** The codec of the items. By default they are `structured`. */
  value?: Codec<V> | undefined;
  /** The most shared memory to use: 4 KiB to 4 GiB, by default 1 GiB. It is taken only as needed. */
  maxBytes?: number | undefined;
  /** How often an item is handed out before it counts as failed: 1 to `Infinity`, by default 3. With 1, never twice. */
  maxAttempts?: number | undefined;
  /** The milliseconds after which a lease ends by itself, as an attempt. By default there is no limit. */
  leaseTime?: number | undefined;
  /**
   * The milliseconds for which an item waits after its first failed attempt. That doubles with each further one, and
   * each wait is a random 50 to 100% of it. By default 0: the item keeps its place, and is tried again at once.
   */
  retryDelay?: number | undefined;
  /** The milliseconds at which that doubling stops. By default there is no limit. */
  maxRetryDelay?: number | undefined;
}

export interface Details extends Rules {
  readonly value: Descriptor;
}

export function create<V>(options: WorkQueueOptions<V> | undefined): Opened<Details, V> {
  const known = ['value', 'maxBytes', 'maxAttempts', 'leaseTime', 'retryDelay', 'maxRetryDelay'];
  const given = checkOptions(KIND, options, known);
  const { value, maxBytes, maxAttempts = 3, leaseTime = Infinity, retryDelay = 0, maxRetryDelay = Infinity } = given;
  if (maxAttempts !== Infinity) checkInteger('maxAttempts', maxAttempts, 1, Number.MAX_SAFE_INTEGER);
  checkLeaseTime('leaseTime', leaseTime);
  checkTime('retryDelay', retryDelay, 'from 0 and below Infinity', (time) => time >= 0 && time < Infinity);
  checkTime('maxRetryDelay', maxRetryDelay, 'from 0', (time) => time >= 0);
  const coder = coderOf('value', value);
  const details = { value: describeCoder(coder), maxAttempts, leaseTime, retryDelay, maxRetryDelay };
  const attachment = createGrowable(KIND, maxBytes, details);
  initialize(attachment.memory);
  return new Opened(attachment, coder);
}

export function open<V>(handle: unknown, options: { value?: Codec<V> } | undefined): Opened<Details, V> {
  const { value } = checkOptions('attach', options, ['value']);
  const attachment = openHandle<Details>(KIND, handle);
  return new Opened(attachment, resolveCoder('value', attachment.handle.details.value, value));
}

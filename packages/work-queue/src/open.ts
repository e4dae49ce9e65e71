/* The options of a work queue, and what travels in its handle. */
import {
  type Attachment,
  type Codec,
  type Coder,
  checkInteger,
  checkOptions,
  coderOf,
  createGrowable,
  type Descriptor,
  describeCoder,
  openHandle,
  resolveCoder,
  show,
} from '@latchless/core';
import { initialize, type Rules } from './queue.ts';

const KIND = 'WorkQueue';

/** The options of a {@link WorkQueue}. */
export interface WorkQueueOptions<V> {
  /** The codec of the items. By default they are `structured`. */
  value?: Codec<V> | undefined;
  /** The most shared memory to use: 4 KiB to 4 GiB, by default 1 GiB. It is taken only as needed. */
  maxBytes?: number | undefined;
  /** How often an item is handed out before it counts as failed: 1 to `Infinity`, by default 3. */
  maxAttempts?: number | undefined;
  /** The milliseconds after which a lease ends by itself, as an attempt. By default there is no limit. */
  leaseTime?: number | undefined;
}

interface Details extends Rules {
  readonly value: Descriptor;
}

/** `attach` passes this to the constructor in place of the options. */
export class Opened<V> {
  readonly attachment: Attachment<Details>;
  readonly coder: Coder<V>;

  constructor(attachment: Attachment<Details>, coder: Coder<V>) {
    this.attachment = attachment;
    this.coder = coder.within(attachment.memory);
  }
}

export function create<V>(options: WorkQueueOptions<V> | undefined): Opened<V> {
  const known = ['value', 'maxBytes', 'maxAttempts', 'leaseTime'];
  const { value, maxBytes, maxAttempts = 3, leaseTime = Infinity } = checkOptions(KIND, options, known);
  if (maxAttempts !== Infinity) checkInteger('maxAttempts', maxAttempts, 1, Number.MAX_SAFE_INTEGER);
  if (typeof leaseTime !== 'number' || !(leaseTime > 0)) {
    const message = `leaseTime must be a number of milliseconds above 0, not ${show(leaseTime)}`;
    throw typeof leaseTime === 'number' ? new RangeError(message) : new TypeError(message);
  }
  const coder = coderOf('value', value);
  const attachment = createGrowable(KIND, maxBytes, { value: describeCoder(coder), maxAttempts, leaseTime });
  initialize(attachment.memory);
  return new Opened(attachment, coder);
}

export function open<V>(handle: unknown, options: { value?: Codec<V> } | undefined): Opened<V> {
  const { value } = checkOptions('attach', options, ['value']);
  const attachment = openHandle<Details>(KIND, handle);
  return new Opened(attachment, resolveCoder('value', attachment.handle.details.value, value));
}

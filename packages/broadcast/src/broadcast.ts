import {
  basicTuning,
  type Codec,
  type Coder,
  checkInteger,
  checkOptions,
  coderOf,
  createGrowable,
  type Descriptor,
  describeCoder,
  type Handle,
  type MemoryStats,
  Opened,
  openHandle,
  type Preview,
  resolveCoder,
  Structure,
  show,
} from '@latchless/core';
import { ClosedError } from '@latchless/core/errors';
import { Reader } from './reader.ts';
import { initialize, Ring } from './ring.ts';
import { Subscription } from './subscription.ts';

const KIND = 'Broadcast';

/** The handle of a {@link Broadcast}. */
export type BroadcastHandle<V> = Handle<'Broadcast', V>;

/** The options of a {@link Broadcast}. */
export interface BroadcastOptions<V> {
  /** How many of the last messages it keeps, exactly: an integer from 1 up. */
  capacity: number;
  /** The codec of the messages. By default they are `structured`. */
  value?: Codec<V>;
  /** The most shared memory to use: 4 KiB to 4 GiB, by default 1 GiB. It must hold the kept messages and a new one. */
  maxBytes?: number;
}

/** The options of {@link Broadcast.subscribe}. */
export interface SubscribeOptions {
  /** How many earlier messages to start with, as far as they are kept: an integer or `Infinity`. By default 0. */
  readonly replay?: number | undefined;
  /** Whether to pass over the messages that it has missed, in place of throwing `LaggedError`. By default false. */
  readonly skip?: boolean | undefined;
}

type Details = readonly [capacity: number, first: number, value: Descriptor];

/**
 * Gives every message to every subscriber, in one order. It keeps the last `capacity` messages. Publishing is lock-free
 * and never waits for a subscriber, so one that is slow or dead holds up nobody.
 */
export class Broadcast<V = unknown> extends Structure<BroadcastHandle<V>> {
  readonly #ring: Ring;
  readonly #coder: Coder<V>;

  /** Makes one with no messages, in new shared memory. */
  constructor(options: BroadcastOptions<V>) {
    const { attachment, coder } = options instanceof Opened ? (options as Opened<Details, V>) : create(options);
    super(attachment);
    const [capacity, first] = attachment.handle.details;
    this.#ring = new Ring(attachment.memory, capacity, first);
    this.#coder = coder.within(attachment.memory);
  }

  /** The broadcast behind a handle. A custom codec must be passed again. */
  static attach<V>(handle: BroadcastHandle<V>, options?: { value?: Codec<V> }): Broadcast<V> {
    const { value } = checkOptions('attach', options, ['value']);
    const attachment = openHandle<Details>(KIND, handle);
    const coder = resolveCoder('value', attachment.handle.details[2], value);
    return new Broadcast<V>(new Opened(attachment, coder) as never);
  }

  /** How many of the last messages it keeps. */
  get capacity(): number {
    return this.#ring.capacity;
  }

  /** Whether {@link close} has been called, in any thread. */
  get closed(): boolean {
    return this.#ring.isClosed();
  }

  /** A copy of the newest message, or `undefined` if there has been none. */
  get latest(): V | undefined {
    const encoded = this.#ring.latest();
    return encoded === undefined ? undefined : this.#coder.decode(encoded);
  }

  /** Sends `message` to every subscription. Throws `ClosedError` or `OutOfMemoryError`, changing nothing. */
  publish(message: V): void {
    if (!this.#ring.publish(this.#coder.borrow(message))) {
      throw new ClosedError('The broadcast is closed, and takes no more messages');
    }
  }

  /** A subscription, for this thread, to the messages from now on and up to `replay` earlier ones. */
  subscribe(options?: SubscribeOptions): Subscription<V> {
    const { replay = 0, skip = false } = checkOptions('subscribe', options, ['replay', 'skip']);
    if (replay !== Infinity) checkInteger('replay', replay, 0, Number.MAX_SAFE_INTEGER);
    if (typeof skip !== 'boolean') throw new TypeError(`skip must be true or false, not ${show(skip)}`);
    return new Subscription(new Reader(this.#ring, replay, skip), this.#coder);
  }

  /** Refuses all further messages and wakes every waiter. The kept ones can still be taken. Any thread may call it. */
  close(): void {
    this.#ring.close();
  }

  /** How much shared memory the broadcast takes. */
  stats(): MemoryStats {
    return this.#ring.region.stats();
  }

  /** @internal The kept messages, oldest first. */
  protected preview(limit: number): Preview {
    const { size, encodedValues } = this.#ring.look(0, limit);
    return { contents: encodedValues.map((encoded) => this.#coder.decode(encoded)), size };
  }
}

function create<V>(options: BroadcastOptions<V>): Opened<Details, V> {
  const given = checkOptions(KIND, options, ['capacity', 'value', 'maxBytes']);
  const capacity = checkInteger('capacity', given.capacity, 1, 2 ** 31 - 1);
  const coder = coderOf('value', given.value);
  const details: Details = [capacity, basicTuning.counterStart >>> 0, describeCoder(coder)];
  const attachment = createGrowable(KIND, given.maxBytes, details);
  initialize(attachment.memory, capacity);
  return new Opened(attachment, coder);
}

import {
  type AsyncWaitOptions,
  asyncLimit,
  blockingLimit,
  type Codec,
  type Coder,
  checkFunction,
  checkInteger,
  checkOptions,
  copyEncoded,
  type Encoded,
  type Handle,
  type MemoryStats,
  Opened,
  type Preview,
  Structure,
  show,
  type WaitOptions,
} from '@latchless/core';
import { ClosedError } from '@latchless/core/errors';
import { SOURCE, type Source } from '@latchless/core/waiting';
import { checkDelay, checkKey, type DelayOptions, delayOf, optionsAmong } from './arguments.ts';
import { Consumer, END } from './consumer.ts';
import type { Failure } from './failures.ts';
import { Joiner } from './joiner.ts';
import type { Lease } from './lease.ts';
import { create, type Details, open, type WorkQueueOptions } from './open.ts';
import { Queue } from './queue.ts';
import type { Ticket } from './ticket.ts';

/** The handle of a {@link WorkQueue}. */
export type WorkQueueHandle<V> = Handle<'WorkQueue', V>;

/** The options of {@link WorkQueue.addOnce}. */
export interface AddOnceOptions extends DelayOptions {
  /** What makes two items the same. By default it is the item, which must then be one of these. */
  readonly key?: string | number | bigint | undefined;
}

/** An item that used up its attempts, or that its lease failed. */
export interface FailedItem<V> {
  /** The item. If its codec cannot decode it, reading this throws the codec's error. */
  readonly item: V;
  /** How often it was handed out. */
  readonly attempts: number;
  /** The message of the last attempt's error, `'The worker exited'` or `'The lease ran out'`. */
  readonly reason: string;
}

/** What {@link WorkQueue.join} waits for. */
export interface JoinOptions {
  /** The most items that may be pending. By default 0, which is the end of the job. */
  readonly atMost?: number | undefined;
}

/**
 * A first-in, first-out queue of tasks that threads share. An item stays the queue's until it is done, so each is run
 * at least once, whichever worker dies. Every operation that does not wait is lock-free.
 */
export class WorkQueue<V = unknown> extends Structure<WorkQueueHandle<V>> {
  readonly #queue: Queue;
  readonly #coder: Coder<V>;
  readonly #consumer: Consumer<V>;
  readonly #joiner: Joiner;

  /** Makes an empty queue in new shared memory. */
  constructor(options?: WorkQueueOptions<V>) {
    const { attachment, coder } = options instanceof Opened ? (options as Opened<Details, V>) : create(options);
    super(attachment);
    this.#queue = new Queue(attachment.memory, attachment.handle.details);
    this.#coder = coder.within(attachment.memory);
    this.#consumer = new Consumer(this.#queue, this.#coder);
    this.#joiner = new Joiner(this.#queue);
  }

  /** The queue behind a handle. A custom codec must be passed again. */
  static attach<V>(handle: WorkQueueHandle<V>, options?: { value?: Codec<V> }): WorkQueue<V> {
    return new WorkQueue<V>(open(handle, options) as never);
  }

  /** The number of items that are waiting, which a delayed one is once it is due. Exact at rest, even after a thread has died. */
  get size(): number {
    return this.#queue.size();
  }

  /** The number of items that are waiting, delayed or leased. Exact unless others are adding or delaying, and never too low. */
  get pending(): number {
    return this.#queue.pending();
  }

  /** Whether {@link close} has been called, in any thread. Items may remain. */
  get closed(): boolean {
    return this.#queue.isClosed();
  }

  /** Adds `item` at the back, and never waits. Throws `ClosedError` or `OutOfMemoryError`, adding nothing. */
  add(item: V): void;
  /** Adds `item`, which joins the back after `delay`. */
  add(item: V, options: DelayOptions | undefined): void;
  add(item: V, options?: DelayOptions, collection?: unknown): void {
    const delay = delayOf('add', options, collection);
    this.#add([this.#coder.borrow(item)], delay);
  }

  /** Adds all of `items` in one step, or throws and adds none. */
  addAll(items: Iterable<V>): void;
  /** Adds all of `items` or none. They join the back after `delay`. */
  addAll(items: Iterable<V>, options: DelayOptions | undefined): void;
  addAll(items: Iterable<V>, options?: DelayOptions, collection?: unknown): void {
    const delay = delayOf('addAll', options, collection);
    if (typeof items?.[Symbol.iterator] !== 'function') {
      throw new TypeError(`addAll takes an iterable of items, not ${show(items)}`);
    }
    this.#add(
      Array.from(items, (item) => this.#coder.encode(item)),
      delay,
    );
  }

  /**
   * As {@link add}, unless `addOnce` has added this key before. Says whether it added the item. The key and the item go
   * in together or not at all, wherever the thread may die. The key is kept until {@link forget}.
   */
  addOnce(item: V): boolean;
  /** The same, with a `key` other than the item, or a `delay`. */
  addOnce(item: V, options: AddOnceOptions | undefined): boolean;
  addOnce(item: V, options?: AddOnceOptions, collection?: unknown): boolean {
    const { key, delay } = checkOptions('addOnce', optionsAmong(options, collection), ['key', 'delay']);
    const checked = key === undefined ? checkKey(item, ': for such an item, give addOnce a { key }') : checkKey(key);
    return this.#add([this.#coder.borrow(item)], checkDelay(delay), checked);
  }

  /** Lets {@link addOnce} add this key again, and frees its memory. Says whether it was known. Its item stays. */
  forget(key: string | number | bigint): boolean {
    return this.#queue.forget(checkKey(key));
  }

  /**
   * Drops the waiting and delayed items, not in one step, and gives their number. Leases, failed items and the keys of
   * {@link addOnce} stay.
   */
  clear(): number {
    return this.#queue.clear();
  }

  /** Leases the oldest waiting item, or gives `undefined` at once if there is none. */
  poll(): Lease<V> | undefined {
    const ticket = this.#consumer.poll();
    return ticket && this.#consumer.leaseOf(ticket);
  }

  /** As {@link poll}, but blocks until there is an item. Throws `ClosedError` once closed with nothing pending. */
  take(options?: WaitOptions): Lease<V> {
    const limit = blockingLimit('take', options);
    return this.#taken(this.#consumer.poll() ?? this.#consumer.wait(limit, 'take'));
  }

  /** As {@link take}, without blocking. The calls on one instance are served in order. */
  async takeAsync(options?: AsyncWaitOptions): Promise<Lease<V>> {
    return this.#taken(await this.#consumer.waitAsync(asyncLimit('takeAsync', options), 'takeAsync'));
  }

  /**
   * Takes items and calls `fn` with each, until the queue is closed and nothing is pending. An item is done when `fn`
   * returns, and retried when it throws. `timeout` limits each wait for an item.
   */
  work(fn: (item: V, lease: Lease<V>) => unknown, options?: WaitOptions): void {
    checkFunction('fn', fn);
    this.#consumer.work(fn, options);
  }

  /**
   * As {@link work}, without blocking, and awaiting `fn`. It lets the event loop run even if items never run out. After
   * an abort it finishes the item in hand, takes no other, and rejects with the signal's reason.
   */
  async workAsync(fn: (item: V, lease: Lease<V>) => unknown, options?: AsyncWaitOptions): Promise<void> {
    checkFunction('fn', fn);
    await this.#consumer.workAsync(fn, options);
  }

  /** Blocks the thread until no more than `atMost` items are pending. */
  join(options?: JoinOptions & WaitOptions): void {
    const { atMost, timeout } = checkOptions('join', options, ['atMost', 'timeout']);
    this.#joiner.join(checkAtMost(atMost), blockingLimit('join', { timeout }));
  }

  /** As {@link join}, without blocking. */
  async joinAsync(options?: JoinOptions & AsyncWaitOptions): Promise<void> {
    const { atMost, timeout, signal } = checkOptions('joinAsync', options, ['atMost', 'timeout', 'signal']);
    await this.#joiner.joinAsync(checkAtMost(atMost), asyncLimit('joinAsync', { timeout, signal }));
  }

  /** Refuses all further items. Those that are in are still taken and retried. Any thread may call it. */
  close(): void {
    this.#queue.close();
  }

  /** Takes, in one step, the items that have failed, in the order in which they failed. */
  drainFailed(): FailedItem<V>[] {
    for (;;) {
      // They stay in the queue while the codec runs, in case the thread dies there.
      const snapshot = this.#queue.snapshotFailures();
      const failed = snapshot.failures.map((failure) => this.#failed(failure));
      if (this.#queue.drainFailures(snapshot)) return failed;
    }
  }

  /** How much shared memory the queue takes. */
  stats(): MemoryStats {
    return this.#queue.stats();
  }

  /** @internal */
  protected preview(limit: number): Preview {
    return { contents: this.#queue.oldest(limit).map((encoded) => this.#coder.decode(encoded)), size: this.size };
  }

  /** @internal */
  [SOURCE](): Source<Lease<V>> {
    return this.#consumer.source();
  }

  #add(items: readonly Encoded[], delay: number | undefined, key?: Encoded): boolean {
    const outcome = this.#queue.add(items, delay, key);
    if (outcome === 'closed') throw new ClosedError('The queue is closed, and takes no more items');
    return outcome === 'added';
  }

  #taken(ticket: Ticket | typeof END): Lease<V> {
    if (ticket === END) throw new ClosedError('The queue is closed, and no item is pending');
    return this.#consumer.leaseOf(ticket);
  }

  /** An item that cannot be decoded may have failed for that very reason, and must not stop the drain. */
  #failed({ encoded, attempts, reason }: Failure): FailedItem<V> {
    const decode = (): V => this.#coder.decode(copyEncoded(encoded));
    try {
      return { item: decode(), attempts, reason };
    } catch {
      return {
        get item(): V {
          return decode();
        },
        attempts,
        reason,
      };
    }
  }
}

function checkAtMost(atMost: unknown = 0): number {
  return atMost === Infinity ? atMost : checkInteger('atMost', atMost, 0, Number.MAX_SAFE_INTEGER);
}

import {
  type AsyncWaitOptions,
  asyncLimit,
  blockingLimit,
  type Coder,
  checkInteger,
  copyEncoded,
  type Encoded,
  type Handle,
  type MemoryStats,
  OutOfMemoryError,
  type Preview,
  Structure,
  type WaitOptions,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import { ClosedError } from '@latchless/core/errors';
import { hasAsyncWaiters, SOURCE, type Source, Taker } from '@latchless/core/waiting';
import { arrayNameOf, batchOf, checkTarget, type DrainTarget } from './batches.ts';
import type { Opened } from './open.ts';
import type { Batch, Queue } from './queue.ts';

/** The operations of {@link BoundedBuffer} and {@link SpscBuffer}. */
export abstract class BaseBuffer<V, H extends Handle> extends Structure<H> {
  readonly #queue: Queue;
  readonly #coder: Coder<V>;
  readonly #taker: Taker<V>;
  readonly #arrayName: string | undefined;

  /** @internal */
  constructor({ shared, queue, coder }: Opened) {
    super(shared);
    this.#queue = queue;
    this.#coder = coder as Coder<V>;
    this.#taker = new Taker(queue, this.#coder, 'The buffer is closed, and all its items have been taken');
    this.#arrayName = arrayNameOf(coder);
  }

  /** The most items that it holds. */
  get capacity(): number {
    return this.#queue.capacity;
  }

  /** The number of items: exact at rest, and from 0 to `capacity` while others add and take. */
  get size(): number {
    return this.#queue.size();
  }

  /** Whether {@link close} has been called, in any thread. Items may remain. */
  get closed(): boolean {
    return this.#queue.isClosed();
  }

  /** Adds `item` and says true, or says false at once if the buffer is full or closed. */
  offer(item: V): boolean {
    return this.#queue.offer(this.#coder.borrow(item));
  }

  /** Takes the oldest item, or gives `undefined` at once if there is none. */
  poll(): V | undefined {
    const encoded = this.#queue.poll();
    return encoded === undefined ? undefined : this.#coder.decode(encoded);
  }

  /** The oldest item, which stays, or `undefined`. */
  peek(): V | undefined {
    const [encoded] = this.#queue.oldest(1);
    return encoded === undefined ? undefined : this.#coder.decode(encoded);
  }

  /** Adds `item`, blocking the thread while the buffer is full. After `ClosedError` or `TimeoutError` it is not in. */
  put(item: V, options?: WaitOptions): void {
    const limit = blockingLimit('put', options);
    const encoded = this.#coder.borrow(item);
    const queue = this.#queue;
    if (!queue.offer(encoded)) waitFor(queue.notFull, offering(queue, encoded), limit, 'put');
  }

  /** Takes the oldest item, blocking until there is one. Throws `TimeoutError`, or `ClosedError` at the end. */
  take(options?: WaitOptions): V {
    return this.#taker.take(options);
  }

  /** As {@link put}, without blocking. `item` is copied at once. The calls on one instance are served in order. */
  async putAsync(item: V, options?: AsyncWaitOptions): Promise<void> {
    const limit = asyncLimit('putAsync', options);
    const encoded = this.#coder.borrow(item);
    const queue = this.#queue;
    if (!hasAsyncWaiters(queue.notFull) && queue.offer(encoded)) return;
    await waitForAsync(queue.notFull, offering(queue, copyEncoded(encoded)), limit, 'putAsync');
  }

  /** As {@link take}, without blocking. The calls on one instance are served in order. */
  takeAsync(options?: AsyncWaitOptions): Promise<V> {
    return this.#taker.takeAsync(options);
  }

  /**
   * Adds as many of the first `items` as there is room for, and gives their number. They go in as one step, so no
   * other producer's item comes between them. An iterator is read for up to `capacity` items, whether or not they fit,
   * and then closed.
   */
  offerAll(items: Iterable<V>): number {
    return this.#queue.offerBatch(batchOf(items, this.#coder, this.#arrayName, this.#queue.capacity));
  }

  /** Takes items, oldest first, until it has `max` or `capacity` or finds none. Others may take some in between. */
  drain(max: number = Infinity): V[] {
    if (max !== Infinity) checkInteger('max', max, 0, Number.MAX_SAFE_INTEGER);
    const encodedValues: Encoded[] = [];
    this.#pollAll(encodedValues, max);
    return encodedValues.map((encoded) => this.#coder.decode(encoded));
  }

  /** As {@link drain}, into the start of the typed array that matches the codec. Gives the number of items. */
  drainInto(target: DrainTarget<V>): number {
    checkTarget(target, this.#coder, this.#arrayName);
    if (this.#arrayName !== 'BigInt64Array') return this.#pollAll(target as Batch, target.length);
    const items = this.drain(target.length) as bigint[];
    (target as BigInt64Array).set(items);
    return items.length;
  }

  /** For `for…of`: repeats {@link take} until the buffer is closed and empty. `timeout` is per item. */
  consume(options?: WaitOptions): Generator<V, undefined, unknown> {
    return this.#taker.consume(options);
  }

  /** For `for await…of`: as {@link consume}, without blocking. The event loop runs even if items never run out. */
  consumeAsync(options?: AsyncWaitOptions): AsyncGenerator<V, undefined, unknown> {
    return this.#taker.consumeAsync(options);
  }

  /** Refuses all further items and wakes every waiter. The items inside can still be taken. Any thread may call it. */
  close(): void {
    this.#queue.close();
  }

  /** How much shared memory the buffer takes. */
  stats(): MemoryStats {
    return this.#queue.stats();
  }

  /** @internal */
  [SOURCE](): Source<V> {
    return this.#taker.source();
  }

  /** @internal */
  protected preview(limit: number): Preview {
    const encodedValues = limit > 0 ? this.#queue.oldest(Math.min(limit, this.capacity)) : [];
    return { contents: encodedValues.map((encoded) => this.#coder.decode(encoded)), size: this.size };
  }

  #pollAll(batch: Batch, max: number): number {
    const queue = this.#queue;
    const wanted = Math.min(max, queue.capacity);
    let total = 0;
    try {
      for (let count = 1; count > 0 && total < wanted; total += count) {
        count = queue.pollBatch(batch, total, wanted - total);
      }
    } catch (error) {
      // `pollBatch` found no memory for a hazard record, and took nothing. Throwing would lose the items taken so far.
      if (total === 0 || !(error instanceof OutOfMemoryError)) throw error;
    }
    return total;
  }
}

/** What a waiting `put` retries. Throws at once if the item could never fit in the region. */
function offering(queue: Queue, encoded: Encoded): () => true | undefined {
  queue.checkFits(encoded);
  return () => {
    if (queue.offer(encoded)) return true;
    if (queue.refused) throw new ClosedError('The buffer is closed, and takes no more items');
    return undefined;
  };
}

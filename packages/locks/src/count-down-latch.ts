import {
  type AsyncWaitOptions,
  asyncLimit,
  blockingLimit,
  EventCount,
  type Handle,
  openHandle,
  type Preview,
  Structure,
  type WaitOptions,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import { COUNT, counterOf, EVENTS, subtract } from './counter.ts';

const KIND = 'CountDownLatch';

/** The handle of a {@link CountDownLatch}. */
export type CountDownLatchHandle = Handle<'CountDownLatch'>;

/** A latch that opens for good once it has been counted down to zero. */
export class CountDownLatch extends Structure<CountDownLatchHandle> {
  readonly #events: EventCount;

  /** Makes one that opens after `count` calls of `countDown`, from 0 to 2^31 - 1, in new shared memory. */
  constructor(count: number) {
    const shared = counterOf(KIND, 'count', count);
    super(shared);
    this.#events = new EventCount(shared.memory, EVENTS, true);
  }

  /** The latch behind a handle. */
  static attach(handle: CountDownLatchHandle): CountDownLatch {
    return new CountDownLatch(openHandle(KIND, handle) as never);
  }

  /** The calls of `countDown` that are still needed. */
  get count(): number {
    return this.#events.memory.load(COUNT);
  }

  /** Takes one off the count, unless it is zero. */
  countDown(): void {
    const left = subtract(this.#events.memory, 1);
    try {
      if (left === 0) this.#events.signal();
    } catch {
      // A stack overflow. The count is down, and the waiters see that when their sleep times out.
    }
  }

  /** Blocks until the count is zero. */
  wait(options?: WaitOptions): void {
    const limit = blockingLimit('wait', options);
    if (this.count !== 0) waitFor(this.#events, () => this.#isOpen(), limit, 'wait');
  }

  /** Waits without blocking until the count is zero. */
  async waitAsync(options?: AsyncWaitOptions): Promise<void> {
    await waitForAsync(this.#events, () => this.#isOpen(), asyncLimit('waitAsync', options), 'waitAsync');
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: this.count };
  }

  #isOpen(): true | undefined {
    return this.count === 0 || undefined;
  }
}

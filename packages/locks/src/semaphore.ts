import {
  type AsyncWaitOptions,
  asyncLimit,
  blockingLimit,
  checkInteger,
  type Handle,
  type Memory,
  openHandle,
  type Preview,
  Structure,
  type WaitOptions,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import { hasAsyncWaiters } from '@latchless/core/waiting';
import { COUNT, counterOf, MAX_COUNT, subtract } from './counter.ts';
import { PermitEvents } from './permit-events.ts';

const KIND = 'Semaphore';

/** The handle of a {@link Semaphore}. */
export type SemaphoreHandle = Handle<'Semaphore'>;

/** A number of permits that threads take and give back. Permits have no owner: those of a dead thread are lost. */
export class Semaphore extends Structure<SemaphoreHandle> {
  readonly #memory: Memory;
  readonly #events: PermitEvents;
  /** For the dry run in `#take`, which a spy that a user's test puts on `release` must not count. */
  readonly #release = Semaphore.prototype.release;

  /** Makes one with `permits` available, from 0 to 2^31 - 1, in new shared memory. */
  constructor(permits: number) {
    const shared = counterOf(KIND, 'permits', permits);
    super(shared);
    this.#memory = shared.memory;
    this.#events = new PermitEvents(shared.memory);
  }

  /** The semaphore behind a handle. */
  static attach(handle: SemaphoreHandle): Semaphore {
    return new Semaphore(openHandle(KIND, handle) as never);
  }

  /** The permits that are available now. */
  get availablePermits(): number {
    return this.#memory.load(COUNT);
  }

  /** Blocks until it can take one permit. */
  acquire(options?: WaitOptions): void;
  /** Blocks until it can take `permits`, all in one step. */
  acquire(permits: number, options?: WaitOptions): void;
  acquire(first?: number | WaitOptions, second?: WaitOptions): void {
    const [permits, options] = readArguments(first, second);
    const limit = blockingLimit('acquire', options);
    if (this.#take(permits)) return;
    this.#events.expect(permits);
    waitFor(this.#events, () => this.#take(permits), limit, 'acquire');
  }

  /** Waits for one permit without blocking. The tasks that wait for one on an instance are served in order. */
  acquireAsync(options?: AsyncWaitOptions): Promise<void>;
  /** Waits without blocking until it can take `permits`, all in one step. The earliest task that fits goes first. */
  acquireAsync(permits: number, options?: AsyncWaitOptions): Promise<void>;
  async acquireAsync(first?: number | AsyncWaitOptions, second?: AsyncWaitOptions): Promise<void> {
    const [permits, options] = readArguments(first, second);
    const limit = asyncLimit('acquireAsync', options);
    if (!hasAsyncWaiters(this.#events) && this.#take(permits)) return;
    this.#events.expect(permits);
    await waitForAsync(this.#events, () => this.#take(permits), limit, 'acquireAsync', permits);
  }

  /** Takes `permits` if so many are available, and says whether it did. */
  tryAcquire(permits = 1): boolean {
    return this.#take(checkPermits(permits)) === true;
  }

  /** Adds `permits`, which the caller need not have acquired. More than 2^31 - 1 in all is a `RangeError`. */
  release(permits = 1): void {
    if (checkPermits(permits) === 0) return;
    for (;;) {
      const count = this.#memory.load(COUNT);
      if (count + permits > MAX_COUNT) throw new RangeError(`A Semaphore holds at most ${MAX_COUNT} permits`);
      if (this.#memory.cas(COUNT, count, count + permits)) break;
    }
    try {
      this.#events.signalOne();
    } catch {
      // A stack overflow. The permits are back, and the waiters find them when their sleep times out.
    }
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: this.availablePermits };
  }

  #take(permits: number): true | undefined {
    // A dry run, so that a `finally` near the end of the stack finds `release` compiled (guard.ts).
    this.#release(0);
    return subtract(this.#memory, permits) < 0 ? undefined : true;
  }
}

function checkPermits(permits: unknown): number {
  return checkInteger('permits', permits, 0, MAX_COUNT);
}

function readArguments<O>(first: number | O | undefined, second: O | undefined): [number, O | undefined] {
  if (typeof first === 'object' && second === undefined) return [1, first];
  return [first === undefined ? 1 : checkPermits(first), second];
}

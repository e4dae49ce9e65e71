import {
  type AsyncWaitOptions,
  Attachment,
  asyncLimit,
  blockingLimit,
  createFixed,
  type Handle,
  type Memory,
  openHandle,
  type Preview,
  Structure,
  show,
  type WaitOptions,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import { LockError } from '@latchless/core/errors';
import { NO_LIMIT, requireBlocking, requireStack } from '@latchless/core/waiting';
import type { Hold, LockGuard, Suspendable } from './guard.ts';
import { DEATHS } from './layout.ts';
import { SIGNAL_WORDS, Signals } from './signals.ts';

const KIND = 'Condition';

/** The handle of a {@link Condition}. */
export type ConditionHandle = Handle<'Condition'>;

/**
 * Lets the holder of a lock wait until another thread or task says that something has changed. Get one from the lock's
 * `newCondition`. A wait may also end without a signal of its own, so test what you wait for in a loop.
 */
export class Condition extends Structure<ConditionHandle> {
  readonly #signals: Signals;
  /** The id of the lock's buffer. */
  readonly #lock: number;

  private constructor(shared: unknown) {
    if (!(shared instanceof Attachment)) throw new TypeError("A Condition comes from a lock's newCondition()");
    super(shared);
    this.#signals = new Signals(shared.memory);
    this.#lock = shared.handle.details;
  }

  /** The condition behind a handle. */
  static attach(handle: ConditionHandle): Condition {
    return new Condition(openHandle(KIND, handle));
  }

  /**
   * Releases the lock and blocks until signalled. It holds the lock again before it returns or throws, even past its
   * timeout, and `ownerDied` is then up to date in every guard of the hold.
   */
  wait(guard: LockGuard, options?: WaitOptions): void {
    const limit = blockingLimit('wait', options);
    const access = this.#accessOf(guard);
    // Even with a timeout of 0, getting the lock back may have to wait.
    requireBlocking('wait');
    const isOver = this.#begin(guard as Hold, access.memory);
    const nested = access.suspend();
    try {
      waitFor(this.#signals.events, isOver, limit, 'wait');
    } finally {
      access.acquire(NO_LIMIT);
      access.restore(nested);
      (guard as Hold).resume();
    }
  }

  /** As {@link wait}, without blocking. After an abort too, it holds the lock again before it rejects. */
  async waitAsync(guard: LockGuard, options?: AsyncWaitOptions): Promise<void> {
    const access = this.#accessOf(guard);
    if (access.reentrant)
      throw new LockError('A ReentrantLock belongs to a thread, so it has no waitAsync: use a Mutex');
    const limit = asyncLimit('waitAsync', options);
    const isOver = this.#begin(guard as Hold, access.memory);
    access.suspend();
    try {
      await waitForAsync(this.#signals.events, isOver, limit, 'waitAsync');
    } finally {
      await access.acquireAsync(NO_LIMIT);
      (guard as Hold).resume();
    }
  }

  /** Ends one wait, if there is any. The caller need not hold the lock. */
  signal(): void {
    this.#signals.send(false);
  }

  /** Ends every wait that has begun. */
  signalAll(): void {
    this.#signals.send(true);
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: { signals: Number(this.#signals.latest()) } };
  }

  #accessOf(guard: LockGuard): Suspendable {
    if (typeof (guard as Hold | undefined)?.heldAccess !== 'function') {
      throw new TypeError(`A Condition waits with the guard of its lock, not ${show(guard)}`);
    }
    const access = (guard as Hold).heldAccess();
    if (access.memory.id !== this.#lock) throw new LockError("This guard is not of the Condition's own lock");
    if (!('suspend' in access)) throw new LockError('A Condition waits with the write lock, not the read lock');
    return access as Suspendable;
  }

  /**
   * Starts a wait, and gives the test of whether it is over. A recovery of the lock ends every wait, since the dead
   * thread may have taken a signal, or been about to send one. Recovery cannot reach a condition's memory to wake its
   * waiters, so they notice when their sleep next times out.
   */
  #begin(hold: Hold, lock: Memory): () => true | undefined {
    // Once the lock is given up, there must be enough stack to take it back.
    requireStack();
    const start = this.#signals.begin();
    const deaths = lock.load(DEATHS);
    hold.suspend();
    return () => this.#signals.take(start) || lock.load(DEATHS) !== deaths || undefined;
  }
}

/** A new condition of the lock in `lock`. */
export function conditionOf(lock: Memory): Condition {
  return Condition.attach(createFixed(KIND, SIGNAL_WORDS, lock.id).handle as unknown as ConditionHandle);
}

import {
  type AsyncWaitOptions,
  type Attachment,
  createFixed,
  type Handle,
  openHandle,
  type Preview,
  Structure,
  type WaitOptions,
} from '@latchless/core';
import { requireBlocking } from '@latchless/core/waiting';
import type { Condition } from './condition.ts';
import { Exclusive } from './exclusive.ts';
import { Hold, type LockGuard } from './guard.ts';
import { LOCK_WORDS, STATE } from './layout.ts';
import type { ExclusiveLock } from './lock.ts';
import { attached, describeLock } from './open.ts';
import { LockState } from './state.ts';

const KIND = 'Mutex';

/** The handle of a {@link Mutex}. */
export type MutexHandle = Handle<'Mutex'>;

/** A lock with one holder at a time, among threads and among the async tasks of a thread. It is not reentrant. */
export class Mutex extends Structure<MutexHandle> implements ExclusiveLock {
  readonly #access: Exclusive;

  /** Makes a free mutex in new shared memory. */
  constructor();
  /** @internal */
  constructor(opened: Attachment);
  constructor(opened?: Attachment) {
    const shared = attached(KIND, opened) ?? createFixed(KIND, LOCK_WORDS);
    super(shared);
    this.#access = new Exclusive(new LockState(shared.memory));
  }

  /** The mutex behind a handle. */
  static attach(handle: MutexHandle): Mutex {
    return new Mutex(openHandle(KIND, handle));
  }

  /** Blocks until the mutex is held. Throws a `LockError` if this thread holds it already. */
  lock(options?: WaitOptions): LockGuard {
    if (options !== undefined) return this.#access.lock(options);
    requireBlocking('lock');
    // The fast path is repeated here to save a polymorphic call. The guard is as good if the slow path takes the lock.
    const access = this.#access;
    const hold = new Hold(access, STATE, 0);
    if (!access.memory.cas(STATE, 0, access.me)) access.lock();
    return hold;
  }

  /** Waits for the mutex without blocking. The tasks that wait on one instance are served in order. */
  lockAsync(options?: AsyncWaitOptions): Promise<LockGuard> {
    return this.#access.lockAsync(options);
  }

  /** Takes the mutex if it is free. */
  tryLock(): LockGuard | undefined {
    return this.#access.tryLock();
  }

  /** Calls `fn` with the mutex held, and unlocks when it returns or throws. */
  withLock<T>(fn: (guard: LockGuard) => T, options?: WaitOptions): T {
    return this.#access.withLock(fn, options);
  }

  /** Calls `fn` with the mutex held, and unlocks when its result has settled. The options limit only the wait. */
  withLockAsync<T>(fn: (guard: LockGuard) => T | PromiseLike<T>, options?: AsyncWaitOptions): Promise<T> {
    return this.#access.withLockAsync(fn, options);
  }

  /** A new condition to wait for with this mutex's guards. */
  newCondition(): Condition {
    return this.#access.newCondition();
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: describeLock(this.#access.memory) };
  }
}

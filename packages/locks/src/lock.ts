import type { AsyncWaitOptions, WaitOptions } from '@latchless/core';
import type { Condition } from './condition.ts';
import type { LockGuard } from './guard.ts';

/** A {@link Mutex}, or either side of a {@link ReadWriteLock}. */
export interface Lock {
  /** Blocks until the lock is held. Throws a `LockError` if only this very thread could end the wait. */
  lock(options?: WaitOptions): LockGuard;
  /** Waits for the lock without blocking. The tasks that wait on one instance are served in order. */
  lockAsync(options?: AsyncWaitOptions): Promise<LockGuard>;
  /** Takes the lock if that needs no waiting. */
  tryLock(): LockGuard | undefined;
  /** Calls `fn` with the lock held, and unlocks when it returns or throws. */
  withLock<T>(fn: (guard: LockGuard) => T, options?: WaitOptions): T;
  /** Calls `fn` with the lock held, and unlocks when its result has settled. The options limit only the wait. */
  withLockAsync<T>(fn: (guard: LockGuard) => T | PromiseLike<T>, options?: AsyncWaitOptions): Promise<T>;
}

/** A lock with one holder at a time. */
export interface ExclusiveLock extends Lock {
  /** A new condition to wait for with this lock's guards. */
  newCondition(): Condition;
}

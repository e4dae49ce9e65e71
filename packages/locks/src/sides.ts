/* The two sides of a read-write lock as users see them: the methods of a lock, and none of its workings. */
import type { AsyncWaitOptions, Preview, WaitOptions } from '@latchless/core';
import { Inspectable } from '@latchless/core/internals';
import type { Access } from './access.ts';
import type { Condition } from './condition.ts';
import type { LockGuard } from './guard.ts';
import type { ExclusiveLock, Lock } from './lock.ts';
import type { Writing } from './writing.ts';

export class Side extends Inspectable implements Lock {
  readonly #access: Access;
  readonly #describe: () => object;

  constructor(access: Access, describe: () => object) {
    super(access.id);
    this.#access = access;
    this.#describe = describe;
  }

  get [Symbol.toStringTag](): string {
    return 'newCondition' in this ? 'WriteLock' : 'ReadLock';
  }

  lock(options?: WaitOptions): LockGuard {
    return this.#access.lock(options);
  }

  lockAsync(options?: AsyncWaitOptions): Promise<LockGuard> {
    return this.#access.lockAsync(options);
  }

  tryLock(): LockGuard | undefined {
    return this.#access.tryLock();
  }

  withLock<T>(fn: (guard: LockGuard) => T, options?: WaitOptions): T {
    return this.#access.withLock(fn, options);
  }

  withLockAsync<T>(fn: (guard: LockGuard) => T | PromiseLike<T>, options?: AsyncWaitOptions): Promise<T> {
    return this.#access.withLockAsync(fn, options);
  }

  protected preview(): Preview {
    return { contents: this.#describe() };
  }
}

export class WriteSide extends Side implements ExclusiveLock {
  readonly #access: Writing;

  constructor(access: Writing, describe: () => object) {
    super(access, describe);
    this.#access = access;
  }

  newCondition(): Condition {
    return this.#access.newCondition();
  }
}

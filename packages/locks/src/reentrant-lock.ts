import {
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
import type { LockGuard } from './guard.ts';
import { LOCK_WORDS } from './layout.ts';
import { attached, describeLock } from './open.ts';
import { Reentrant } from './reentrant.ts';
import { LockState } from './state.ts';

const KIND = 'ReentrantLock';

/** The handle of a {@link ReentrantLock}. */
export type ReentrantLockHandle = Handle<'ReentrantLock'>;

/**
 * A lock that its thread may take again, and that is free once every guard has been unlocked. It cannot tell the async
 * tasks of a thread apart, so it has no async forms: do not hold it across an `await`.
 */
export class ReentrantLock extends Structure<ReentrantLockHandle> {
  readonly #access: Reentrant;

  /** Makes a free lock in new shared memory. */
  constructor();
  /** @internal */
  constructor(opened: Attachment);
  constructor(opened?: Attachment) {
    const shared = attached(KIND, opened) ?? createFixed(KIND, LOCK_WORDS);
    super(shared);
    this.#access = new Reentrant(new LockState(shared.memory));
  }

  /** The lock behind a handle. */
  static attach(handle: ReentrantLockHandle): ReentrantLock {
    return new ReentrantLock(openHandle(KIND, handle));
  }

  /** How many holds this thread has, through any instance. */
  get holdCount(): number {
    return this.#access.holdCount();
  }

  /** Blocks until no other thread holds the lock, and takes it. */
  lock(options?: WaitOptions): LockGuard {
    if (options !== undefined) return this.#access.lock(options);
    requireBlocking('lock', this.#access.instead);
    // Calling the fast path from here saves a polymorphic call.
    return this.#access.fastPath() ?? this.#access.lock();
  }

  /** Takes the lock unless another thread holds it. */
  tryLock(): LockGuard | undefined {
    return this.#access.tryLock();
  }

  /** Calls `fn` with the lock held, and unlocks when it returns or throws. */
  withLock<T>(fn: (guard: LockGuard) => T, options?: WaitOptions): T {
    return this.#access.withLock(fn, options);
  }

  /** A new condition. Its wait gives up all of the thread's holds, and takes them all back. */
  newCondition(): Condition {
    return this.#access.newCondition();
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: { ...describeLock(this.#access.memory), holdCount: this.holdCount } };
  }
}

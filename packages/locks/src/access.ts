/* The blocking, async and scoped forms of taking a lock. Each kind of lock supplies `fastPath` and `attempt`. */
import {
  type AsyncWaitOptions,
  asyncLimit,
  basicTuning,
  blockingLimit,
  checkFunction,
  EventCount,
  type Limit,
  type Memory,
  type WaitOptions,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import { LockError } from '@latchless/core/errors';
import { hasAsyncWaiters, now } from '@latchless/core/waiting';
import { enableUsing, type GuardedLock, type Hold } from './guard.ts';
import { type Identity, identityAt } from './identity.ts';
import { EVENTS } from './layout.ts';
import type { Lock } from './lock.ts';
import { type LockState, type Mode, NORMAL_MODE, STARVATION_MODE, TRY_MODE } from './state.ts';

/** One thread's access to a lock, or to one side of a read-write lock. */
export abstract class Access implements Lock, GuardedLock {
  readonly memory: Memory;
  /** Referred to only so that the garbage collector leaves the thread its ticket (identity.ts). */
  readonly identity: Identity;
  /** Makes the guards and sides of different locks unequal for a test runner's deep equality. */
  readonly id: number;
  /** This thread, as the owner bits of a lock's word. */
  readonly me: number;
  protected readonly state: LockState;
  /** The advice in the error that a blocking call throws on a thread that may not block. */
  protected instead = 'use lockAsync';
  readonly #events: EventCount;
  /** Whether the first waiting async task is starving. If it gives up, the next task takes over its reservation. */
  #firstIsStarving = false;

  constructor(state: LockState, side = 1) {
    this.id = (state.memory.id + side) | 0;
    this.memory = state.memory;
    this.identity = identityAt(state.memory);
    this.me = this.identity.owner;
    this.state = state;
    this.#events = new EventCount(state.memory, EVENTS, true);
    enableUsing();
  }

  /** The uncontended case, in as few steps as can be. It may fail although the lock could be taken. */
  protected abstract fastPath(): Hold | undefined;
  /** One try, which never sleeps. `blocking` says that no other task of this thread can run before the call ends. */
  protected abstract attempt(mode: Mode, blocking: boolean): Hold | undefined;
  /** Names, for an error message, a hold of this very thread that a blocking call would wait for in vain. */
  protected abstract conflictingHold(): string | undefined;

  lock(options?: WaitOptions): Hold {
    const limit = blockingLimit('lock', options, this.instead);
    return this.fastPath() ?? this.acquire(limit);
  }

  async lockAsync(options?: AsyncWaitOptions): Promise<Hold> {
    const limit = asyncLimit('lockAsync', options);
    return (hasAsyncWaiters(this.#events) ? undefined : this.fastPath()) ?? (await this.acquireAsync(limit));
  }

  tryLock(): Hold | undefined {
    const hold = this.fastPath() ?? this.attempt(TRY_MODE, false);
    if (hold === undefined) this.#giveUp(false);
    return hold;
  }

  withLock<T>(fn: (guard: Hold) => T, options?: WaitOptions): T {
    checkFunction('The callback of withLock', fn);
    if ((fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction') {
      throw new TypeError('withLock would unlock at the first await of an async function: use withLockAsync');
    }
    const hold = this.lock(options);
    try {
      return fn(hold);
    } finally {
      hold.end();
    }
  }

  async withLockAsync<T>(fn: (guard: Hold) => T | PromiseLike<T>, options?: AsyncWaitOptions): Promise<T> {
    checkFunction('The callback of withLockAsync', fn);
    const hold = await this.lockAsync(options);
    try {
      return await fn(hold);
    } finally {
      hold.end();
    }
  }

  acquire(limit: Limit): Hold {
    const conflict = this.conflictingHold();
    if (conflict !== undefined) {
      throw new LockError(
        `This thread holds ${conflict}, so blocking would deadlock it; from another task, use lockAsync`,
      );
    }
    // The lock may be reserved for an async task of this thread, which cannot run now. A starving call may take it.
    const timer = new StarvationTimer(limit, hasAsyncWaiters(this.#events));
    try {
      return waitFor(this.#events, () => this.attempt(timer.nextMode(), true), limit, 'lock');
    } catch (error) {
      this.#giveUp(timer.starving);
      throw error;
    }
  }

  async acquireAsync(limit: Limit): Promise<Hold> {
    const timer = new StarvationTimer(limit, false);
    const attempt = (): Hold | undefined => {
      timer.starving ||= this.#firstIsStarving;
      const hold = this.attempt(timer.nextMode(), false);
      this.#firstIsStarving = hold === undefined && timer.starving;
      return hold;
    };
    try {
      return await waitForAsync(this.#events, attempt, limit, 'lockAsync');
    } catch (error) {
      // This task's last attempt may have set no SLEEPERS flag (TRY_MODE). Wake the next task, so that it sets one.
      if (hasAsyncWaiters(this.#events)) this.#events.signal();
      else this.#firstIsStarving = false;
      // Even if this task never starved, it may have taken over the reservation of one that did.
      this.#giveUp(true);
      throw error;
    }
  }

  /** Takes back the reservation or the claim that failed attempts have left in the state word. */
  protected withdraw(wasStarving: boolean): void {
    if (wasStarving) this.state.withdraw(undefined, true);
  }

  #giveUp(wasStarving: boolean): void {
    // Async tasks that still wait take over the reservation and the claim, so that a writer keeps its place.
    if (!hasAsyncWaiters(this.#events)) this.withdraw(wasStarving);
  }
}

/** Times one call's wait, and chooses the mode of each of its attempts. */
class StarvationTimer {
  starving: boolean;
  readonly #deadline: number;
  #since = -1;

  constructor(limit: Limit, starving: boolean) {
    this.#deadline = limit.deadline;
    this.starving = starving;
  }

  nextMode(): Mode {
    const time = now();
    // A lock that is merely reserved must not make a call time out.
    if (time >= this.#deadline) return TRY_MODE;
    if (this.#since < 0) this.#since = time;
    else this.starving ||= time - this.#since > basicTuning.starvingAfter;
    return this.starving ? STARVATION_MODE : NORMAL_MODE;
  }
}

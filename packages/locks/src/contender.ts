/* The blocking, async and scoped forms of taking a lock. Each kind of lock supplies `fastPath` and `attempt`. */
import {
  type AsyncWaitOptions,
  asyncLimit,
  basicTuning,
  blockingLimit,
  checkFunction,
  type EventCount,
  type Limit,
  type WaitOptions,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import { LockError } from '@latchless/core/errors';
import { hasAsyncWaiters, now } from '@latchless/core/waiting';
import { type Mode, NORMAL_MODE, STARVATION_MODE, TRY_MODE } from './state.ts';
import { Turnstile } from './turnstile.ts';

/** One thread's calls for one lock. `H` is the guard that they give. */
export abstract class Contender<H extends { end(): void }> {
  /** The advice in the error that a blocking call throws on a thread that may not block. */
  protected instead = 'use lockAsync';
  readonly #events: EventCount;
  /** Whether the first waiting async task is starving. If it gives up, the next task takes over its reservation. */
  #firstIsStarving = false;

  /** The word after `events` is the gate of the lock's turnstile. */
  constructor(events: EventCount) {
    this.#events = events;
  }

  /** The uncontended case, in as few steps as can be. It may fail although the lock could be taken. */
  protected abstract fastPath(): H | undefined;
  /** One try, which never sleeps. `blocking` says that no other task of this thread can run before the call ends. */
  protected abstract attempt(mode: Mode, blocking: boolean): H | undefined;
  /** Names, for an error message, a hold of this very thread that a blocking call would wait for in vain. */
  protected abstract conflictingHold(): string | undefined;
  /** Takes back the reservation or the claim that failed attempts have left in the state word. */
  protected abstract withdraw(wasStarving: boolean): void;
  /** The thread's mark for the turnstile, or 0 if all who wait can have the lock at once. */
  protected abstract mark(): number;

  lock(options?: WaitOptions): H {
    const limit = blockingLimit('lock', options, this.instead);
    return this.fastPath() ?? this.acquire(limit);
  }

  async lockAsync(options?: AsyncWaitOptions): Promise<H> {
    const limit = asyncLimit('lockAsync', options);
    return this.takeInTurn() ?? (await this.acquireAsync(limit));
  }

  /** The fast path, unless it would overtake this thread's waiting tasks. */
  takeInTurn(): H | undefined {
    return hasAsyncWaiters(this.#events) ? undefined : this.fastPath();
  }

  tryLock(): H | undefined {
    const hold = this.fastPath() ?? this.attempt(TRY_MODE, false);
    if (hold === undefined) this.#giveUp(false);
    return hold;
  }

  withLock<T>(fn: (guard: H) => T, options?: WaitOptions): T {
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

  async withLockAsync<T>(fn: (guard: H) => T | PromiseLike<T>, options?: AsyncWaitOptions): Promise<T> {
    checkFunction('The callback of withLockAsync', fn);
    const hold = await this.lockAsync(options);
    try {
      return await fn(hold);
    } finally {
      hold.end();
    }
  }

  /** Throws if this very thread stands in the way of a blocking call. */
  refuseConflict(): void {
    const conflict = this.conflictingHold();
    if (conflict !== undefined) {
      throw new LockError(
        `This thread holds ${conflict}, so blocking would deadlock it; from another task, use lockAsync`,
      );
    }
  }

  acquire(limit: Limit, call = 'lock'): H {
    this.refuseConflict();
    // The lock may be reserved for an async task of this thread, which cannot run now. A starving call may take it.
    const timer = new StarvationTimer(limit, hasAsyncWaiters(this.#events));
    const giveUp = (): void => this.#giveUp(timer.starving);
    const mark = timer.starving ? 0 : this.mark();
    const turnstile = new Turnstile(this.#events, mark, giveUp);
    const attempt = (): H | undefined => {
      const mode = timer.nextMode();
      return turnstile.behind && mode !== TRY_MODE ? undefined : this.attempt(mode, true);
    };
    try {
      return waitFor(mark === 0 ? this.#events : turnstile, attempt, limit, call);
    } catch (error) {
      giveUp();
      throw error;
    } finally {
      try {
        turnstile.leave();
      } catch {
        // A stack overflow, which must not lose the guard. The next thread goes in front when its sleep runs out.
      }
    }
  }

  async acquireAsync(limit: Limit, call = 'lockAsync'): Promise<H> {
    const timer = new StarvationTimer(limit, false);
    const attempt = (): H | undefined => {
      timer.starving ||= this.#firstIsStarving;
      const hold = this.attempt(timer.nextMode(), false);
      this.#firstIsStarving = hold === undefined && timer.starving;
      return hold;
    };
    try {
      return await waitForAsync(this.#events, attempt, limit, call);
    } catch (error) {
      // This task's last attempt may have set no SLEEPERS flag (TRY_MODE). Wake the next task, so that it sets one.
      if (hasAsyncWaiters(this.#events)) this.#events.signal();
      else this.#firstIsStarving = false;
      // Even if this task never starved, it may have taken over the reservation of one that did.
      this.#giveUp(true);
      throw error;
    }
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

/* The blocking, async and scoped forms of taking a lock, written once over an attempt. */
import {
  type AsyncWaitOptions,
  asyncLimit,
  blockingLimit,
  checkFunction,
  EventCount,
  type Limit,
  type Memory,
  tuning,
  type WaitOptions,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import { LockError } from '@latchless/core/errors';
import { hasAsyncWaiters, now } from '@latchless/core/waiting';
import { enableUsing, type Held, type Hold } from './guard.ts';
import { type Identity, identityAt } from './identity.ts';
import { EVENTS } from './layout.ts';
import type { Lock } from './lock.ts';
import { type LockState, type Manner, PATIENT, STARVING, TRYING } from './state.ts';

/** One thread's way to one kind of hold on one lock. */
export abstract class Access implements Lock, Held {
  readonly memory: Memory;
  /** Keeps `me` this thread's. */
  readonly identity: Identity;
  /** What tells this lock's guards, and its sides, from others in an assertion. */
  readonly id: number;
  readonly me: number;
  protected readonly state: LockState;
  /** What to do on a thread that may not block. */
  protected instead = 'use lockAsync';
  readonly #gate: EventCount;
  /** Whether the first of the waiting tasks is hungry. If it gives up, the next inherits that with the reservation. */
  #firstIsHungry = false;

  constructor(state: LockState, side = 1) {
    this.id = (state.memory.id + side) | 0;
    this.memory = state.memory;
    this.identity = identityAt(state.memory);
    this.me = this.identity.owner;
    this.state = state;
    this.#gate = new EventCount(state.memory, EVENTS, true);
    enableUsing();
  }

  /** The uncontended case, in as few steps as can be. It may fail for no good reason. */
  protected abstract quick(): Hold | undefined;
  /** `blocking` says that no other task of this thread can run before the call ends. */
  protected abstract attempt(manner: Manner, blocking: boolean): Hold | undefined;
  /** What this thread holds that a blocking call would wait for, if anything. */
  protected abstract ownObstacle(): string | undefined;

  lock(options?: WaitOptions): Hold {
    const limit = blockingLimit('lock', options, this.instead);
    return this.quick() ?? this.acquire(limit);
  }

  async lockAsync(options?: AsyncWaitOptions): Promise<Hold> {
    const limit = asyncLimit('lockAsync', options);
    return (hasAsyncWaiters(this.#gate) ? undefined : this.quick()) ?? (await this.acquireAsync(limit));
  }

  tryLock(): Hold | undefined {
    const hold = this.quick() ?? this.attempt(TRYING, false);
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
    const obstacle = this.ownObstacle();
    if (obstacle !== undefined) {
      throw new LockError(
        `This thread holds ${obstacle}, so blocking would deadlock it; from another task, use lockAsync`,
      );
    }
    // A reservation may be for a task of this thread, which cannot run now.
    const appetite = new Appetite(limit, hasAsyncWaiters(this.#gate));
    try {
      return waitFor(this.#gate, () => this.attempt(appetite.next(), true), limit, 'lock');
    } catch (error) {
      this.#giveUp(appetite.hungry);
      throw error;
    }
  }

  async acquireAsync(limit: Limit): Promise<Hold> {
    const appetite = new Appetite(limit, false);
    const attempt = (): Hold | undefined => {
      appetite.hungry ||= this.#firstIsHungry;
      const hold = this.attempt(appetite.next(), false);
      this.#firstIsHungry = hold === undefined && appetite.hungry;
      return hold;
    };
    try {
      return await waitForAsync(this.#gate, attempt, limit, 'lockAsync');
    } catch (error) {
      // An attempt past its deadline sets no flag, so the next task has to make its own.
      if (hasAsyncWaiters(this.#gate)) this.#gate.signal();
      else this.#firstIsHungry = false;
      // The hunger may be inherited from a task that left earlier.
      this.#giveUp(true);
      throw error;
    }
  }

  /** Takes back what failed attempts have left in the state. */
  protected withdraw(wasHungry: boolean): void {
    if (wasHungry) this.state.withdraw(undefined, true);
  }

  #giveUp(wasHungry: boolean): void {
    // Tasks that still wait inherit it all, so that a writer among them keeps its place.
    if (!hasAsyncWaiters(this.#gate)) this.withdraw(wasHungry);
  }
}

/** The manner of one call's attempts, which changes as it waits. */
class Appetite {
  hungry: boolean;
  readonly #deadline: number;
  #since = -1;

  constructor(limit: Limit, hungry: boolean) {
    this.#deadline = limit.deadline;
    this.hungry = hungry;
  }

  next(): Manner {
    const time = now();
    // A lock that is merely reserved must not make a call time out.
    if (time >= this.#deadline) return TRYING;
    if (this.#since < 0) this.#since = time;
    else this.hungry ||= time - this.#since > tuning.starvingAfter;
    return this.hungry ? STARVING : PATIENT;
  }
}

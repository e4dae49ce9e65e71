/*
 * The guard of one hold on a lock. A stack overflow can strike at any call, even in a `finally`, and must never leave
 * a lock held with no guard to release it. So:
 *
 *   - A guard is made before the atomic step that takes the lock, and no call follows that step.
 *   - Its constructor makes a dry run of `unlock`. That proves that the stack is deep enough for the real one, and has
 *     the engine compile it, which takes far more stack than running it.
 *   - `end` calls none of our functions. It uses `Atomics` on the typed array, which needs less stack than locking did.
 */

import type { Limit, Memory } from '@latchless/core';
import { LockError } from '@latchless/core/errors';
import { INSPECT } from '@latchless/core/internals';
import { DIED, EVENTS, NESTED, SLEEPERS, STARVING, STATE } from './layout.ts';

declare global {
  interface SymbolConstructor {
    readonly dispose: unique symbol;
  }
}

/** One hold on a lock. Only its guard can end a hold, so one async task cannot release another's. */
export interface LockGuard {
  /**
   * Whether an exclusive holder died with the lock, so that what it protects may be half changed. It is set in every
   * guard until an exclusive holder that was told has unlocked. See `recoverOnExit`.
   */
  readonly ownerDied: boolean;
  /** Ends the hold. A second call is a `LockError`. */
  unlock(): void;
  /** Ends the hold unless it has ended, for `using`. */
  [Symbol.dispose](): void;
}

/** What a guard needs of its lock. */
export interface GuardedLock {
  readonly id: number;
  readonly memory: Memory;
}

/** What a condition needs of it besides. */
export interface Suspendable extends GuardedLock {
  readonly reentrant: boolean;
  suspend(): number;
  restore(nested: number): void;
  acquire(limit: Limit): Hold;
  acquireAsync(limit: Limit): Promise<Hold>;
}

/* The phases of a guard. */
const DRY_RUN = 0;
const HELD = 1;
const UNLOCKED = 2;
/** The lock is released for the length of a condition's wait. */
const SUSPENDED = 3;
/** The guard was disposed of during that wait, so the lock is to be released when the wait ends. */
const ABANDONED = 4;
const PHASE = 7;
const AT_SHIFT = 4;

/** A condition reaches a guard through its methods only, so that it may come from another copy of the library. */
export class Hold implements LockGuard {
  declare [Symbol.dispose]: () => void;
  /** As in an `Inspectable`. Extending that class would add a quarter to the cost of a read lock. */
  readonly latchlessId: number;
  readonly #access: GuardedLock;
  /**
   * Three things in one field, since every field slows locking down: the phase; the DIED flag as last seen during the
   * hold; and the address of the word that names the thread, which is STATE or a reader record.
   */
  #status: number = DRY_RUN;

  constructor(access: GuardedLock, at: number, state: number) {
    this.latchlessId = access.id;
    this.#access = access;
    this.unlock();
    this.#status = (at << AT_SHIFT) | (state & DIED) | HELD;
  }

  /** Read from the lock while it is held: a condition's wait with another guard of a ReentrantLock can change it. */
  get ownerDied(): boolean {
    return (((this.#status & PHASE) === HELD ? this.#access.memory.load(STATE) : this.#status) & DIED) !== 0;
  }

  unlock(): void {
    if ((this.#status & PHASE) > HELD) this.heldAccess();
    this.end();
  }

  /** Ends the hold unless it has ended. */
  end(): void {
    const status = this.#status;
    if ((status & PHASE) !== HELD) {
      if ((status & PHASE) === SUSPENDED) this.#status = (status & ~PHASE) | ABANDONED;
      return;
    }
    const { words } = this.#access.memory;
    const at = status >> AT_SHIFT;
    const nested = words[at + NESTED] as number;
    const word = Atomics.and(words, at, nested === 0 ? STARVING : -1);
    this.#status = ((at === STATE ? word : status) & DIED) | UNLOCKED;
    if (nested !== 0) words[at + NESTED] = nested - 1;
    else if (word & SLEEPERS) {
      Atomics.add(words, EVENTS, 2);
      Atomics.notify(words, EVENTS);
    }
  }

  /** Throws unless the guard holds its lock. */
  heldAccess(): GuardedLock {
    if ((this.#status & PHASE) === HELD) return this.#access;
    throw new LockError(
      (this.#status & PHASE) === UNLOCKED
        ? 'This guard has been unlocked already'
        : 'This guard does not hold its lock while a Condition waits with it; await the wait first',
    );
  }

  /** Notes that a condition's wait is about to release the lock. Only exclusive holds can wait. */
  suspend(): void {
    this.#status = (this.#access.memory.load(STATE) & DIED) | SUSPENDED;
  }

  /** Notes that the wait has taken the lock again. */
  resume(): void {
    const abandoned = (this.#status & PHASE) === ABANDONED;
    this.#status = (STATE << AT_SHIFT) | (this.#status & DIED) | (abandoned ? UNLOCKED : HELD);
    // Unlike an unlock, `suspend` keeps DIED. That is right here, since no caller has seen the flag.
    if (abandoned) (this.#access as Suspendable).suspend();
  }

  get [Symbol.toStringTag](): string {
    return 'LockGuard';
  }

  toJSON(): { held: boolean; ownerDied: boolean } {
    return { held: (this.#status & PHASE) === HELD, ownerDied: this.ownerDied };
  }

  [INSPECT](): string {
    return `LockGuard { held: ${(this.#status & PHASE) === HELD}, ownerDied: ${this.ownerDied} }`;
  }
}

/**
 * Gives a prototype of guards its method for `using`. It is done when a lock is made, so that a polyfill has had time to load and an
 * unused class can be left out of a bundle. Without one, the key is what compilers that lower `using` fall back on.
 */
export function enableUsing(guards: { end(): void }): void {
  const key: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');
  if (key in guards) return;
  Object.defineProperty(guards, key, { value: guards.end, writable: true, configurable: true });
}

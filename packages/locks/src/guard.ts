/*
 * A hold, and how it survives a stack overflow, which can strike at any call, in a `finally` too.
 *
 *   - A guard is made before the step that takes its hold, and no call follows that step.
 *   - Its constructor rehearses `unlock`. So there is room for that call where the lock was taken, and it has been
 *     compiled, which takes far more stack than running it.
 *   - `end` makes no call. It lets go with `Atomics` and the bare view, which need less stack than taking the lock did.
 */

import type { Limit, Memory } from '@latchless/core';
import { LockError } from '@latchless/core/errors';
import { INSPECT } from '@latchless/core/internals';
import { DIED, EVENTS, HUNGRY, NESTED, SLEEPERS, STATE } from './layout.ts';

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
export interface Held {
  readonly id: number;
  readonly memory: Memory;
}

/** What a condition needs of it besides. */
export interface Suspendable extends Held {
  readonly reentrant: boolean;
  suspend(): number;
  restore(nested: number): void;
  acquire(limit: Limit): Hold;
  acquireAsync(limit: Limit): Promise<Hold>;
}

const REHEARSING = 0;
const HELD = 1;
const UNLOCKED = 2;
/** Given up for the length of a condition's wait. */
const SUSPENDED = 3;
/** Disposed of during that wait, and so to be unlocked when it ends. */
const ABANDONED = 4;
const PHASE = 7;
const AT_SHIFT = 4;

/** A condition reaches a guard through its methods only, so that it may come from another copy of the library. */
export class Hold implements LockGuard {
  declare [Symbol.dispose]: () => void;
  /** As in an `Inspectable`. Extending that class would add a quarter to the cost of a read lock. */
  readonly latchlessId: number;
  readonly #access: Held;
  /**
   * In one field, since each adds to the cost of a lock: the phase; DIED, as it was when the hold was last known to last;
   * and the position of the word that names the thread, which is the state or a reader's slot.
   */
  #status: number = REHEARSING;

  constructor(access: Held, at: number, state: number) {
    this.latchlessId = access.id;
    this.#access = access;
    this.unlock();
    this.#status = (at << AT_SHIFT) | (state & DIED) | HELD;
  }

  /** Read from the lock, because a wait with another guard of a reentrant hold can change it. */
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
    const word = Atomics.and(words, at, nested === 0 ? HUNGRY : -1);
    this.#status = ((at === STATE ? word : status) & DIED) | UNLOCKED;
    if (nested !== 0) words[at + NESTED] = nested - 1;
    else if (word & SLEEPERS) {
      Atomics.add(words, EVENTS, 2);
      Atomics.notify(words, EVENTS);
    }
  }

  /** Throws unless the guard holds its lock. */
  heldAccess(): Held {
    if ((this.#status & PHASE) === HELD) return this.#access;
    throw new LockError(
      (this.#status & PHASE) === UNLOCKED
        ? 'This guard has been unlocked already'
        : 'This guard does not hold its lock while a Condition waits with it; await the wait first',
    );
  }

  /** This and the next are for a hold in the state word. */
  suspend(): void {
    this.#status = (this.#access.memory.load(STATE) & DIED) | SUSPENDED;
  }

  /** Takes over the hold that ended a wait. */
  resume(): void {
    const abandoned = (this.#status & PHASE) === ABANDONED;
    this.#status = (STATE << AT_SHIFT) | (this.#status & DIED) | (abandoned ? UNLOCKED : HELD);
    // Nobody is left to be told of a death, so this must not count as an unlock.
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
 * Gives guards their method for `using`. It is done when a lock is made, so that a polyfill has had time to load and an
 * unused class can be left out of a bundle. Without one, the key is what compilers that lower `using` fall back on.
 */
export function enableUsing(): void {
  const key: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');
  if (key in Hold.prototype) return;
  Object.defineProperty(Hold.prototype, key, { value: Hold.prototype.end, writable: true, configurable: true });
}

import { type Limit, LockError, type Memory } from '@latchless/core';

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
  readonly memory: Memory;
  release(slot: number): void;
}

/** What a condition needs of it besides. */
export interface Suspendable extends Held {
  readonly reentrant: boolean;
  suspend(): number;
  restore(holds: number): void;
  acquire(limit: Limit): Hold;
  acquireAsync(limit: Limit): Promise<Hold>;
}

const HELD = 0;
const UNLOCKED = 1;
/** Given up for the length of a condition's wait. */
const SUSPENDED = 2;
/** Disposed of during that wait, and so to be unlocked when it ends. */
const ABANDONED = 3;

/** A condition reaches a guard through its methods only, so that it may come from another copy of the library. */
export class Hold implements LockGuard {
  declare [Symbol.dispose]: () => void;
  ownerDied: boolean;
  readonly #access: Held;
  readonly #slot: number;
  #phase: number = HELD;

  constructor(access: Held, ownerDied: boolean, slot: number) {
    this.ownerDied = ownerDied;
    this.#access = access;
    this.#slot = slot;
  }

  unlock(): void {
    const access = this.heldAccess();
    this.#phase = UNLOCKED;
    access.release(this.#slot);
  }

  /** Ends the hold unless it has ended. */
  end(): void {
    if (this.#phase === HELD) this.unlock();
    else if (this.#phase === SUSPENDED) this.#phase = ABANDONED;
  }

  /** Throws unless the guard holds its lock. */
  heldAccess(): Held {
    if (this.#phase === HELD) return this.#access;
    throw new LockError(
      this.#phase === UNLOCKED
        ? 'This guard has been unlocked already'
        : 'This guard does not hold its lock while a Condition waits with it; await the wait first',
    );
  }

  suspend(): void {
    this.#phase = SUSPENDED;
  }

  /** Takes over the hold that ended a wait. */
  resume(regained: LockGuard): void {
    const abandoned = this.#phase === ABANDONED;
    this.#phase = abandoned ? UNLOCKED : HELD;
    this.ownerDied = regained.ownerDied;
    // Nobody is left to be told of a death, so this must not count as an unlock.
    if (abandoned) (this.#access as Suspendable).suspend();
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

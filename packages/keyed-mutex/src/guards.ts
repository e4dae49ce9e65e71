/*
 * The guards of one key and of several. As with a mutex's (guard.ts in @latchless/locks), a stack overflow must never
 * leave a key held with no guard: each is made before its keys are taken, makes a dry run of `unlock`, and frees a key
 * with no call of ours.
 */
import { LockError } from '@latchless/core/errors';
import { INSPECT } from '@latchless/core/internals';
import { CELL } from '@latchless/hash-map/buckets';
import type { LockGuard } from '@latchless/locks';
import { DIED, SLEEPERS, STARVING } from '@latchless/locks/parts';
import type { KeysGuard } from './keys-guard.ts';
import { UNTIDY } from './layout.ts';
import type { LockTable, Taken } from './lock-table.ts';

/** What a hold needs of its key. */
interface HeldKey {
  readonly locks: LockTable;
  readonly hash: number;
  /** The position of the event count of its waiters. */
  readonly eventsAt: number;
}

/** What a guard stands for. */
export interface Hold {
  readonly died: boolean;
  /** Frees what is held, if anything. Unless the caller was `told`, the next holder learns of a death instead. */
  release(told: boolean): void;
}

/** The hold on one key. */
export class KeyHold implements Hold, Taken {
  cell = 0;
  died = false;
  readonly key: HeldKey;

  constructor(key: HeldKey) {
    this.key = key;
  }

  release(told: boolean): void {
    const { cell } = this;
    if (cell === 0) return;
    const { locks, hash, eventsAt } = this.key;
    const { words } = locks.memory;
    const kept = told ? STARVING : STARVING | DIED;
    const word = Atomics.and(words, cell, kept);
    this.cell = 0;
    if (word & SLEEPERS) {
      Atomics.add(words, eventsAt, 2);
      Atomics.notify(words, eventsAt);
    }
    try {
      if ((word & kept) === 0) locks.prune(hash, cell - CELL);
    } catch {
      // There is no stack or no memory for that now. The key is free all the same.
      Atomics.store(words, UNTIDY, 1);
    }
  }
}

export class Guard implements LockGuard {
  declare [Symbol.dispose]: () => void;
  /** As in an `Inspectable`. */
  readonly latchlessId: number;
  readonly #hold: Hold;
  #unlocked = false;

  /** `hold` has no key yet. */
  constructor(id: number, hold: Hold) {
    this.latchlessId = id;
    this.#hold = hold;
    this.unlock();
    this.#unlocked = false;
  }

  get ownerDied(): boolean {
    return this.#hold.died;
  }

  unlock(): void {
    if (this.#unlocked) throw new LockError('This guard has been unlocked already');
    this.end();
  }

  /** Ends the hold unless it has ended. */
  end(told = true): void {
    this.#hold.release(told);
    this.#unlocked = true;
  }

  get [Symbol.toStringTag](): string {
    return 'LockGuard';
  }

  toJSON(): { held: boolean; ownerDied: boolean } {
    return { held: !this.#unlocked, ownerDied: this.ownerDied };
  }

  [INSPECT](): string {
    return `LockGuard { held: ${!this.#unlocked}, ownerDied: ${this.ownerDied} }`;
  }
}

export class AllKeysGuard<K> extends Guard implements KeysGuard<K> {
  readonly diedKeys: K[] = [];
}

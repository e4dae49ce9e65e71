/* One thread's calls for one key. The waiting, its order and its fairness are those of a mutex. */
import { type Encoded, EventCount, type Limit } from '@latchless/core';
import {
  Contender,
  enableUsing,
  type Identity,
  identityAt,
  type Mode,
  markOf,
  NORMAL_MODE,
} from '@latchless/locks/parts';
import { keyInHand } from '@latchless/table';
import { Guard, KeyHold } from './guards.ts';
import { TICKETS, UNTIDY } from './layout.ts';
import type { LockTable } from './lock-table.ts';

/** What one instance's calls have in common. */
export class Keys {
  readonly locks: LockTable;
  /** Guards lead here, which keeps the thread's ticket from the garbage collector. */
  readonly identity: Identity;
  /** By their names, the keys that async tasks wait for. Each has its own queue, so a task looks only at its own key. */
  readonly awaited: Map<unknown, KeyAccess> = new Map();

  constructor(locks: LockTable) {
    this.locks = locks;
    this.identity = identityAt(locks.memory, TICKETS);
    enableUsing(Guard.prototype);
  }

  accessTo(key: Encoded): KeyAccess {
    return (this.awaited.size > 0 && this.awaited.get(this.nameOf(key))) || new KeyAccess(this, key);
  }

  /** A primitive that equal keys have in common, and no others of their codec. */
  nameOf(key: Encoded): unknown {
    return typeof key === 'object' && key !== null ? this.textOf(key) : key;
  }

  /** The stored words of a key, as text. */
  textOf(key: Encoded): string {
    const count = keyInHand.buffer.pack(key);
    return keyInHand.buffer.words.subarray(0, count).join();
  }
}

/** What the waiters for one key sleep on. */
class KeyEvents extends EventCount {
  readonly #keys: Keys;

  constructor(keys: Keys, hash: number) {
    super(keys.locks.memory, keys.locks.stripes.eventsOf(hash), true);
    this.#keys = keys;
  }

  /** The retries that ride out a lost wake-up come to one a millisecond, however many keys are awaited. */
  get slice(): number {
    return this.#keys.awaited.size;
  }
}

export class KeyAccess extends Contender<Guard> {
  readonly locks: LockTable;
  readonly hash: number;
  readonly eventsAt: number;
  readonly #keys: Keys;
  readonly #key: Encoded;
  readonly #events: EventCount;
  #asyncWaits = 0;

  constructor(keys: Keys, key: Encoded) {
    const { locks } = keys;
    const hash = locks.hashOf(key);
    const events = new KeyEvents(keys, hash);
    super(events);
    this.locks = locks;
    this.hash = hash;
    this.eventsAt = events.at;
    this.#keys = keys;
    this.#key = key;
    this.#events = events;
  }

  override async acquireAsync(limit: Limit, call?: string): Promise<Guard> {
    const { awaited } = this.#keys;
    const name = this.#keys.nameOf(this.#key);
    awaited.set(name, this);
    this.#asyncWaits++;
    try {
      return await super.acquireAsync(limit, call);
    } finally {
      if (--this.#asyncWaits === 0) awaited.delete(name);
    }
  }

  fastPath(): Guard | undefined {
    return this.#take(NORMAL_MODE, false);
  }

  protected attempt(mode: Mode): Guard | undefined {
    return this.#take(mode, true);
  }

  protected conflictingHold(): string | undefined {
    return this.locks.ownerOf(this.#key) === this.#keys.identity.owner ? 'that key already' : undefined;
  }

  protected withdraw(wasStarving: boolean): void {
    try {
      if (wasStarving && this.locks.withdraw(this.hash)) this.#events.signal();
    } catch {
      // There is no stack or no memory for that now, and the caller has an error of its own to throw.
      Atomics.store(this.locks.memory.words, UNTIDY, 1);
    }
  }

  protected mark(): number {
    return markOf(this.#keys.identity.owner, this.hash);
  }

  #take(mode: Mode, willWait: boolean): Guard | undefined {
    const hold = new KeyHold(this);
    const guard = new Guard(this.locks.memory.id, hold);
    this.locks.take(this.#key, this.#keys.identity.owner, mode, willWait, hold);
    return hold.cell === 0 ? undefined : guard;
  }
}

/* The write side of a read-write lock: a mutex whose holder first claims it, and then waits for readers to leave. */

import type { Limit } from '@latchless/core';
import { LatchlessError } from '@latchless/core/errors';
import { threadState } from '@latchless/core/internals';
import { requireStack } from '@latchless/core/waiting';
import { Exclusive } from './exclusive.ts';
import { Hold } from './guard.ts';
import { DIED, EVENTS, OWNER, READERS, STATE } from './layout.ts';
import type { Readers } from './readers.ts';
import type { LockState, Mode } from './state.ts';

export class Writing extends Exclusive {
  readonly #readers: Readers;
  /** Counts this thread's waiting async writers by the id of their lock. Across instances, they share one claim. */
  readonly #asyncWriters: Map<number, number> = threadState('asyncWriters', () => new Map());

  constructor(state: LockState, readers: Readers) {
    super(state);
    this.#readers = readers;
  }

  override tryLock(): Hold | undefined {
    return this.#claim(undefined);
  }

  override acquire(limit: Limit): Hold {
    return this.#claim(limit) as Hold;
  }

  override acquireAsync(limit: Limit): Promise<Hold> {
    requireStack();
    const [{ id }, writers] = [this.memory, this.#asyncWriters];
    writers.set(id, (writers.get(id) ?? 0) + 1);
    return super.acquireAsync(limit).finally(() => {
      const others = (writers.get(id) as number) - 1;
      if (others > 0) writers.set(id, others);
      else if (writers.delete(id)) this.withdraw(false);
    });
  }

  protected override attempt(mode: Mode): Hold | undefined {
    const hold = new Hold(this, STATE, 0);
    const word = this.state.take(this.me, mode);
    if (word === 0) return undefined;
    if ((word & READERS) !== 0) {
      if (!this.#readers.allLeft(mode)) return undefined;
      this.memory.and(STATE, ~READERS);
    }
    return hold;
  }

  protected override conflictingHold(): string | undefined {
    return super.conflictingHold() ?? (this.#readers.find(this.me) ? 'the read lock' : undefined);
  }

  protected override withdraw(wasStarving: boolean): void {
    const stillWanted = this.#asyncWriters.size > 0 && this.#asyncWriters.has(this.memory.id);
    this.state.withdraw(stillWanted ? undefined : this.me, wasStarving);
  }

  /** Waits until `limit`, or with none only tries. */
  #claim(limit: Limit | undefined): Hold | undefined {
    try {
      return limit === undefined ? super.tryLock() : super.acquire(limit);
    } catch (error) {
      // After a stack overflow (guard.ts) the claim may still stand. Withdraw it with no call of ours. Async writers
      // that shared it are woken, and claim again.
      const { words } = this.memory;
      const overflowed = error instanceof Error && !(error instanceof LatchlessError);
      if (overflowed && (Atomics.load(words, STATE) & (OWNER | READERS)) === (this.me | READERS)) {
        Atomics.and(words, STATE, READERS | DIED);
        Atomics.add(words, EVENTS, 2);
        Atomics.notify(words, EVENTS);
      }
      throw error;
    }
  }
}

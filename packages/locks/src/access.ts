import { EventCount, type Memory } from '@latchless/core';
import { Contender } from './contender.ts';
import { enableUsing, type GuardedLock, Hold } from './guard.ts';
import { type Identity, identityAt } from './identity.ts';
import { EVENTS, TICKETS } from './layout.ts';
import type { Lock } from './lock.ts';
import type { LockState } from './state.ts';
import { markOf } from './turnstile.ts';

/** One thread's access to a lock, or to one side of a read-write lock. */
export abstract class Access extends Contender<Hold> implements Lock, GuardedLock {
  readonly memory: Memory;
  /** Referred to only so that the garbage collector leaves the thread its ticket (identity.ts). */
  readonly identity: Identity;
  /** Makes the guards and sides of different locks unequal for a test runner's deep equality. */
  readonly id: number;
  /** This thread, as the owner bits of a lock's word. */
  readonly me: number;
  protected readonly state: LockState;

  constructor(state: LockState, side = 1) {
    const { memory } = state;
    super(new EventCount(memory, EVENTS, true));
    this.id = (memory.id + side) | 0;
    this.memory = memory;
    this.identity = identityAt(memory, TICKETS);
    this.me = this.identity.owner;
    this.state = state;
    enableUsing(Hold.prototype);
  }

  protected mark(): number {
    return markOf(this.me);
  }

  protected withdraw(wasStarving: boolean): void {
    if (wasStarving) this.state.withdraw(undefined, true);
  }
}

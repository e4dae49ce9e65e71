import { Access } from './access.ts';
import { type Condition, conditionOf } from './condition.ts';
import { Hold, type Suspendable } from './guard.ts';
import { STATE } from './layout.ts';
import type { ExclusiveLock } from './lock.ts';
import { isHoldOf, type Mode } from './state.ts';

/** A mutex, and the base of the other locks that have one holder. */
export class Exclusive extends Access implements ExclusiveLock, Suspendable {
  /** Whether the thread, and not a guard, owns the lock, so that it cannot be held across an await. */
  readonly reentrant: boolean = false;

  newCondition(): Condition {
    return conditionOf(this.memory);
  }

  /** Releases the lock for a condition's wait. Gives what `restore` needs once the lock is held again. */
  suspend(): number {
    this.state.suspend();
    return 0;
  }

  restore(_nested: number): void {}

  fastPath(): Hold | undefined {
    const hold = new Hold(this, STATE, 0);
    return this.memory.cas(STATE, 0, this.me) ? hold : undefined;
  }

  protected attempt(mode: Mode): Hold | undefined {
    const hold = new Hold(this, STATE, 0);
    return this.state.take(this.me, mode) === 0 ? undefined : hold;
  }

  protected conflictingHold(): string | undefined {
    return isHoldOf(this.me, this.memory.load(STATE)) ? 'the lock already' : undefined;
  }
}

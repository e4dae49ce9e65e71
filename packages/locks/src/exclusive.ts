import type { Limit } from '@latchless/core';
import { Access } from './access.ts';
import { type Condition, conditionOf } from './condition.ts';
import { Hold } from './guard.ts';
import { DIED, READERS, STATE } from './layout.ts';
import type { ExclusiveLock } from './lock.ts';
import type { Readers } from './readers.ts';
import { isHoldOf, type LockState, type Manner } from './state.ts';

/** This thread's waiting async writers, by the id of their lock. They share one claim, whatever their instance. */
const asyncWriters: Map<number, number> = /* @__PURE__ */ new Map();

/** A mutex, or with `readers` the write side of a read-write lock. */
export class Exclusive extends Access implements ExclusiveLock {
  /** Whether the thread, and not a guard, owns the lock, so that it cannot be held across an await. */
  readonly reentrant: boolean = false;
  private readonly readers: Readers | undefined;

  constructor(state: LockState, readers?: Readers) {
    super(state);
    this.readers = readers;
  }

  newCondition(): Condition {
    return conditionOf(this.memory);
  }

  release(): void {
    this.state.release(true);
  }

  /** Lets go for a condition's wait. Gives what `restore` needs once the lock is held again. */
  suspend(): number {
    this.state.release(false);
    return 1;
  }

  restore(_holds: number): void {}

  quick(): Hold | undefined {
    return this.memory.cas(STATE, 0, this.me) ? new Hold(this, false, 0) : undefined;
  }

  override acquireAsync(limit: Limit): Promise<Hold> {
    if (this.readers === undefined) return super.acquireAsync(limit);
    const { id } = this.memory;
    asyncWriters.set(id, (asyncWriters.get(id) ?? 0) + 1);
    return super.acquireAsync(limit).finally(() => {
      const others = (asyncWriters.get(id) as number) - 1;
      if (others > 0) asyncWriters.set(id, others);
      else if (asyncWriters.delete(id)) this.withdraw(false);
    });
  }

  protected attempt(manner: Manner): Hold | undefined {
    const word = this.state.take(this.me, manner);
    if (word === 0) return undefined;
    if ((word & READERS) !== 0) {
      if (!this.readers?.drained(manner)) return undefined;
      this.memory.and(STATE, ~READERS);
    }
    return new Hold(this, (word & DIED) !== 0, 0);
  }

  protected ownObstacle(): string | undefined {
    if (isHoldOf(this.me, this.memory.load(STATE))) return 'the lock already';
    return this.readers?.find(this.me) ? 'the read lock' : undefined;
  }

  protected withdraw(wasHungry: boolean): void {
    const stillWanted = asyncWriters.size > 0 && asyncWriters.has(this.memory.id);
    this.state.withdraw(stillWanted ? undefined : this.me, wasHungry);
  }
}

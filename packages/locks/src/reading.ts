/* The read side of a read-write lock. A read takes effect at the load of the state that follows its slot (readers.ts). */
import { Access } from './access.ts';
import { Hold } from './guard.ts';
import { DIED, NESTED, OWNER, READERS, STATE } from './layout.ts';
import type { Readers } from './readers.ts';
import { isClaimOf, isHoldOf, type LockState, type Manner } from './state.ts';

const NOBODY = 0;

export class Reading extends Access {
  private readonly readers: Readers;
  /** Shut out since the last entry. Readers that kept trying their slots would never all be out for a writer at once. */
  private barred = false;

  constructor(state: LockState, readers: Readers) {
    super(state, 2);
    this.readers = readers;
  }

  protected quick(): Hold | undefined {
    return this.barred ? undefined : this.enterPast(NOBODY);
  }

  protected attempt(manner: Manner, blocking: boolean): Hold | undefined {
    for (;;) {
      const word = this.memory.load(STATE);
      const admitted = this.state.admits(word, manner);
      if (admitted || (blocking && isClaimOf(this.me, word))) {
        this.barred = false;
        const hold = this.open(word) ? this.enterPast(word & OWNER) : undefined;
        if (hold !== undefined) return hold;
        continue;
      }
      // A writer is waiting for this thread's earlier hold, so blocking behind it would be a deadlock.
      const slot = blocking ? this.readers.find(this.me) : 0;
      if (slot !== 0) {
        const hold = new Hold(this, slot, word);
        this.readers.nest(slot);
        return hold;
      }
      if (this.state.queue(STATE, word, manner)) return undefined;
    }
  }

  protected ownObstacle(): string | undefined {
    return isHoldOf(this.me, this.memory.load(STATE)) ? 'the write lock' : undefined;
  }

  /** Tells writers that readers may be inside from now on. False if `word` is stale. */
  private open(word: number): boolean {
    if ((word & READERS) !== 0) return true;
    if (!this.memory.cas(STATE, word, (word & DIED) | READERS)) return false;
    this.state.wake(word);
    return true;
  }

  /** Enters if the lock is open to readers, with no claim on it but that of `claimant`. */
  private enterPast(claimant: number): Hold | undefined {
    const slot = this.readers.enter(this.me);
    try {
      const word = this.memory.load(STATE);
      if (isClaimOf(claimant, word)) return new Hold(this, slot, word);
      this.readers.leave(slot);
    } catch (error) {
      // The stack is full (guard.ts). A writer that waits for the slot finds it free when it next looks.
      const { words } = this.memory;
      if (error instanceof Error && (Atomics.load(words, slot) & OWNER) === this.me) {
        if (words[slot + NESTED]) (words[slot + NESTED] as number)--;
        else Atomics.store(words, slot, 0);
      }
      throw error;
    }
    this.barred = true;
    return undefined;
  }
}

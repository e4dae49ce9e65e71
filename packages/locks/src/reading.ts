/* The read side of a read-write lock. Linearization point: the load of the state after taking a record (readers.ts). */
import { Access } from './access.ts';
import { Hold } from './guard.ts';
import { DIED, NESTED, OWNER, READERS, STATE } from './layout.ts';
import type { Readers } from './readers.ts';
import { admits, isClaimOf, isHoldOf, type LockState, type Mode, requestWakeUp } from './state.ts';

const NOBODY = 0;

export class Reading extends Access {
  private readonly readers: Readers;
  /**
   * Whether the last try to enter failed. The fast path is then skipped: it takes a record before it loads the state,
   * and if readers kept doing that, a writer might never see all records free.
   */
  private turnedAway = false;

  constructor(state: LockState, readers: Readers) {
    super(state, 2);
    this.readers = readers;
  }

  protected fastPath(): Hold | undefined {
    return this.turnedAway ? undefined : this.enterPast(NOBODY);
  }

  protected attempt(mode: Mode, blocking: boolean): Hold | undefined {
    for (;;) {
      const word = this.memory.load(STATE);
      const admitted = admits(word, mode);
      if (admitted || (blocking && isClaimOf(this.me, word))) {
        this.turnedAway = false;
        this.open(word);
        const hold = this.enterPast(word & OWNER);
        if (hold !== undefined) return hold;
        continue;
      }
      // If this thread is reading already, the writer is waiting for it, and blocking behind the writer would deadlock.
      const record = blocking ? this.readers.find(this.me) : 0;
      if (record !== 0) {
        const hold = new Hold(this, record, word);
        this.readers.nest(record);
        return hold;
      }
      if (requestWakeUp(this.memory, STATE, word, mode)) return undefined;
    }
  }

  protected conflictingHold(): string | undefined {
    return isHoldOf(this.me, this.memory.load(STATE)) ? 'the write lock' : undefined;
  }

  protected override mark(): number {
    return 0;
  }

  /** Tells writers that readers may be inside from now on. Does nothing if `word` is stale, which `enterPast` finds. */
  private open(word: number): void {
    // Harmless if ignored: the waiters are woken for nothing, and go back to sleep.
    if ((word & READERS) === 0 && this.memory.cas(STATE, word, (word & DIED) | READERS)) this.state.wake(word);
  }

  /** Enters if the lock is open to readers, with no claim on it but that of `claimant`. */
  private enterPast(claimant: number): Hold | undefined {
    const record = this.readers.enter(this.me);
    try {
      const word = this.memory.load(STATE);
      if (isClaimOf(claimant, word)) return new Hold(this, record, word);
      this.readers.leave(record);
    } catch (error) {
      // A stack overflow (guard.ts). Undo the hold with no call. A waiting writer sees that when its sleep times out.
      const { words } = this.memory;
      if (error instanceof Error && (Atomics.load(words, record) & OWNER) === this.me) {
        if (words[record + NESTED]) (words[record + NESTED] as number)--;
        else Atomics.store(words, record, 0);
      }
      throw error;
    }
    this.turnedAway = true;
    return undefined;
  }
}

/*
 * The state word of every lock (layout.ts). A mutex is a read-write lock that never has readers.
 *
 *   no owner             free; or with HUNGRY, reserved
 *   no owner, READERS    readers come and go (readers.ts)
 *   owner, READERS       claimed: no reader enters, and the writer waits for the slots to empty
 *   owner                held
 *
 * Invariants
 *   L1  The step that takes a hold or a claim writes the thread's identity, and the step that ends it erases that. So
 *       wherever a thread stops, the words say what it has, and recovery.ts frees that and nothing else.
 *   L2  Only its own thread, or a watcher after its exit, takes an owner out of a word. Others only change flags.
 *   L3  An attempt that is followed by a sleep has set SLEEPERS in the word that stood in its way, after arming EVENTS.
 *       Whoever clears that flag then signals EVENTS. Without waiters, locking and unlocking are one step each.
 *   L4  A claim belongs to the thread and not to one call. Any of its writers may complete it, and the last to give up
 *       withdraws it. Those that still wait after a hold make it again.
 *
 * Fairness follows Go's sync.Mutex. A newcomer may overtake sleepers, which keeps a busy lock fast. A waiter that has
 * lost for a while sets HUNGRY, and the next unlock reserves the lock for such waiters. A reservation names nobody, and
 * newcomers turn hungry too, so a dead waiter cannot wedge the lock with one.
 *
 * Linearization points: the step that makes the word "held", and the one that ends that. Progress: blocking.
 */
import { EventCount, type Memory } from '@latchless/core';
import { DIED, EVENTS, HUNGRY, OWNER, READERS, SLEEPERS, STATE } from './layout.ts';

/** How an attempt treats others. */
export type Manner = 0 | 1 | 2;
/** Will not wait: takes a reserved lock, and sets no flag. */
export const TRYING = 0;
/** Leaves a reserved lock alone. */
export const PATIENT = 1;
/** Takes a reserved lock, and asks for a reservation. */
export const STARVING = 2;

export class LockState {
  readonly memory: Memory;
  readonly events: EventCount;

  constructor(memory: Memory) {
    this.memory = memory;
    this.events = new EventCount(memory, EVENTS, false);
  }

  /** Whether `word` has no owner, and is not reserved against this attempt. */
  admits(word: number, manner: Manner): boolean {
    return (word & OWNER) === 0 && ((word & HUNGRY) === 0 || manner !== PATIENT);
  }

  /** Asks to be woken when the word at `at` no longer stands in the way. False if it has changed already. */
  queue(at: number, word: number, manner: Manner): boolean {
    if (manner === TRYING) return true;
    const flagged = word | SLEEPERS | (manner === STARVING ? HUNGRY : 0);
    return flagged === word || this.memory.cas(at, word, flagged);
  }

  /** Call it with a word that has just been replaced by one without SLEEPERS. */
  wake(replaced: number): void {
    if ((replaced & SLEEPERS) !== 0) this.events.signal();
  }

  /** Holds the lock for `me`, or claims it if readers may be inside. Gives the new word, or 0. */
  take(me: number, manner: Manner): number {
    for (;;) {
      const word = this.memory.load(STATE);
      if (this.admits(word, manner)) {
        const taken = (word & ~HUNGRY) | me;
        if (this.memory.cas(STATE, word, taken)) return taken;
      } else if (isClaimOf(me, word)) return word;
      else if (this.queue(STATE, word, manner)) return 0;
    }
  }

  /** Ends the caller's hold for a wait. DIED stays, which an unlock (guard.ts) would clear. */
  suspend(): void {
    this.wake(this.memory.and(STATE, HUNGRY | DIED));
  }

  /** Ends the claim of `owner`, if it has one, and a request for a reservation, if that may be its own. */
  withdraw(owner: number | undefined, wasHungry: boolean): void {
    for (;;) {
      const word = this.memory.load(STATE);
      const claimed = owner !== undefined && isClaimOf(owner, word);
      if (!claimed && !(wasHungry && (word & HUNGRY) !== 0)) return;
      if (this.memory.cas(STATE, word, word & ~(HUNGRY | SLEEPERS | (claimed ? OWNER : 0)))) {
        // The hungry who remain must ask again, whether or not they had flagged this word.
        this.events.signal();
        return;
      }
    }
  }
}

export function isHoldOf(owner: number, word: number): boolean {
  return (word & (OWNER | READERS)) === owner;
}

export function isClaimOf(owner: number, word: number): boolean {
  return (word & (OWNER | READERS)) === (owner | READERS);
}

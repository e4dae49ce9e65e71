/*
 * The state word of every lock (layout.ts). A mutex is a read-write lock that never has readers.
 *
 *   no owner             free; or with STARVING, reserved for starving waiters
 *   no owner, READERS    readers come and go (readers.ts)
 *   owner, READERS       claimed: no reader enters, and the writer waits for the records to empty
 *   owner                held
 *
 * Invariants
 *   L1  The step that takes a hold or a claim writes the thread's identity, and the step that ends it erases that. So
 *       wherever a thread stops, the words say what it has, and recovery.ts frees that and nothing else.
 *   L2  Only its own thread, or recovery after its exit, takes an owner out of a word. Others only change flags.
 *   L3  Before it sleeps, a waiter arms EVENTS and then sets SLEEPERS in the word that stands in its way. Whoever
 *       clears that flag then signals EVENTS. Without waiters, locking and unlocking are one step each.
 *   L4  A claim belongs to the thread and not to one call. Any of the thread's waiting writers may turn it into a
 *       hold, after which the others claim again. The last of them to give up withdraws it.
 *
 * Fairness follows Go's sync.Mutex. A newcomer may overtake sleepers, which keeps a busy lock fast. A waiter that has
 * waited for a while sets STARVING, and the next unlock reserves the lock for such waiters. A reservation names nobody,
 * and newcomers soon starve too, so the reservation of a dead waiter cannot block the lock for good.
 *
 * Linearization points: the step that makes the word "held", and the one that ends that. Progress: blocking.
 */
import { EventCount, type Memory } from '@latchless/core';
import { DIED, EVENTS, OWNER, READERS, SLEEPERS, STARVING, STATE } from './layout.ts';

/** How one attempt to take the lock treats a reservation, and whether it asks to be woken. */
export type Mode = 0 | 1 | 2;
/** The caller will not wait: takes a reserved lock, and sets no flag. */
export const TRY_MODE = 0;
/** The caller has not waited long: leaves a reserved lock alone. */
export const NORMAL_MODE = 1;
/** The caller is starving: takes a reserved lock, and asks for a reservation of one that is held. */
export const STARVATION_MODE = 2;

export class LockState {
  readonly memory: Memory;
  readonly events: EventCount;

  constructor(memory: Memory) {
    this.memory = memory;
    this.events = new EventCount(memory, EVENTS, false);
  }

  /** Wakes the waiters if the word that the caller has just replaced had SLEEPERS (L3). */
  wake(replaced: number): void {
    if ((replaced & SLEEPERS) !== 0) this.events.signal();
  }

  /** Holds the lock for `me`, or claims it if readers may be inside. Gives the new word, or 0. */
  take(me: number, mode: Mode): number {
    for (;;) {
      const word = this.memory.load(STATE);
      if (admits(word, mode)) {
        const taken = (word & ~STARVING) | me;
        if (this.memory.cas(STATE, word, taken)) return taken;
      } else if (isClaimOf(me, word)) return word;
      else if (requestWakeUp(this.memory, STATE, word, mode)) return 0;
    }
  }

  /** Ends the caller's hold for a condition's wait. Unlike an unlock (guard.ts), it keeps DIED. */
  suspend(): void {
    this.wake(this.memory.and(STATE, STARVING | DIED));
  }

  /** Ends the claim of `owner`, if it has one. With `wasStarving` it clears STARVING, which the caller may have set. */
  withdraw(owner: number | undefined, wasStarving: boolean): void {
    for (;;) {
      const word = this.memory.load(STATE);
      const claimed = owner !== undefined && isClaimOf(owner, word);
      if (!claimed && !(wasStarving && (word & STARVING) !== 0)) return;
      if (this.memory.cas(STATE, word, word & ~(STARVING | SLEEPERS | (claimed ? OWNER : 0)))) {
        // Other starving waiters must set their flag again, so wake them even if this word had no SLEEPERS.
        this.events.signal();
        return;
      }
    }
  }
}

/** Whether `word` has no owner, and is not reserved against this attempt. */
export function admits(word: number, mode: Mode): boolean {
  return (word & OWNER) === 0 && ((word & STARVING) === 0 || mode !== NORMAL_MODE);
}

/** Asks to be woken when the word at `at` no longer stands in the way. False if it has changed already. */
export function requestWakeUp(memory: Memory, at: number, word: number, mode: Mode): boolean {
  if (mode === TRY_MODE) return true;
  const flagged = word | SLEEPERS | (mode === STARVATION_MODE ? STARVING : 0);
  return flagged === word || memory.cas(at, word, flagged);
}

export function isHoldOf(owner: number, word: number): boolean {
  return (word & (OWNER | READERS)) === owner;
}

export function isClaimOf(owner: number, word: number): boolean {
  return (word & (OWNER | READERS)) === (owner | READERS);
}

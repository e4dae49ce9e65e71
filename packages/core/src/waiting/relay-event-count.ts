/*
 * An event count that can wake one sleeper in place of all, for waiters that compete for what one of them uses up. The
 * woken waiter passes the wake-up on if there is more, as in the cascading notifies of Java's `LinkedBlockingQueue`.
 *
 * Invariants, beside those in wait.ts
 *   R1  `signalOne` leaves the flag set if it wakes somebody, since others may sleep. If it finds nobody asleep it is a
 *       `signal`, which also stops a waiter that has set the flag and is about to sleep. So a waiter that gave up
 *       costs two needless notifies.
 *   R2  A waiter that was notified either sets the flag and fails one more attempt, or calls `relay` as it leaves, for
 *       whatever reason. So while an attempt would succeed and somebody sleeps, a wake-up is under way.
 *   R3  A notified thread that dies, or whose event loop is held up, keeps one wake-up from the others. The next
 *       `signalOne` goes to another thread, and W3 bounds the delay if none comes.
 */
import type { Memory } from '../memory/memory.ts';
import { EventCount } from './wait-words.ts';

export class RelayEventCount extends EventCount {
  /** Whether an attempt might succeed now. It takes nothing, and may err towards true. */
  readonly ready: () => boolean;

  constructor(memory: Memory, at: number, ready: () => boolean, supply?: () => number) {
    super(memory, at, true, supply);
    this.ready = ready;
  }

  /** As `signal`, but wakes only the thread that has slept longest. One call is enough for a batch. Wait-free. */
  signalOne(): void {
    if ((this.memory.load(this.at) & 1) !== 0 && this.memory.notify(this.at, 1) === 0) this.signal();
  }

  relay(): void {
    try {
      if (!this.ready()) return;
    } catch {
      // There is no memory to look with, say. The next waiter finds out for itself.
    }
    this.signalOne();
  }
}

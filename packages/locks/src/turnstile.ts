/*
 * Keeps all but one of the threads that block for an exclusive lock from being woken by every unlock. The one in front
 * sleeps on the lock's event count. The others sleep on the word after that, the gate, and make no attempts. When the
 * one in front stops waiting, it wakes the one that has slept there longest.
 *
 *   gate   tttttttt tttttttt ttttttww wwwwwwww   0, or the mark of the waiter in front: what it wants, and who it is
 *
 * Invariants
 *   G1  While a thread sleeps at the gate, one with the same tag is in front or has been woken to go there. Whoever
 *       clears the gate wakes everybody. A thread with another tag waits as if there were no turnstile.
 *   G2  Whoever wakes at the gate goes in front, even if its sleep merely ran out, and the thread that was there steps
 *       back. So the gate has no owner, and a thread that dies in front delays the others by one sleep at most.
 *   G3  A thread takes back its reservation and its claim before it sleeps at the gate, where it could not use them.
 *
 * The lock's safety rests on none of this. Two threads with one mark are both in front, and two locks with one tag can
 * delay each other's waiters by one sleep.
 */
import type { EventCount, Memory } from '@latchless/core';
import type { WaitWord } from '@latchless/core/waiting';
import { GATE, OWNER_SHIFT } from './layout.ts';

const TAG = -1024;

/** The mark, never 0, of the thread `me`. The high bits of `tag` tell apart the locks that share a gate. */
export function markOf(me: number, tag = 0): number {
  return (tag & TAG) | (((me >>> OWNER_SHIFT) % ~TAG) + 1);
}

/** Sends everybody at the gate after the event count at `events` to try for the front. */
export function openGate(memory: Memory, events: number): void {
  memory.store(events + GATE, 0);
  memory.notify(events + GATE);
}

/** One blocking call's place. */
export class Turnstile implements WaitWord {
  readonly memory: Memory;
  readonly alike: boolean = true;
  /** The word of its last sleep, or 0. */
  at = 0;
  /** Whether that is the gate. */
  behind = false;
  readonly #events: EventCount;
  readonly #mark: number;
  readonly #stepBack: () => void;

  constructor(events: EventCount, mark: number, stepBack: () => void) {
    this.memory = events.memory;
    this.#events = events;
    this.#mark = mark;
    this.#stepBack = stepBack;
  }

  arm(): number {
    const { at } = this.#events;
    const seen = this.#events.arm();
    const mark = this.#mark;
    const front = this.memory.compareExchange(at + GATE, 0, mark);
    const isTaken = front !== 0 && ((front ^ mark) & TAG) === 0;
    // If this fails, another thread has gone in front, or has woken everybody.
    // Harmless as a store: it could only put aside a thread with another tag, whose followers then lose one sleep.
    if (this.behind && isTaken) this.memory.cas(at + GATE, front, mark);
    // A mark that an earlier call of this thread has left does not put this one in front.
    this.behind = !this.behind && isTaken && (front !== mark || this.at === 0);
    this.at = this.behind ? at + GATE : at;
    if (!this.behind) return seen;
    this.#stepBack();
    return front;
  }

  /** Call it when the wait has ended, in whatever way. */
  leave(): void {
    const { at } = this.#events;
    // Harmless if dropped: a thread that is not in front then wakes one more for nothing.
    const leads = this.behind || (this.at !== 0 && this.memory.load(at + GATE) === this.#mark);
    if (leads && this.memory.notify(at + GATE, 1) === 0) openGate(this.memory, at);
  }
}

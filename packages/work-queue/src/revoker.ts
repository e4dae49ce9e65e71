/*
 * Ending the leases that their holders do not: those whose time is up, and those of a thread that has exited. Each gets
 * a verdict (D3 in deadlines.ts), which any thread carries out.
 */
import { type Address, type Memory, type Shield, tuning } from '@latchless/core';
import { Alarm } from './alarm.ts';
import {
  AT_ONCE,
  type Deadlines,
  HOLDER_EXITED,
  PAST,
  RUNNING,
  SPARED,
  timeAfter,
  timeIn,
  UNFINISHED,
  verdictIn,
} from './deadlines.ts';
import { DIED_WITH_SEVERAL, STATE } from './layout.ts';
import { attemptOf, DROPPED, holderOf, NOBODY } from './node.ts';
import type { Postponed } from './postponed.ts';
import { delayAfter, type Rules } from './rules.ts';
import {
  EXITED,
  EXPIRED,
  failing,
  isPostponed,
  nextAttempt,
  POSTPONED,
  RETURNING,
  SUSPECT,
  sameAttempt,
} from './state.ts';
import type { TakenPart, Visitor } from './taken-part.ts';
import type { UntakenPart } from './untaken-part.ts';

/** A walk passes this many nodes in about the time that it takes to copy one to the schedule. */
const NODES_PER_COPY = 16;

export interface RevokerParts {
  readonly untakenPart: UntakenPart;
  readonly takenPart: TakenPart;
  readonly postponed: Postponed;
  readonly deadlines: Deadlines;
  readonly rules: Rules;
}

export class Revoker {
  readonly alarm: Alarm;
  private readonly memory: Memory;
  private readonly parts: RevokerParts;
  /** No lease runs out before this, as far as this thread's last walk could tell, unless the alarm rings. */
  private nextExpiry: number = PAST;

  constructor(memory: Memory, parts: RevokerParts) {
    this.memory = memory;
    this.parts = parts;
    this.alarm = new Alarm(memory);
  }

  /** Ends the leases whose time is up. It walks the list only when there may be one. */
  expire(shield: Shield): void {
    const alarm = this.alarm.read();
    if (alarm !== undefined || this.parts.deadlines.leaseTime !== Infinity) this.reviewIfDue(shield, alarm);
  }

  private reviewIfDue(shield: Shield, alarm: bigint | undefined): void {
    const now = this.parts.deadlines.now();
    if (alarm !== undefined && timeIn(alarm) <= now) this.review(shield, now, alarm);
    else if (now >= this.nextExpiry) this.review(shield, now);
  }

  /**
   * Walks the list, and does all that is due at `now` or was left half done. `rung` is the alarm, if it has rung. If very
   * many items are postponed, it copies for about as long as it walks, and has the alarm ring at once for the rest.
   */
  review(shield: Shield, now: number, rung?: bigint): void {
    const { deadlines, postponed } = this.parts;
    let deadline = Infinity;
    let due = Infinity;
    let hasRoom = true;
    let allowance = tuning.housekeepingSteps * NODES_PER_COPY;
    this.walk(shield, (node, seen) => {
      if (!isPostponed(seen)) deadline = Math.min(deadline, this.expireOne(shield, node, seen, now));
      const state = this.memory.load(node + STATE);
      if (!isPostponed(state)) return;
      if (++allowance < NODES_PER_COPY) due = Math.min(due, Math.floor(now));
      else if (hasRoom) {
        allowance -= NODES_PER_COPY;
        hasRoom = postponed.move(shield, node, state);
      }
      due = Math.min(due, postponed.wake(shield, node, now));
    });
    if (rung !== undefined) this.alarm.replace(rung, Math.min(deadline, due));
    // If another thread has replaced the alarm first, its walk may have missed an item that this one has postponed.
    if (due < Infinity) this.alarm.set(due);
    this.nextExpiry = Math.min(deadline, now + deadlines.leaseTime);
  }

  /**
   * Ends the leases of a thread that has exited. If it had several, nothing shows which item killed it, so none fails
   * unless it was a suspect already. A `maxAttempts` of 1 means at most once, and spares none.
   */
  revokeAllOf(shield: Shield, holder: number): void {
    const { memory } = this;
    const { deadlines, rules } = this.parts;
    const isHeld = (node: Address, state: number): boolean =>
      !isPostponed(state) && holderOf(memory, node, state) === holder;
    let held = 0;
    // This walk completes a failure that the thread had begun, which must be listed before those of its other leases.
    this.walk(shield, (node, state) => {
      if (isHeld(node, state)) held++;
    });
    // If this thread dies too, the next will find fewer.
    if (held > 1) memory.store(DIED_WITH_SEVERAL, holder);
    const spares = rules.maxAttempts > 1 && (held > 1 || memory.load(DIED_WITH_SEVERAL) === holder);
    this.walk(shield, (node, turn) => {
      if (!isHeld(node, turn)) return;
      const isSpared = spares && (turn & SUSPECT) === 0 && attemptOf(memory, node) >= rules.maxAttempts;
      this.judge(node, turn, this.dueAfter(node, deadlines.now()), isSpared ? SPARED : HOLDER_EXITED);
      this.enforce(shield, node, turn);
    });
    this.review(shield, deadlines.now());
  }

  /** Gives a protected turn a verdict, or with RUNNING a new deadline. False if it has a verdict, or is over. */
  judge(node: Address, turn: number, time: number, verdict: number): boolean {
    const { deadlines } = this.parts;
    for (;;) {
      const word = deadlines.read(node, turn);
      if (word === undefined || verdictIn(word) !== RUNNING) return false;
      if (deadlines.replace(node, turn, word, time, verdict)) return true;
    }
  }

  /** Changes STATE as the verdict on a protected turn says, unless the turn is over. */
  enforce(shield: Shield, node: Address, turn: number): void {
    const word = this.parts.deadlines.read(node, turn);
    if (word !== undefined) this.memory.cas(node + STATE, turn, this.sentence(node, turn, word));
    this.parts.takenPart.helpEndLease(shield, node);
  }

  /** Gives the deadline of a lease that goes on, or else `Infinity`. */
  private expireOne(shield: Shield, node: Address, turn: number, now: number): number {
    const { deadlines } = this.parts;
    const holder = holderOf(this.memory, node, turn);
    if (holder === NOBODY || holder === DROPPED) return Infinity;
    for (let word = deadlines.read(node, turn); word !== undefined; word = deadlines.read(node, turn)) {
      if (verdictIn(word) !== RUNNING) break;
      const deadline = word === 0n ? Infinity : timeIn(word);
      if (deadline > now) return deadline;
      deadlines.raiseClock(deadline);
      deadlines.replace(node, turn, word, this.dueAfter(node, deadline), UNFINISHED);
    }
    this.enforce(shield, node, turn);
    return Infinity;
  }

  private sentence(node: Address, turn: number, word: bigint): number {
    const verdict = verdictIn(word);
    const marked = verdict === UNFINISHED ? turn : turn | SUSPECT;
    if (timeIn(word) !== AT_ONCE) return marked | POSTPONED;
    if (verdict === SPARED) return sameAttempt(marked) | RETURNING;
    if (attemptOf(this.memory, node) < this.parts.rules.maxAttempts) return nextAttempt(marked) | RETURNING;
    return failing(verdict === UNFINISHED ? EXPIRED : EXITED);
  }

  /** When the item is due again if its attempt fails at `time`. */
  private dueAfter(node: Address, time: number): number {
    const { rules } = this.parts;
    const attempt = attemptOf(this.memory, node);
    const delay = attempt < rules.maxAttempts ? delayAfter(rules, attempt) : 0;
    return delay > 0 ? timeAfter(time, delay) : AT_ONCE;
  }

  private walk(shield: Shield, visit: Visitor): void {
    this.parts.takenPart.walk(shield, this.parts.untakenPart.cursorPosition(shield), visit);
  }
}

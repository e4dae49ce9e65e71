/*
 * Items that wait out a delay after an attempt. Such a node is POSTPONED, with its due time in DEADLINE. It cannot join
 * the list a second time while walks may still be on it, so an ADD puts a copy in the schedule and marks it MOVED.
 *
 * A full queue has no room for the copy, and one call has no time for very many. The node then waits where it is, and is
 * returned there if it comes due before it has been copied.
 *
 * Invariants
 *   P1  An ADD is prepared only for a node that is POSTPONED. A thread that wants the node for anything else makes it
 *       STAYING and passes a fence. After that it is MOVED, or never will be.
 */
import { type Address, loadWord, type Memory, OutOfMemoryError, type Shield } from '@latchless/core';
import { timeIn } from './deadlines.ts';
import { ATTEMPT, DEADLINE, END_HAZARD, ITEM, STATE } from './layout.ts';
import { attemptOf, type Batch, itemBlock, newBatch, protectItem } from './node.ts';
import type { Schedule } from './schedule.ts';
import {
  DONE,
  firstTurnLike,
  isPostponed,
  nextAttempt,
  OPEN,
  POSTPONED,
  phaseOf,
  RETURNING,
  STAYING,
  withPhase,
} from './state.ts';
import type { TakenPart } from './taken-part.ts';

/** Every method takes a protected node, and the postponed `state` in which it was seen. */
export class Postponed {
  private readonly memory: Memory;
  private readonly schedule: Schedule;
  private readonly takenPart: TakenPart;

  constructor(memory: Memory, schedule: Schedule, takenPart: TakenPart) {
    this.memory = memory;
    this.schedule = schedule;
    this.takenPart = takenPart;
  }

  /** Tries to move the item to the schedule. False if there is no room. */
  move(shield: Shield, node: Address, state: number): boolean {
    const { memory } = this;
    const due = this.dueOf(node);
    if (phaseOf(state) !== POSTPONED || !protectItem(shield, END_HAZARD, node, state)) return true;
    const item = loadWord(memory, memory.read(node + ITEM));
    const build = (): Batch => {
      const batch = newBatch(shield, [item]);
      memory.write(batch.first + STATE, firstTurnLike(nextAttempt(state)));
      memory.write(batch.first + ATTEMPT, (attemptOf(memory, node) + 1) | 0);
      return batch;
    };
    let hadRoom = true;
    try {
      this.schedule.add(shield, { build, due, original: { node, state } });
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
      hadRoom = false;
    }
    // Not in a `finally`: after a stack overflow, only `exit` may touch the journal.
    shield.discard();
    return hadRoom;
  }

  /** Returns the item in its place if it is still here and is due. Gives the time until which it stays, or `Infinity`. */
  wake(shield: Shield, node: Address, now: number): number {
    const { memory } = this;
    const state = memory.load(node + STATE);
    if (!isPostponed(state)) return Infinity;
    const due = this.dueOf(node);
    if (due > now) return due;
    memory.cas(node + STATE, this.keep(shield, node, state), nextAttempt(withPhase(state, OPEN)) | RETURNING);
    this.takenPart.helpEndLease(shield, node);
    return Infinity;
  }

  /** Finishes the item. False if it has been moved or returned. */
  drop(shield: Shield, node: Address, state: number): boolean {
    const staying = this.keep(shield, node, state);
    return shield.unlink(node + STATE, staying, withPhase(state, DONE), itemBlock(this.memory, node));
  }

  /** P1. Gives the state that the node has now, unless it is postponed no more. */
  private keep(shield: Shield, node: Address, state: number): number {
    const staying = withPhase(state, STAYING);
    this.memory.cas(node + STATE, state, staying);
    this.schedule.operations.fence(shield);
    return staying;
  }

  private dueOf(node: Address): number {
    return timeIn(this.memory.load64(node + DEADLINE));
  }
}

/*
 * The failure list: a second Michael-Scott list through the nodes of failed items. They can thus leave the main list,
 * and its walks need not pass them.
 *
 *   FAILED_HEAD ──▶ drained ──▶ failed ──▶ failed ──▶ NIL           FAILED_TAIL: the last node, or the one before
 *
 * Invariants
 *   F1  A node is linked, given its FAILURE_NUMBER and made FAILED before FAILED_TAIL moves to it. So a thread that
 *       finds the last node, and then sees its own node still FAILING, may link it there. No node is linked twice.
 *   F2  The nodes numbered up to LAST_DRAINED are drained. One CAS of that word drains any number of them, and any
 *       thread may free them later.
 *   F3  A failed node is on both lists. DEPARTURE records which it leaves first, and leaving the other retires it:
 *
 *         0 ─┬─▶ LEAVING_MAIN_LIST ──▶ LEFT_MAIN_LIST     retired when FAILED_HEAD moves past it
 *            └─▶ LEAVING_FAILURE_LIST                     retired when it is unlinked from the main list
 */
import { type Address, blockOf, type Encoded, loadWord, type Memory, NIL, type Shield } from '@latchless/core';
import {
  DEPARTURE,
  END_HAZARD,
  FAILED_HEAD,
  FAILED_TAIL,
  FAILURE_NUMBER,
  ITEM,
  LAST_DRAINED,
  NEXT_FAILED,
  NEXT_HAZARD,
  OUTER_HAZARD,
  STATE,
  WALK_HAZARD,
  WALK_HAZARD_TOGGLE,
} from './layout.ts';
import { attemptOf } from './node.ts';
import { readReason, reasonBlock } from './reason.ts';
import { DRAINED, FAILED, FAILING, phaseOf, withPhase } from './state.ts';

const LEAVING_MAIN_LIST = 1;
export const LEFT_MAIN_LIST = 2;
const LEAVING_FAILURE_LIST = 3;

export interface Failure {
  readonly encoded: Encoded;
  readonly attempts: number;
  readonly reason: string;
}

/** A private copy of the failures whose numbers follow `after`. */
export interface FailureSnapshot {
  readonly after: number;
  readonly failures: readonly Failure[];
}

export class Failures {
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** Links a protected node that is FAILING, unless another thread does. On return it is FAILED or later. */
  append(shield: Shield, node: Address): void {
    for (let last = this.last(shield); phaseOf(this.memory.load(node + STATE)) === FAILING; last = this.last(shield)) {
      // Harmless if not retried: `helpEndLease` calls this again while the node is FAILING.
      this.memory.cas(last + NEXT_FAILED, NIL, node);
    }
  }

  /** Copies every failure and drains none. Gives `undefined` if the caller must first free drained nodes. */
  snapshot(shield: Shield): FailureSnapshot | undefined {
    const { memory } = this;
    const lastNumber = memory.load(this.last(shield) + FAILURE_NUMBER);
    let hazard = WALK_HAZARD;
    let node = shield.protect(hazard, FAILED_HEAD) as Address;
    const after = memory.load(node + FAILURE_NUMBER);
    const failures: Failure[] = [];
    // While this holds, no node after the head has been drained. So it validates hazards on them and their blocks.
    const undrained = (): boolean => memory.load(LAST_DRAINED) === after;
    for (let left = (lastNumber - after) | 0; left > 0; left--) {
      node = memory.load(node + NEXT_FAILED) as Address;
      hazard ^= WALK_HAZARD_TOGGLE;
      shield.hold(hazard, node);
      if (!undrained()) return undefined;
      const state = memory.load(node + STATE);
      const item = memory.read(node + ITEM);
      shield.hold(END_HAZARD, blockOf(item));
      shield.hold(NEXT_HAZARD, reasonBlock(state));
      if (!undrained()) return undefined;
      failures.push({
        encoded: loadWord(memory, item),
        attempts: attemptOf(memory, node),
        reason: readReason(memory, node, state),
      });
    }
    return { after, failures };
  }

  /** Drains the failures of a snapshot. False if another thread has drained any of them. */
  drain({ after, failures }: FailureSnapshot): boolean {
    return failures.length === 0 || this.memory.cas(LAST_DRAINED, after, (after + failures.length) | 0);
  }

  /** Retires the drained nodes. `unlink` must complete the removal of a node from the main list. */
  freeDrained(shield: Shield, unlink: (node: Address) => void): void {
    const { memory } = this;
    for (;;) {
      const head = shield.protect(OUTER_HAZARD, FAILED_HEAD) as Address;
      if (memory.load(head + FAILURE_NUMBER) === memory.load(LAST_DRAINED)) return;
      const next = memory.load(head + NEXT_FAILED) as Address;
      shield.hold(NEXT_HAZARD, next);
      if (memory.load(FAILED_HEAD) !== head) continue;
      this.retireContents(shield, next);
      const departure = memory.compareExchange(head + DEPARTURE, 0, LEAVING_FAILURE_LIST);
      if (departure === LEAVING_MAIN_LIST) unlink(head);
      shield.unlink(
        FAILED_HEAD,
        head,
        next,
        departure === LEAVING_MAIN_LIST || departure === LEFT_MAIN_LIST ? head : NIL,
      );
    }
  }

  /** Call it before unlinking a failed node from the main list. Says which list is to retire the node (F3). */
  retirerOf(node: Address): 'main list' | 'failure list' {
    const { memory } = this;
    if (memory.compareExchange(node + DEPARTURE, 0, LEAVING_MAIN_LIST) !== LEAVING_FAILURE_LIST) return 'failure list';
    // The thread that chose this may have stopped before it moved the head, and the node must be off both lists.
    memory.cas(FAILED_HEAD, node, memory.load(node + NEXT_FAILED));
    return 'main list';
  }

  /** Retires the item and the message of a drained node. */
  private retireContents(shield: Shield, node: Address): void {
    const { memory } = this;
    const state = memory.load(node + STATE);
    if (phaseOf(state) === DRAINED) return;
    const message = reasonBlock(state);
    const item = blockOf(memory.read(node + ITEM));
    if (message !== NIL) shield.alsoReplace(message);
    shield.unlink(node + STATE, state, withPhase(state, DRAINED), item);
  }

  /** The last node, protected. Completes the append of any node that lies past FAILED_TAIL. */
  private last(shield: Shield): Address {
    const { memory } = this;
    for (;;) {
      const last = shield.protect(END_HAZARD, FAILED_TAIL) as Address;
      const next = memory.load(last + NEXT_FAILED) as Address;
      if (next === NIL) return last;
      shield.hold(NEXT_HAZARD, next);
      if (memory.load(FAILED_TAIL) !== last) continue;
      // Harmless if swapped: no thread reads a node's number before FAILED_TAIL has moved to it.
      memory.store(next + FAILURE_NUMBER, (memory.load(last + FAILURE_NUMBER) + 1) | 0);
      const state = memory.load(next + STATE);
      memory.cas(next + STATE, withPhase(state, FAILING), withPhase(state, FAILED));
      memory.cas(FAILED_TAIL, last, next);
    }
  }
}

/*
 * The taken part of the main list, from HEAD to CURSOR, where every leased or returned item lies. It is a
 * Harris-Michael list ("High Performance Dynamic Lock-Free Hash Tables and List-Based Sets", 2002), and each walk
 * unlinks the finished nodes that it meets. So every walk passes the open nodes, but only one pays for a finished one.
 *
 * Invariants
 *   T1  NEXT is marked REMOVED only in a node that is finished and that CURSOR has left, and then never changes.
 *   T2  Before a RETURNING node becomes OPEN, a thread raises RETURNS and sets ANY_RETURNED. So a taker that reads
 *       RETURNS, walks the whole part and finds nothing waiting may clear the flag by a CAS from what it read.
 *   T3  A MOVED node is unlinked only once the operation that moved it is over, since its helpers access the node.
 */
import { type Address, type Memory, NIL, type Shield } from '@latchless/core';
import { type Failures, LEFT_MAIN_LIST } from './failures.ts';
import {
  ANY_RETURNED,
  DEPARTURE,
  HEAD,
  NEXT,
  OPERATION,
  REMOVED,
  RETURNS,
  STATE,
  WALK_HAZARD,
  WALK_HAZARD_TOGGLE,
} from './layout.ts';
import { countAttempt, DROPPED, holderOf, itemBlock, positionOf } from './node.ts';
import { isVersion } from './operation-word.ts';
import type { Signals } from './signals.ts';
import { DONE, FAILING, isPostponed, MOVED, OPEN, phaseOf, RETURNING, withPhase } from './state.ts';

/** Called once for each open or postponed node, which is protected, in list order. Giving `'stop'` ends the walk. */
export type Visitor = (node: Address, state: number, position: number) => unknown;

export class TakenPart {
  private readonly memory: Memory;
  private readonly failures: Failures;
  private readonly signals: Signals;

  constructor(memory: Memory, failures: Failures, signals: Signals) {
    this.memory = memory;
    this.failures = failures;
    this.signals = signals;
  }

  /**
   * Visits the pending nodes up to position `limit`, which CURSOR has reached. It starts after `from` if that is given: a
   * node before `limit`, in `WALK_HAZARD`.
   */
  walk(shield: Shield, limit: number, visit?: Visitor, from: Address = NIL): 'stopped' | 'ended' {
    const { memory } = this;
    let link = from === NIL ? HEAD : from + NEXT;
    let hazard = WALK_HAZARD ^ WALK_HAZARD_TOGGLE;
    // What `link` should hold after a node was unlinked there, which saves a load.
    let expected = NIL as number;
    for (let visited = -1; ; ) {
      const node = shield.protectSeen(hazard, link, expected || memory.load(link)) as Address;
      expected = NIL;
      if (node & REMOVED) {
        link = HEAD;
        continue;
      }
      const position = positionOf(memory, node);
      if (position > limit) return 'ended';
      const state = this.helpEndLease(shield, node);
      const isPending = phaseOf(state) === OPEN || isPostponed(state);
      if (isPending || (state === MOVED && this.mayBeMoving(node))) {
        if (isPending && position > visited && visit?.(node, state, position) === 'stop') return 'stopped';
        visited = Math.max(visited, position);
        link = node + NEXT;
        hazard ^= WALK_HAZARD_TOGGLE;
      } else if (position < limit) expected = this.unlink(shield, link, node, state);
      if (position === limit) return 'ended';
    }
  }

  /** Frees the drained failures. */
  freeDrained(shield: Shield): void {
    this.failures.freeDrained(shield, (node) => this.walk(shield, positionOf(this.memory, node) + 1));
  }

  /** Completes RETURNING, FAILING or a drop on a protected node. Gives the state that follows. */
  helpEndLease(shield: Shield, node: Address): number {
    const { memory } = this;
    for (;;) {
      const state = memory.load(node + STATE);
      if (phaseOf(state) === RETURNING) {
        // Harmless if swapped: these two only have to come before the CAS.
        countAttempt(memory, node, state);
        this.announceReturn();
        // Harmless if not retried: it fails only if another thread has opened the turn, and that thread signals.
        // Harmless if swapped: the return is announced, so a taker that is woken early opens the turn itself.
        memory.cas(node + STATE, state, withPhase(state, OPEN));
        this.signals.takers.signalOne();
      } else if (phaseOf(state) === FAILING) {
        // Harmless if swapped: a waiter that is woken early completes the failure itself when it counts.
        this.failures.append(shield, node);
        this.signals.finished(shield);
      } else if (phaseOf(state) === OPEN && holderOf(memory, node, state) === DROPPED) {
        // Harmless if not retried: it fails only if another thread has finished the item. `clear` wakes the joiners.
        shield.unlink(node + STATE, state, state | DONE, itemBlock(memory, node));
      } else return state;
    }
  }

  /** T3. A node that has been marked must be unlinked, or no walk could pass it. */
  private mayBeMoving(node: Address): boolean {
    return !isVersion(this.memory.load(OPERATION)) && (this.memory.load(node + NEXT) & REMOVED) === 0;
  }

  private announceReturn(): void {
    for (;;) {
      const returns = this.memory.load(RETURNS);
      if (this.memory.cas(RETURNS, returns, (returns + 2) | ANY_RETURNED)) return;
    }
  }

  /** Marks a finished node and tries to unlink it. Gives its successor. */
  private unlink(shield: Shield, link: number, node: Address, state: number): number {
    const retired = phaseOf(state) === DONE || this.failures.retirerOf(node) === 'main list';
    const next = this.memory.or(node + NEXT, REMOVED) & ~REMOVED;
    if (shield.unlink(link, node, next, retired ? node : NIL) && !retired)
      this.memory.store(node + DEPARTURE, LEFT_MAIN_LIST);
    return next;
  }
}

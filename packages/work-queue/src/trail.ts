/*
 * The trail: the line from HEAD to CURSOR, where every leased or returned item lies. It is a Harris-Michael list ("High
 * Performance Dynamic Lock-Free Hash Tables and List-Based Sets", 2002), and each walk unlinks the finished nodes that it
 * meets. So a walk takes time for the open nodes, and once for each finished one.
 *
 * Invariants
 *   T1  NEXT is marked only in a node that is finished and that CURSOR has left, and then never changes.
 *   T2  A node is OPEN again only after RETURNS has changed and got its flag, since it was RETURNING. So whoever reads
 *       RETURNS, walks the whole trail and finds nothing waiting may clear the flag by a CAS from what it read.
 */
import { type Address, MARK, type Memory, NIL, type Shield } from '@latchless/core';
import { type Failures, OFF_LINE } from './failures.ts';
import { ANY_RETURNED, FATE, HEAD, NEXT, OTHER_WALK_HAZARD, RETURNS, STATE, WALK_HAZARD } from './layout.ts';
import { countAttempt, positionOf } from './node.ts';
import type { Signals } from './signals.ts';
import { DONE, FAILING, OPEN, phaseOf, RETURNING, withPhase } from './state.ts';

/** Is given each open node once, protected, in the order of adding. Ends the walk by giving `'stop'`. */
export type Visitor = (node: Address, turn: number, position: number) => unknown;

export class Trail {
  private readonly memory: Memory;
  private readonly failures: Failures;
  private readonly signals: Signals;

  constructor(memory: Memory, failures: Failures, signals: Signals) {
    this.memory = memory;
    this.failures = failures;
    this.signals = signals;
  }

  /**
   * Visits the open nodes up to position `limit`, which CURSOR has reached. It starts after `from` if that is given: a
   * node before `limit`, in `WALK_HAZARD`.
   */
  walk(shield: Shield, limit: number, visit?: Visitor, from: Address = NIL): 'stopped' | 'ended' {
    const { memory } = this;
    let link = from === NIL ? HEAD : from + NEXT;
    let hazard = WALK_HAZARD ^ OTHER_WALK_HAZARD;
    // What `link` should hold after an unlinking.
    let expected = NIL as number;
    for (let visited = -1; ; ) {
      const node = shield.protectSeen(hazard, link, expected || memory.load(link)) as Address;
      expected = NIL;
      if (node & MARK) {
        link = HEAD;
        continue;
      }
      const position = positionOf(memory, node);
      if (position > limit) return 'ended';
      const state = this.settle(shield, node);
      if (phaseOf(state) === OPEN) {
        if (position > visited && visit?.(node, state, position) === 'stop') return 'stopped';
        visited = Math.max(visited, position);
        link = node + NEXT;
        hazard ^= OTHER_WALK_HAZARD;
      } else if (position < limit) expected = this.unlink(shield, link, node, state);
      if (position === limit) return 'ended';
    }
  }

  /** Frees the drained failures. */
  clearUp(shield: Shield): void {
    this.failures.clearUp(shield, (node) => this.walk(shield, positionOf(this.memory, node) + 1));
  }

  /** Completes the end of a lease on a protected node, if one is under way. Gives the state that follows. */
  settle(shield: Shield, node: Address): number {
    const { memory } = this;
    for (;;) {
      const state = memory.load(node + STATE);
      if (phaseOf(state) === RETURNING) {
        countAttempt(memory, node, state);
        this.announceReturn();
        memory.cas(node + STATE, state, withPhase(state, OPEN));
        this.signals.takers.signal();
      } else if (phaseOf(state) === FAILING) {
        this.failures.file(shield, node);
        this.signals.finished(shield);
      } else return state;
    }
  }

  private announceReturn(): void {
    for (;;) {
      const returns = this.memory.load(RETURNS);
      if (this.memory.cas(RETURNS, returns, (returns + 2) | ANY_RETURNED)) return;
    }
  }

  /** Gives the node that follows. */
  private unlink(shield: Shield, link: number, node: Address, state: number): number {
    const retired = phaseOf(state) === DONE || this.failures.retirerOf(node) === 'line';
    const next = this.memory.or(node + NEXT, MARK) & ~MARK;
    if (shield.unlink(link, node, next, retired ? node : NIL) && !retired) this.memory.store(node + FATE, OFF_LINE);
    return next;
  }
}

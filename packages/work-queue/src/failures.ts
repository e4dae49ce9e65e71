/*
 * The failed items: a second Michael-Scott list through the same nodes, so that walks of the line need not pass them.
 *
 *   FAILED_HEAD ──▶ drained ──▶ failed ──▶ failed ──▶ NIL           FAILED_TAIL: the last node, or the one before
 *
 * Invariants
 *   F1  A node is linked, ranked and made FAILED before FAILED_TAIL comes to it. Whoever sees the tail and then sees the
 *       node still FAILING may therefore link it there, and it is linked once.
 *   F2  The nodes up to DRAINED_RANK are drained. One CAS of that word takes any number, and any thread clears them up.
 *   F3  A failed node is on both lists. FATE says which one lets go first, and the other retires it:
 *
 *         0 ─┬─▶ LEAVING_LINE ──▶ OFF_LINE      moving FAILED_HEAD on retires it
 *            └─▶ LEAVING_FAILURES               unlinking it from the line retires it
 */
import { type Address, blockOf, type Encoded, loadWord, type Memory, NIL, type Shield } from '@latchless/core';
import {
  DRAINED_RANK,
  END_HAZARD,
  FAILED_HEAD,
  FAILED_TAIL,
  FATE,
  ITEM,
  NEXT_FAILED,
  NEXT_HAZARD,
  OTHER_WALK_HAZARD,
  OUTER_HAZARD,
  RANK,
  STATE,
  WALK_HAZARD,
} from './layout.ts';
import { attemptOf } from './node.ts';
import { readReason, reasonBlock } from './reason.ts';
import { DRAINED, FAILED, FAILING, phaseOf, withPhase } from './state.ts';

const LEAVING_LINE = 1;
export const OFF_LINE = 2;
const LEAVING_FAILURES = 3;

export interface Failure {
  readonly encoded: Encoded;
  readonly attempts: number;
  readonly reason: string;
}

/** The failures that follow the rank `after`. */
export interface Sighting {
  readonly after: number;
  readonly failures: readonly Failure[];
}

export class Failures {
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** Makes a protected node that is FAILING FAILED. */
  file(shield: Shield, node: Address): void {
    for (let last = this.last(shield); phaseOf(this.memory.load(node + STATE)) === FAILING; last = this.last(shield)) {
      this.memory.cas(last + NEXT_FAILED, NIL, node);
    }
  }

  /** Reads every failure and takes none. Gives `undefined` if drained nodes must be cleared up first. */
  sight(shield: Shield): Sighting | undefined {
    const { memory } = this;
    const lastRank = memory.load(this.last(shield) + RANK);
    let hazard = WALK_HAZARD;
    let node = shield.protect(hazard, FAILED_HEAD) as Address;
    const after = memory.load(node + RANK);
    const failures: Failure[] = [];
    const undrained = (): boolean => memory.load(DRAINED_RANK) === after;
    if (!undrained()) return undefined;
    for (let left = (lastRank - after) | 0; left > 0; left--) {
      node = memory.load(node + NEXT_FAILED) as Address;
      hazard ^= OTHER_WALK_HAZARD;
      shield.hold(hazard, node);
      if (!undrained()) return undefined;
      const state = memory.load(node + STATE);
      const item = memory.read(node + ITEM);
      shield.hold(END_HAZARD, blockOf(item));
      shield.hold(NEXT_HAZARD, reasonBlock(memory, node, state));
      if (!undrained()) return undefined;
      failures.push({
        encoded: loadWord(memory, item),
        attempts: attemptOf(memory, node),
        reason: readReason(memory, node, state),
      });
    }
    return { after, failures };
  }

  /** Takes what was sighted, unless another thread has taken any of it. */
  drain({ after, failures }: Sighting): boolean {
    return failures.length === 0 || this.memory.cas(DRAINED_RANK, after, (after + failures.length) | 0);
  }

  /** Frees the drained nodes. `unlink` must see to it that a node which is leaving the line has left. */
  clearUp(shield: Shield, unlink: (node: Address) => void): void {
    const { memory } = this;
    for (;;) {
      const head = shield.protect(OUTER_HAZARD, FAILED_HEAD) as Address;
      if (memory.load(head + RANK) === memory.load(DRAINED_RANK)) return;
      const next = memory.load(head + NEXT_FAILED) as Address;
      shield.hold(NEXT_HAZARD, next);
      if (memory.load(FAILED_HEAD) !== head) continue;
      this.empty(shield, next);
      const fate = memory.compareExchange(head + FATE, 0, LEAVING_FAILURES);
      if (fate === LEAVING_LINE) unlink(head);
      shield.unlink(FAILED_HEAD, head, next, fate === LEAVING_LINE || fate === OFF_LINE ? head : NIL);
    }
  }

  /** Call it before unlinking a failed node from the line. Says which list is to retire it. */
  retirerOf(node: Address): 'line' | 'failures' {
    const { memory } = this;
    if (memory.compareExchange(node + FATE, 0, LEAVING_LINE) !== LEAVING_FAILURES) return 'failures';
    memory.cas(FAILED_HEAD, node, memory.load(node + NEXT_FAILED));
    return 'line';
  }

  /** Retires the item and the message of a drained node. */
  private empty(shield: Shield, node: Address): void {
    const { memory } = this;
    const state = memory.load(node + STATE);
    if (phaseOf(state) === DRAINED) return;
    const message = reasonBlock(memory, node, state);
    const item = blockOf(memory.read(node + ITEM));
    if (message !== NIL) shield.alsoReplace(message);
    shield.unlink(node + STATE, state, withPhase(state, DRAINED), item);
  }

  /** The last node, protected. */
  private last(shield: Shield): Address {
    const { memory } = this;
    for (;;) {
      const last = shield.protect(END_HAZARD, FAILED_TAIL) as Address;
      const next = memory.load(last + NEXT_FAILED) as Address;
      if (next === NIL) return last;
      shield.hold(NEXT_HAZARD, next);
      if (memory.load(FAILED_TAIL) !== last) continue;
      memory.store(next + RANK, (memory.load(last + RANK) + 1) | 0);
      const state = memory.load(next + STATE);
      memory.cas(next + STATE, withPhase(state, FAILING), withPhase(state, FAILED));
      memory.cas(FAILED_TAIL, last, next);
    }
  }
}

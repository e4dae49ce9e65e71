/* Taking jobs, and what their holder does with them. It goes round the lanes, so that none waits for another's backlog. */
import {
  type Address,
  ANONYMOUS,
  type Encoded,
  loadWord,
  type Memory,
  NIL,
  type Shield,
  storeWord,
  thisOwner,
} from '@latchless/core';
import type { Board } from './board.ts';
import { BEGUN_SHIFT, dropPayload, ENDED, phaseOf, REPLIED, RUNNING, stateOf, UNSTORED, WAITING } from './job.ts';
import {
  BELL,
  CURSOR,
  FORKS,
  ISOLATED,
  JOB_HAZARD,
  KIND,
  LANE_HAZARD,
  NEXT,
  NEXT_LANE,
  OWNER,
  PARENT,
  PARENT_LANE,
  PROGRESS,
  SITE,
  STATE,
  TARGET,
} from './layout.ts';
import { walkLanes, walkTaken } from './walk.ts';

/**
 * The jobs that a thread can take: any; any that may share the thread with others; those that its own tasks have
 * submitted; or forks.
 */
export type Scope = 'any' | 'sharing' | 'own' | 'forks';

/** In place of a claim: the next job is an isolated one, so the thread should finish those that it has. */
export const MUST_DRAIN = null;

/** A job that this thread holds. */
export interface Claim {
  readonly job: Address;
  readonly lane: Address;
  readonly kind: number;
  readonly bell: number;
  /** Whether this very thread is known to have submitted it, from outside any task. */
  readonly isLocal: boolean;
  readonly request: Encoded[];
}

export class Taker {
  /** Stands for this thread in the lanes of calls that its tasks make, and among the idle threads. */
  readonly ticket: number;
  private readonly board: Board;
  private readonly memory: Memory;
  private readonly owner: number = thisOwner();
  private readonly running: number = stateOf(RUNNING, this.owner);
  /** The number of lanes that the next search passes over at first. */
  private turn = 0;

  constructor(board: Board) {
    this.board = board;
    this.memory = board.memory;
    this.ticket = board.signals.newTicket();
  }

  /** Takes the oldest waiting job of some lane. */
  take(scope: Scope): Claim | typeof MUST_DRAIN | undefined {
    const shield = this.board.enter();
    try {
      const claim = this.search(shield, scope, this.turn);
      return claim !== undefined || this.turn === 0 ? claim : this.search(shield, scope, 0);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** Whether the job has been cancelled, or is a fork of a task that has. Such a fork may still reply. */
  isCancelled({ job, lane, kind }: Claim): boolean {
    if (this.memory.load(job + STATE) !== this.running) return true;
    return kind === FORKS && this.board.shielded((shield) => this.isCancelledAbove(shield, lane));
  }

  /** Counts one more task of a batch as begun, after `begun` others. False if the batch has been stopped. */
  beginNext({ job }: Claim, begun: number): boolean {
    return this.memory.cas(job + PROGRESS, begun << BEGUN_SHIFT, (begun + 1) << BEGUN_SHIFT);
  }

  /**
   * Lets go of a job, with its reply or as UNSTORED. False if it was cancelled. The claim may not be used again, unless
   * this throws `OutOfMemoryError`, which changes nothing.
   */
  finish(claim: Claim, reply: readonly Encoded[] | undefined): boolean {
    const { board, memory } = this;
    const shield = board.enter(true);
    try {
      // Harmless if dropped: the look only saves storing a reply that the CAS would refuse.
      const isWanted = reply !== undefined && memory.load(claim.job + STATE) === this.running;
      const state = isWanted ? storeWord(shield, reply) | REPLIED : UNSTORED;
      if (!shield.publish(claim.job + STATE, this.running, state)) {
        memory.store(claim.job + STATE, ENDED);
        board.sweep(shield);
        return false;
      }
    } finally {
      shield.inUse = false;
      shield.exit();
    }
    // Harmless if swapped: they wake different threads.
    board.signals.bellAt(claim.bell).signal();
    board.signals.lessPending();
    return true;
  }

  /** Whether the submitter of a job has replies to collect, and so is about to make room. */
  hasUncollected({ lane }: Claim): boolean {
    let count = 0;
    this.board.shielded((shield) =>
      walkTaken(shield, lane, (_, state) => {
        if (phaseOf(state) === REPLIED) count++;
      }),
    );
    return count > 0;
  }

  /** Goes up from a lane in which this thread holds a job, by way of the jobs that forked (B7). */
  private isCancelledAbove(shield: Shield, first: Address): boolean {
    const { memory } = this;
    for (let lane = first, hazard = LANE_HAZARD; ; hazard = 2 * LANE_HAZARD + 1 - hazard) {
      const parent = memory.read(lane + PARENT) as Address;
      const parentLane = memory.read(lane + PARENT_LANE) as Address;
      if (parent === NIL) return false;
      shield.hold(JOB_HAZARD, parent);
      shield.hold(hazard, parentLane);
      if (memory.load(lane + CURSOR) === NIL || phaseOf(memory.load(parent + STATE)) !== RUNNING) return true;
      lane = parentLane;
    }
  }

  private search(shield: Shield, scope: Scope, skipped: number): Claim | typeof MUST_DRAIN | undefined {
    let found: Claim | typeof MUST_DRAIN | undefined;
    let index = 0;
    walkLanes(shield, (lane) => {
      if (index++ >= skipped) found = this.takeFrom(shield, lane, scope);
      if (found === undefined) return undefined;
      if (found !== MUST_DRAIN) this.turn = this.memory.load(lane + NEXT_LANE) === NIL ? 0 : index;
      return 'stop';
    });
    return found;
  }

  private takeFrom(shield: Shield, lane: Address, scope: Scope): Claim | typeof MUST_DRAIN | undefined {
    const { memory } = this;
    const kind = memory.read(lane + KIND);
    const target = memory.read(lane + TARGET);
    const isOwn = memory.read(lane + SITE) === this.ticket;
    if ((target !== 0 && target !== this.owner) || (scope === 'own' && !isOwn)) return undefined;
    if (scope === 'forks' && kind !== FORKS) return undefined;
    for (;;) {
      const cursor = shield.protect(JOB_HAZARD, lane + CURSOR);
      if (cursor === NIL) return undefined;
      const job = memory.load(cursor + NEXT) as Address;
      if (job === NIL) return undefined;
      // If the link carries the REMOVED mark, CURSOR has moved (B4).
      shield.hold(JOB_HAZARD + 1, job);
      if (memory.load(lane + CURSOR) !== cursor) continue;
      const state = memory.load(job + STATE);
      const isWaiting = phaseOf(state) === WAITING;
      if (isWaiting && kind === ISOLATED && scope === 'sharing' && !isOwn) return MUST_DRAIN;
      const isTaken = isWaiting && dropPayload(shield, job, state, this.running);
      memory.cas(lane + CURSOR, cursor, job);
      if (!isTaken) continue;
      const request = loadWord(memory, state) as Encoded[];
      const isLocal = memory.read(lane + OWNER) === this.owner && this.owner !== ANONYMOUS && !isOwn && kind !== FORKS;
      return { job, lane, kind, bell: memory.read(lane + BELL), isLocal, request };
    }
  }
}

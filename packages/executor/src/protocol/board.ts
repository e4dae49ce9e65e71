/*
 * The shared part of an executor. A job is one task, or a batch of them, as a request that one thread takes and replaces
 * with a reply. A submitter puts its jobs in lanes of its own (outbox.ts), from which any thread takes (taker.ts).
 *
 *   LANES ──▶ lane ──▶ lane ──▶ NIL                      CURSOR
 *              │                                           ▼
 *              └─▶ running ──▶ replied ──▶ cancelled ──▶ running ──▶ waiting ──▶ waiting ──▶ NIL
 *
 *   lane   | NEXT | NEXT_LANE | KIND | OWNER | TARGET | SITE | BELL | PARENT | PARENT_LANE | CURSOR | … | ACCEPTED | SETTLED |
 *   job    | NEXT | STATE | PROGRESS | CANCELLED_AT |
 *
 * A job is taken once at most. If its thread dies, recovery only says so in STATE. The submitter, which has kept the
 * inputs, decides what runs again and submits that anew, as Cilk-NOW's victims redo what a crashed thief had stolen
 * (Blumofe and Lisiecki, 1997). That needs no helper for a dead submitter, since its tasks are to be cancelled anyway.
 * Both lists are Harris's ("A Pragmatic Implementation of Non-Blocking Linked-Lists", 2001).
 *
 * Invariants
 *   B1  Only its owner appends to a lane, collects its replies and marks its jobs REMOVED, until the lane is abandoned:
 *       CURSOR is then NIL for good, the owner does none of that again, and any thread may sweep it.
 *   B2  CURSOR is the lane itself or a job, and only moves on, to a job that no longer waits. Only the job after it can
 *       be taken, so every job that has been taken comes before all that wait.
 *   B3  A job is not removed while it is held, which is from the CAS that takes it until its holder or recovery ends it.
 *       So the holder needs no hazard. A lane is removed only when it is abandoned and empty.
 *   B4  Only jobs before CURSOR are removed from a lane that is not abandoned. So a second load of CURSOR validates a
 *       hazard on the job after it, and the owner needs no hazard for any job that it has not marked.
 *   B5  The CAS that replaces a request or a reply in STATE retires its block.
 *   B6  ACCEPTED − SETTLED counts the tasks that a lane's owner waits for, whether or not it has submitted them yet. The
 *       owner raises ACCEPTED before it looks at CLOSED, and raises SETTLED only after it has taken a reply away.
 *   B7  A lane of forks is abandoned before its PARENT is let go of. So a load of its CURSOR validates hazards on that
 *       job and its lane.
 *
 * Linearization points
 *   append           the CAS of the last NEXT
 *   take, reply, collect, cancel   the CAS of STATE
 *   accept           the load of CLOSED
 *   close            the store of CLOSED
 * `pending` is never less than the tasks that are unfinished throughout the call, and is exact at rest.
 *
 * Progress: lock-free. A task that is lost runs again only when its submitter's thread gets to see that.
 */
import {
  type Address,
  type Memory,
  type MemoryStats,
  NIL,
  OutOfMemoryError,
  pause,
  Region,
  type Shield,
} from '@latchless/core';
import { processTime } from '@latchless/core/waiting';
import { BEGUN_SHIFT, CANCELLED, cancel, holderOf, isHeld, phaseOf, REPLIED, WAITING } from './job.ts';
import { ACCEPTED, CANCELLED_AT, CLOSED, CURSOR, NEXT, PROGRESS, SETTLED, STATE } from './layout.ts';
import { Signals } from './signals.ts';
import { walkJobs, walkLanes, walkTaken } from './walk.ts';

/** An eighth of the region, up to 1 MiB, is kept for replies and lanes, so that a full executor can still drain. */
const RESERVE_SHIFT = 3;
const MOST_RESERVED = 0x40000;

/** A job that is cancelled and still held. */
export interface Overrun {
  readonly holder: number;
  readonly elapsed: number;
}

export class Board {
  readonly memory: Memory;
  readonly region: Region;
  readonly signals: Signals;
  private readonly reserve: Shield['fallback'];

  constructor(memory: Memory) {
    this.memory = memory;
    this.region = new Region(memory);
    this.signals = new Signals(memory, () => this.hasJob((state) => phaseOf(state) === WAITING));
    this.reserve = () => [[0, this.region.heap.reserveEnd]];
  }

  /** Call it once, for a new buffer. */
  initialize(): void {
    this.region.heap.setReserve(this.reservedWords);
  }

  /** No longer request could be stored, however empty the executor. */
  get mostRequestWords(): number {
    return this.region.heap.largest - this.reservedWords;
  }

  /** Begins a frequent operation, which may keep the hazard record for the next. */
  enter(mayUseReserve = false): Shield {
    const shield = this.enterPatiently();
    // The caller's `try` has not begun, so an overflow in this call must leave the shield abandoned.
    shield.inUse = false;
    this.region.pinIfSmall(NIL);
    shield.inUse = true;
    shield.fallback = mayUseReserve ? this.reserve : undefined;
    return shield;
  }

  shielded<T>(operation: (shield: Shield) => T, mayUseReserve = false): T {
    const shield = this.enter(mayUseReserve);
    try {
      return operation(shield);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  close(): void {
    this.memory.store(CLOSED, 1);
    this.signals.work.signal();
  }

  isClosed(): boolean {
    return this.memory.load(CLOSED) !== 0;
  }

  /** Whether it is closed with nothing pending, so that no task will be submitted again. */
  isExhausted(): boolean {
    return this.isClosed() && this.pending() === 0;
  }

  pending(): number {
    // By address, since a walk may visit a block twice.
    const counts = new Map<Address, number>();
    this.shielded((shield) => walkLanes(shield, (lane) => void counts.set(lane, this.pendingIn(shield, lane))));
    return sumOf(counts);
  }

  /** Whether the STATE of any job passes the test. It looks no further than each lane's first waiting job. */
  hasJob(test: (state: number) => boolean): boolean {
    let isFound = false;
    const visit = (job: Address): 'stop' | undefined => {
      const state = this.memory.load(job + STATE);
      isFound = test(state);
      return isFound || phaseOf(state) === WAITING ? 'stop' : undefined;
    };
    return this.shielded((shield) =>
      walkLanes(shield, (lane) => (walkJobs(shield, lane, visit) && isFound ? 'stop' : undefined)),
    );
  }

  /** Visits every job that is held, with its lane, at least once. */
  walkHeld(shield: Shield, visit: (job: Address, state: number, lane: Address) => void): void {
    walkLanes(shield, (lane) => void walkTaken(shield, lane, (job, state) => isHeld(state) && visit(job, state, lane)));
  }

  overruns(): Overrun[] {
    const overruns = new Map<Address, Overrun>();
    this.shielded((shield) =>
      this.walkHeld(shield, (job, state) => {
        if (phaseOf(state) !== CANCELLED) return;
        const since = this.memory.load(job + CANCELLED_AT);
        overruns.set(job, { holder: holderOf(state), elapsed: Math.max(0, (processTime() - since) | 0) });
      }),
    );
    return [...overruns.values()];
  }

  /** Cancels the jobs of every abandoned lane, and removes what nobody holds. The last holder to let go calls it again. */
  sweep(shield: Shield): void {
    const { memory } = this;
    walkLanes(shield, (lane) => {
      if (memory.load(lane + CURSOR) !== NIL) return undefined;
      walkJobs(shield, lane, (job) => (cancel(shield, job) ? undefined : 'remove'));
      return memory.load(lane + NEXT) === NIL ? 'remove' : undefined;
    });
  }

  stats(): MemoryStats {
    return this.region.stats();
  }

  /** A full region may have fewer hazard records than threads, and a server or a reply cannot be told to try later. */
  private enterPatiently(): Shield {
    for (let paused = 0; ; paused++) {
      try {
        return this.region.enter();
      } catch (error) {
        if (!(error instanceof OutOfMemoryError && pause(this.memory, paused))) throw error;
      }
    }
  }

  private get reservedWords(): number {
    return Math.min(MOST_RESERVED, this.region.heap.maxWords >> RESERVE_SHIFT) & ~3;
  }

  /** In this order of loads, a task that is subtracted for its reply is in ACCEPTED and not in SETTLED (B6). */
  private pendingIn(shield: Shield, lane: Address): number {
    const { memory } = this;
    if (memory.load(lane + CURSOR) === NIL) return 0;
    const settled = memory.load(lane + SETTLED);
    const replied = new Map<Address, number>();
    walkTaken(shield, lane, (job, state) => {
      if (phaseOf(state) === REPLIED) replied.set(job, memory.load(job + PROGRESS) >> BEGUN_SHIFT);
    });
    // A lane that counts no task, such as one of forks, may have replies all the same.
    return Math.max(0, ((memory.load(lane + ACCEPTED) - settled) >>> 0) - sumOf(replied));
  }
}

function sumOf(counts: Map<Address, number>): number {
  let sum = 0;
  for (const count of counts.values()) sum += count;
  return sum;
}

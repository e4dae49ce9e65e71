/* A lane, as its owner sees it. The owner keeps a private copy of the list, so it never searches (B1, B4 in board.ts). */
import {
  type Address,
  BODY,
  basicTuning,
  type Encoded,
  type EventCount,
  loadWord,
  type Memory,
  NIL,
  type Shield,
  storeWord,
  thisOwner,
} from '@latchless/core';
import type { Board } from './board.ts';
import {
  BEGUN_SHIFT,
  CANCELLED,
  cancel,
  dropPayload,
  ENDED,
  holderOf,
  isHeld,
  phaseOf,
  REPLIED,
  RUNNING,
  revoke,
  SHARED,
  stateOf,
  stopBatch,
  WAITING,
} from './job.ts';
import {
  ACCEPTED,
  BELL,
  CURSOR,
  FORKS,
  JOB_WORDS,
  KIND,
  LANE_WORDS,
  LANES,
  NEXT,
  NEXT_LANE,
  OWNER,
  PARENT,
  PARENT_LANE,
  PROGRESS,
  REMOVED,
  SETTLED,
  SITE,
  STATE,
  TARGET,
} from './layout.ts';

/** The most finished jobs that one scan reports, so that it makes no long pause. */
const MOST_FINISHED = 256;

/** The words of a lane that never change. */
export interface LaneOptions {
  readonly kind: number;
  readonly bell: EventCount;
  readonly target?: number;
  readonly site?: number;
  readonly parent?: { readonly job: Address; readonly lane: Address };
}

/** The owner's record of a job, and of what it last saw of it. */
export class Job<Cargo> {
  readonly outbox: Outbox<Cargo>;
  /** What the owner wants back with the news of this job. It is gone once `cancel` has ended all news. */
  cargo: Cargo;
  address: Address = NIL;
  previous: Job<Cargo> | undefined = undefined;
  next: Job<Cargo> | undefined = undefined;
  /** Whether CURSOR has reached it. */
  isPassed = false;
  phase: number = WAITING;
  holder = 0;
  /** For a job that was lost: the tasks that had begun, and whether its thread had other jobs. */
  begun = 0;
  wasShared = false;
  reply: Encoded = null;

  constructor(outbox: Outbox<Cargo>, cargo: Cargo) {
    this.outbox = outbox;
    this.cargo = cargo;
  }
}

/** What a scan has found. */
export interface News<Cargo> {
  /** Each job that is running. */
  readonly running: Job<Cargo>[];
  /** Each job that is replied, UNSTORED, LOST or EXCUSED, once. */
  readonly finished: Job<Cargo>[];
}

export class Outbox<Cargo> {
  private readonly board: Board;
  private readonly memory: Memory;
  private readonly lane: Address;
  /** Whether every sleeping server can take its jobs, so that it is enough to wake one. */
  private readonly wakesOne: boolean;
  private readonly isForks: boolean;
  private first: Job<Cargo> | undefined = undefined;
  private last: Job<Cargo> | undefined = undefined;
  private accepted: number = basicTuning.counterStart;
  private settled: number = basicTuning.counterStart;

  /** Opens a lane. Throws `OutOfMemoryError`. */
  constructor(board: Board, options: LaneOptions) {
    this.board = board;
    this.memory = board.memory;
    this.isForks = options.kind === FORKS;
    this.wakesOne = !this.isForks && !options.target;
    this.lane = board.shielded((shield) => this.open(shield, options), true);
  }

  /** Counts `count` more tasks as pending. False, with nothing counted, if the executor is closed. */
  accept(count: number): boolean {
    this.accepted = (this.accepted + count) | 0;
    this.memory.store(this.lane + ACCEPTED, this.accepted);
    if (!this.board.isClosed()) return true;
    this.settle(count);
    return false;
  }

  /** Takes `count` tasks off the pending ones. Their jobs must have been collected or cancelled. */
  settle(count: number): void {
    this.settled = (this.settled + count) | 0;
    this.memory.store(this.lane + SETTLED, this.settled);
    this.board.signals.lessPending();
  }

  /** Throws `OutOfMemoryError` with nothing changed. */
  append(request: readonly Encoded[], cargo: Cargo): Job<Cargo> {
    const { memory, last } = this;
    const job = new Job(this, cargo);
    const shield = this.board.enter();
    try {
      job.address = shield.allocate(JOB_WORDS);
      memory.write(job.address + NEXT, NIL);
      memory.write(job.address + STATE, storeWord(shield, request));
      memory.write(job.address + PROGRESS, 1 << BEGUN_SHIFT);
      // Harmless as a store, or if ignored: nobody else writes the last link. The CAS is for the journal.
      shield.publish((last?.address ?? this.lane) + NEXT, NIL, job.address);
      job.previous = last;
      if (last === undefined) this.first = job;
      else last.next = job;
      this.last = job;
    } finally {
      shield.inUse = false;
      shield.exit();
    }
    const { signals } = this.board;
    if (this.wakesOne) signals.jobAdded();
    else signals.work.signal();
    if (this.isForks) signals.joiners.signal();
    return job;
  }

  /** Collects the news of the jobs that no longer wait, and removes those that are over. */
  scan(news: News<Cargo>): void {
    const shield = this.board.enter();
    try {
      for (let job = this.first; job !== undefined && news.finished.length < MOST_FINISHED; job = job.next) {
        if (!isOver(job) && !this.look(shield, job, news)) return;
        const { previous } = job;
        // If this fails, a taker has moved CURSOR on. After a job that was cancelled as it waited, none may come.
        // Harmless as a store: CURSOR would go back, but only to this job, and takers pass over those that do not wait.
        if (!job.isPassed) this.memory.cas(this.lane + CURSOR, previous?.address ?? this.lane, job.address);
        job.isPassed = true;
        if (previous !== undefined && isOver(previous)) this.remove(shield, previous);
      }
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** No scan reports the job after this, and no task of it begins. True if a thread still runs it. */
  cancel(job: Job<Cargo>): boolean {
    if (isOver(job)) return false;
    const isRunning = this.board.shielded((shield) => cancel(shield, job.address));
    job.phase = isRunning ? CANCELLED : ENDED;
    // The record stays in the list while an older job waits, and must not keep the inputs alive.
    job.cargo = undefined as Cargo;
    return isRunning;
  }

  /** Cancels the job only if it still waits. */
  withdraw(job: Job<Cargo>): boolean {
    if (job.phase !== WAITING) return false;
    const state = this.memory.load(job.address + STATE);
    if (phaseOf(state) !== WAITING) return false;
    if (!this.board.shielded((shield) => dropPayload(shield, job.address, state, ENDED))) return false;
    job.phase = ENDED;
    return true;
  }

  /** The tasks that have begun, of a job that the last scan found running. */
  progressOf(job: Job<Cargo>): number {
    return this.memory.load(job.address + PROGRESS) >> BEGUN_SHIFT;
  }

  /** As `progressOf`, and no more of them will. */
  stop(job: Job<Cargo>): number {
    return stopBatch(this.memory, job.address);
  }

  /** Cancels a job that has been stopped, only if it still runs. It then notes whether the thread has other jobs. */
  revoke(job: Job<Cargo>): boolean {
    if (!revoke(this.memory, job.address, stateOf(RUNNING, job.holder))) return false;
    job.phase = CANCELLED;
    this.board.shielded((shield) =>
      this.board.walkHeld(shield, (other, state) => {
        job.wasShared ||= other !== job.address && holderOf(state) === job.holder;
      }),
    );
    return true;
  }

  /** Cancels every job and gives up the lane, with its count. Nothing may be called after this. */
  abandon(): void {
    this.memory.store(this.lane + CURSOR, NIL);
    this.board.shielded((shield) => this.board.sweep(shield));
    this.board.signals.lessPending();
  }

  private open(shield: Shield, { kind, bell, target = 0, site = 0, parent }: LaneOptions): Address {
    const { memory } = this;
    const lane = shield.allocate(LANE_WORDS);
    memory.clear(lane + BODY, LANE_WORDS);
    memory.write(lane + KIND, kind);
    memory.write(lane + OWNER, thisOwner());
    memory.write(lane + TARGET, target);
    memory.write(lane + SITE, site);
    memory.write(lane + BELL, bell.at);
    memory.write(lane + PARENT, parent?.job ?? NIL);
    memory.write(lane + PARENT_LANE, parent?.lane ?? NIL);
    memory.write(lane + CURSOR, lane);
    memory.write(lane + ACCEPTED, this.accepted);
    memory.write(lane + SETTLED, this.settled);
    for (;;) {
      // No hazard is needed: whichever lane has this address at the CAS is the first.
      const next = memory.load(LANES);
      memory.write(lane + NEXT_LANE, next);
      if (shield.publish(LANES, next, lane)) return lane;
    }
  }

  /** False if the job still waits. */
  private look(shield: Shield, job: Job<Cargo>, news: News<Cargo>): boolean {
    const { memory } = this;
    const state = memory.load(job.address + STATE);
    const phase = phaseOf(state);
    if (phase === WAITING) return false;
    if (job.phase === CANCELLED) {
      if (!isHeld(state)) job.phase = ENDED;
      return true;
    }
    if (phase === REPLIED) {
      job.reply = loadWord(memory, state);
      dropPayload(shield, job.address, state, ENDED);
    } else {
      job.holder = holderOf(state);
      if (phase !== RUNNING) this.noteProgress(job);
    }
    job.phase = phase;
    (phase === RUNNING ? news.running : news.finished).push(job);
    return true;
  }

  private noteProgress(job: Job<Cargo>): void {
    const progress = this.memory.load(job.address + PROGRESS);
    job.begun = progress >> BEGUN_SHIFT;
    job.wasShared = (progress & SHARED) !== 0;
  }

  /** For a job before CURSOR, which therefore has a successor. */
  private remove(shield: Shield, job: Job<Cargo>): void {
    const { previous, address } = job;
    const next = job.next as Job<Cargo>;
    this.memory.store(address + NEXT, next.address | REMOVED);
    // If this fails, a walk has unlinked the job.
    shield.unlink((previous?.address ?? this.lane) + NEXT, address, next.address, address);
    next.previous = previous;
    if (previous === undefined) this.first = next;
    else previous.next = next;
    job.previous = job.next = undefined;
  }
}

/** Whether the owner has seen the last state of a job. */
function isOver({ phase }: Job<unknown>): boolean {
  return phase !== WAITING && phase !== RUNNING && phase !== CANCELLED;
}

/*
 * Decides what runs again, and looks after what only time can tell: a lease that has run out, a batch that is stuck
 * behind one slow task, room that has come free, and threads that have taken all of a call's batches.
 *
 * A lease counts from when the supervisor first sees that its task has begun, so threads need no common clock.
 */
import { after, now } from '@latchless/core/waiting';
import { type LastAttempt, leaseRanOut, workerDied } from '../errors.ts';
import type { Rules } from '../open.ts';
import { EXCUSED, RUNNING } from '../protocol/job.ts';
import type { Job } from '../protocol/outbox.ts';
import { Batch, type Call } from './call.ts';

/** What a launcher of workers may set. None of them may throw, or call the executor. */
export interface Hooks {
  /** Called before replies settle their calls. */
  beforeSettle: (() => void) | undefined;
  /** Called when this instance has cancelled a task that is running. */
  onOverrun: (() => void) | undefined;
  /** Gives the `cause` of a `WorkerDiedError`. */
  causeOfDeath: ((threadId: number) => unknown) | undefined;
}

/** What a supervisor needs of its submitter. */
export interface Supervised {
  readonly hooks: Hooks;
  readonly owed: number;
  /** Collects the replies, and gives the jobs that are running. */
  runningJobs(): Job<Batch>[];
  /** Has the next microtask look at the lanes. */
  kick(): void;
}

/** Milliseconds between looks. They double while nothing happens. */
const SHORTEST_TICK = 4;
const LONGEST_TICK = 128;
/** A lease lasts at most two ticks too long. */
const TICKS_PER_LEASE = 16;

export class Supervisor {
  private readonly submitter: Supervised;
  private readonly rules: Rules;
  /** The calls that may be holding tasks back. */
  private readonly watched: Set<Call> = new Set();
  private delay: number = SHORTEST_TICK;
  private stopTimer: (() => void) | undefined = undefined;
  private lastRunning = 0;

  constructor(submitter: Supervised, rules: Rules) {
    this.submitter = submitter;
    this.rules = rules;
  }

  watch(call: Call): void {
    this.watched.add(call);
    this.noteActivity();
  }

  unwatch(call: Call): void {
    if (this.watched.size !== 0) this.watched.delete(call);
  }

  /** Has the next look come soon, if there is anything to look after. */
  noteActivity(): void {
    if (this.delay !== SHORTEST_TICK) this.stop();
    this.schedule();
  }

  stop(): void {
    this.stopTimer?.();
    this.stopTimer = undefined;
    this.delay = SHORTEST_TICK;
  }

  /** For a job whose thread has died. */
  lost(job: Job<Batch>): void {
    const cause = this.submitter.hooks.causeOfDeath?.(job.holder - 1);
    this.runAgain(job, job.begun, (last) => workerDied(last, cause));
  }

  private schedule(): void {
    const { leaseTime } = this.rules;
    if (this.stopTimer !== undefined || (this.watched.size === 0 && leaseTime === Infinity)) return;
    this.stopTimer = after(Math.min(this.delay, Math.ceil(leaseTime / TICKS_PER_LEASE)), this.tick);
  }

  private readonly tick = (): void => {
    this.stopTimer = undefined;
    this.delay = Math.min(2 * this.delay, LONGEST_TICK);
    const running = this.submitter.runningJobs();
    if (running.length !== this.lastRunning) this.delay = SHORTEST_TICK;
    this.lastRunning = running.length;
    const time = now();
    for (const job of running) if (job.phase === RUNNING) this.inspect(job, time);
    for (const call of this.watched) call.feed();
    if (this.submitter.owed !== 0) this.schedule();
    this.submitter.kick();
  };

  private inspect(job: Job<Batch>, time: number): void {
    const { cargo: batch, outbox } = job;
    const begun = outbox.progressOf(job);
    if (begun !== batch.begun) {
      batch.begun = begun;
      batch.begunAt = time;
      if (begun < batch.inputs.length) this.delay = SHORTEST_TICK;
      return;
    }
    const isOverdue = time - batch.begunAt >= this.rules.leaseTime;
    if (!isOverdue && begun === batch.inputs.length) return;
    cutShort(batch, outbox.stop(job));
    // The thread may have gone on to another task, or replied.
    if (!isOverdue || batch.inputs.length !== begun || !outbox.revoke(job)) return;
    batch.call.forget(batch);
    this.submitter.hooks.beforeSettle?.();
    this.runAgain(job, begun, (last) => leaseRanOut(last, this.rules.leaseTime));
    this.submitter.hooks.onOverrun?.();
  }

  /**
   * Every task that had begun runs again, alone in its thread. Only the last can be to blame, and only if the thread had
   * no other job: it then fails with `error`, if it has used up its attempts.
   */
  private runAgain(job: Job<Batch>, begun: number, error: (last: LastAttempt) => Error): void {
    const { cargo: batch } = job;
    const { call, first, inputs, attempt, isIsolated } = batch;
    const isExcused = job.phase === EXCUSED;
    const isBlamed = !isExcused && (isIsolated || !job.wasShared);
    const isTargeted = call.target !== 0;
    const fails = isTargeted || (isBlamed && attempt >= this.rules.maxAttempts);
    cutShort(batch, begun);
    inputs.slice(0, fails ? -1 : begun).forEach((input, i) => {
      call.retry(new Batch(call, first + i, [input], isExcused ? attempt : attempt + 1, isIsolated || !isExcused));
    });
    if (fails)
      call.failAt(first + begun - 1, error({ name: call.name, attempt, why: isTargeted ? 'targeted' : 'usedUp' }));
  }
}

/** Gives the tasks after the first `begun` back to their call. */
function cutShort(batch: Batch, begun: number): void {
  if (begun < batch.inputs.length) batch.call.takeBack(batch.first + begun, batch.inputs.splice(begun));
}

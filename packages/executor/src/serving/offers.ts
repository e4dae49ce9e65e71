/*
 * The forks of one task that have been offered to other threads, in a lane of their own. A stack overflow must not
 * interrupt the lane's bookkeeping, and forks are made deep in recursions, so the stack is checked first.
 */
import type { Encoded } from '@latchless/core';
import { now, requireBlocking, requireStack } from '@latchless/core/waiting';
import { type LastAttempt, leaseRanOut, workerDied } from '../errors.ts';
import { FIRST_OUTCOME, isError } from '../messages.ts';
import { LOST, REPLIED } from '../protocol/job.ts';
import { FORKS } from '../protocol/layout.ts';
import { type Job, type News, Outbox } from '../protocol/outbox.ts';
import { CANCELLED, type Forked, OFFERED, RETURNED, THREW, WITHDRAWN } from './forked.ts';
import type { Running } from './roles.ts';
import type { Task } from './tasks.ts';

export class Offers {
  private readonly run: Running;
  private readonly attempt: number;
  private readonly again: (task: Task) => Task;
  /** Those whose status is OFFERED, oldest first. */
  private readonly forks: Set<Forked> = new Set();
  /** When each job was first seen running, if there is a `leaseTime`. */
  private readonly begunAt: WeakMap<Job<Forked>, number> = new WeakMap();
  private outbox: Outbox<Forked> | undefined = undefined;

  constructor(run: Running, attempt: number, again: (task: Task) => Task) {
    this.run = run;
    this.attempt = attempt;
    this.again = again;
  }

  /** Not near the end of the stack, in a thread that could not wait for a thief, or once the task is cancelled. */
  arePossible(): boolean {
    try {
      requireStack();
      requireBlocking('join');
    } catch {
      return false;
    }
    this.collect();
    return !this.run.isCancelled();
  }

  add(fork: Forked): void {
    const { tasks, opened } = this.run.server;
    const { board, messages } = opened;
    fork.status = OFFERED;
    this.forks.add(fork);
    try {
      const request = [tasks.nameToFork(fork.task), this.attempt, messages.encodeUnshared(fork.value)];
      this.outbox ??= new Outbox(board, { kind: FORKS, bell: board.signals.joiners, parent: this.run.claim });
      fork.job = this.outbox.append(request, fork);
    } catch {
      // What cannot be stored runs in place.
    }
  }

  /** False if another thread has it. */
  withdraw(fork: Forked): boolean {
    if (fork.job?.outbox.withdraw(fork.job) === false) return false;
    this.remove(fork, WITHDRAWN);
    return true;
  }

  withdrawAnyAbove(serial: number): Forked | undefined {
    for (const fork of this.forks) if (fork.serial > serial && this.withdraw(fork)) return fork;
    return undefined;
  }

  /** Gives the forks that other threads have finished their outcomes, and takes back those that they have not. */
  collect(): void {
    const news: News<Forked> = { running: [], finished: [] };
    this.outbox?.scan(news);
    for (const job of news.finished) this.receive(job);
    if (this.run.server.opened.rules.leaseTime !== Infinity) for (const job of news.running) this.checkLease(job);
  }

  cancelAbove(serial: number): void {
    for (const fork of this.forks) {
      if (fork.serial <= serial) continue;
      requireStack();
      fork.job?.outbox.cancel(fork.job);
      this.remove(fork, CANCELLED);
    }
  }

  end(): void {
    for (const fork of this.forks) this.remove(fork, CANCELLED);
    this.outbox?.abandon();
  }

  private receive(job: Job<Forked>): void {
    const { cargo: fork } = job;
    const { opened } = this.run.server;
    fork.job = undefined;
    if (job.phase === REPLIED) {
      const outcome = (job.reply as Encoded[])[FIRST_OUTCOME] as Encoded;
      fork.value = opened.messages.decode(outcome);
      this.remove(fork, isError(outcome) ? THREW : RETURNED);
    } else if (job.phase === LOST) this.lose(job, workerDied);
  }

  /** Where nobody recovers a dead thief, only this ends the wait for it. */
  private checkLease(job: Job<Forked>): void {
    const { leaseTime } = this.run.server.opened.rules;
    const begunAt = this.begunAt.get(job) ?? now();
    this.begunAt.set(job, begunAt);
    if (now() - begunAt < leaseTime) return;
    job.outbox.stop(job);
    if (job.outbox.revoke(job)) this.lose(job, (last) => leaseRanOut(last, leaseTime));
  }

  /** The fork is to run again in place, unless it had one attempt only, or nobody wants its task's result. */
  private lose({ cargo: fork, wasShared }: Job<Forked>, error: (last: LastAttempt) => Error): void {
    const { tasks, opened } = this.run.server;
    fork.job = undefined;
    const isUsedUp = opened.rules.maxAttempts === 1 && !wasShared;
    if (isUsedUp || this.run.isCancelled()) {
      fork.value = error({ name: tasks.nameToFork(fork.task), attempt: 1, why: isUsedUp ? 'usedUp' : 'cancelled' });
      this.remove(fork, THREW);
    } else fork.task = this.again(fork.task);
  }

  private remove(fork: Forked, status: number): void {
    this.forks.delete(fork);
    fork.job = undefined;
    fork.status = status;
  }
}

/*
 * The forks of one task that have been offered to other threads, in a lane of their own. A stack overflow must not
 * interrupt the lane's bookkeeping, and forks are made deep in recursions, so the stack is checked first.
 */
import type { Encoded } from '@latchless/core';
import { requireBlocking, requireStack } from '@latchless/core/waiting';
import { workerDied } from '../errors.ts';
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
  private outbox: Outbox<Forked> | undefined = undefined;
  private isCancellationRelayed = false;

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
    if (this.run.isCancelled()) this.relayCancellation();
    return !this.isCancellationRelayed;
  }

  add(fork: Forked): void {
    const { tasks, opened } = this.run.server;
    const { board, messages } = opened;
    fork.status = OFFERED;
    this.forks.add(fork);
    try {
      const request = [tasks.nameToFork(fork.task), this.attempt, messages.encodeUnshared(fork.value)];
      this.outbox ??= new Outbox(board, { kind: FORKS, bell: board.signals.joiners });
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
  }

  /** Lets the thieves see that the task is cancelled. They still reply, so every `join` has its outcome. */
  relayCancellation(): void {
    if (this.isCancellationRelayed) return;
    for (const { job } of this.forks) job?.outbox.stop(job);
    this.run.server.opened.board.signals.joiners.signal();
    this.isCancellationRelayed = true;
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
    const { tasks, opened } = this.run.server;
    fork.job = undefined;
    if (job.phase === REPLIED) {
      const outcome = (job.reply as Encoded[])[FIRST_OUTCOME] as Encoded;
      fork.value = opened.messages.decode(outcome);
      this.remove(fork, isError(outcome) ? THREW : RETURNED);
    } else if (job.phase === LOST && !job.wasShared && opened.rules.maxAttempts === 1) {
      fork.value = workerDied(tasks.nameToFork(fork.task), 'The worker exited', 1);
      this.remove(fork, THREW);
    } else if (job.phase === LOST) fork.task = this.again(fork.task);
  }

  private remove(fork: Forked, status: number): void {
    this.forks.delete(fork);
    fork.job = undefined;
    fork.status = status;
  }
}

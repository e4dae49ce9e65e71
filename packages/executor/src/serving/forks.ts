/*
 * The forks of one task. A fork is only an entry in a private list, and `join` calls it, unless some thread is idle:
 * then the oldest entries, which in a recursion are the largest, are offered as jobs (offers.ts). That is lazy task
 * creation (Mohr, Kranz and Halstead, 1990), with work stealing's order (Blumofe and Leiserson, 1999).
 *
 * A thread that computes cannot be asked for a fork, so it offers a few more than there are idle threads, and a task
 * offers its first ones if there is any other thread at all. `join` withdraws an offer that nobody has taken.
 *
 * A `join` that has to wait runs the other forks of its own frame, and then those of other threads. All of those begin
 * after the frames below them and wait only for forks of their own, so no cycle of waits can form.
 */
import { basicTuning, waitFor } from '@latchless/core';
import { NO_LIMIT, requireStack } from '@latchless/core/waiting';
import type { Signals } from '../protocol/signals.ts';
import type { TaskContext } from '../types.ts';
import { BEGUN, CANCELLED, Forked, type Joiner, OFFERED, PRIVATE, RETURNED, THREW } from './forked.ts';
import { Offers } from './offers.ts';
import type { Running } from './roles.ts';
import type { Task } from './tasks.ts';

const FIRST_OFFERS = 2;
const OFFERS_PER_IDLE = 8;

export class Forks implements Joiner {
  private readonly run: Running;
  private readonly context: TaskContext;
  private readonly signals: Signals;
  private readonly offers: Offers;
  /** The ends of the private list. */
  private oldest: Forked | undefined = undefined;
  private newest: Forked | undefined = undefined;
  /** Forks are numbered from 1. Those above `floor` belong to the innermost fork that is being called in place. */
  private serial = 0;
  private floor = 0;
  private lastOffered = 0;
  /** How many more to offer. */
  private credit: number;
  private checkedTask: unknown = this;

  /** `again` gives the function to call in place of a task whose thief has died. */
  constructor(run: Running, context: TaskContext, again: (task: Task) => Task) {
    this.run = run;
    this.context = context;
    this.signals = run.server.opened.board.signals;
    this.offers = new Offers(run, context.attempt, again);
    this.credit = !run.isBatch && this.signals.hasSeveralServers() ? FIRST_OFFERS : 0;
  }

  fork(task: Task, input: unknown): Forked {
    if (task !== this.checkedTask) this.check(task);
    const { newest } = this;
    const fork = new Forked(this, task, input, ++this.serial, newest);
    if (newest === undefined) this.oldest = fork;
    else newest.newer = fork;
    this.newest = fork;
    if (this.credit !== 0 || this.signals.seemsIdle()) this.offer();
    return fork;
  }

  call(fork: Forked): unknown {
    if (fork.status === PRIVATE) this.unlist(fork);
    fork.status = BEGUN;
    const { floor, serial } = this;
    const { task } = fork;
    this.floor = serial;
    try {
      if (this.credit !== 0 || this.signals.seemsIdle()) this.offer();
      fork.value = task(fork.value, this.context);
      fork.status = RETURNED;
      return fork.value;
    } catch (error) {
      fork.value = error;
      fork.status = THREW;
      throw error;
    } finally {
      this.floor = floor;
      if (this.lastOffered > serial || (this.newest !== undefined && this.newest.serial > serial))
        this.cancelAbove(serial);
    }
  }

  await(fork: Forked): void {
    requireStack();
    const { site } = this.run.server;
    while (fork.status === OFFERED && !this.offers.withdraw(fork)) {
      let looks = 0;
      const attempt = (): (() => void) | undefined => {
        const work = this.findWork(fork);
        // Not at every look, or a thread with only tiny forks would do little but offer them.
        const asks = looks++ === 0 || looks > basicTuning.spins;
        if (work === undefined && asks && this.maySteal()) site.setIdle(true);
        return work;
      };
      const work = attempt() ?? waitFor(this.signals.joiners, attempt, NO_LIMIT, 'join');
      site.setIdle(false);
      work();
    }
  }

  /** Call it when the task looks at `cancelled`: that may be all that it does for a long time. */
  attend(): void {
    if (this.credit !== 0 || this.signals.seemsIdle()) this.offer();
  }

  end(): void {
    this.cancelPrivateAbove(0);
    this.offers.end();
  }

  private check(task: Task): void {
    this.run.server.tasks.nameToFork(task);
    this.checkedTask = task;
  }

  private unlist(fork: Forked): void {
    const { older, newer } = fork;
    if (older === undefined) this.oldest = newer;
    else older.newer = newer;
    if (newer === undefined) this.newest = older;
    else newer.older = older;
    fork.older = fork.newer = undefined;
  }

  private offer(): void {
    if (this.oldest === undefined) return;
    if (this.credit === 0) this.credit = OFFERS_PER_IDLE * this.signals.takeIdle(this.run.server.site.taker.ticket);
    if (this.credit !== 0 && !this.offers.arePossible()) this.credit = 0;
    for (; this.credit !== 0 && this.oldest !== undefined; this.credit--) {
      const fork = this.oldest;
      this.unlist(fork);
      this.lastOffered = fork.serial;
      this.offers.add(fork);
    }
  }

  private findWork(awaited: Forked): (() => void) | undefined {
    const { offers, newest, floor } = this;
    offers.collect();
    if (awaited.status !== OFFERED || awaited.job === undefined) return nothing;
    const own = newest !== undefined && newest.serial > floor ? newest : offers.withdrawAnyAbove(floor);
    if (own !== undefined) return () => this.callForLater(own);
    return this.maySteal() ? this.run.server.steal() : undefined;
  }

  /** A cancelled task should end as soon as it can. */
  private maySteal(): boolean {
    return this.run.server.maySteal() && !this.run.isCancelled();
  }

  private callForLater(fork: Forked): void {
    try {
      this.call(fork);
    } catch {
      // Its own `join` throws that.
    }
  }

  private cancelAbove(serial: number): void {
    this.cancelPrivateAbove(serial);
    this.offers.cancelAbove(serial);
    this.lastOffered = Math.min(this.lastOffered, serial);
  }

  private cancelPrivateAbove(serial: number): void {
    for (let fork = this.newest; fork !== undefined && fork.serial > serial; fork = this.newest) {
      this.unlist(fork);
      fork.status = CANCELLED;
    }
  }
}

function nothing(): void {}

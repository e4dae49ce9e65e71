/* One call of `serve`: it takes jobs while it has places for them, and starts each as a run. */
import { type Limit, waitForAsync } from '@latchless/core';
import { after, unwatchAbort, watchAbort } from '@latchless/core/waiting';
import type { Opened } from '../open.ts';
import { overdueTurn, Spinner } from '../pace.ts';
import { type Claim, MUST_DRAIN } from '../protocol/taker.ts';
import type { Serving } from './roles.ts';
import { Run } from './run.ts';
import { Site } from './site.ts';
import type { Tasks } from './tasks.ts';

/** In place of a run: nothing more is to be done; or only a change in this thread, or time, can let it go on. */
const END = 'end';
const FULL = 'full';
type Next = Run | typeof END | typeof FULL;

/** Milliseconds after which a server that is FULL looks whether a task has been cancelled, or it need not drain. */
const RECHECK = 50;
/** Each stolen fork adds its frames to those of the `join` that runs it. */
const MOST_NESTED = 16;

export class Server implements Serving {
  readonly opened: Opened;
  readonly site: Site;
  readonly tasks: Tasks;
  readonly state: unknown;
  running = 0;
  nested = 0;
  private readonly concurrency: number;
  private readonly limit: Limit;
  private readonly spinner: Spinner = new Spinner();
  private resume: (() => void) | undefined = undefined;
  private stopTimer: (() => void) | undefined = undefined;

  constructor(opened: Opened, tasks: Tasks, state: unknown, concurrency: number, limit: Limit) {
    this.opened = opened;
    this.tasks = tasks;
    this.state = state;
    this.concurrency = concurrency;
    this.limit = limit;
    this.site = Site.join(opened.board, this.wake);
  }

  async serve(): Promise<void> {
    const { signal } = this.limit;
    if (signal) watchAbort(signal, this.wake);
    try {
      // No task runs inside the call of `serve`.
      await undefined;
      for (;;) {
        const turn = overdueTurn();
        if (turn !== undefined) await turn;
        const next = this.pollOrAsk() ?? this.spin() ?? (await this.sleep());
        if (next === END) break;
        if (next === FULL) await this.change();
        else next.start();
      }
      if (signal?.aborted) throw signal.reason;
    } finally {
      if (signal) unwatchAbort(signal, this.wake);
      this.stopTimer?.();
      this.site.leave(this.wake);
    }
  }

  maySteal(): boolean {
    return this.nested < MOST_NESTED && !this.site.isIsolated();
  }

  steal(): (() => void) | undefined {
    const run = this.runOf(this.site.taker.take('forks'));
    if (run === undefined) return undefined;
    return () => {
      this.nested++;
      try {
        run.start();
      } finally {
        this.nested--;
      }
    };
  }

  private readonly poll = (): Next | undefined => {
    const { site } = this;
    const { board } = this.opened;
    const isAborted = this.limit.signal?.aborted === true;
    if (this.running < this.concurrency && !isAborted && !site.isIsolated()) {
      const claim = site.taker.take(site.isBusy() ? 'sharing' : 'any');
      if (claim !== MUST_DRAIN) return this.runOf(claim) ?? (board.isExhausted() ? END : undefined);
    }
    if (isAborted ? !site.isBusy((run) => run.server === this) : board.isExhausted()) return END;
    const { places } = site.callers;
    const hasPlace = places !== 0 && this.running < this.concurrency + places;
    return (hasPlace ? this.runOf(site.taker.take('own')) : undefined) ?? FULL;
  };

  private readonly pollOrAsk = (): Next | undefined => {
    const next = this.poll();
    if (next === undefined) this.site.setIdle(true);
    return next;
  };

  private runOf(claim: Claim | typeof MUST_DRAIN | undefined): Run | undefined {
    return claim ? new Run(this, claim) : undefined;
  }

  /** Spinning would only hold up the tasks that it has. */
  private spin(): Next | undefined {
    return this.running === 0 ? this.opened.board.signals.spinning(() => this.spinner.spin(this.poll)) : undefined;
  }

  private async sleep(): Promise<Next> {
    try {
      return await waitForAsync(this.opened.board.signals.work, this.pollOrAsk, this.limit, 'serve');
    } catch (error) {
      if (!this.limit.signal?.aborted) throw error;
      return this.poll() as Next;
    }
  }

  private change(): Promise<void> {
    this.site.setIdle(false);
    this.stopTimer ??= after(RECHECK, () => {
      this.stopTimer = undefined;
      if (this.opened.rules.leaseTime !== Infinity) this.site.evictOverdue();
      this.wake();
    });
    return new Promise((resolve) => {
      this.resume = resolve;
    });
  }

  private readonly wake = (): void => {
    this.resume?.();
    this.resume = undefined;
  };
}

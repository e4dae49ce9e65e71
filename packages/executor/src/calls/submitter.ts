/*
 * The calls of one instance. While any task is owed, it collects the replies from its lanes: at once if there are any,
 * then for a moment by spinning, and then by sleeping, which keeps the process alive. When none is owed it gives up its
 * lanes, and so holds nothing, neither in shared memory nor in the event loop.
 */
import { ANONYMOUS, type Encoded, type EventCount, thisOwner, waitForAsync } from '@latchless/core';
import { randomWord } from '@latchless/core/internals';
import { NO_LIMIT, nextTurn } from '@latchless/core/waiting';
import type { Messages } from '../messages.ts';
import type { Opened } from '../open.ts';
import { overdueTurn, Spinner } from '../pace.ts';
import type { Board } from '../protocol/board.ts';
import { REPLIED, UNSTORED } from '../protocol/job.ts';
import { ISOLATED, ORDINARY } from '../protocol/layout.ts';
import { type Job, type News, Outbox } from '../protocol/outbox.ts';
import type { Batch, Call, Interrupted, Submitting } from './call.ts';
import { CallList } from './call-list.ts';
import { type Hooks, type Supervised, Supervisor } from './supervisor.ts';

const MOST_RUNNING_TO_SPIN = 32;

interface Lane {
  readonly outbox: Outbox<Batch>;
  readonly kind: number;
  readonly site: number;
  readonly target: number;
}

export class Submitter implements Submitting, Supervised {
  readonly board: Board;
  readonly messages: Messages;
  readonly supervisor: Supervisor;
  readonly calls: CallList<Call> = new CallList();
  hooks: Hooks = { beforeSettle: undefined, onOverrun: undefined, causeOfDeath: undefined };
  interrupted: Interrupted | undefined = undefined;
  owed = 0;
  private readonly bell: EventCount;
  private readonly spinner: Spinner = new Spinner();
  private lanes: Lane[] = [];
  private news: News<Batch> = { running: [], finished: [] };
  private failure: { readonly error: unknown } | undefined = undefined;
  private isPumpDue = false;
  private isRestDue = false;
  private isAsleep = false;
  private stopSleeping: ((reason: unknown) => void) | undefined = undefined;
  private whenSettled: (() => void)[] = [];

  constructor({ board, messages, rules }: Opened) {
    this.board = board;
    this.messages = messages;
    this.supervisor = new Supervisor(this, rules);
    this.bell = board.signals.bellFor(thisOwner() === ANONYMOUS ? randomWord() : thisOwner());
  }

  /** Throws the error that `fail` was given. */
  checkUsable(): void {
    if (this.failure) throw this.failure.error;
  }

  laneFor({ site: origin, target }: Call, isIsolated: boolean): Outbox<Batch> {
    this.checkUsable();
    this.kick();
    this.supervisor.noteActivity();
    const kind = isIsolated ? ISOLATED : ORDINARY;
    const site = origin?.taker.ticket ?? 0;
    for (const lane of this.lanes) {
      if (lane.kind === kind && lane.site === site && lane.target === target) return lane.outbox;
    }
    const outbox = new Outbox<Batch>(this.board, { kind, site, target, bell: this.bell });
    this.lanes.push({ outbox, kind, site, target });
    return outbox;
  }

  cancel({ job }: Batch): void {
    if (job?.outbox.cancel(job)) this.hooks.onOverrun?.();
  }

  forget(call: Call): void {
    this.calls.delete(call);
    this.supervisor.unwatch(call);
    this.kick();
  }

  fail(error: unknown): void {
    this.failure ??= { error };
    for (const call of this.calls.newestFirst()) call.abort(error);
  }

  settled(): Promise<void> {
    return new Promise((resolve) => (this.owed === 0 ? resolve() : this.whenSettled.push(resolve)));
  }

  runningJobs(): Job<Batch>[] {
    this.scan();
    const running = this.news.running.slice();
    this.deliver();
    return running;
  }

  kick(): void {
    if (this.isPumpDue) return;
    void Promise.resolve().then(this.pump);
    this.isPumpDue = true;
  }

  private readonly pump = (): void => {
    for (let each = this.interrupted; each !== undefined; each = each.next) each.call.abort(each.error);
    this.interrupted = undefined;
    const turn = this.owed === 0 ? undefined : overdueTurn();
    if (turn !== undefined) return void turn.then(this.pump);
    this.isPumpDue = false;
    if (this.owed === 0) this.restSoon();
    else if (this.scan() ?? this.spin()) this.deliver();
    else if (!this.isAsleep) this.sleep();
  };

  /** True if some job has finished. `deliver` must then follow, before anything else. */
  private readonly scan = (): true | undefined => {
    const { news } = this;
    if (news.running.length !== 0) news.running.length = 0;
    for (const { outbox } of this.lanes) outbox.scan(news);
    return news.finished.length !== 0 || undefined;
  };

  /** Each look costs time for every running job, so with many of them a sleep is cheaper. */
  private spin(): true | undefined {
    return this.news.running.length > MOST_RUNNING_TO_SPIN ? undefined : this.spinner.spin(this.scan);
  }

  private deliver(): void {
    const { finished } = this.news;
    if (finished.length === 0) return;
    this.news = { running: [], finished: [] };
    this.hooks.beforeSettle?.();
    for (const job of finished) {
      // An earlier one may have had it cancelled.
      if (job.cargo.call.forget(job.cargo)) this.deliverOne(job);
    }
    for (const { cargo } of finished) if (!cargo.call.hasEnded) cargo.call.feed();
    this.supervisor.noteActivity();
    // Now, so that the callers who have just been answered go first.
    this.kick();
  }

  private deliverOne(job: Job<Batch>): void {
    const { cargo: batch } = job;
    const { call, first } = batch;
    if (job.phase === REPLIED) call.receive(batch, job.reply as Encoded[]);
    else if (job.phase === UNSTORED) call.failAt(first, this.messages.noRoomForResult(call.name));
    else this.supervisor.lost(job);
    job.reply = null;
  }

  private sleep(): void {
    const wake = (): void => {
      this.isAsleep = false;
      this.stopSleeping = undefined;
      this.kick();
    };
    const attempt = (): true | undefined => {
      const hasNews = this.scan();
      this.deliver();
      return hasNews;
    };
    const onWait = (stop: (reason: unknown) => void): void => {
      this.stopSleeping = stop;
    };
    this.isAsleep = true;
    waitForAsync(this.bell, attempt, { ...NO_LIMIT, onWait }, 'run').then(wake, wake);
  }

  /** A caller that has just been answered often calls again, so the lanes are kept until the event loop has turned. */
  private restSoon(): void {
    for (const resolve of this.whenSettled.splice(0)) resolve();
    if (this.isRestDue || (this.lanes.length === 0 && !this.isAsleep)) return;
    this.isRestDue = true;
    void nextTurn().then(() => {
      this.isRestDue = false;
      if (this.owed !== 0) return;
      this.supervisor.stop();
      this.stopSleeping?.(undefined);
      for (const { outbox } of this.lanes.splice(0)) outbox.abandon();
    });
  }
}

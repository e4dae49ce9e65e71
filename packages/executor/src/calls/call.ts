/* What `run`, `map` and `mapIterable` have in common: tasks that are counted, sent as jobs, and cancelled. */
import { type Encoded, encodedWords, type Limit, OutOfMemoryError, tuning } from '@latchless/core';
import { LatchlessError } from '@latchless/core/errors';
import { now, timedOut, watchTimeout } from '@latchless/core/waiting';
import { closedError } from '../errors.ts';
import type { Messages } from '../messages.ts';
import type { Board } from '../protocol/board.ts';
import { holdsData } from '../protocol/job.ts';
import type { Job, Outbox } from '../protocol/outbox.ts';
import type { Caller } from '../serving/callers.ts';
import { type Site, siteOf } from '../serving/site.ts';
import type { CallList, Listed } from './call-list.ts';
import { unwatchSignal, watchSignal } from './signals.ts';

export interface Interrupted {
  readonly call: Call;
  readonly error: unknown;
  readonly next: Interrupted | undefined;
}

/** What a call needs of its submitter. */
export interface Submitting {
  readonly board: Board;
  readonly messages: Messages;
  /** It has a call's `feed` called now and then, from `watch` on. */
  readonly supervisor: { watch(call: Call): void; unwatch(call: Call): void };
  readonly calls: CallList<Call>;
  /** The calls that threw as they began, for the next microtask to abort. */
  interrupted: Interrupted | undefined;
  /** The pending tasks of all calls. */
  owed: number;
  /** The lane for a call's jobs, which is watched from now on. Throws `OutOfMemoryError`. */
  laneFor(call: Call, isIsolated: boolean): Outbox<Batch>;
  cancel(batch: Batch): void;
  /** Has the next microtask look at the lanes. */
  kick(): void;
  /** For a call that has ended. */
  forget(call: Call): void;
}

/** Consecutive tasks of a call, which go as one job. Their inputs are kept, in case they have to run again. */
export class Batch {
  readonly call: Call;
  /** The index of the first task in the call. */
  readonly first: number;
  readonly inputs: Encoded[];
  readonly attempt: number;
  readonly isIsolated: boolean;
  job: Job<Batch> | undefined = undefined;
  /** The length of its inputs, if the call has measured it. */
  words = 0;
  /** The tasks that had begun at the last look, and when that number was first seen. */
  begun = 0;
  begunAt = 0;

  constructor(call: Call, first: number, inputs: Encoded[], attempt = 1, isIsolated = false) {
    this.call = call;
    this.first = first;
    this.inputs = inputs;
    this.attempt = attempt;
    this.isIsolated = isIsolated;
  }
}

export abstract class Call implements Listed<Call> {
  readonly name: string;
  /** The only thread that may run it, or 0. */
  readonly target: number;
  /** This thread's site, if one of its tasks may be waiting for the call. */
  readonly site: Site | undefined;
  hasEnded = false;
  older: Call | undefined = undefined;
  newer: Call | undefined = undefined;
  protected readonly submitter: Submitting;
  protected abstract reject: (error: unknown) => void;
  /** The batches that have been sent, and are neither finished nor cancelled. */
  protected sent: Batch[] = [];
  /** The tasks that count as pending, and the lane that counts them. */
  protected owed = 0;
  private readonly caller: Caller | undefined;
  private home: Outbox<Batch> | undefined = undefined;
  /** Lost tasks that are to run again as soon as there is room. */
  private retries: Batch[] | undefined = undefined;
  /** Since when there has been no room although the executor was empty. */
  private hopelessSince: number = Infinity;
  private stopWatching: (() => void) | undefined = undefined;

  constructor(submitter: Submitting, name: string, target = 0) {
    this.submitter = submitter;
    this.name = name;
    this.target = target;
    const site = siteOf(submitter.board.memory.id);
    this.caller = site?.callers.current();
    this.site = this.caller && site;
  }

  /** Takes the reply to a batch, which is no longer among those sent. */
  abstract receive(batch: Batch, reply: readonly Encoded[]): void;

  /** The task at `index` has failed for good. */
  abstract failAt(index: number, error: unknown): void;

  /** Takes back tasks that were sent and have not begun. Only a call of several tasks has any. */
  takeBack(_first: number, _inputs: Encoded[]): void {}

  /** Ends the call with an error, at once. */
  abort(error: unknown): void {
    if (this.hasEnded) return;
    this.end();
    this.reject(error);
  }

  /** Sends what it can of the tasks that it holds back. */
  feed(): void {
    for (let batch = this.retries?.[0]; batch !== undefined; batch = this.retries?.[0]) {
      if (!this.trySend(batch)) return;
      this.retries?.shift();
    }
  }

  /** Has `feed` send a task again. */
  retry(batch: Batch): void {
    this.retries ??= [];
    this.retries.push(batch);
    this.submitter.supervisor.watch(this);
  }

  /** Takes a batch off those that are sent. False if it has been cancelled. */
  forget(batch: Batch): boolean {
    const index = this.sent.indexOf(batch);
    if (index < 0) return false;
    if (index === this.sent.length - 1) this.sent.pop();
    else this.sent.splice(index, 1);
    return true;
  }

  /** Begins the call and runs `start`. If that throws, the call is aborted. */
  protected launch(limit: Limit, method: string, start: () => void): void {
    const { submitter } = this;
    submitter.kick();
    try {
      this.begin(limit, method);
      if (!this.hasEnded) start();
    } catch (error) {
      // After an overflow there is no stack to abort with, and this assignment needs none.
      submitter.interrupted = { call: this, error, next: submitter.interrupted };
      if (error instanceof LatchlessError) this.abort(error);
    }
  }

  /** Has the limit, and the failure of the submitter, abort the call. `method` is named in a `TimeoutError`. */
  protected begin(limit: Limit, method: string): void {
    this.submitter.calls.add(this);
    const { signal, timeout } = limit;
    if (signal === undefined && timeout === Infinity) return;
    let stopTimeout: (() => void) | undefined;
    this.stopWatching = () => {
      stopTimeout?.();
      if (signal) unwatchSignal(signal, this);
    };
    if (signal) watchSignal(signal, this);
    if (signal?.aborted) this.abort(signal.reason);
    else if (timeout !== Infinity) stopTimeout = watchTimeout(limit, () => this.abort(timedOut(method, limit)));
    if (this.hasEnded) stopTimeout?.();
  }

  /** Counts more tasks as pending. Throws `ClosedError`. */
  protected accept(count: number): void {
    const { submitter } = this;
    if (submitter.board.isClosed()) throw closedError();
    // The lanes are given up whenever nothing is owed.
    if (this.owed === 0) this.home = submitter.laneFor(this, false);
    if (!this.home?.accept(count)) throw closedError();
    if (this.owed === 0 && count !== 0) this.countCall(1);
    this.owed += count;
    submitter.owed += count;
  }

  protected settle(count: number): void {
    if (count === 0) return;
    this.home?.settle(count);
    this.owed -= count;
    this.submitter.owed -= count;
    if (this.owed === 0) this.countCall(-1);
  }

  /** Throws `OutOfMemoryError` with nothing changed. */
  protected send(batch: Batch): void {
    const lane = batch.isIsolated ? this.submitter.laneFor(this, true) : (this.home as Outbox<Batch>);
    const { inputs, attempt } = batch;
    const request = inputs.length === 1 ? [this.name, attempt, inputs[0] as Encoded] : [this.name, attempt, ...inputs];
    batch.job = lane.append(request, batch);
    this.sent.push(batch);
    this.site?.wakeServers();
  }

  /** False if there is no room now. If there never will be for a single task, that task fails. */
  protected trySend(batch: Batch): boolean {
    try {
      this.send(batch);
      this.hopelessSince = Infinity;
      return true;
    } catch (error) {
      const { inputs, first } = batch;
      const isFinal = !(error instanceof OutOfMemoryError) || (inputs.length === 1 && this.isHopeless(inputs));
      if (isFinal) this.failAt(first, error);
      return false;
    }
  }

  /** Cancels the batches that start at `index` or later, and gives the number of tasks in the others. */
  protected cancelFrom(index: number): number {
    const { sent } = this;
    this.sent = sent.filter(({ first }) => first < index);
    this.retries = this.retries?.filter(({ first }) => first < index);
    // The newest first, or a thread that saw its own task cancelled could begin the next.
    for (const batch of sent.reverse()) if (batch.first >= index) this.submitter.cancel(batch);
    return this.sent.reduce((count, { inputs }) => count + inputs.length, this.retries?.length ?? 0);
  }

  protected end(): void {
    this.hasEnded = true;
    if (this.sent.length !== 0 || this.retries !== undefined) this.cancelFrom(0);
    this.settle(this.owed);
    this.stopWatching?.();
    this.submitter.forget(this);
  }

  private countCall(change: number): void {
    if (this.caller !== undefined) this.site?.callers.countCalls(this.caller, change);
  }

  private isHopeless(inputs: Encoded[]): boolean {
    const { board } = this.submitter;
    if (encodedWords(inputs) > board.mostRequestWords) return true;
    this.hopelessSince = board.hasJob(holdsData) ? Infinity : Math.min(this.hopelessSince, now());
    return now() - this.hopelessSince >= tuning.pausesForRoom;
  }
}

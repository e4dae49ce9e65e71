/* A job that this thread holds: it calls the tasks one after another, and stores the reply. */
import { copyEncoded, type Encoded, encodedWords, OutOfMemoryError, tuning } from '@latchless/core';
import { isThenable } from '@latchless/core/internals';
import { after, now } from '@latchless/core/waiting';
import { isStackOverflow } from '../errors.ts';
import { ATTEMPT, BATCH_TIME, ELAPSED, FIRST_INPUT, FIRST_OUTCOME, isError, NAME } from '../messages.ts';
import { FORKS } from '../protocol/layout.ts';
import type { Claim } from '../protocol/taker.ts';
import type { Caller } from './callers.ts';
import { Context } from './context.ts';
import type { Running, Serving } from './roles.ts';
import type { Held } from './site.ts';

/** A batch that has taken this many milliseconds gives the rest of its tasks back. */
const LONGEST_BATCH_TIME = 4 * BATCH_TIME;
/** Milliseconds between tries to store a reply. */
const ROOM_DELAY = 2;

export class Run implements Running, Held {
  readonly server: Serving;
  readonly claim: Claim;
  index = 0;
  private readonly caller: Caller;
  private hasPlace = true;
  private wasCancelled = false;
  private readonly reply: Encoded[] = [0];
  private replyWords = 0;
  private startedAt = 0;

  constructor(server: Serving, claim: Claim) {
    this.server = server;
    this.claim = claim;
    this.caller = server.site.callers.begin(claim.isLocal);
    server.running++;
    server.site.add(this);
  }

  get isBatch(): boolean {
    return this.claim.request.length > FIRST_INPUT + 1;
  }

  /** It returns when the job is finished, or a task has given a promise. */
  start(): void {
    this.startedAt = now();
    if (this.isCancelled()) this.finish(undefined);
    else if (this.claim.kind === FORKS) this.runFork();
    else this.runTasks();
  }

  isCancelled(): boolean {
    return this.caller.isFinished ? this.wasCancelled : this.server.site.taker.isCancelled(this.claim);
  }

  leaveIfOverdue(): void {
    if (now() - this.startedAt >= this.server.opened.rules.leaseTime && this.isCancelled()) this.leave();
  }

  private leave(): void {
    if (this.hasPlace) this.server.running--;
    this.hasPlace = false;
  }

  private get name(): string {
    return this.claim.request[NAME] as string;
  }

  private get done(): number {
    return this.reply.length - FIRST_OUTCOME;
  }

  private get isAtLast(): boolean {
    return FIRST_INPUT + this.done === this.claim.request.length - 1;
  }

  private newContext(): Context {
    return new Context(this, this.claim.request[ATTEMPT] as number);
  }

  private callNext(context: Context): unknown {
    const { site, tasks, opened } = this.server;
    const input = opened.messages.decode(this.claim.request[FIRST_INPUT + this.done] as Encoded);
    return site.callers.call(this.caller, tasks.get(this.name), input, context);
  }

  private runTasks(): void {
    for (let goesOn = true; goesOn; ) {
      const context = this.newContext();
      let outcome: Encoded;
      try {
        const result = this.callNext(context);
        if (isThenable(result)) return void this.awaitTask(result, context);
        outcome = this.outcomeOf(result);
      } catch (error) {
        outcome = this.server.opened.messages.encodeError(error);
      }
      goesOn = this.record(outcome, context);
    }
  }

  private async awaitTask(promise: PromiseLike<unknown>, context: Context): Promise<void> {
    let outcome: Encoded;
    try {
      outcome = this.outcomeOf(await promise);
    } catch (error) {
      outcome = this.server.opened.messages.encodeError(error);
    }
    if (this.record(outcome, context)) this.runTasks();
  }

  private outcomeOf(result: unknown): Encoded {
    return this.server.opened.messages.encodeResult(result, this.isAtLast);
  }

  /** True if the next task of the batch is to run. Otherwise it replies. */
  private record(outcome: Encoded, context: Context): boolean {
    const { site, opened } = this.server;
    Context.end(context);
    const hasNext = !this.isAtLast && !isError(outcome);
    const elapsed = now() - this.startedAt;
    this.reply.push(outcome);
    if (hasNext && elapsed < LONGEST_BATCH_TIME && this.hasRoomAfter(outcome, opened.messages.batchWords)) {
      if (site.taker.beginNext(this.claim, this.done)) return true;
    }
    this.reply[ELAPSED] = elapsed;
    if (!this.finish(this.reply)) void this.finishWhenThereIsRoom();
    return false;
  }

  private hasRoomAfter(outcome: Encoded, mostWords: number): boolean {
    this.replyWords += wordsOf(outcome);
    return this.replyWords < mostWords;
  }

  /** Whatever cannot be done here as it would be in place, the thread that joins the fork does itself. */
  private runFork(): void {
    const { messages } = this.server.opened;
    const context = this.newContext();
    let outcome: Encoded | undefined;
    let hasReturned = false;
    try {
      if (this.server.tasks.has(this.name)) {
        const result = this.callNext(context);
        hasReturned = true;
        if (result instanceof Promise) result.catch(() => {});
        outcome = messages.encodeUnshared(result);
      }
    } catch (error) {
      // On top of a waiting `join`, it may have had less stack than it will in place.
      const isCramped = this.server.nested !== 0 && isStackOverflow(error);
      if (!hasReturned && !isCramped) outcome = messages.encodeError(error);
    }
    Context.end(context);
    if (outcome === undefined || !this.finish([0, outcome])) this.finish(undefined);
  }

  /** False if the reply cannot be stored now. */
  private finish(reply: readonly Encoded[] | undefined): boolean {
    const { server } = this;
    try {
      this.wasCancelled = !server.site.taker.finish(this.claim, reply);
    } catch (error) {
      if (reply !== undefined && (error instanceof OutOfMemoryError || wordsOf(reply) === Infinity)) return false;
      throw error;
    }
    server.site.callers.finish(this.caller);
    this.leave();
    server.site.remove(this);
    return true;
  }

  /** It waits while the submitter has replies to take away, and a little longer. Then the last task fails. */
  private async finishWhenThereIsRoom(): Promise<void> {
    const { site, opened } = this.server;
    const reply = this.reply.map(copyEncoded);
    const mayFit = wordsOf(reply) < opened.board.region.heap.largest;
    for (let hopeAt = now(); mayFit && now() - hopeAt < tuning.pausesForRoom; ) {
      if (site.taker.hasUncollected(this.claim)) hopeAt = now();
      await new Promise<void>((resolve) => after(ROOM_DELAY, resolve));
      if (this.finish(reply)) return;
    }
    reply[reply.length - 1] = opened.messages.encodeError(opened.messages.noRoomForResult(this.name));
    if (this.done === 1 || !this.finish(reply)) this.finish(undefined);
  }
}

/** `Infinity` for what is too long to be stored at all. */
function wordsOf(encoded: Encoded): number {
  try {
    return encodedWords(encoded);
  } catch {
    return Infinity;
  }
}

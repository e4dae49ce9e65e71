/*
 * A call of `mapIterable`. One loop pulls inputs, a bounded way ahead of another that gives the results in order.
 *
 *   given ≤ … ≤ nextIndex ≤ pulled ≤ given + look-ahead
 */
import { type Encoded, encodedWords, type Limit } from '@latchless/core';
import { BatchedCall } from './batched-call.ts';

/** The inputs to pull ahead, unless more than that are running at once. */
const LOOK_AHEAD = 1024;

type Inputs = Iterable<unknown> | AsyncIterable<unknown>;

export class StreamCall extends BatchedCall {
  private failure: { readonly error: unknown } | undefined = undefined;
  private given = 0;
  private pulled = 0;
  /** The inputs from `nextIndex` on, and the results from `given` on, by index. */
  private readonly inputs: Map<number, Encoded> = new Map();
  private readonly results: Map<number, unknown> = new Map();
  private wakeGiver: (() => void) | undefined = undefined;
  private wakePuller: (() => void) | undefined = undefined;
  private isFeedDue = false;

  /** `prepare` checks the arguments, at the first `next`, so that the loop throws what is wrong with them. */
  static async *iterate(inputs: Inputs, prepare: () => [StreamCall, Limit]): AsyncGenerator<unknown, void, undefined> {
    const [call, limit] = prepare();
    call.begin(limit, 'mapIterable');
    const pulling = call.pull(inputs);
    try {
      while (call.given < call.endIndex) {
        if (call.results.has(call.given)) yield call.give();
        else await call.change();
      }
      if (call.failure) throw call.failure.error;
    } finally {
      if (!call.hasEnded) call.end();
      // The input is closed by the time that the loop is left, unless it is being waited for, which may last for ever.
      if (call.resumePulling()) await pulling;
    }
  }

  failAt(index: number, error: unknown): void {
    if (this.hasEnded || index >= this.endIndex) return;
    this.endIndex = index;
    this.failure = { error };
    // A failed pull leaves the tasks before it as they are, some perhaps in a batch that is being made.
    if (index < this.pulled) this.settle(this.owed - this.cancelFrom(index));
    this.progressed();
  }

  protected reject = (error: unknown): void => {
    this.endIndex = 0;
    this.failure = { error };
    this.progressed();
    this.resumePulling();
  };

  protected nextInput(): Encoded | undefined {
    const input = this.nextIndex < this.endIndex ? this.inputs.get(this.nextIndex) : undefined;
    this.inputs.delete(this.nextIndex);
    return input;
  }

  protected store(index: number, result: unknown): void {
    this.results.set(index, result);
  }

  protected progressed(): void {
    this.wakeGiver?.();
    this.wakeGiver = undefined;
    if (this.owed === 0) this.submitter.supervisor.unwatch(this);
  }

  override feed(): void {
    super.feed();
    this.pullIfLow();
  }

  private get lookAhead(): number {
    return Math.max(2 * this.mostSent, Math.min(LOOK_AHEAD, 2 * this.mostSent * this.size));
  }

  private give(): unknown {
    const result = this.results.get(this.given);
    this.results.delete(this.given++);
    this.pullIfLow();
    return result;
  }

  /** Waiting until a quarter is free lets the inputs go in batches. */
  private pullIfLow(): void {
    if (this.wakePuller !== undefined && 4 * (this.pulled - this.given) <= 3 * this.lookAhead) this.resumePulling();
  }

  /** False if the puller was not pausing. */
  private resumePulling(): boolean {
    const { wakePuller } = this;
    this.wakePuller = undefined;
    wakePuller?.();
    return wakePuller !== undefined;
  }

  private async pull(inputs: Inputs): Promise<void> {
    try {
      if (Symbol.asyncIterator in Object(inputs)) {
        for await (const input of inputs) {
          if (this.add(input)) await this.pause();
          if (this.isStopped) return;
        }
      } else {
        for (const input of inputs as Iterable<unknown>) {
          if (this.add(input)) await this.pause();
          if (this.isStopped) return;
        }
      }
      this.endIndex = Math.min(this.endIndex, this.pulled);
      this.progressed();
    } catch (error) {
      this.failAt(this.pulled, error);
    }
  }

  private get isStopped(): boolean {
    return this.hasEnded || this.failure !== undefined;
  }

  private change(): Promise<void> {
    return new Promise((resolve) => {
      this.wakeGiver = resolve;
    });
  }

  private pause(): Promise<void> {
    return new Promise((resolve) => {
      this.wakePuller = resolve;
    });
  }

  /** Copies an input now, since its source may use the same object for the next. True if that is enough for now. */
  private add(value: unknown): boolean {
    const input = this.submitter.messages.encodeUnshared(value);
    // It throws for what is too long to be stored at all.
    encodedWords(input);
    if (this.isStopped) return false;
    if (this.owed === 0) this.submitter.supervisor.watch(this);
    this.accept(1);
    this.inputs.set(this.pulled++, input);
    if (!this.isFeedDue) void Promise.resolve().then(this.feedNow);
    this.isFeedDue = true;
    return this.pulled - this.given >= this.lookAhead;
  }

  private readonly feedNow = (): void => {
    this.isFeedDue = false;
    if (!this.hasEnded) this.feed();
  };
}

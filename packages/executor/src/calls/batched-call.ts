/*
 * A call of many tasks, which it sends in batches, a few ahead of the threads that serve.
 *
 * Each reply says how long its tasks took, and the next batches are sized to last BATCH_TIME. A batch that turns out to
 * be slow is cut short, by its thread after a task (run.ts) or by the submitter during one (supervisor.ts). What it
 * has not begun comes back here, and goes out in smaller ones.
 */
import { type Encoded, encodedWords } from '@latchless/core';
import { BATCH_TIME, ELAPSED, FIRST_OUTCOME, isError } from '../messages.ts';
import { RUNNING } from '../protocol/job.ts';
import { Batch, Call } from './call.ts';

const LONGEST_BATCH = 2048;
/** A batch is at most this many times as long as one that has been timed. */
const GROWTH = 8;
/** The batches to have out: enough that no thread runs dry while the submitter is woken. */
const FEWEST_SENT = 8;
const SENT_PER_RUNNING = 4;
/** Its waiting batches take one part in this many of the executor at most, so that the results have room. */
const MOST_WAITING_SHARE = 4;

interface Returned {
  first: number;
  readonly inputs: Encoded[];
}

export abstract class BatchedCall extends Call {
  /** The tasks in the next batch. */
  protected size = 1;
  protected mostSent: number = FEWEST_SENT;
  /** The index of the first task that has never been in a batch. */
  protected nextIndex = 0;
  /** The index at which the input has ended, or the first that has failed. No task from there on is wanted. */
  protected endIndex: number = Infinity;
  /** In the order of their indexes. */
  private returned: Returned[] = [];

  receive({ first, inputs }: Batch, reply: readonly Encoded[]): void {
    const { messages } = this.submitter;
    const count = reply.length - FIRST_OUTCOME;
    const last = reply[reply.length - 1] as Encoded;
    const results = isError(last) ? count - 1 : count;
    if (count < inputs.length) this.takeBack(first + count, inputs.slice(count));
    const fitting = Math.floor((BATCH_TIME * count) / (reply[ELAPSED] as number));
    this.size = Math.max(1, Math.min(fitting, Math.max(this.size, GROWTH * count), LONGEST_BATCH));
    for (let i = 0; i < results; i++) this.store(first + i, messages.decode(reply[FIRST_OUTCOME + i] as Encoded));
    this.settle(results);
    if (results < count) this.failAt(first + results, messages.decode(last));
    else this.progressed();
  }

  override takeBack(first: number, inputs: Encoded[]): void {
    this.holdBack(first, inputs);
    this.size = 1;
  }

  override feed(): void {
    super.feed();
    let running = 0;
    let room = this.submitter.board.mostRequestWords / MOST_WAITING_SHARE;
    for (const { job, words } of this.sent) {
      if (job?.phase === RUNNING) running++;
      else room -= words;
    }
    this.mostSent = Math.max(this.mostSent, FEWEST_SENT + SENT_PER_RUNNING * running);
    while (!this.hasEnded && this.sent.length < this.mostSent) {
      const batch = this.nextBatch();
      if (batch === undefined || this.hasEnded) return;
      room -= batch.words;
      if (room < 0 && this.sent.length !== 0) {
        this.holdBack(batch.first, batch.inputs);
        return;
      }
      if (this.trySend(batch)) continue;
      room += batch.words;
      if (batch.first < this.endIndex) this.takeBack(batch.first, batch.inputs);
      if (batch.inputs.length === 1) return;
    }
  }

  /** The input at `nextIndex`, if it is there yet. It may run user code, and end the call. */
  protected abstract nextInput(): Encoded | undefined;

  protected abstract store(index: number, result: unknown): void;

  /** Follows the results of a batch. */
  protected abstract progressed(): void;

  protected override cancelFrom(index: number): number {
    this.returned = this.returned.filter(({ first }) => first < index);
    return this.returned.reduce((count, { inputs }) => count + inputs.length, super.cancelFrom(index));
  }

  private holdBack(first: number, inputs: Encoded[]): void {
    const later = this.returned.findIndex((other) => other.first > first);
    this.returned.splice(later < 0 ? this.returned.length : later, 0, { first, inputs });
  }

  private nextBatch(): Batch | undefined {
    const [returned] = this.returned;
    if (returned === undefined) return this.freshBatch();
    const inputs = returned.inputs.splice(0, this.size);
    if (returned.inputs.length === 0) this.returned.shift();
    returned.first += inputs.length;
    return this.batchOf(
      returned.first - inputs.length,
      inputs,
      inputs.reduce((words: number, input) => words + encodedWords(input), 0),
    );
  }

  private freshBatch(): Batch | undefined {
    const { size, nextIndex } = this;
    const inputs: Encoded[] = [];
    let words = 0;
    for (; inputs.length < size && words < this.submitter.messages.batchWords; this.nextIndex++) {
      const input = this.nextInput();
      if (input === undefined) break;
      inputs.push(input);
      words += encodedWords(input);
    }
    return inputs.length === 0 ? undefined : this.batchOf(nextIndex, inputs, words);
  }

  private batchOf(first: number, inputs: Encoded[], words: number): Batch {
    const batch = new Batch(this, first, inputs);
    batch.words = words;
    return batch;
  }
}

import { type Encoded, encodedWords, type Limit } from '@latchless/core';
import { BatchedCall } from './batched-call.ts';

/** A call of `map`. All its tasks are pending from the start, so it finishes although the executor is closed. */
export class MapCall extends BatchedCall {
  protected reject!: (error: unknown) => void;
  private resolve!: (results: unknown[]) => void;
  /** Each input, until its result takes its place. */
  private items: unknown[] = [];

  start(inputs: Iterable<unknown>, limit: Limit): Promise<unknown[]> {
    return new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
      this.items = Array.from(inputs);
      this.launch(limit, 'map', () => {
        this.accept(this.items.length);
        this.submitter.supervisor.watch(this);
        this.progressed();
        this.feed();
      });
    });
  }

  failAt(_index: number, error: unknown): void {
    this.abort(error);
  }

  protected nextInput(): Encoded | undefined {
    if (this.nextIndex === this.items.length) return undefined;
    try {
      const input = this.submitter.messages.encodeUnshared(this.items[this.nextIndex]);
      // It throws for what is too long to be stored at all.
      encodedWords(input);
      return input;
    } catch (error) {
      this.abort(error);
      return undefined;
    }
  }

  protected store(index: number, result: unknown): void {
    this.items[index] = result;
  }

  protected progressed(): void {
    if (this.owed !== 0) return;
    this.end();
    this.resolve(this.items);
  }
}

import type { Encoded, Limit } from '@latchless/core';
import { FIRST_OUTCOME, isError } from '../messages.ts';
import { Batch, Call } from './call.ts';

/** A call of `run`. */
export class SingleCall extends Call {
  protected reject!: (error: unknown) => void;
  private resolve!: (result: unknown) => void;

  /** A full executor refuses the call, since nothing else would hold its caller back. */
  start(input: unknown, limit: Limit): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
      const batch = new Batch(this, 0, [this.submitter.messages.encodeUnshared(input)]);
      this.launch(limit, 'run', () => {
        this.accept(1);
        this.sendPatiently(batch);
      });
    });
  }

  receive(_batch: Batch, reply: readonly Encoded[]): void {
    const outcome = reply[FIRST_OUTCOME] as Encoded;
    const value = this.submitter.messages.decode(outcome);
    this.end();
    if (isError(outcome)) this.reject(value);
    else this.resolve(value);
  }

  failAt(_index: number, error: unknown): void {
    this.abort(error);
  }

  private sendPatiently(batch: Batch): void {
    for (let tries = 0; ; tries++) {
      try {
        this.send(batch);
        return;
      } catch (error) {
        if (!this.submitter.board.region.awaitRoom(error, tries)) throw error;
      }
    }
  }
}

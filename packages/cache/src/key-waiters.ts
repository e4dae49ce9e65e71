/*
 * Async callers that wait for loads share an event count with other keys, so each of them looks at its key again after
 * every signal. If n callers wait for one key whose loads keep failing, that makes n² looks. So all but the first few
 * callers of a key wait in a queue of their own, on the same word, and only the caller at its front looks.
 */
import { type Encoded, EventCount, type Limit, waitForAsync } from '@latchless/core';
import { identicalEncoded } from '@latchless/core/encoding';

const MOST_UNQUEUED = 16;

interface Waiters {
  readonly key: Encoded;
  readonly event: EventCount;
  size: number;
}

export class KeyWaiters {
  private readonly byHash: Map<number, Waiters> = new Map();

  /** As `waitForAsync`, for one of the callers that want `key`. */
  async wait<T>(
    shared: EventCount,
    key: Encoded,
    hash: number,
    attempt: () => T | undefined,
    limit: Limit,
  ): Promise<T> {
    const waiters = this.byHash.get(hash) ?? { key, event: new EventCount(shared.memory, shared.at, true), size: 0 };
    this.byHash.set(hash, waiters);
    const event = ++waiters.size > MOST_UNQUEUED && identicalEncoded(waiters.key, key) ? waiters.event : shared;
    try {
      return await waitForAsync(event, attempt, limit, 'getOrLoadAsync');
    } finally {
      if (--waiters.size === 0) this.byHash.delete(hash);
    }
  }
}

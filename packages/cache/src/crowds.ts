/*
 * Async waiters for many keys share a gate, and each of them looks again whenever it is signalled. For a crowd at one key
 * whose loads keep failing, that would cost the square of its size. So all but its first few get a gate of their own on
 * the same word, at which only the first in line looks.
 */
import { type Encoded, EventCount, type Limit, waitForAsync } from '@latchless/core';
import { identicalEncoded } from '@latchless/core/encoding';

const FEW = 16;

interface Crowd {
  readonly key: Encoded;
  readonly gate: EventCount;
  size: number;
}

export class Crowds {
  private readonly byHash: Map<number, Crowd> = new Map();

  /** As `waitForAsync`, for one of the callers that want `key`. */
  async wait<T>(
    shared: EventCount,
    key: Encoded,
    hash: number,
    attempt: () => T | undefined,
    limit: Limit,
  ): Promise<T> {
    const crowd = this.byHash.get(hash) ?? { key, gate: new EventCount(shared.memory, shared.at, true), size: 0 };
    this.byHash.set(hash, crowd);
    const gate = ++crowd.size > FEW && identicalEncoded(crowd.key, key) ? crowd.gate : shared;
    try {
      return await waitForAsync(gate, attempt, limit, 'getOrLoadAsync');
    } finally {
      if (--crowd.size === 0) this.byHash.delete(hash);
    }
  }
}

/* Waiting until few enough items are pending. */
import { EventCount, type Limit, waitFor, waitForAsync } from '@latchless/core';
import { hasAsyncWaiters } from '@latchless/core/waiting';
import type { Queue } from './queue.ts';

export class Joiner {
  private readonly queue: Queue;
  /** Its async waiters are served by one count, however many they are. */
  private readonly gate: EventCount;
  /** No `atMost` among them is higher. */
  private highest = 0;

  constructor(queue: Queue) {
    const { memory, at } = queue.signals.joiners;
    this.queue = queue;
    this.gate = new EventCount(memory, at, true, () => -this.count(this.highest));
  }

  join(atMost: number, limit: Limit): void {
    if (!this.attempt(atMost)) waitFor(this.gate, () => this.attempt(atMost), limit, 'join');
  }

  async joinAsync(atMost: number, limit: Limit): Promise<void> {
    if (this.attempt(atMost)) return;
    this.highest = hasAsyncWaiters(this.gate) ? Math.max(this.highest, atMost) : atMost;
    await waitForAsync(this.gate, () => this.attempt(atMost), limit, 'joinAsync', -atMost);
  }

  private attempt(atMost: number): true | undefined {
    return this.count(atMost) <= atMost || undefined;
  }

  private count(enough: number): number {
    this.queue.signals.listenFor(enough);
    return this.queue.pending(enough);
  }
}

/* Waiting until few enough items are pending. */
import { EventCount, type Limit, waitFor, waitForAsync } from '@latchless/core';
import { hasAsyncWaiters } from '@latchless/core/waiting';
import type { Queue } from './queue.ts';

export class Joiner {
  private readonly queue: Queue;
  /** However many async joiners wait here, one count of the items serves them all. */
  private readonly events: EventCount;
  /** At least the highest `atMost` among those joiners. */
  private highest = 0;

  constructor(queue: Queue) {
    const { memory, at } = queue.signals.joiners;
    this.queue = queue;
    this.events = new EventCount(memory, at, true, () => -this.count(this.highest));
  }

  join(atMost: number, limit: Limit): void {
    if (!this.attempt(atMost)) waitFor(this.events, () => this.attempt(atMost), limit, 'join');
  }

  async joinAsync(atMost: number, limit: Limit): Promise<void> {
    if (this.attempt(atMost)) return;
    this.highest = hasAsyncWaiters(this.events) ? Math.max(this.highest, atMost) : atMost;
    await waitForAsync(this.events, () => this.attempt(atMost), limit, 'joinAsync', -atMost);
  }

  private attempt(atMost: number): true | undefined {
    return this.count(atMost) <= atMost || undefined;
  }

  private count(enough: number): number {
    this.queue.signals.listenFor(enough);
    return this.queue.pending(enough);
  }
}

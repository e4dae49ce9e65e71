import { type Memory, OutOfMemoryError } from '@latchless/core';
import { RelayEventCount } from '@latchless/core/waiting';

/**
 * An event count for a queue whose pinned offers and polls do not signal, which saves them half of their atomic
 * accesses. To make up for that, a waiter also calls `announceWaiter`, which changes the word that the next such call
 * will CAS. That call then takes the slow path, which does signal. That uses the announcement up, so the waiter that it
 * wakes makes another for those that still sleep.
 */
export class PinAwareEventCount extends RelayEventCount {
  private readonly announceWaiter: (() => void) | undefined;

  constructor(memory: Memory, at: number, ready: () => boolean, announceWaiter: (() => void) | undefined) {
    super(memory, at, ready);
    this.announceWaiter = announceWaiter;
  }

  override arm(): number {
    const seen = super.arm();
    this.announce();
    return seen;
  }

  override relay(): void {
    this.announce();
    super.relay();
  }

  private announce(): void {
    try {
      this.announceWaiter?.();
    } catch (error) {
      // There is no memory for a hazard record. The waiter may miss a wake-up, and retries when its sleep times out.
      if (!(error instanceof OutOfMemoryError)) throw error;
    }
  }
}

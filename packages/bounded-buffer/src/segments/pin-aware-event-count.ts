import { EventCount, type Memory, OutOfMemoryError } from '@latchless/core';

/**
 * An event count for a queue whose pinned offers and polls do not signal, which saves them half of their atomic
 * accesses. To make up for that, a waiter also calls `announceWaiter`, which changes the word that the next such call
 * will CAS. That call then takes the slow path, which does signal.
 */
export class PinAwareEventCount extends EventCount {
  private readonly announceWaiter: (() => void) | undefined;

  constructor(memory: Memory, at: number, announceWaiter: (() => void) | undefined) {
    super(memory, at, true);
    this.announceWaiter = announceWaiter;
  }

  override arm(): number {
    const seen = super.arm();
    try {
      this.announceWaiter?.();
    } catch (error) {
      // There is no memory for a hazard record. The waiter may miss a wake-up, and retries when its sleep times out.
      if (!(error instanceof OutOfMemoryError)) throw error;
    }
    return seen;
  }
}

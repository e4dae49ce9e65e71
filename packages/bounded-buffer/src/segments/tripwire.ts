import { EventCount, type Memory, OutOfMemoryError } from '@latchless/core';

/**
 * An event count that pinned calls do not signal, which saves them half of their atomic accesses. Instead, a waiter that
 * has set the flag also marks the word that the next such call must CAS. That call fails over to a shield, and signals.
 */
export class Tripwire extends EventCount {
  private readonly mark: (() => void) | undefined;

  constructor(memory: Memory, at: number, mark: (() => void) | undefined) {
    super(memory, at, true);
    this.mark = mark;
  }

  override arm(): number {
    const seen = super.arm();
    try {
      this.mark?.();
    } catch (error) {
      // There is no room for a shield. The waiter still looks again when its sleep runs out.
      if (!(error instanceof OutOfMemoryError)) throw error;
    }
    return seen;
  }
}

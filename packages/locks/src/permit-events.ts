/*
 * Wakes the waiters of a semaphore. While all that have ever waited wanted the same number of permits, any one will do,
 * and it wakes the next if enough are left. Otherwise the one that is woken might not fit where another would, so all are.
 *
 *   WANTED   0 before the first wait; then that number; or MIXED, for good
 */
import type { Memory } from '@latchless/core';
import { RelayEventCount } from '@latchless/core/waiting';
import { COUNT, EVENTS, WANTED } from './counter.ts';

const MIXED = -1;

export class PermitEvents extends RelayEventCount {
  override readonly supply = (): number => this.memory.load(COUNT);

  constructor(memory: Memory) {
    super(memory, EVENTS, () => memory.load(COUNT) >= memory.load(WANTED));
  }

  /** Call it before a wait for `permits`. */
  expect(permits: number): void {
    const wanted = this.memory.compareExchange(WANTED, 0, permits);
    if (wanted !== 0 && wanted !== permits) this.memory.store(WANTED, MIXED);
  }

  override signalOne(): void {
    super.signalOne();
    // Only now, since the thread that was woken may have begun to wait during that call.
    if (this.memory.load(WANTED) === MIXED) this.signal();
  }
}

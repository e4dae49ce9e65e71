/*
 * The word on which takers sleep. One is woken for an item, and wakes the next if there is more.
 *
 * Nobody signals when a delayed item comes due, so a sleeper sets its timer for that. If all did, all would wake. So the
 * first to put the time in WATCHED does, and hands that on if it stops waiting, as the leader of Java's `DelayQueue`
 * does. WATCHED is only a hint: the others look again when their sleep runs out.
 */
import type { Memory } from '@latchless/core';
import { RelayEventCount } from '@latchless/core/waiting';
import { TAKERS, WATCHED } from './layout.ts';

/** Every sleep ends within this many milliseconds anyway. */
export const NEAR = 100;
const SHORTEST_SLEEP = 0.1;

export interface TakersClient {
  /** Whether a taker has anything to do: take an item, end its wait, or set its timer. */
  isReady(): boolean;
  /** When the first delayed item is due, as this thread last saw, or `Infinity`. */
  firstDue(): number;
  now(): number;
}

export class Takers extends RelayEventCount {
  private readonly client: TakersClient;
  /** What this thread has put in WATCHED. */
  private watched: number | undefined = undefined;

  constructor(memory: Memory, client: TakersClient) {
    super(memory, TAKERS, () => client.isReady());
    this.client = client;
  }

  dueIn(): number {
    const due = this.client.firstDue();
    const left = due === Infinity ? due : due - this.client.now();
    if (left >= NEAR) return Infinity;
    if (this.watched !== (due | 0) && this.memory.exchange(WATCHED, due | 0) === (due | 0)) return Infinity;
    this.watched = due | 0;
    return Math.max(left, SHORTEST_SLEEP);
  }

  /** Core calls this whenever the last async waiter has left a sleep, so it also serves `takeAnyAsync`. */
  override relay(): void {
    this.giveUpTimer();
    super.relay();
  }

  /** Call it when a wait is over. */
  stopWatching(): void {
    // Harmless if dropped, or if ignored: the other sleepers look when their sleep runs out.
    if (this.giveUpTimer()) super.relay();
  }

  private giveUpTimer(): boolean {
    const { watched } = this;
    this.watched = undefined;
    // Harmless as a store, or if ignored: at worst two sleepers set their timers, or one is woken for nothing.
    return watched !== undefined && this.memory.cas(WATCHED, watched, 0);
  }
}

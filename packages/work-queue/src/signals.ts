/*
 * Waking takers and joiners. To wake a joiner for every finished item would cost the workers most of their speed. So a
 * worker wakes none while more items are untaken, or more are delayed, than any joiner would accept (JOIN_LEVEL). No wake-up is lost by that:
 * each of those items finishes later, and its worker checks again.
 */
import { EventCount, type Memory, type Shield } from '@latchless/core';
import { CLOSING, JOIN_LEVEL, JOINERS } from './layout.ts';
import { countDelayed } from './operation-word.ts';
import type { Takers } from './takers.ts';
import type { UntakenPart } from './untaken-part.ts';

/** No region holds this many items. */
const HIGHEST_LEVEL = 0x7fffffff;

export class Signals {
  readonly takers: Takers;
  readonly joiners: EventCount;
  private readonly memory: Memory;
  private readonly untakenPart: UntakenPart;

  constructor(memory: Memory, untakenPart: UntakenPart, takers: Takers) {
    this.memory = memory;
    this.untakenPart = untakenPart;
    this.takers = takers;
    this.joiners = new EventCount(memory, JOINERS, false);
  }

  /**
   * Raises JOIN_LEVEL. A joiner calls it after arming its event count and before counting. A worker that resets the
   * level wakes all joiners afterwards, so those that must go on waiting raise it again.
   */
  listenFor(atMost: number): void {
    const wanted = Math.min(atMost, HIGHEST_LEVEL);
    for (let level = this.memory.load(JOIN_LEVEL); level < wanted; level = this.memory.load(JOIN_LEVEL)) {
      this.memory.cas(JOIN_LEVEL, level, wanted);
    }
  }

  /** Call it after finishing an item. In a closed queue, the last item ends the wait of takers too. */
  finished(shield: Shield): void {
    const { memory } = this;
    if (memory.load(CLOSING) !== 0) this.takers.signalOne();
    if ((memory.load(JOINERS) & 1) === 0) return;
    const level = memory.load(JOIN_LEVEL);
    if (this.hasMoreUntaken(shield, level) || countDelayed(memory) > level) return;
    if (level !== 0) memory.store(JOIN_LEVEL, 0);
    this.joiners.signal();
  }

  /** Makes up for any wake-up that a dead thread owed. */
  wakeAll(): void {
    for (const events of [this.takers, this.joiners]) {
      // Harmless if swapped: this wakes those that have set the flag, and `notify` the others, in either order.
      events.signal();
      // If the thread died inside a signal, the flag is clear although the waiters are still asleep.
      this.memory.notify(events.at);
    }
  }

  private hasMoreUntaken(shield: Shield, level: number): boolean {
    const { untakenPart } = this;
    if (level === 0) return !untakenPart.isEmpty(shield);
    const taken = untakenPart.cursorPosition(shield);
    return untakenPart.tailPosition(shield) - taken > level;
  }
}

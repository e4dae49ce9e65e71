/*
 * Keeping a transaction from starving. Each swap of the root sets it back, even one for other keys, and a writer in a
 * tight loop is always quicker. So after 2 setbacks, and again after 4, 8 and so on, it asks for priority. A thread that
 * is about to swap the root then waits until the transaction has ended, for a few milliseconds at most, and otherwise
 * cancels the request. One that is slow, hopeless or dead thus delays the others briefly, and ever more seldom.
 *
 *   PRIORITY   rrrrrrrr rrrrrrrr rrrrrrrr rrrrpppp   the transaction's hazard record; others pause up to 2^p times
 *
 * Only timing depends on this word: any value of it is safe.
 */
import { backOff, basicTuning, type Memory, pause, type Shield } from '@latchless/core';
import { PRIORITY } from './layout.ts';

const PATIENCE = 15;
/** 16 pauses of a millisecond. */
const MOST_PATIENCE = 4;
/** The round at which `backOff` is longest. Most transactions end within a few of those. */
const LONG_SPIN = 6;

export class Priority {
  private readonly memory: Memory;
  /** Of this thread's transaction in progress. */
  private setbacks = 0;
  private request = 0;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** Notes that the root has been swapped under this thread's transaction. */
  setBack(shield: Shield): void {
    const setbacks = ++this.setbacks;
    if (setbacks === 1 || (setbacks & (setbacks - 1)) !== 0) return;
    const patience = Math.min(31 - Math.clz32(setbacks), MOST_PATIENCE);
    if ((this.memory.load(PRIORITY) & PATIENCE) >= patience) return;
    this.request = shield.record | patience;
    this.memory.store(PRIORITY, this.request);
  }

  /** Ends this thread's transaction. */
  withdraw(): void {
    const { request } = this;
    this.setbacks = this.request = 0;
    // Harmless as a store: a request that is lost is made again after more setbacks.
    if (request !== 0) this.memory.cas(PRIORITY, request, 0);
  }

  /** Call before an attempt to swap the root. */
  giveWay(): void {
    const request = this.memory.load(PRIORITY);
    if (request !== 0 && request !== this.request) this.waitOut(request);
  }

  private waitOut(request: number): void {
    const { memory } = this;
    const pauses = 1 << (request & PATIENCE);
    // Below 0 it spins, and from there on it sleeps.
    for (let round = -basicTuning.spins; round < pauses; round++) {
      // Harmless if dropped: the wait then lasts for all its rounds.
      if (memory.load(PRIORITY) !== request) return;
      if (round < 0) backOff(LONG_SPIN);
      else if (!pause(memory, round)) break;
    }
    // Harmless as a store: as in `withdraw`.
    memory.cas(PRIORITY, request, 0);
  }
}

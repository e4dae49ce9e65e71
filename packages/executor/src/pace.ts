/* Sharing a thread with its event loop, and looking for a moment before falling asleep. */
import { backOff, basicTuning } from '@latchless/core';
import { nextTurn, now } from '@latchless/core/waiting';

/** Milliseconds for which timers and I/O may be kept waiting, beyond the time of one task. */
const TIME_SLICE = 4;

/** After a miss, only one spin in this many is a full one. */
const RETRY = 16;
/** About 150 ns between two looks. */
const BACK_OFF = 3;
/**
 * A full spin has this many looks for each of `waitFor`'s: about 100 µs. It must outlast the wake-up of an event loop, or
 * two threads that have both fallen asleep would never again find each other awake.
 */
const LOOKS_PER_SPIN = 12;

let turn: Promise<void> | undefined;
let askedAt = 0;

/**
 * The event loop's next turn, if it has had none for a whole slice. Awaiting what is ready runs only microtasks, so a
 * backlog would starve it, and to await a turn for every task would cost more than a tiny one.
 */
export function overdueTurn(): Promise<void> | undefined {
  if (turn !== undefined) return now() - askedAt > TIME_SLICE ? turn : undefined;
  askedAt = now();
  turn = nextTurn().then(() => {
    turn = undefined;
  });
  return undefined;
}

/** Repeats an attempt for a moment, and for a much shorter one while that does not pay. */
export class Spinner {
  private misses = 0;

  spin<T>(attempt: () => T | undefined): T | undefined {
    for (let looks = (LOOKS_PER_SPIN * basicTuning.spins) >> (this.misses === 0 ? 0 : 4); looks > 0; looks--) {
      backOff(BACK_OFF);
      const result = attempt();
      if (result === undefined) continue;
      this.misses = 0;
      return result;
    }
    this.misses = (this.misses + 1) % RETRY;
    return undefined;
  }
}

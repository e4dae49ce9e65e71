/*
 * Waiting: repeat an attempt until it succeeds, and sleep on a word in between.
 *
 *   take(options) {
 *     const limit = blockingLimit('take', options);                  // or asyncLimit: checks the options
 *     return poll() ?? waitFor(notEmpty, poll, limit, 'take');       // or waitForAsync
 *   }
 *   offer(item) { publish(item); notEmpty.signal(); }                // one load, unless somebody sleeps
 *
 * An attempt gives `undefined` for "not yet", and must then have had no effect, so a call that timed out or was aborted
 * had none. Anything else that it returns or throws ends the wait. One limit may serve several waits in a row.
 *
 * A `WaitWord` (wait-words.ts) is the word to sleep on. An `EventCount` is a word of its own. A `FlaggedWord` is a bit
 * in a state word, which a release finds in the result of the exchange that it makes anyway. Keep one object per word
 * and instance, since async waiters queue by that object.
 *
 * Invariants
 *   W1  A waiter sets the flag, then attempts, then sleeps if the word is unchanged. A waker changes the state, then
 *       looks at the flag. All of it is sequentially consistent, so one of the two sees the other.
 *   W2  The waker clears the flag and wakes everybody. Those that still have to wait set it again. A waiter that died
 *       or gave up therefore costs one needless notify, and cannot swallow a wake-up. A `RelayEventCount` can also
 *       wake just one, by rules of its own.
 *   W3  No sleep lasts longer than SLICE. A waker that dies before it notifies delays the waiters by that much.
 *
 * There is no fairness between threads.
 */

import { existingThreadState } from '../base/thread.ts';
import { basicTuning } from '../base/tuning.ts';
import type { WaitOutcome } from '../memory/memory.ts';
import type { ThreadPins } from '../reclamation/thread-shields.ts';
import { backOff } from './back-off.ts';
import { cannotBlock } from './blocking.ts';
import { type Limit, SLICE, timedOut, timeLeft } from './limit.ts';
import type { WaitWord } from './wait-words.ts';

/** Spinning is useless if the other thread needs this core. After a miss, only one wait in RETRY spins in full. */
const RETRY = 16;
/** Looking again sooner than about 300 ns only takes the cache line from the thread that is making progress. */
const FIRST_BACK_OFF = 4;

/** This thread's spins in a row that came to nothing, modulo RETRY. */
let misses = 0;

/**
 * Blocks the thread until `attempt` gives something. Throws `TimeoutError`, or `UnsupportedError` where the thread
 * would have to sleep and may not. `call` names the public method, and `instead` says what to do on such a thread.
 */
export function waitFor<T>(
  word: WaitWord,
  attempt: () => T | undefined,
  limit: Limit,
  call: string,
  instead?: string,
): T {
  const spins = limit.timeout === 0 ? 0 : basicTuning.spins >> (misses === 0 ? 0 : 2);
  for (let round = 0; round < spins; round++) {
    backOff(FIRST_BACK_OFF + round);
    const result = attempt();
    if (result === undefined) continue;
    misses = 0;
    return result;
  }
  if (spins > 0) misses = (misses + 1) % RETRY;
  let outcome: WaitOutcome | undefined;
  try {
    for (let woken = false, unslept = limit.timeout; ; woken = !woken) {
      // Sleeps that ran out count even if the clock stands still.
      const left = Math.min(timeLeft(limit), unslept);
      // The first attempt after a sleep comes without the flag, which would make the next waker notify for nothing.
      const seen = left > 0 && !woken ? word.arm() : undefined;
      const result = attempt();
      if (result !== undefined) return result;
      if (left <= 0) throw timedOut(call, limit);
      if (seen === undefined) continue;
      const slice = Math.min(left, SLICE, word.dueIn?.() ?? SLICE);
      existingThreadState<ThreadPins>('pinnedShields')?.release();
      try {
        outcome = word.memory.wait(word.at, seen, slice);
        if (outcome === 'timed-out') unslept -= slice;
      } catch (cause) {
        throw cause instanceof TypeError ? cannotBlock(call, instead) : cause;
      }
    }
  } finally {
    try {
      if (outcome === 'ok') word.relay?.();
    } catch {
      // A stack overflow, which must not lose what the attempt took. The others look when their sleep runs out.
    }
  }
}

/* The timeout of an async call. Under fake timers it comes when either their time or the real time is up. */
import { type Limit, timeLeft } from './limit.ts';
import { after, loaded, timers } from './timer.ts';

/** Longer delays overflow `setTimeout`. */
const LONGEST_TIMER = 0x7fffffff;

/** Calls `expire` when the time is up, at once if it is already. Gives a function to call when the wait ends, even so. */
export function watchTimeout(limit: Limit, expire: () => void): () => void {
  let stopClock: (() => void) | undefined;
  // Timers may fire early, so the clock has the last word.
  const watchClock = (): void => {
    const left = timeLeft(limit);
    if (left > 0) stopClock = after(Math.min(Math.ceil(left), LONGEST_TIMER), watchClock);
    else expire();
  };
  if (limit.timeout !== Infinity) watchClock();
  const { start, stop } = timers();
  const isFaked = start !== loaded.start || start?.clock;
  const fake = stopClock && isFaked && limit.timeout <= LONGEST_TIMER ? start?.(expire, limit.timeout) : undefined;
  return () => {
    stopClock?.();
    if (fake) stop(fake);
  };
}

/*
 * In a nearly full region, the room that an operation needs may be held by a thread that is merely descheduled. Rather
 * than fail at once, the operation looks again for a bounded time. It never depends on that thread: if the room does
 * not come, it throws `OutOfMemoryError`.
 */

import { now } from '../base/clock.ts';
import { tuning } from '../base/tuning.ts';
import { SIGNATURE } from './layout.ts';
import type { Memory } from './memory.ts';

/** Pauses before one more try, having paused `paused` times. False, at once, if that is enough. */
export function pause(memory: Memory, paused: number): boolean {
  if (paused >= tuning.pausesForRoom) return false;
  try {
    memory.wait(SIGNATURE, memory.read(SIGNATURE), 1);
  } catch {
    // A browser's main thread may not sleep.
    for (const until = now() + 1; now() < until; );
  }
  return true;
}

import { clearTimeout, setTimeout } from 'node:timers';
import { type AsyncWaitOptions, asyncLimit } from '@latchless/core';
import { errorCode } from '@latchless/core/errors';
import { now } from '@latchless/core/waiting';
import type { Thread } from './thread.ts';

/** The milliseconds for which a first error waits for the other workers, which may be waiting for the one that failed. */
const TIME_TO_FOLLOW = 1000;

/** Runs the task in one worker. */
type RunOn = (thread: Thread, options: AsyncWaitOptions | undefined) => Promise<unknown>;

/** Gives each thread's result. A task that kills one worker is apt to kill all, and the next call should not meet them. */
export async function runOnAll(
  threads: Iterable<Thread>,
  runOn: RunOn,
  options: AsyncWaitOptions | undefined,
): Promise<unknown[]> {
  const { signal, timeout } = asyncLimit('runOnAll', options);
  const deadline = now() + timeout;

  async function runInPlaceOf(thread: Thread, limits: AsyncWaitOptions | undefined): Promise<unknown> {
    try {
      return await runOn(thread, limits);
    } catch (error) {
      if (errorCode(error) !== 'ERR_WORKER_DIED') throw error;
      if (thread.phase === 'starting' && thread.failure) throw thread.failure.error;
      // The pool's own termination, because of another task, must not fail this one.
      const { successor } = thread;
      if (!thread.wasTerminatedByPool || !successor || successor.hasExited) throw error;
      return runInPlaceOf(successor, { signal, timeout: Math.max(0, deadline - now()) });
    }
  }

  const results = Array.from(threads, (thread) => runInPlaceOf(thread, options));
  try {
    return await Promise.all(results);
  } catch (error) {
    await new Promise((resolve) => {
      const timer = setTimeout(resolve, TIME_TO_FOLLOW);
      void Promise.allSettled(results).then(() => resolve(clearTimeout(timer)));
    });
    throw error;
  }
}

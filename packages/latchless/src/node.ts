import process from 'node:process';
import type { Worker } from 'node:worker_threads';
import type { Mutex, ReadWriteLock, ReentrantLock } from '@latchless/locks';
import { type Recovery, recoveryOf } from '@latchless/locks/recovery';

/** One entry for each call that is still watching. They share one listener, of which Node allows few. */
const watches: Set<readonly Recovery[]> = /* @__PURE__ */ new Set();

function watchWorker(worker: Worker): void {
  // It is -1 by the time of the exit.
  const { threadId } = worker;
  // Only `exit` says that the thread has stopped. Coming first lets other listeners find the locks free.
  worker.prependOnceListener('exit', () => {
    for (const recoveries of watches) for (const recover of recoveries) recover(threadId);
  });
}

/**
 * Frees whatever a worker holds of these locks when it exits or is terminated. After the death of an exclusive holder,
 * guards have `ownerDied` set until an exclusive holder that was told has unlocked.
 *
 * Call it in the thread that starts the workers, before they start. That thread's event loop must be running for a
 * lock to be freed, so it should wait with `lockAsync` and not `lock`. A worker's own workers need their own watch.
 *
 * @returns A function that stops watching. Until it is called, the locks are kept alive; the process is not.
 */
export function recoverOnExit(...locks: readonly (Mutex | ReentrantLock | ReadWriteLock)[]): () => void {
  const recoveries = locks.map(recoveryOf);
  if (watches.size === 0) process.on('worker', watchWorker);
  watches.add(recoveries);
  return () => {
    if (watches.delete(recoveries) && watches.size === 0) process.off('worker', watchWorker);
  };
}

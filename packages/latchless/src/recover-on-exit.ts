import process from 'node:process';
import { ownerOf } from '@latchless/core/internals';
import { onWorkerExit } from './exits.ts';
import { recoveriesOf } from './recoveries.ts';

/**
 * Gives back whatever a worker has of these structures when it exits or is terminated: locks, memory, the leases of a
 * `WorkQueue` and the loads of a cache. It breaks a barrier at which the worker was a party. After the death of a
 * lock's exclusive holder, guards have `ownerDied` set until an exclusive holder that was told has unlocked.
 *
 * Each argument is a structure, or holds some, at any depth: in objects, arrays, `Map`s, `Set`s or the public fields
 * of instances. Call it in the thread that starts the workers, before you hand the structures out. That thread's event
 * loop must be running for anything to be given back, so it should wait with the async forms. A worker's own workers
 * need their own watch. On Deno, and on Node 21 and 22.0 to 22.2, it throws an `UnsupportedError`.
 *
 * @returns A function that stops watching. Until it is called, the structures are kept alive; the process is not.
 */
export function recoverOnExit(...things: readonly object[]): () => void {
  const recoveries = recoveriesOf(things);
  return onWorkerExit((threadId) => {
    for (const recover of recoveries) {
      try {
        recover(ownerOf(threadId));
      } catch (error) {
        // Throwing would skip the other structures and the worker's other listeners, and end the process.
        process.emitWarning(`recoverOnExit could not recover a structure from thread ${threadId}: ${error}`);
      }
    }
  });
}

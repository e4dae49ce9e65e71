/* Ending a dead thread's leases. It goes by the handle, so the queue may come from any copy of the library. */
import { ANONYMOUS, type Handle, openHandle } from '@latchless/core';
import { Queue, type Rules } from './queue.ts';

/** What to call with the owner of a thread that has exited. Lock-free, and harmless if repeated or interrupted. */
export function recoveryOf(handle: Handle): (owner: number) => void {
  const shared = openHandle<Rules>('WorkQueue', handle);
  const queue = new Queue(shared.memory, shared.handle.details);
  return (owner) => {
    if (owner !== ANONYMOUS) queue.recover(owner);
  };
}

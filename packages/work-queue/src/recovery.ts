/* Ending a dead thread's leases. It goes by the handle, so the queue may come from any copy of the library. */
import { ANONYMOUS, type Handle, openHandle } from '@latchless/core';
import { Queue } from './queue.ts';
import type { Rules } from './rules.ts';

/** Call the result with the id of a thread that has exited. Lock-free, and harmless if repeated or interrupted. */
export function recoveryOf(handle: Handle): (owner: number) => void {
  const attachment = openHandle<Rules>('WorkQueue', handle);
  const queue = new Queue(attachment.memory, attachment.handle.details);
  return (owner) => {
    if (owner !== ANONYMOUS) queue.recover(owner);
  };
}

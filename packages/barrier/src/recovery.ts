/* Breaking a barrier whose party has exited. It needs only the handle, which may come from any copy of the library. */
import { ANONYMOUS, type Handle, openHandle } from '@latchless/core';
import { Barrier } from './barrier.ts';

/** What to call with the owner of a thread that has exited. Lock-free, and harmless if repeated or interrupted. */
export function recoveryOf(handle: Handle): (owner: number) => void {
  const barrier = new Barrier(openHandle('CyclicBarrier', handle).memory);
  return (owner) => {
    if (owner !== ANONYMOUS) barrier.recover(owner);
  };
}

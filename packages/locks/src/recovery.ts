/* Freeing what a dead thread held. It goes by the handle, so a lock may come from any copy of the library. */
import { type Handle, openHandle, ownerOf, show } from '@latchless/core';
import { DEATHS, OWNER_SHIFT } from './layout.ts';
import { Readers } from './readers.ts';
import { LockState } from './state.ts';

const OWNED: readonly unknown[] = ['Mutex', 'ReentrantLock', 'ReadWriteLock'];

/** Must be called only once the thread has exited. Lock-free, and harmless if repeated or if the thread held nothing. */
export type Recovery = (threadId: number) => void;

/** The recovery of one lock. Throws a `TypeError` for anything that has no owner. */
export function recoveryOf(lock: unknown): Recovery {
  const { handle } = Object(lock) as { handle?: Handle };
  if (handle === undefined || !OWNED.includes(handle?.latchless)) {
    throw new TypeError(`recoverOnExit takes a Mutex, a ReentrantLock or a whole ReadWriteLock, not ${show(lock)}`);
  }
  const state = new LockState(openHandle(handle.latchless, handle).memory);
  const readers = handle.latchless === 'ReadWriteLock' ? new Readers(state) : undefined;
  return (threadId) => {
    const dead = ownerOf(threadId) << OWNER_SHIFT;
    if (dead === 0) return;
    readers?.evict(dead);
    state.evict(dead);
    state.memory.add(DEATHS, 1);
  };
}

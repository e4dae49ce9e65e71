/* Freeing what a dead thread held of a lock. It needs only the handle, which may come from any copy of the library. */
import { ANONYMOUS, type Handle, openHandle } from '@latchless/core';
import { DEATHS, DIED, EVENTS, HOLDS, OWNER_SHIFT, STATE } from './layout.ts';
import { Readers } from './readers.ts';
import { isHoldOf, LockState } from './state.ts';
import { openGate } from './turnstile.ts';

/**
 * Call it only after the thread has exited, and from one thread at a time for each `owner`. Lock-free, and harmless if
 * repeated or if the thread held nothing.
 */
export type Recovery = (owner: number) => void;

/** The recovery of a `Mutex`, `ReentrantLock` or `ReadWriteLock`. */
export function recoveryOf(handle: Handle): Recovery {
  const state = new LockState(openHandle(handle.latchless, handle).memory);
  const readers = handle.latchless === 'ReadWriteLock' ? new Readers(state) : undefined;
  return (owner) => {
    if (owner === ANONYMOUS) return;
    const dead = owner << OWNER_SHIFT;
    readers?.releaseDead(dead);
    // Harmless if swapped: a condition's wait that ends sooner just waits for the lock, until it is released here.
    releaseDead(state, dead);
    state.memory.add(DEATHS, 1);
  };
}

/** Ends the hold or claim of `dead`, and makes up for a wake-up that it may have owed. */
function releaseDead(state: LockState, dead: number): void {
  const { memory } = state;
  if (isHoldOf(dead, memory.load(STATE))) {
    memory.write(HOLDS, 0);
    // No CAS is needed: others can only have changed SLEEPERS and STARVING, and all waiters are woken to ask again.
    memory.store(STATE, DIED);
  }
  // Harmless if swapped: `withdraw` signals by itself if it changes anything.
  state.withdraw(dead, true);
  // Harmless if swapped: `signal` notifies by itself, and the `notify` below is for threads that were asleep already.
  state.events.signal();
  // The thread may have died inside `signal`, after it cleared the flag that makes the one above notify.
  // Harmless if swapped: a waiter that comes from the gate makes an attempt before it sleeps.
  memory.notify(EVENTS);
  openGate(memory, EVENTS);
}

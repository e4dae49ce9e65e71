/*
 * What a thread writes into a lock as its owner. It is the same for every `attach`, and every copy of the library, in
 * that thread.
 *
 *   1 to 2^27 - 1      the runtime's `threadId` plus one, which the thread that recovers it knows too
 *   2^27 to 2^28 - 1   a ticket drawn from the lock, where the runtime has no such id
 */
import { ANONYMOUS, basicTuning, type Memory, thisOwner } from '@latchless/core';
import { OWNER_LIMIT, threadState } from '@latchless/core/internals';
import { OWNER_SHIFT } from './layout.ts';

const FIRST_TICKET = OWNER_LIMIT;
/**
 * Tickets wrap after 2^27 draws, so a thread must not draw a new one each time that it attaches a lock. It keeps the
 * tickets of this many locks. A wrap then takes 2^37 draws in all, or 2^27 threads.
 */
const TICKETS_KEPT = 1024;

/** A ticket stays the thread's for as long as one of its instances or guards refers to this. */
export interface Identity {
  /** Shifted into place, and never 0. */
  readonly owner: number;
}

interface Tickets {
  readonly byLock: Map<number, WeakRef<Identity>>;
  readonly cleaner: FinalizationRegistry<number>;
  /** The latest identities, held strongly so that the garbage collector leaves them. */
  readonly kept: Identity[];
}

/** This thread, as the lock in `memory` knows it. The word at `tickets` counts the draws. */
export function identityAt(memory: Memory, tickets: number): Identity {
  return thisOwner() === ANONYMOUS ? ticketAt(memory, tickets) : { owner: thisOwner() << OWNER_SHIFT };
}

function ticketAt(memory: Memory, tickets: number): Identity {
  const { byLock, cleaner, kept } = threadState('identities', newTickets);
  const known = byLock.get(memory.id)?.deref();
  if (known !== undefined) return known;
  const ticket = (memory.add(tickets, 1) + basicTuning.counterStart) & (FIRST_TICKET - 1);
  const identity = { owner: (FIRST_TICKET | ticket) << OWNER_SHIFT };
  byLock.set(memory.id, new WeakRef(identity));
  cleaner.register(identity, memory.id);
  if (kept.push(identity) > TICKETS_KEPT) kept.shift();
  return identity;
}

function newTickets(): Tickets {
  const byLock: Tickets['byLock'] = new Map();
  const cleaner = new FinalizationRegistry((id: number) => byLock.get(id)?.deref() ?? byLock.delete(id));
  return { byLock, cleaner, kept: [] };
}

/*
 * What a thread writes into a lock as its owner. It is the same for every `attach`, and every copy of the library, in
 * that thread.
 *
 *   1 to 2^27 - 1      the runtime's `threadId` plus one, which a watcher knows too
 *   2^27 to 2^28 - 1   a ticket drawn from the lock, where the runtime has no such id
 */
import { type Memory, tuning } from '@latchless/core';
import { OWNER_SHIFT, TICKETS } from './layout.ts';

const FIRST_TICKET = 0x8000000;

/** A ticket stays the thread's for as long as one of its instances or guards refers to this. */
export interface Identity {
  /** Shifted into place, and never 0. */
  readonly owner: number;
}

interface Tickets {
  readonly byLock: Map<number, WeakRef<Identity>>;
  readonly cleaner: FinalizationRegistry<number>;
}

let named: Identity | undefined;

/** The owner that stands for a `threadId`, or 0 if none does. */
export function ownerOfThread(threadId: number): number {
  return threadId >= 0 && threadId + 1 < FIRST_TICKET ? (threadId + 1) << OWNER_SHIFT : 0;
}

/** This thread, as the lock in `memory` knows it. */
export function identityAt(memory: Memory): Identity {
  named ??= { owner: ownerOfThread(ownThreadId()) };
  return named.owner !== 0 ? named : ticketAt(memory);
}

function ownThreadId(): number {
  const threads = typeof process === 'object' ? process?.getBuiltinModule?.('node:worker_threads') : undefined;
  const id = threads?.threadId ?? -1;
  // Where web workers can load Node's modules, each of them may take itself for the main thread.
  return id === 0 && 'WorkerGlobalScope' in globalThis ? -1 : id;
}

function ticketAt(memory: Memory): Identity {
  const { byLock, cleaner } = tickets();
  const known = byLock.get(memory.id)?.deref();
  if (known !== undefined) return known;
  const ticket = (memory.add(TICKETS, 1) + tuning.counterStart) & (FIRST_TICKET - 1);
  const identity = { owner: (FIRST_TICKET | ticket) << OWNER_SHIFT };
  byLock.set(memory.id, new WeakRef(identity));
  cleaner.register(identity, memory.id);
  return identity;
}

function tickets(): Tickets {
  const global = globalThis as { [key: symbol]: Tickets | undefined };
  const key = Symbol.for('latchless.tickets');
  if (global[key] === undefined) {
    const byLock: Tickets['byLock'] = new Map();
    const cleaner = new FinalizationRegistry((id: number) => byLock.get(id)?.deref() ?? byLock.delete(id));
    Object.defineProperty(global, key, { value: { byLock, cleaner }, configurable: true });
  }
  return global[key] as Tickets;
}

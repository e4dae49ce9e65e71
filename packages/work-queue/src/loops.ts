/*
 * The `workAsync` loops that this thread runs on one queue, through whichever instances. An item that was leased when
 * its thread died is a suspect, and is run with no other item of these loops. So if it kills again, it kills only itself.
 * A loop whose lease has run out may never come back, and is not waited for.
 */
import { EventCount } from '@latchless/core';
import { serveAsyncWaiters } from '@latchless/core/waiting';
import { HELD_BACK_LOOPS, SEED } from './layout.ts';
import type { Queue } from './queue.ts';
import { SUSPECT } from './state.ts';
import type { Ticket } from './ticket.ts';

/** By the queue's seed, while it has loops. */
const loopsOfQueues: Map<string, Loops> = /* @__PURE__ */ new Map();

export class Loops {
  /** What a loop waits on while it is held back. Other threads do not signal it: it looks again after each sleep. */
  readonly heldBack: EventCount;
  private readonly queue: Queue;
  private readonly name: string;
  private readonly running: Set<Ticket> = new Set();
  private suspect: Ticket | undefined = undefined;
  private count = 0;

  private constructor(queue: Queue, name: string) {
    this.queue = queue;
    this.name = name;
    this.heldBack = new EventCount(queue.memory, HELD_BACK_LOOPS, true);
  }

  /** Counts one more loop, which must call `leave` when it ends. */
  static join(queue: Queue): Loops {
    const name = `${queue.memory.read(SEED)} ${queue.memory.read(SEED + 1)}`;
    const loops = loopsOfQueues.get(name) ?? new Loops(queue, name);
    loopsOfQueues.set(name, loops);
    loops.count++;
    return loops;
  }

  leave(): void {
    if (--this.count === 0) loopsOfQueues.delete(this.name);
  }

  readonly admitsSuspect = (): boolean => {
    for (const ticket of this.running) if (this.queue.hasTimeLeft(ticket)) return false;
    return true;
  };

  runsSuspect(): boolean {
    return this.suspect !== undefined && this.queue.hasTimeLeft(this.suspect);
  }

  started(ticket: Ticket): void {
    this.running.add(ticket);
    if (ticket.turn & SUSPECT) this.suspect = ticket;
  }

  ended(ticket: Ticket): void {
    this.running.delete(ticket);
    if (this.suspect === ticket) this.suspect = undefined;
    serveAsyncWaiters(this.heldBack);
  }
}

import type { Queue } from './queue.ts';
import { reasonOf } from './thrown.ts';
import type { Ticket } from './ticket.ts';

/** One attempt at an item of a {@link WorkQueue}. It belongs to the thread that took it. */
export interface Lease<V> {
  /** A copy of the item. */
  readonly item: V;
  /** Which attempt this is, from 1. */
  readonly attempt: number;
  /** Finishes the item. Gives `false`, and does nothing, if the lease had already ended. */
  done(): boolean;
  /**
   * Lets the item wait again in its old place or, after `maxAttempts`, fails it with the message of `error`. Gives
   * `false`, and does nothing, if the lease had already ended.
   */
  retry(error?: unknown): boolean;
}

/** The methods are bound, so that they can be destructured or passed on. */
export class WorkLease<V> implements Lease<V> {
  readonly item: V;
  readonly attempt: number;
  readonly #queue: Queue;
  readonly #ticket: Ticket;

  constructor(queue: Queue, ticket: Ticket, item: V) {
    this.item = item;
    this.attempt = ticket.attempt;
    this.#queue = queue;
    this.#ticket = ticket;
  }

  get done(): () => boolean {
    return () => this.#queue.finish(this.#ticket);
  }

  get retry(): (error?: unknown) => boolean {
    return (error = 'retry() was called') => retry(this.#queue, this.#ticket, error);
  }
}

/** Ends a lease as an attempt that failed with `error`. */
export function retry(queue: Queue, ticket: Ticket, error: unknown): boolean {
  return queue.release(ticket, reasonOf(error));
}

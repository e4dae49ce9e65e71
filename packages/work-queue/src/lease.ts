import { checkLeaseTime } from '@latchless/core/internals';
import { type DelayOptions, delayOf } from './arguments.ts';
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
   * Lets the item wait again or, after `maxAttempts`, fails it with the message of `error`. It joins the back after
   * the delay that `retryDelay` sets, and with none keeps its place. Gives `false`, and does nothing, if the lease had
   * already ended.
   */
  retry(error?: unknown): boolean;
  /** The same, with a `delay` in place of that of `retryDelay`. */
  retry(error: unknown, options: DelayOptions | undefined): boolean;
  /**
   * Fails the item with the message of `error`, and with no further attempt. Gives `false`, and does nothing, if the
   * lease had already ended.
   */
  fail(error?: unknown): boolean;
  /**
   * Makes the lease last `time` milliseconds from now, by default the queue's `leaseTime`. Gives `false`, and does
   * nothing, if it had already ended.
   */
  extend(time?: number): boolean;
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

  get retry(): (error?: unknown, options?: DelayOptions, collection?: unknown) => boolean {
    return (error = 'retry() was called', options, collection) =>
      retry(this.#queue, this.#ticket, error, delayOf('retry', options, collection));
  }

  get fail(): (error?: unknown) => boolean {
    return (error = 'fail() was called') => this.#queue.fail(this.#ticket, reasonOf(error));
  }

  get extend(): (time?: number) => boolean {
    return (time = this.#queue.rules.leaseTime) => this.#queue.extend(this.#ticket, checkLeaseTime('time', time));
  }
}

/** Ends a lease as an attempt that failed with `error`. */
export function retry(queue: Queue, ticket: Ticket, error: unknown, delay?: number): boolean {
  return queue.retry(ticket, reasonOf(error), delay);
}

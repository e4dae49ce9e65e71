/* Taking items for user code: waiting, decoding, and the loops of `work`. */
import {
  type AsyncWaitOptions,
  asyncLimit,
  blockingLimit,
  type Coder,
  type Limit,
  type WaitOptions,
  waitFor,
  waitForAsync,
} from '@latchless/core';
import { isThenable } from '@latchless/core/internals';
import { hasAsyncWaiters, limitOf, nextTurn, now, type Polled, type Source } from '@latchless/core/waiting';
import { type Lease, retry, WorkLease } from './lease.ts';
import { Loops } from './loops.ts';
import type { Queue } from './queue.ts';
import { Ticket } from './ticket.ts';

/** In place of a ticket: the queue is closed, and nothing is pending. */
export const END = null;
/** In place of a ticket: the loop must wait for another loop of this thread. */
const HELD_BACK = 'held back';

/** Milliseconds for which `workAsync` may keep timers and I/O waiting, beyond the time for its current item. */
const TIME_SLICE = 5;

const NEEDS_ASYNC = 'work cannot wait for the promise that its function gives: use workAsync';

/** All `workAsync` loops of this thread share one time slice, and one pause for the event loop after it. */
let sliceEnd = 0;
let pause: Promise<void> | undefined;

export class Consumer<V> {
  private readonly queue: Queue;
  private readonly coder: Coder<V>;

  constructor(queue: Queue, coder: Coder<V>) {
    this.queue = queue;
    this.coder = coder;
  }

  poll(admitsSuspect?: () => boolean): Ticket | undefined {
    const ticket = new Ticket(admitsSuspect);
    try {
      return this.queue.take(ticket) ? ticket : undefined;
    } catch (error) {
      if (ticket.status === 'held') this.queue.putBack(ticket);
      throw error;
    }
  }

  wait(limit: Limit, call: string): Ticket | typeof END {
    const { takers } = this.queue.signals;
    try {
      return waitFor(takers, () => this.pollOrEnd(), limit, call);
    } finally {
      takers.stopWatching();
    }
  }

  /** The calls on one instance are served in order. */
  waitAsync(limit: Limit, call: string): Promise<Ticket | typeof END> {
    return this.asTaker(() => this.pollOrEnd(), limit, call);
  }

  source(): Source<Lease<V>> {
    const { takers } = this.queue.signals;
    const poll = (): Polled<Lease<V>> => {
      const ticket = this.pollOrEnd();
      return ticket && (() => this.leaseOf(ticket));
    };
    return { word: takers, ready: takers.ready, poll };
  }

  /** If `decode` throws, that counts as a failed attempt, so an item that nobody can read does not block the rest. */
  leaseOf(ticket: Ticket): Lease<V> {
    try {
      const { encoded } = ticket;
      ticket.encoded = null;
      return new WorkLease(this.queue, ticket, this.coder.decode(encoded));
    } catch (error) {
      retry(this.queue, ticket, error);
      throw error;
    }
  }

  work(fn: (item: V, lease: Lease<V>) => unknown, options: WaitOptions | undefined): void {
    blockingLimit('work', options);
    // Checked before an item is taken, because an async function would start on the item before it gave its promise.
    if (Object.prototype.toString.call(fn) === '[object AsyncFunction]') throw new TypeError(NEEDS_ASYNC);
    for (;;) {
      const ticket = this.poll() ?? this.wait(blockingLimit('work', options), 'work');
      if (ticket === END) return;
      let result: unknown;
      try {
        const lease = this.leaseOf(ticket);
        result = fn(lease.item, lease);
      } catch (error) {
        retry(this.queue, ticket, error);
        continue;
      }
      if (isThenable(result)) this.refuse(ticket, result);
      this.queue.finish(ticket);
    }
  }

  async workAsync(fn: (item: V, lease: Lease<V>) => unknown, options: AsyncWaitOptions | undefined): Promise<void> {
    const { signal } = asyncLimit('workAsync', options);
    const loops = Loops.join(this.queue);
    try {
      for (;;) {
        // Awaiting what is ready runs only microtasks, so a backlog would starve the event loop.
        if (pause !== undefined || now() > sliceEnd) await letLoopRun();
        if (signal?.aborted) throw signal.reason;
        const ready = hasAsyncWaiters(this.queue.signals.takers) ? undefined : this.pollInLoop(loops);
        const ticket = ready instanceof Ticket ? ready : await this.waitInLoop(loops, options);
        if (ticket === END) return;
        try {
          if (signal?.aborted) {
            this.queue.putBack(ticket);
            throw signal.reason;
          }
          try {
            const lease = this.leaseOf(ticket);
            await fn(lease.item, lease);
          } catch (error) {
            retry(this.queue, ticket, error);
            continue;
          }
          this.queue.finish(ticket);
        } finally {
          loops.ended(ticket);
        }
      }
    } finally {
      loops.leave();
    }
  }

  private pollOrEnd(admitsSuspect?: () => boolean): Ticket | typeof END | undefined {
    return this.poll(admitsSuspect) ?? (this.queue.isExhausted() ? END : undefined);
  }

  private pollInLoop(loops: Loops): Ticket | typeof END | typeof HELD_BACK | undefined {
    if (loops.runsSuspect()) return HELD_BACK;
    const ticket = this.pollOrEnd(loops.admitsSuspect);
    if (ticket?.status === 'held back') return HELD_BACK;
    if (ticket) loops.started(ticket);
    return ticket;
  }

  /** A loop that is held back leaves the takers, whom it would hold up. Its timeout starts again afterwards. */
  private async waitInLoop(loops: Loops, options: AsyncWaitOptions | undefined): Promise<Ticket | typeof END> {
    const ticketOrEmpty = (): Ticket | typeof END | 'empty' | undefined => {
      const polled = this.pollInLoop(loops);
      if (polled === undefined) return 'empty';
      return polled === HELD_BACK ? undefined : polled;
    };
    for (;;) {
      const limit = asyncLimit('workAsync', options);
      const polled = await this.asTaker(() => this.pollInLoop(loops), limit, 'workAsync');
      if (polled !== HELD_BACK) return polled;
      const admitted = await waitForAsync(loops.heldBack, ticketOrEmpty, limitOf(undefined, limit.signal), 'workAsync');
      if (admitted !== 'empty') return admitted;
    }
  }

  private async asTaker<T>(attempt: () => T | undefined, limit: Limit, call: string): Promise<T> {
    const { takers } = this.queue.signals;
    try {
      return await waitForAsync(takers, attempt, limit, call);
    } finally {
      takers.stopWatching();
    }
  }

  private refuse(ticket: Ticket, promise: PromiseLike<unknown>): never {
    this.queue.putBack(ticket);
    // The TypeError says what is wrong, and an unhandled rejection would end the thread before it could.
    if (promise instanceof Promise) promise.catch(() => {});
    throw new TypeError(NEEDS_ASYNC);
  }
}

function letLoopRun(): Promise<void> {
  pause ??= nextTurn().then(() => {
    pause = undefined;
    sliceEnd = now() + TIME_SLICE;
  });
  return pause;
}

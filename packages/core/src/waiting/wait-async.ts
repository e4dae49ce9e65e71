/*
 * The async form of wait.ts. The waiters of one word form a queue, which sleeps once for all of them.
 *
 *   - An attempt and the settling of its promise happen in one synchronous run, so a timeout or an abort comes either
 *     before the effect or too late. Whatever else goes wrong, a waiter that is rejected has left the queue.
 *   - A timer runs exactly while the queue is not empty. It keeps Node alive, which `Atomics.waitAsync` does not,
 *     and it bounds the sleep. Where there is no `Atomics.waitAsync` it polls.
 *   - `Atomics.waitAsync` cannot be cancelled, so the last waiter to leave ends it with a notify of all. The queue
 *     outlives its waiters, so a word has one such promise at most, however many waits come and go before it settles.
 *   - A queue that is notified and has no waiter left, whether they were served or gave up, relays the wake-up.
 */
import { requireStack } from '../base/stack.ts';
import { unwatchAbort, watchAbort } from './abort.ts';
import { FirstFit, type FirstFitItem } from './first-fit.ts';
import { type Limit, SLICE, timedOut } from './limit.ts';
import { watchTimeout } from './timeout.ts';
import { after } from './timer.ts';
import type { WaitWord } from './wait-words.ts';

/** Milliseconds between polls, at most, where there is no `Atomics.waitAsync`. */
const SLOWEST_POLL = 32;
/** A queue that is not `alike` retries every waiter at each wake-up. A longer one than this polls instead. */
const LONGEST_SLEEPING_QUEUE = 128;

interface Waiter extends FirstFitItem {
  /** Makes an attempt, and leaves if that settles the wait. */
  readonly turn: () => void;
  readonly fail: (error: unknown) => void;
}

const queues: WeakMap<WaitWord, WaitQueue> = /* @__PURE__ */ new WeakMap();

/**
 * Resolves to the first thing that `attempt` gives. Rejects with what it throws, a `TimeoutError` that names `call`, or
 * the signal's reason. The first attempt is made at once, unless the word is `alike` and others are ahead. `need` is
 * for a word that has a `supply`.
 */
export function waitForAsync<T>(
  word: WaitWord,
  attempt: () => T | undefined,
  limit: Limit,
  call: string,
  need = 0,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const { signal } = limit;
    if (signal?.aborted) return reject(signal.reason);
    const known = queues.get(word);
    const first = word.alike && known?.waiters.size ? undefined : attempt();
    if (first !== undefined) return resolve(first);
    requireStack();

    const queue = known ?? new WaitQueue(word);
    let stopTimeout: (() => void) | undefined;
    const leave = (settle: (outcome: T) => void, outcome: unknown): void => {
      if (waiter.place < 0) return;
      settle(outcome as T);
      queue.leave(waiter);
      stopTimeout?.();
      if (signal) unwatchAbort(signal, abort);
    };
    const fail = (error: unknown): void => leave(reject, error);
    const abort = (): void => fail(signal?.reason);
    const turn = (): void => {
      // Another listener of the signal may have led here before ours has run.
      if (signal?.aborted) abort();
      try {
        const result = waiter.place < 0 ? undefined : attempt();
        if (result !== undefined) leave(resolve, result);
      } catch (error) {
        fail(error);
      }
    };
    const expire = (): void => {
      if (word.alike) queue.serve();
      else turn();
      fail(timedOut(call, limit));
    };
    const waiter: Waiter = { need, place: -1, turn, fail };

    queue.waiters.add(waiter);
    try {
      limit.onWait?.(fail);
      if (signal) watchAbort(signal, abort);
      stopTimeout = watchTimeout(limit, expire);
      queue.admit();
    } catch (error) {
      fail(error);
    }
  });
}

/**
 * Whether this thread has async waiters on this very `WaitWord` object. A fast path that overtakes them breaks their
 * order.
 */
export function hasAsyncWaiters(word: WaitWord): boolean {
  return Boolean(queues.get(word)?.waiters.size);
}

/** Lets this thread's async waiters on `word` make their attempts now, in their order. Not from an attempt on `word`. */
export function serveAsyncWaiters(word: WaitWord): void {
  queues.get(word)?.serve();
}

class WaitQueue {
  readonly waiters: FirstFit<Waiter> = new FirstFit();
  readonly #word: WaitWord;
  #stopTimer: (() => void) | undefined;
  #pending: Promise<unknown> | undefined;
  #pollDelay = 0;

  constructor(word: WaitWord) {
    this.#word = word;
    queues.set(word, this);
  }

  /** Follows the adding of a waiter. The first waiter starts the queue, and a later one may need less than those ahead. */
  admit(): void {
    if (!this.#stopTimer) this.#run();
    else if (this.#word.supply) this.serve();
  }

  leave(waiter: Waiter): void {
    const word = this.#word;
    this.waiters.delete(waiter);
    this.#pollDelay = 0;
    if (this.waiters.size > 0) return;
    this.#stopTimer?.();
    this.#stopTimer = undefined;
    if (this.#pending) word.memory.notify(word.at);
  }

  serve(): void {
    const word = this.#word;
    if (!word.alike) for (const waiter of this.waiters.all()) waiter.turn();
    while (word.alike) {
      const waiter = this.waiters.first(word.supply?.() ?? 0);
      waiter?.turn();
      // If the supply has shrunk meanwhile, it may still be enough for another.
      if (!waiter || (waiter.place >= 0 && !word.supply)) return;
    }
  }

  /** Serves whoever can be served, and leaves the rest asleep. */
  #run(woken?: boolean): void {
    const { waiters } = this;
    try {
      if (woken) this.serve();
      while (waiters.size > 0) {
        const seen = this.#word.arm();
        this.serve();
        if (waiters.size > 0 && seen !== undefined && this.#sleep(seen)) return;
      }
    } catch (error) {
      for (const waiter of waiters.all()) waiter.fail(error);
    }
  }

  /** False if the word has changed already. */
  #sleep(seen: number): boolean {
    const word = this.#word;
    const overload = word.alike ? 0 : this.waiters.size / LONGEST_SLEEPING_QUEUE;
    // A sleep that is still pending either hears the next notify, or has heard one and is about to serve the queue.
    const sleep = overload > 1 ? undefined : (this.#pending ?? word.memory.waitAsync(word.at, seen, Infinity));
    if (typeof sleep === 'string') return false;
    if (!sleep) this.#pollDelay = Math.max(overload, Math.min(SLOWEST_POLL, 2 * this.#pollDelay || 1));
    this.#pending ??= sleep?.then(() => {
      this.#pending = undefined;
      this.#run(true);
      if (this.waiters.size === 0) word.relay?.();
    });
    this.#stopTimer?.();
    const delay = sleep ? Math.max(SLICE, word.slice ?? 0) : this.#pollDelay;
    this.#stopTimer = after(Math.min(delay, word.dueIn?.() ?? Infinity), () => this.#run());
    return true;
  }
}

/*
 * The async form of wait.ts. The waiters of one gate stand in a line, which sleeps once for all of them.
 *
 *   - An attempt and the settling of its promise happen in one synchronous run, so a timeout or an abort comes either
 *     before the effect or too late. Whatever else goes wrong, a waiter that is rejected has left the line.
 *   - A timer runs while the line is not empty, and only then. It keeps Node alive, which `Atomics.waitAsync` does not,
 *     and it bounds the sleep. Where there is no `Atomics.waitAsync` it polls.
 *   - `Atomics.waitAsync` cannot be cancelled, so the last waiter to leave ends it with a notify.
 *   - Under fake timers a timeout comes when either their time or the real time is up.
 */
import { requireStack } from '../base/stack.ts';
import { unwatchAbort, watchAbort } from './abort.ts';
import { FirstFit, type Needy } from './first-fit.ts';
import { type Limit, SLICE, timedOut, timeLeft } from './limit.ts';
import { after, loaded, timers } from './timer.ts';
import type { WaitWord } from './wait-words.ts';

/** Milliseconds between polls, at most, where there is no `Atomics.waitAsync`. */
const SLOWEST_POLL = 32;
/** A line that is not `alike` retries every waiter at each wake. A longer one polls, and so takes wakes in batches. */
const CROWD = 128;
/** Longer delays overflow `setTimeout`. */
const LONGEST_TIMER = 0x7fffffff;

interface Waiter extends Needy {
  /** Makes an attempt, and leaves if that settles the wait. */
  readonly turn: () => void;
  readonly fail: (error: unknown) => void;
}

/** Only the lines that have waiters. */
const lines: WeakMap<WaitWord, Line> = /* @__PURE__ */ new WeakMap();

/**
 * Resolves to the first thing that `attempt` gives. Rejects with what it throws, a `TimeoutError` that names `call`, or
 * the signal's reason. The first attempt is made at once, unless the gate is `alike` and others are ahead. `need` is
 * for a gate that has a `supply`.
 */
export function waitForAsync<T>(
  gate: WaitWord,
  attempt: () => T | undefined,
  limit: Limit,
  call: string,
  need = 0,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const { signal, timeout } = limit;
    if (signal?.aborted) return reject(signal.reason);
    const first = gate.alike && hasAsyncWaiters(gate) ? undefined : attempt();
    if (first !== undefined) return resolve(first);
    requireStack();

    const line = lines.get(gate) ?? new Line(gate);
    let stopClock: (() => void) | undefined;
    let stopFake: (() => void) | undefined;
    const leave = (settle: (outcome: T) => void, outcome: unknown): void => {
      if (waiter.place < 0) return;
      settle(outcome as T);
      line.leave(waiter);
      stopClock?.();
      stopFake?.();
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
      if (gate.alike) line.serve();
      else turn();
      fail(timedOut(call, limit));
    };
    // Timers may fire early, so the clock has the last word.
    const watchClock = (): void => {
      const left = timeLeft(limit);
      if (left > 0) stopClock = after(Math.min(Math.ceil(left), LONGEST_TIMER), watchClock);
      else expire();
    };
    const waiter: Waiter = { need, place: -1, turn, fail };

    line.join(waiter);
    try {
      limit.onWait?.(fail);
      if (signal) watchAbort(signal, abort);
      const { start, stop } = timers();
      if (timeout <= LONGEST_TIMER && start && (start !== loaded.start || start.clock)) {
        const timer = start(expire, timeout);
        stopFake = () => stop(timer);
      }
      if (timeout !== Infinity) watchClock();
      line.admit();
    } catch (error) {
      fail(error);
    }
  });
}

/** Whether this thread has async waiters at this very gate object. A fast path that overtakes them breaks their order. */
export function hasAsyncWaiters(gate: WaitWord): boolean {
  return lines.has(gate);
}

class Line {
  readonly #waiters: FirstFit<Waiter> = new FirstFit();
  readonly #gate: WaitWord;
  #stopTimer: (() => void) | undefined;
  #pending: Promise<unknown> | undefined;
  #pollDelay = 0;

  constructor(gate: WaitWord) {
    this.#gate = gate;
  }

  join(waiter: Waiter): void {
    this.#waiters.add(waiter);
    lines.set(this.#gate, this);
  }

  /** Follows a `join`. The first waiter starts the line, and a later one may need less than those ahead. */
  admit(): void {
    if (!this.#stopTimer) this.#run();
    else if (this.#gate.supply) this.serve();
  }

  leave(waiter: Waiter): void {
    const gate = this.#gate;
    this.#waiters.delete(waiter);
    this.#pollDelay = 0;
    if (this.#waiters.size > 0) return;
    lines.delete(gate);
    this.#stopTimer?.();
    if (this.#pending) gate.memory.notify(gate.at);
  }

  serve(): void {
    const gate = this.#gate;
    if (!gate.alike) for (const waiter of this.#waiters.all()) waiter.turn();
    while (gate.alike) {
      const waiter = this.#waiters.first(gate.supply?.() ?? 0);
      waiter?.turn();
      // If the supply has shrunk meanwhile, it may still be enough for another.
      if (!waiter || (waiter.place >= 0 && !gate.supply)) return;
    }
  }

  /** Serves whoever can be served, and leaves the rest asleep. */
  #run(woken?: boolean): void {
    const waiters = this.#waiters;
    try {
      if (woken) this.serve();
      while (waiters.size > 0) {
        const seen = this.#gate.arm();
        this.serve();
        if (waiters.size > 0 && seen !== undefined && this.#sleep(seen)) return;
      }
    } catch (error) {
      for (const waiter of waiters.all()) waiter.fail(error);
    }
  }

  /** False if the word has changed already. */
  #sleep(seen: number): boolean {
    const { memory, at, alike } = this.#gate;
    const crowds = alike ? 0 : this.#waiters.size / CROWD;
    // A sleep that is still pending either hears the next notify, or has heard one and is about to run the line.
    const sleep = crowds > 1 ? undefined : (this.#pending ?? memory.waitAsync(at, seen, Infinity));
    if (typeof sleep === 'string') return false;
    if (!sleep) {
      this.#pollDelay = Math.max(crowds, Math.min(SLOWEST_POLL, 2 * this.#pollDelay || 1));
      this.#stopTimer?.();
      this.#stopTimer = undefined;
    }
    this.#pending ??= sleep?.then(() => {
      this.#pending = undefined;
      this.#run(true);
    });
    this.#stopTimer ??= after(sleep ? SLICE : this.#pollDelay, () => {
      this.#stopTimer = undefined;
      this.#run();
    });
    return true;
  }
}

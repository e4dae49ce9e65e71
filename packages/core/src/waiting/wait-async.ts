/*
 * The async form of wait.ts. The waiters of one gate stand in a line, which sleeps once for all of them.
 *
 *   - An attempt and the settling of its promise happen in one synchronous run, so a timeout or an abort comes either
 *     before the effect or too late.
 *   - A timer runs while the line is not empty, and only then. It keeps Node alive, which `Atomics.waitAsync` does not,
 *     and it bounds the sleep. Where there is no `Atomics.waitAsync` it polls.
 *   - `Atomics.waitAsync` cannot be cancelled, so the last waiter to leave ends it with a notify.
 */
import { unwatchAbort, watchAbort } from './abort.ts';
import type { Gate } from './gates.ts';
import { type Limit, SLICE, timedOut, timeLeft } from './limit.ts';

/** Milliseconds between polls, at most, where there is no `Atomics.waitAsync`. */
const SLOWEST_POLL = 32;
/** Longer delays overflow `setTimeout`. */
const LONGEST_TIMER = 0x7fffffff;

type Timer = ReturnType<typeof setTimeout>;

interface Waiter {
  readonly attempt: () => unknown;
  readonly resolve: (result: never) => void;
  readonly reject: (error: unknown) => void;
  readonly limit: Limit;
  readonly abort: () => void;
  timer: Timer | undefined;
  previous: Waiter | undefined;
  next: Waiter | undefined;
  left: boolean;
}

/** Only the lines that have waiters. */
const lines: WeakMap<Gate, Line> = /* @__PURE__ */ new WeakMap();

/**
 * Resolves to the first thing that `attempt` gives. Rejects with what it throws, a `TimeoutError` that names `call`, or
 * the signal's reason. The first attempt is made at once, unless the gate is `alike` and others are ahead.
 */
export function waitForAsync<T>(gate: Gate, attempt: () => T | undefined, limit: Limit, call: string): Promise<T> {
  return new Promise((resolve, reject) => {
    if (limit.signal?.aborted) return reject(limit.signal.reason);
    const result = gate.alike && hasAsyncWaiters(gate) ? undefined : attempt();
    if (result !== undefined) return resolve(result);
    const line = lines.get(gate) ?? new Line(gate);
    lines.set(gate, line);
    line.join(attempt, resolve, reject, limit, call);
  });
}

/** Whether this thread has async waiters at this very gate object. A fast path that overtakes them breaks their order. */
export function hasAsyncWaiters(gate: Gate): boolean {
  return lines.has(gate);
}

class Line {
  private first: Waiter | undefined;
  private last: Waiter | undefined;
  private readonly gate: Gate;
  private timer: Timer | undefined;
  private pending: Promise<unknown> | undefined;
  private pollDelay = 0;

  constructor(gate: Gate) {
    this.gate = gate;
  }

  join(
    attempt: Waiter['attempt'],
    resolve: Waiter['resolve'],
    reject: Waiter['reject'],
    limit: Limit,
    call: string,
  ): void {
    const abort = (): void => this.fail(waiter, limit.signal?.reason);
    const previous = this.last;
    const waiter: Waiter = {
      attempt,
      resolve,
      reject,
      limit,
      abort,
      timer: undefined,
      previous,
      next: undefined,
      left: false,
    };
    if (previous === undefined) this.first = waiter;
    else previous.next = waiter;
    this.last = waiter;
    if (limit.signal !== undefined) watchAbort(limit.signal, abort);
    if (limit.deadline !== Infinity) this.watchClock(waiter, call);
    if (this.first === waiter) this.run();
  }

  /** Timers may fire early, so the clock has the last word. */
  private watchClock(waiter: Waiter, call: string): void {
    const left = timeLeft(waiter.limit);
    if (left > 0) {
      waiter.timer = setTimeout(() => this.watchClock(waiter, call), Math.min(Math.ceil(left), LONGEST_TIMER));
      return;
    }
    if (this.gate.alike) this.serve();
    else this.offerTurn(waiter);
    if (!waiter.left) this.fail(waiter, timedOut(call, waiter.limit));
  }

  /** Serves whoever can be served, and leaves the rest asleep. */
  private run(): void {
    const { gate } = this;
    while (this.first !== undefined) {
      const seen = gate.arm();
      this.serve();
      if (this.first === undefined) return;
      if (seen !== undefined && this.sleep(seen)) return;
    }
  }

  /** False if the word has changed already. */
  private sleep(seen: number): boolean {
    // A sleep that is still pending either hears the next notify, or has heard one and is about to run the line.
    const sleep = this.pending ?? this.gate.memory.waitAsync(this.gate.at, seen, Infinity);
    if (typeof sleep === 'string') return false;
    if (sleep === undefined) this.pollDelay = Math.min(SLOWEST_POLL, 2 * this.pollDelay || 1);
    else this.pending ??= sleep.then(() => this.wake());
    this.timer ??= setTimeout(() => this.tick(), sleep === undefined ? this.pollDelay : SLICE);
    return true;
  }

  private wake(): void {
    this.pending = undefined;
    this.serve();
    this.run();
  }

  private tick(): void {
    this.timer = undefined;
    this.run();
  }

  private serve(): void {
    for (let waiter = this.first; waiter !== undefined; waiter = waiter.next) {
      this.offerTurn(waiter);
      if (!waiter.left && this.gate.alike) return;
    }
  }

  private offerTurn(waiter: Waiter): void {
    // Another listener of the signal may have led here before ours has run.
    if (waiter.limit.signal?.aborted) waiter.abort();
    if (waiter.left) return;
    try {
      const result = waiter.attempt();
      if (result === undefined) return;
      this.pollDelay = 0;
      this.leave(waiter);
      waiter.resolve(result as never);
    } catch (error) {
      this.fail(waiter, error);
    }
  }

  private fail(waiter: Waiter, error: unknown): void {
    this.leave(waiter);
    waiter.reject(error);
  }

  private leave(waiter: Waiter): void {
    if (waiter.left) return;
    waiter.left = true;
    const { previous, next, limit } = waiter;
    if (previous === undefined) this.first = next;
    else previous.next = next;
    if (next === undefined) this.last = previous;
    else next.previous = previous;
    clearTimeout(waiter.timer);
    if (limit.signal !== undefined) unwatchAbort(limit.signal, waiter.abort);
    if (this.first !== undefined) return;
    lines.delete(this.gate);
    clearTimeout(this.timer);
    if (this.pending !== undefined) this.gate.memory.notify(this.gate.at);
  }
}

/*
 * Which of a thread's tasks may be waiting for calls on their own executor. Such a task keeps its place, so they could
 * take every place and wait for ever. Each therefore adds a place, for the jobs of such calls only.
 *
 * An `AsyncLocalStorage` tells who makes a call. In some runtimes it slows every promise down, so it is used only once
 * the thread is known to submit as well as serve. A task that began before that, or where there is none, is suspected
 * of every call that is made while it runs.
 */
import { builtin } from '@latchless/core/internals';

/** One run, or all those that are not tracked. */
export class Caller {
  /** Its unsettled calls. */
  calls = 0;
  isFinished = false;
  /** For a run that is not tracked: the calls that had been put down to such runs before it began. Otherwise -1. */
  since = -1;
}

interface Storage {
  run<T>(caller: Caller, callback: () => T): T;
  getStore(): Caller | undefined;
  disable(): void;
}

export class Callers {
  private storage: Storage | undefined = undefined;
  /** The tracked runs that have unsettled calls. */
  private waiting = 0;
  private readonly unknown: Caller = new Caller();
  private unknownSoFar = 0;
  /** The runs that are not tracked, and those of them that were running at the last call that was put down to them. */
  private untracked = 0;
  private suspects = 0;

  /** The places to add. */
  get places(): number {
    return this.waiting + Math.min(this.unknown.calls, this.suspects);
  }

  /** For a run that begins. `isLocal` says that this thread has submitted it. */
  begin(isLocal: boolean): Caller {
    if (isLocal) this.track();
    const caller = new Caller();
    if (this.storage !== undefined) return caller;
    caller.since = this.unknownSoFar;
    this.untracked++;
    return caller;
  }

  finish(caller: Caller): void {
    caller.isFinished = true;
    if (caller.since < 0) return;
    this.untracked--;
    if (caller.since < this.unknownSoFar) this.suspects--;
  }

  call<Context>(
    caller: Caller,
    task: (input: unknown, context: Context) => unknown,
    input: unknown,
    context: Context,
  ): unknown {
    return this.storage === undefined ? task(input, context) : this.storage.run(caller, () => task(input, context));
  }

  /** Who is making a call now, unless it is no task. */
  current(): Caller | undefined {
    this.track();
    const caller = this.storage?.getStore();
    if (caller?.isFinished === false) return caller;
    if (this.untracked === 0) return undefined;
    this.unknownSoFar++;
    this.suspects = this.untracked;
    return this.unknown;
  }

  countCalls(caller: Caller, change: number): void {
    const before = caller.calls;
    caller.calls += change;
    if (caller !== this.unknown) this.waiting += Math.sign(caller.calls) - Math.sign(before);
  }

  close(): void {
    this.storage?.disable();
  }

  private track(): void {
    if (this.storage !== undefined) return;
    const hooks = builtin('node:async_hooks');
    this.storage = hooks && new hooks.AsyncLocalStorage<Caller>();
  }
}

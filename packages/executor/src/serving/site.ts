/*
 * What all `serve` calls of one executor in one thread have in common: the jobs that the thread holds, and the calls that
 * their tasks have made.
 *
 * A task that awaits a call on its own executor keeps its place, so such tasks could take every place and wait for ever.
 * Each of those calls therefore adds a place, for the jobs of such calls only. A call is taken for a task's if the thread
 * is running a task of another thread. For the thread's own tasks that would be wrong too often, so they run in an
 * `AsyncLocalStorage`, which is exact. It is not used for all, since in some runtimes it slows every promise down.
 */
import { builtin } from '@latchless/core/internals';
import type { Board } from '../protocol/board.ts';
import { ISOLATED } from '../protocol/layout.ts';
import { type Claim, Taker } from '../protocol/taker.ts';

/** A run, as its site sees it. */
export interface Held {
  readonly server: object;
  readonly claim: Claim;
  readonly isFinished: boolean;
  /** Its index among the runs of the site. */
  place: number;
  isCancelled(): boolean;
}

interface Storage {
  run<T>(run: Held, callback: () => T): T;
  getStore(): Held | undefined;
  disable(): void;
}

/** By the id of the executor's buffer, while any `serve` lasts. */
const sites: Map<number, Site> = /* @__PURE__ */ new Map();

export function siteOf(id: number): Site | undefined {
  return sites.size === 0 ? undefined : sites.get(id);
}

export class Site {
  readonly taker: Taker;
  /** The unsettled calls that tasks may have made. */
  calls = 0;
  private readonly board: Board;
  /** For each `serve`, what makes it look again. */
  private readonly servers: Set<() => void> = new Set();
  private readonly runs: Held[] = [];
  private isolated: Held | undefined = undefined;
  private foreignRuns = 0;
  private storage: Storage | undefined = undefined;
  private isIdle = false;

  private constructor(board: Board) {
    this.board = board;
    this.taker = new Taker(board);
    board.signals.countServers(1);
    sites.set(board.memory.id, this);
  }

  static join(board: Board, wake: () => void): Site {
    const site = siteOf(board.memory.id) ?? new Site(board);
    site.servers.add(wake);
    return site;
  }

  leave(wake: () => void): void {
    this.servers.delete(wake);
    if (this.servers.size !== 0) return;
    sites.delete(this.board.memory.id);
    this.setIdle(false);
    this.board.signals.countServers(-1);
    this.storage?.disable();
  }

  add(run: Held): void {
    run.place = this.runs.push(run) - 1;
    if (run.claim.kind === ISOLATED && !this.isIsolated()) this.isolated = run;
    if (!run.claim.isLocal) this.foreignRuns++;
    this.setIdle(false);
  }

  remove(run: Held): void {
    const last = this.runs.pop() as Held;
    if (last !== run) this.runs[run.place] = last;
    last.place = run.place;
    if (this.isolated === run) this.isolated = undefined;
    if (!run.claim.isLocal) this.foreignRuns--;
    this.wakeServers();
  }

  /** Calls the task of a run. */
  call<Context>(
    run: Held,
    task: (input: unknown, context: Context) => unknown,
    input: unknown,
    context: Context,
  ): unknown {
    if (!run.claim.isLocal) return task(input, context);
    this.storage ??= new (builtin('node:async_hooks') as typeof import('node:async_hooks')).AsyncLocalStorage<Held>();
    return this.storage.run(run, () => task(input, context));
  }

  mayBeCalling(): boolean {
    return this.foreignRuns !== 0 || this.storage?.getStore()?.isFinished === false;
  }

  countCalls(change: number): void {
    this.calls += change;
  }

  wakeServers(): void {
    for (const wake of this.servers) wake();
  }

  /** Whether some task that passes the test is running. One that is cancelled may never end, so it does not count. */
  isBusy(test?: (run: Held) => boolean): boolean {
    return this.runs.length !== 0 && this.runs.some((run) => (test?.(run) ?? true) && !run.isCancelled());
  }

  /** Whether the thread runs a task that must be its only one. */
  isIsolated(): boolean {
    return this.isolated?.isCancelled() === false;
  }

  /** Says whether the thread would take a fork. A thread that offers one clears that, so it is said again and again. */
  setIdle(isIdle: boolean): void {
    if (isIdle || this.isIdle) this.board.signals.setIdle(this.taker.ticket, isIdle);
    this.isIdle = isIdle;
  }
}

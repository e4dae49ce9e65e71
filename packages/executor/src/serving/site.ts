/*
 * What all `serve` calls of one executor in one thread have in common: the jobs that the thread holds, and the calls that
 * their tasks have made.
 */
import type { Board } from '../protocol/board.ts';
import { ISOLATED } from '../protocol/layout.ts';
import { type Claim, Taker } from '../protocol/taker.ts';
import { Callers } from './callers.ts';

/** A run, as its site sees it. */
export interface Held {
  readonly server: object;
  readonly claim: Claim;
  /** Its index among the runs of the site. */
  index: number;
  isCancelled(): boolean;
  /** Gives up its place if it is cancelled and its lease has run out, since it may never end. */
  leaveIfOverdue(): void;
}

/** By the id of the executor's buffer, while any `serve` lasts. */
const sites: Map<number, Site> = /* @__PURE__ */ new Map();

export function siteOf(id: number): Site | undefined {
  return sites.size === 0 ? undefined : sites.get(id);
}

export class Site {
  readonly taker: Taker;
  readonly callers: Callers = new Callers();
  private readonly board: Board;
  /** For each `serve`, what makes it look again. */
  private readonly servers: Set<() => void> = new Set();
  private readonly runs: Held[] = [];
  private isolated: Held | undefined = undefined;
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
    this.callers.close();
  }

  add(run: Held): void {
    run.index = this.runs.push(run) - 1;
    if (run.claim.kind === ISOLATED && !this.isIsolated()) this.isolated = run;
    this.setIdle(false);
  }

  remove(run: Held): void {
    const last = this.runs.pop() as Held;
    if (last !== run) this.runs[run.index] = last;
    last.index = run.index;
    if (this.isolated === run) this.isolated = undefined;
    this.wakeServers();
  }

  evictOverdue(): void {
    for (const run of this.runs) run.leaveIfOverdue();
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

import type { Job } from '../protocol/outbox.ts';
import type { Fork } from '../types.ts';
import type { Task } from './tasks.ts';

/** In the private list; among the offers; or in neither, and about to be called. */
export const PRIVATE = 0;
export const OFFERED = 1;
export const WITHDRAWN = 2;
/** It is being called in place. */
export const BEGUN = 3;
export const RETURNED = 4;
export const THREW = 5;
export const CANCELLED = 6;

export interface Joiner {
  /** Calls a fork that is private, or has been withdrawn. */
  call(fork: Forked): unknown;
  /** Works until an offered fork has its outcome, or has been withdrawn and is to be called. */
  await(fork: Forked): void;
}

/** One fork. Users see only its `join`. */
export class Forked implements Fork<unknown> {
  status: number;
  task: Task;
  /** Its input, and then its result or error. */
  value: unknown;
  readonly serial: number;
  older: Forked | undefined;
  newer: Forked | undefined;
  /** While it is offered, unless it cannot be stored or has come back. */
  job: Job<Forked> | undefined;
  private readonly forks: Joiner;

  constructor(forks: Joiner, task: Task, input: unknown, serial: number, older: Forked | undefined) {
    this.status = PRIVATE;
    this.task = task;
    this.value = input;
    this.serial = serial;
    this.older = older;
    this.newer = undefined;
    this.job = undefined;
    this.forks = forks;
  }

  join(): unknown {
    if (this.status === OFFERED) this.forks.await(this);
    return this.status <= WITHDRAWN ? this.forks.call(this) : this.outcome();
  }

  private outcome(): unknown {
    if (this.status === RETURNED) return this.value;
    if (this.status === THREW) throw this.value;
    const why = this.status === BEGUN ? 'from inside the fork itself' : 'after the task that made the fork had ended';
    throw new TypeError(`join was called ${why}`);
  }
}

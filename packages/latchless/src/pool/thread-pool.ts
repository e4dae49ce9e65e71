import { clearTimeout, setTimeout } from 'node:timers';
import type { WorkerOptions } from 'node:worker_threads';
import type { AsyncWaitOptions, MemoryStats } from '@latchless/core';
import { ClosedError } from '@latchless/core/errors';
import { INSPECT } from '@latchless/core/internals';
import { now } from '@latchless/core/waiting';
import {
  type AnyTasks,
  Executor,
  type MapIterableOptions,
  type TaskArguments,
  type TaskInput,
  type TaskName,
  type TaskResult,
} from '@latchless/executor';
import { type Host, hostOf } from '@latchless/executor/host';
import { recoverOnExit } from '../recover-on-exit.ts';
import { share } from '../share.ts';
import { Crew } from './crew.ts';
import { workerEntry } from './entry.ts';
import { type Job, LOADING } from './launch.ts';
import { settingsOf, type ThreadPoolOptions, urlOf } from './options.ts';
import { runOnAll } from './run-on-all.ts';

declare global {
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

/** The names of a module's tasks: its exported functions, apart from `setup`. */
export type PoolTaskName<Tasks> = Exclude<TaskName<Tasks>, 'setup' | 'attachOptions'>;

/** The most milliseconds between two looks at the workers. Nobody says when a worker cancels a fork. */
const PATROL = 100;
/** The milliseconds that `close` leaves a worker with no task to end by itself. It may be starting, or stuck in a timer. */
const TIME_TO_LEAVE = 1000;

/**
 * Worker threads that run the functions that a module exports. A worker that dies is replaced, what it held of `state`
 * is given back, and its task runs again. An idle pool does not keep the process alive.
 */
export class ThreadPool<Tasks = AnyTasks> {
  readonly #executor: Executor<Tasks>;
  readonly #host: Host;
  readonly #crew: Crew;
  readonly #killAfter: number;
  readonly #stopRecovering: () => void;
  #timer: NodeJS.Timeout | undefined;
  /** When to terminate the workers that run no task. */
  #leaveBy = Infinity;
  /** What every call is rejected with, once there are no workers. */
  #failure: { error: unknown } | undefined;
  #ended: Promise<void> | undefined;

  /**
   * Starts the workers. `module` is a URL, or a path from the working directory. It may also export `attachOptions`,
   * with which `state` is attached, and `setup(state)`, which each worker awaits before its first task.
   */
  constructor(module: string | { readonly href: string }, options?: ThreadPoolOptions) {
    const url = urlOf(module);
    const { threads, state, concurrency, killAfter, workerOptions, executorOptions } = settingsOf(options);
    if (url === Reflect.get(globalThis, Symbol.for(LOADING))) {
      throw new TypeError(
        `Each worker of the ThreadPool on ${url} would start another. Start it in a file that the tasks do not import`,
      );
    }
    const executor = new Executor<Tasks>(executorOptions);
    // Cloned now, so that a replacement gets what the first workers did, and what cannot be sent is refused here.
    const job = { module: url, entry: workerEntry(), executor: executor.handle, state: snapshotOf(state), concurrency };
    this.#executor = executor;
    this.#killAfter = killAfter;
    // The state comes first, so that a task that runs again finds its locks free.
    this.#stopRecovering = recoverOnExit([state, executor]);
    this.#crew = new Crew(job as Job, workerOptions as WorkerOptions, {
      hasWork: () => executor.pending > 0,
      failed: (error) => void this.#abandon(error),
    });
    this.#host = hostOf(executor);
    this.#host.expectServers(threads);
    this.#host.onOverrun = () => this.#patrolIn(0);
    this.#host.causeOfDeath = (threadId) => this.#crew.causeOfDeath(threadId);
    this.#host.beforeSettle = () => {
      for (const thread of this.#crew.threads) thread.flush();
    };
    this.#patrolIn(PATROL);
    try {
      this.#crew.hire(threads);
    } catch (error) {
      void this.#abandon(error);
      throw error;
    }
  }

  /** How many tasks are waiting or running. A cancelled one does not count, even while it still runs. */
  get pending(): number {
    return this.#executor.pending;
  }

  /** Whether the pool takes no more calls: it was closed or destroyed, or no worker could start. */
  get closed(): boolean {
    return this.#executor.closed;
  }

  /** Runs a task in some worker, and gives its result. */
  run<Name extends PoolTaskName<Tasks>>(
    name: Name,
    ...rest: TaskArguments<Tasks[Name], AsyncWaitOptions>
  ): Promise<TaskResult<Tasks[Name]>> {
    this.#crew.rouse();
    return this.#executor.run(name, ...rest);
  }

  /** Runs a task on each input, and gives the results in order. The first error rejects it and cancels the rest. */
  map<Name extends PoolTaskName<Tasks>>(
    name: Name,
    inputs: Iterable<TaskInput<Tasks[Name]>>,
    options?: AsyncWaitOptions,
  ): Promise<TaskResult<Tasks[Name]>[]> {
    this.#crew.rouse();
    return this.#executor.map(name, inputs, options);
  }

  /** As {@link map}, result by result, and reading only a little ahead. Leaving the loop cancels the rest. */
  mapIterable<Name extends PoolTaskName<Tasks>>(
    name: Name,
    inputs: Iterable<TaskInput<Tasks[Name]>> | AsyncIterable<TaskInput<Tasks[Name]>>,
    options?: MapIterableOptions,
  ): AsyncGenerator<TaskResult<Tasks[Name]>, void, undefined> {
    this.#crew.rouse();
    return this.#executor.mapIterable(name, inputs, options);
  }

  /**
   * Runs a task once in each worker, those that are still starting too, and gives the results. It rejects with a
   * `WorkerDiedError` if one dies. A later replacement does not run it: use `setup` for that.
   */
  async runOnAll<Name extends PoolTaskName<Tasks>>(
    name: Name,
    ...[input, options]: TaskArguments<Tasks[Name], AsyncWaitOptions>
  ): Promise<TaskResult<Tasks[Name]>[]> {
    this.#crew.rouse();
    if (this.#failure) throw this.#failure.error;
    if (this.closed) throw new ClosedError('The ThreadPool is closed');
    const results = runOnAll(
      this.#crew.threads,
      ({ id }, limits) => this.#host.runOn(id, name, input, limits),
      options,
    );
    return results as Promise<TaskResult<Tasks[Name]>[]>;
  }

  /** The shared memory of the inputs and results that are on their way. */
  stats(): MemoryStats {
    return this.#executor.stats();
  }

  /** Takes no more calls, finishes those that are pending, and resolves when the workers have exited. */
  async close(): Promise<void> {
    this.#executor.close();
    await this.#host.settled();
    this.#leaveBy = Math.min(this.#leaveBy, now() + TIME_TO_LEAVE);
    await this.#end();
  }

  /** Rejects the pending calls with a `ClosedError`, terminates the workers, and resolves when they have exited. */
  destroy(): Promise<void> {
    return this.#abandon(new ClosedError('The ThreadPool was destroyed'));
  }

  /** Closes the pool at the end of an `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  [INSPECT](): string {
    return `ThreadPool { threads: ${this.#crew.threads.size}, pending: ${this.pending}, closed: ${this.closed} }`;
  }

  #abandon(error: unknown): Promise<void> {
    this.#failure ??= { error };
    this.#host.fail(this.#failure.error);
    this.#executor.close();
    for (const thread of this.#crew.threads) thread.terminate();
    return this.#end();
  }

  #end(): Promise<void> {
    this.#ended ??= this.#crew.dismiss().then(() => {
      this.#host.onOverrun = undefined;
      clearTimeout(this.#timer);
      this.#stopRecovering();
    });
    return this.#ended;
  }

  #patrolIn(milliseconds: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#patrol(), milliseconds).unref();
  }

  /** Terminates the workers whose time is up. */
  #patrol(): void {
    // An iterator submits without a call to the pool.
    if (this.pending > 0) this.#crew.rouse();
    const overruns = this.#host.overruns();
    let next = PATROL;
    for (const thread of this.#crew.threads) {
      const times = overruns.filter(({ threadId }) => threadId === thread.id).map(({ elapsed }) => elapsed);
      const left = times.length > 0 ? this.#killAfter - Math.max(...times) : this.#leaveBy - now();
      if (left > 0) next = Math.min(next, left);
      else {
        this.#host.excuse(thread.id);
        thread.terminate();
      }
    }
    this.#patrolIn(next);
  }
}

function snapshotOf(state: unknown): unknown {
  const shared = share(state);
  try {
    return structuredClone(shared);
  } catch (cause) {
    throw new TypeError(`The state of a ThreadPool cannot be sent to its workers: ${(cause as Error).message}`, {
      cause,
    });
  }
}

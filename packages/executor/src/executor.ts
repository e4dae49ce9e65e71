/* The public class: it checks arguments. The calls are in calls/, serving is in serving/, and what is shared in protocol/. */
import {
  type AsyncWaitOptions,
  asyncLimit,
  checkInteger,
  checkOptions,
  type Handle,
  type MemoryStats,
  type Preview,
  Structure,
  show,
} from '@latchless/core';
import { MapCall } from './calls/map-call.ts';
import { SingleCall } from './calls/single-call.ts';
import { StreamCall } from './calls/stream-call.ts';
import { Submitter } from './calls/submitter.ts';
import { create, type ExecutorOptions, Opened, open } from './open.ts';
import { Server } from './serving/server.ts';
import { Tasks as TaskTable } from './serving/tasks.ts';
import type {
  AnyTasks,
  MapIterableOptions,
  ServeOptions,
  TaskArguments,
  TaskInput,
  TaskName,
  TaskResult,
} from './types.ts';

/** The handle of an {@link Executor}. */
export type ExecutorHandle<Tasks = AnyTasks> = Handle<'Executor', Tasks>;

/** @internal For host.ts. */
export const submitters: WeakMap<object, Submitter> = /* @__PURE__ */ new WeakMap();

/**
 * Runs named tasks in the threads that serve it, and gives their results as promises. Any thread may submit, and any may
 * serve. A task that has begun keeps its effects, and runs again if its thread dies, so make a second run harmless.
 */
export class Executor<Tasks = AnyTasks> extends Structure<ExecutorHandle<Tasks>> {
  readonly #opened: Opened;
  readonly #submitter: Submitter;

  /** Makes an executor in new shared memory. It starts no thread. */
  constructor(options?: ExecutorOptions) {
    const opened = options instanceof Opened ? options : create(options);
    super(opened.attachment);
    this.#opened = opened;
    this.#submitter = new Submitter(opened);
    submitters.set(this, this.#submitter);
  }

  /** The executor behind a handle. */
  static attach<Tasks>(handle: ExecutorHandle<Tasks>): Executor<Tasks> {
    return new Executor<Tasks>(open(handle) as never);
  }

  /** The tasks of all threads that wait or run, with those that a `map` holds back. Forks do not count. */
  get pending(): number {
    return this.#opened.board.pending();
  }

  /** Whether `close` has been called, in any thread. */
  get closed(): boolean {
    return this.#opened.board.isClosed();
  }

  /**
   * Runs a task on a copy of `input`, and gives a copy of its result or error. When it is aborted or times out it
   * rejects at once: a task that has not begun never does, and one that has sees `context.cancelled`. It also rejects
   * with `ClosedError`, with `OutOfMemoryError` if the input or the result does not fit, and with `WorkerDiedError`.
   */
  run<Name extends TaskName<Tasks>>(
    name: Name,
    ...rest: TaskArguments<Tasks[Name], AsyncWaitOptions>
  ): Promise<TaskResult<Tasks[Name]>>;
  run(name: string, input?: unknown, options?: AsyncWaitOptions): Promise<unknown> {
    try {
      return new SingleCall(this.#submitter, this.#checkName('run', name)).start(input, asyncLimit('run', options));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * Runs a task on each input, and gives the results in order. The first error in time rejects it and cancels the rest.
   * It sizes its own batches, and copies an input only when there is room for it, so leave the inputs unchanged meanwhile.
   */
  map<Name extends TaskName<Tasks>>(
    name: Name,
    inputs: Iterable<TaskInput<Tasks[Name]>>,
    options?: AsyncWaitOptions,
  ): Promise<TaskResult<Tasks[Name]>[]> {
    try {
      const call = new MapCall(this.#submitter, this.#checkName('map', name));
      if (!(Symbol.iterator in Object(inputs)))
        throw new TypeError(`map takes an iterable of inputs, not ${show(inputs)}`);
      return call.start(inputs, asyncLimit('map', options)) as Promise<TaskResult<Tasks[Name]>[]>;
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * As `map`, for inputs of any number, which it reads a bounded way ahead of the loop. It gives every result before the
   * first input that fails, and then throws. Leaving the loop cancels the rest. After `close` it reads no further input:
   * it gives the results of those that it has, and throws `ClosedError`.
   */
  mapIterable<Name extends TaskName<Tasks>>(
    name: Name,
    inputs: Iterable<TaskInput<Tasks[Name]>> | AsyncIterable<TaskInput<Tasks[Name]>>,
    options?: MapIterableOptions,
  ): AsyncGenerator<TaskResult<Tasks[Name]>, void, undefined> {
    return StreamCall.iterate(inputs, () => {
      const call = new StreamCall(this.#submitter, this.#checkName('mapIterable', name));
      if (!(Symbol.iterator in Object(inputs) || Symbol.asyncIterator in Object(inputs))) {
        throw new TypeError(`mapIterable takes an iterable or async iterable of inputs, not ${show(inputs)}`);
      }
      return [call, asyncLimit('mapIterable', checkOptions('mapIterable', options, ['signal']))];
    }) as AsyncGenerator<TaskResult<Tasks[Name]>, void, undefined>;
  }

  /**
   * Runs tasks in this thread until the executor is closed and nothing is pending. The tasks are the functions of
   * `tasks`, such as a module. Every thread that serves must have the same ones. The event loop keeps turning.
   */
  async serve(tasks: AnyTasks extends Tasks ? object : Tasks, options?: ServeOptions): Promise<void> {
    const { state, concurrency = 1, signal } = checkOptions('serve', options, ['state', 'concurrency', 'signal']);
    if (concurrency !== Infinity) checkInteger('concurrency', concurrency, 1, Number.MAX_SAFE_INTEGER);
    return new Server(this.#opened, new TaskTable(tasks), state, concurrency, asyncLimit('serve', { signal })).serve();
  }

  /** Refuses new calls, in every thread. What is pending still runs, and then every `serve` returns. */
  close(): void {
    this.#opened.board.close();
  }

  /** How much shared memory the executor takes. */
  stats(): MemoryStats {
    return this.#opened.board.stats();
  }

  /** @internal What `Structure` prints and compares. */
  protected preview(): Preview {
    return { contents: { pending: this.pending, closed: this.closed } };
  }

  #checkName(method: string, name: unknown): string {
    this.#submitter.checkUsable();
    if (typeof name === 'string') return name;
    throw new TypeError(`${method} takes the name of a task, not ${show(name)}`);
  }
}

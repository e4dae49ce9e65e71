/* The types by which a wrong name or input does not compile. */

/** What a task is given beside its input. */
export interface TaskContext<State = unknown> {
  /** The `state` of the `serve` call, or of the pool. */
  readonly state: State;
  /** 1, unless the task has begun before and its thread died, or its `leaseTime` passed. */
  readonly attempt: number;
  /**
   * Whether nobody waits for this run's result any more. A long task should read `context.cancelled` now and then, and
   * return. A destructured copy never changes.
   */
  readonly cancelled: boolean;
  /** Aborts soon after the task is cancelled, for `fetch` and the like. It needs the event loop, which `cancelled` does not. */
  readonly signal: AbortSignal;
  /**
   * Lets an idle thread run `task`, which must be a served, synchronous function. If none does, `join` calls it in place.
   * Do not change `input` until then. A fork that is not joined when its task ends is cancelled.
   */
  fork<Input, Result>(task: (input: Input, context: TaskContext<State>) => Result, input: Input): Fork<Result>;
}

/** A task that has been forked. */
export interface Fork<Result> {
  /** Gives its result or throws its error. While another thread runs it, this one runs other forks. */
  join(): Result;
}

/** Tasks of any names, inputs and results. */
export type AnyTasks = Readonly<Record<string, (input: never, context: never) => unknown>>;

/** The names of the functions among `Tasks`. */
export type TaskName<Tasks> = string &
  { [Name in keyof Tasks]: Tasks[Name] extends AnyTasks[string] ? Name : never }[keyof Tasks];

/** The input of a task. */
export type TaskInput<Task> = Task extends (...parameters: infer Parameters) => unknown
  ? Parameters extends []
    ? undefined
    : [Parameters[0]] extends [never]
      ? unknown
      : Parameters[0]
  : never;

/** The result of a task, or what its promise resolves to. */
export type TaskResult<Task> = Task extends (...parameters: never) => infer Result ? Awaited<Result> : never;

/** A task's input, which may be left out if it may be `undefined`, and the call's options. */
export type TaskArguments<Task, Options> =
  undefined extends TaskInput<Task>
    ? [input?: TaskInput<Task>, options?: Options]
    : [input: TaskInput<Task>, options?: Options];

/** The options of {@link Executor.mapIterable}. */
export interface MapIterableOptions {
  /** Aborting it cancels the tasks, and makes the loop throw the signal's `reason`. */
  readonly signal?: AbortSignal | undefined;
}

/** The options of {@link Executor.serve}. */
export interface ServeOptions {
  /** What tasks find in `context.state`. It is not copied. */
  readonly state?: unknown;
  /**
   * The most async tasks to run at once: 1 to `Infinity`, by default 1. A task that awaits calls on this executor lends
   * them its place, and one whose `leaseTime` has passed loses it.
   */
  readonly concurrency?: number | undefined;
  /** Aborting it lets the running tasks finish, takes no other, and rejects the call with the signal's `reason`. */
  readonly signal?: AbortSignal | undefined;
}

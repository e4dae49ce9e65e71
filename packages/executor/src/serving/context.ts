import type { Fork, TaskContext } from '../types.ts';
import { Cancellation } from './cancellation.ts';
import { Forks } from './forks.ts';
import type { Running } from './roles.ts';
import type { Task } from './tasks.ts';

/** What one task is given. The forks that it calls in place are given the same. */
export class Context implements TaskContext {
  readonly state: unknown;
  readonly attempt: number;
  /** A property, so that it can be taken out of the context as `state` can. */
  readonly fork: TaskContext['fork'];
  readonly #run: Running;
  #forks: Forks | undefined = undefined;
  #cancellation: Cancellation | undefined = undefined;
  #hasEnded = false;

  constructor(run: Running, attempt: number) {
    this.state = run.server.state;
    this.attempt = attempt;
    this.fork = <Result>(task: unknown, input: unknown) =>
      (this.#forks ?? this.#firstForks()).fork(task as Task, input) as Fork<Result>;
    this.#run = run;
  }

  /** Cancels the forks that have not been joined, and stops watching for the signal. */
  static end(context: Context): void {
    context.#hasEnded = true;
    context.#forks?.end();
    context.#forks = undefined;
    context.#cancellation?.end();
  }

  get cancelled(): boolean {
    this.#forks?.attend();
    return this.#run.isCancelled();
  }

  get signal(): AbortSignal {
    if (this.#cancellation === undefined) {
      this.#cancellation = new Cancellation(this.#run);
      if (!this.#hasEnded) this.#cancellation.watch();
    }
    return this.#cancellation.look();
  }

  #firstForks(): Forks {
    if (this.#hasEnded) throw new TypeError('fork was called after its task had ended');
    this.#forks = new Forks(this.#run, this, (task) => (input) => this.#callAgain(task, input));
    return this.#forks;
  }

  /** Calls a fork whose thief has died, as a further attempt. */
  #callAgain(task: Task, input: unknown): unknown {
    const context = new Context(this.#run, this.attempt + 1);
    try {
      return task(input, context);
    } finally {
      Context.end(context);
    }
  }
}

import { Piscina } from 'piscina';

/** Runs the export `name` of a recipe's worker file on a thread of the pool. */
export type Run = <Result = void>(name: string, task: object) => Promise<Result>;

/** A pool of three threads for the `worker.ts` beside `main`. Idle threads do not keep the program alive. */
export function workersOf(main: string): Run {
  const pool = new Piscina({ filename: new URL('./worker.js', main).href, minThreads: 0, maxThreads: 3 });
  return (name, task) => pool.run(task, { name });
}

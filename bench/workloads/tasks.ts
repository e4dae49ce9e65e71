import type { Contender, Player, Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';

export interface TaskSubject {
  /** Has another thread run `tinyTask` on each of 0 to `count - 1`, and sums the results. */
  runAll(count: number): number | Promise<number>;
}

export type TaskContender<Shared = unknown> = Contender<object, TaskSubject, Shared>;

export const tinyTask = (input: number): number => input + 1;

/** How many tasks are handed out before the last result is awaited. */
export const WAVE = 1024;

/** One thread hands out tasks and collects their results, and another runs them. */
export const tasks: Workload<object, TaskSubject> = {
  name: 'tasks',
  prepare: (subject) => ({
    async step() {
      expectEqual('the sum of the results', await subject.runAll(WAVE), (WAVE * (WAVE + 1)) / 2);
      return WAVE;
    },
  }),
};

/** For comparing the costs of unlike things: each contender brings its own steps and checks. */
export const ownSteps: Workload<object, Player> = { name: 'own-steps', prepare: (player) => player };

import { Piscina } from 'piscina';
import type { Contender, Player } from '../../harness/types.ts';
import { expectEqual } from '../../harness/verify.ts';
import { type TaskContender, tinyTask } from '../../workloads/tasks.ts';

/** A pool of one thread, which ends with the thread that starts it. */
export function taskPool(concurrentTasksPerWorker = 1): Piscina {
  const filename = new URL('./task-worker.js', import.meta.url).href;
  return new Piscina({ filename, minThreads: 1, maxThreads: 1, concurrentTasksPerWorker });
}

const IN_FLIGHT = 64;

/** A `run` for each task. Many are sent ahead, so that the worker does not wait out a round trip between two. */
export const piscinaTasks: TaskContender = {
  name: 'piscina.run',
  open() {
    const pool = taskPool(IN_FLIGHT);
    return {
      async runAll(count) {
        let next = 0;
        let sum = 0;
        async function lane(): Promise<void> {
          while (next < count) {
            const result: number = await pool.run(next++);
            sum += result;
          }
        }
        await Promise.all(Array.from({ length: IN_FLIGHT }, lane));
        return sum;
      },
    };
  },
};

/** One task at a time, with the smallest argument: the least that a task can cost. */
export const roundTrip: Contender<object, Player> = {
  name: 'piscina.run',
  open() {
    const pool = taskPool();
    return {
      async step() {
        expectEqual('the result', await pool.run(1), tinyTask(1));
        return 1;
      },
    };
  },
};

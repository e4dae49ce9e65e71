import { BoundedBuffer, codecs, share, WorkQueue } from 'latchless';
import { Piscina } from 'piscina';
import type { Contender } from '../../harness/types.ts';
import type { BacklogParams } from '../../workloads/backlog.ts';
import type { IdleSubject } from '../../workloads/idle.ts';
import { type TaskContender, WAVE } from '../../workloads/tasks.ts';

export interface Channels {
  inputs: WorkQueue<number>;
  results: BoundedBuffer<number>;
}

/** Each task is added by itself and run by `work`. Its result comes back through a buffer, as `piscina.run` gives one. */
export const queuedTasks: TaskContender = {
  name: 'WorkQueue',
  ours: true,
  open() {
    const inputs = new WorkQueue({ value: codecs.int32 });
    const results = new BoundedBuffer({ capacity: WAVE, value: codecs.int32 });
    const filename = new URL('./queue-worker.js', import.meta.url).href;
    const pool = new Piscina({ filename, minThreads: 1, maxThreads: 1 });
    // Piscina hands over the long task from this thread's event loop, which `take` would block.
    const started = pool.run(0).then(() => {
      void pool.run(share({ inputs, results }), { name: 'serveQueue' });
      return new Promise(setImmediate);
    });
    return {
      async runAll(count) {
        await started;
        for (let input = 0; input < count; input++) inputs.add(input);
        let sum = 0;
        for (let i = 0; i < count; i++) sum += results.take();
        return sum;
      },
    };
  },
};

export const workQueue: Contender<BacklogParams, WorkQueue<number>> = {
  name: 'WorkQueue',
  ours: true,
  open: () => new WorkQueue({ value: codecs.int32 }),
};

/** A queue in which so many items are delayed for longer than any run takes. */
export const withDelayed = (name: string, count: number): Contender<object, WorkQueue<number>> => ({
  name,
  ours: true,
  open() {
    const queue = new WorkQueue({ value: codecs.int32 });
    // The times are scattered, as those of retries are.
    for (let item = 0; item < count; item++) queue.add(item, { delay: 1e8 + ((item * 7919) % count) });
    return queue;
  },
});

/** Workers that wait in `take` for items that are added with this delay. */
export const idleWorkers = (
  name: string,
  delay: number,
): Contender<object, IdleSubject, WorkQueue<number>['handle']> => ({
  name,
  ours: true,
  create: () => new WorkQueue({ value: codecs.int32 }).handle,
  open(handle) {
    const queue = WorkQueue.attach(handle);
    const options = delay > 0 ? { delay } : undefined;
    return {
      put: (item) => queue.add(item, options),
      take() {
        const lease = queue.take();
        lease.done();
        return lease.item;
      },
    };
  },
});

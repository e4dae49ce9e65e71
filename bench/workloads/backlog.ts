import type { WorkQueue } from 'latchless';
import type { Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';

export interface BacklogParams {
  items: number;
}

/** Adds all the items, and then takes and finishes them all. Its memory is the most that the queue ever had. */
export const backlog: Workload<BacklogParams, WorkQueue<number>> = {
  name: 'backlog',
  prepare: (queue, { items }) => ({
    step() {
      for (let item = 0; item < items; item++) queue.add(item);
      let sum = 0;
      for (let lease = queue.poll(); lease !== undefined; lease = queue.poll()) {
        sum += lease.item;
        lease.done();
      }
      expectEqual('the sum of the items', sum, (items * (items - 1)) / 2);
      return items;
    },
    check: () => expectEqual('the pending items', queue.pending, 0),
    figures: () => ({ bytesPerEntry: queue.stats().committedBytes / items }),
  }),
};

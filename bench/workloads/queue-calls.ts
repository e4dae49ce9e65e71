import type { WorkQueue } from 'latchless';
import type { Workload } from '../harness/types.ts';
import { expectEqual } from '../harness/verify.ts';

const ITEMS = 100;

/** Adds some items, reads both counts, and takes and finishes items until there is none. It counts items. */
export const queueCalls: Workload<object, WorkQueue<number>> = {
  name: 'queue-calls',
  prepare(queue) {
    const delayed = queue.pending;
    return {
      step() {
        for (let item = 0; item < ITEMS; item++) queue.add(item);
        expectEqual('the waiting items', queue.size, ITEMS);
        expectEqual('the pending items', queue.pending, delayed + ITEMS);
        for (let lease = queue.poll(); lease !== undefined; lease = queue.poll()) lease.done();
        return ITEMS;
      },
    };
  },
};

import { BoundedBuffer, SpscBuffer } from 'latchless';
import type { BatchSubject, QueueContender } from '../../workloads/queue.ts';
import { codecFor } from '../codecs.ts';

/** Single items go through `put` and `take`, which sleep when they must, as `ArrayBlockingQueue`'s do. */
export const boundedBuffer: QueueContender<BoundedBuffer<unknown>['handle']> = {
  name: 'BoundedBuffer',
  ours: true,
  create: ({ capacity, value }) => new BoundedBuffer({ capacity, value: codecFor(value) }).handle,
  open(handle) {
    const buffer = BoundedBuffer.attach(handle);
    return {
      put: (item) => buffer.put(item),
      take: () => buffer.take(),
      ...inBatches(buffer as BoundedBuffer<number>),
    };
  },
};

/** Spins on `offer` and `poll`, as the ringbuf.js contender must. */
export const spscBuffer: QueueContender<SpscBuffer<unknown>['handle']> = {
  name: 'SpscBuffer',
  ours: true,
  create: ({ capacity, value }) => new SpscBuffer({ capacity, value: codecFor(value) }).handle,
  open(handle) {
    const buffer = SpscBuffer.attach(handle);
    return {
      put(item) {
        while (!buffer.offer(item));
      },
      take() {
        for (;;) {
          const item = buffer.poll();
          if (item !== undefined) return item;
        }
      },
      ...inBatches(buffer as SpscBuffer<number>),
    };
  },
};

/** The same through `put` and `take`, to compare with `BoundedBuffer`. */
export const waitingSpscBuffer: QueueContender<SpscBuffer<unknown>['handle']> = {
  ...spscBuffer,
  name: 'SpscBuffer-waiting',
  open: (handle) => SpscBuffer.attach(handle),
};

function inBatches(buffer: BoundedBuffer<number> | SpscBuffer<number>): BatchSubject {
  return {
    putAll(items) {
      for (let rest = items; ; ) {
        const count = buffer.offerAll(rest);
        if (count === rest.length) return;
        if (count > 0) rest = rest.subarray(count);
      }
    },
    takeInto(items) {
      for (;;) {
        const count = buffer.drainInto(items);
        if (count > 0) return count;
      }
    },
  };
}

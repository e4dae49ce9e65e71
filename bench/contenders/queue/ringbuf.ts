import { RingBuffer } from 'ringbuf.js';
import type { QueueContender } from '../../workloads/queue.ts';

/** It moves only typed arrays and cannot wait, so a single item travels in a reused array of one, and both sides spin. */
export const ringbuf: QueueContender<SharedArrayBuffer> = {
  name: 'ringbuf.js',
  create: ({ capacity }) => RingBuffer.getStorageForCapacity(capacity, Int32Array),
  open(storage) {
    // Its declarations ask for an array where it wants the array's class.
    const ring = new RingBuffer(storage, Int32Array as never);
    const one = new Int32Array(1);
    return {
      put(item) {
        one[0] = item as number;
        while (ring.push(one, 1) === 0);
      },
      take() {
        while (ring.pop(one, 1) === 0);
        return one[0];
      },
      putAll(items) {
        for (let sent = 0; sent < items.length; ) sent += ring.push(items, items.length - sent, sent);
      },
      takeInto(items) {
        for (;;) {
          const count = ring.pop(items, items.length);
          if (count > 0) return count;
        }
      },
    };
  },
};

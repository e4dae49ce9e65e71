import { BoundedBuffer } from 'latchless';
import type { Contender } from '../harness/types.ts';
import type { IdleSubject } from '../workloads/idle.ts';

const waitingIn = (method: 'take' | 'takeAsync'): Contender<object, IdleSubject, BoundedBuffer<number>['handle']> => ({
  name: method,
  ours: true,
  create: () => new BoundedBuffer<number>({ capacity: 1024 }).handle,
  open(handle) {
    const buffer = BoundedBuffer.attach(handle);
    return { put: (item) => buffer.put(item), take: () => buffer[method]() };
  },
});

export const blockingTake = waitingIn('take');
export const asyncTake = waitingIn('takeAsync');

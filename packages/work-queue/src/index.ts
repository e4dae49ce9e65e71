export type { DelayOptions } from './arguments.ts';
export type { Lease } from './lease.ts';
export type { WorkQueueOptions } from './open.ts';
export {
  type AddOnceOptions,
  type FailedItem,
  type JoinOptions,
  WorkQueue,
  type WorkQueueHandle,
} from './work-queue.ts';

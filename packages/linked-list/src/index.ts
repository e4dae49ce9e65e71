export { LazyList, type LazyListHandle } from './lazy-list.ts';
export { LockFreeList, type LockFreeListHandle } from './lock-free-list.ts';
export { OptimisticList, type OptimisticListHandle } from './optimistic-list.ts';
export type { Sortable, SortedList, SortedListOptions } from './sorted-list.ts';

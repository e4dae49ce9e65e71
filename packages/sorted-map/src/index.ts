export {
  ConcurrentSortedMap,
  type ConcurrentSortedMapHandle,
  type ConcurrentSortedMapOptions,
} from './concurrent-sorted-map.ts';
export { ConcurrentSortedSet, type ConcurrentSortedSetHandle } from './concurrent-sorted-set.ts';
export type { ConcurrentSortedSetOptions } from './open.ts';
export type { KeyBound, KeyPrefix, RangeOptions } from './span.ts';
export type { SortedMapTransaction, SortedSetTransaction } from './transaction-views.ts';

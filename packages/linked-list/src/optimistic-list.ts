import type { Codec, Handle } from '@latchless/core';
import { Optimistic } from './optimistic.ts';
import { opened, type Sortable, SortedList, type SortedListOptions } from './sorted-list.ts';

/** The handle of an {@link OptimisticList}. */
export type OptimisticListHandle<V> = Handle<'OptimisticList', V>;

/**
 * A sorted set that walks without locks, locks two nodes, and validates by walking again. `add`, `delete` and `has` all
 * lock, so a worker that is terminated in one of them can block the others for ever.
 */
export class OptimisticList<V = Sortable> extends SortedList<V, 'OptimisticList'> {
  /** Makes an empty list in new shared memory. */
  constructor(options?: SortedListOptions<V>) {
    super('OptimisticList', Optimistic, options);
  }

  /** Makes a list that holds `values`. */
  static from<V>(values: Iterable<V>, options?: SortedListOptions<V>): OptimisticList<V> {
    return new OptimisticList(options).fill(values);
  }

  /** The list behind a handle. Cheap enough to call in every task. */
  static attach<V>(handle: OptimisticListHandle<V>, options?: { value?: Codec<V> }): OptimisticList<V> {
    return new OptimisticList<V>(opened('OptimisticList', handle, options));
  }
}

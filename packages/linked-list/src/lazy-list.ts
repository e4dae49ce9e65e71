import type { Codec, Handle } from '@latchless/core';
import { Lazy } from './lazy.ts';
import { opened, type Sortable, SortedList, type SortedListOptions } from './sorted-list.ts';

/** The handle of a {@link LazyList}. */
export type LazyListHandle<V> = Handle<'LazyList', V>;

/**
 * A sorted set that marks a node before unlinking it, so that validation is local and `has` takes no lock. A worker
 * that is terminated in `add` or `delete` can block other writers for ever.
 */
export class LazyList<V = Sortable> extends SortedList<V, 'LazyList'> {
  /** Makes an empty list in new shared memory. */
  constructor(options?: SortedListOptions<V>) {
    super('LazyList', Lazy, options);
  }

  /** Makes a list that holds `values`. */
  static from<V>(values: Iterable<V>, options?: SortedListOptions<V>): LazyList<V> {
    return new LazyList(options).fill(values);
  }

  /** The list behind a handle. Cheap enough to call in every task. */
  static attach<V>(handle: LazyListHandle<V>, options?: { value?: Codec<V> }): LazyList<V> {
    return new LazyList<V>(opened('LazyList', handle, options));
  }
}

import type { Codec, Handle } from '@latchless/core';
import { LockFree } from './lock-free.ts';
import { opened, type Sortable, SortedList, type SortedListOptions } from './sorted-list.ts';

/** The handle of a {@link LockFreeList}. */
export type LockFreeListHandle<V> = Handle<'LockFreeList', V>;

/**
 * A sorted set without locks (Harris and Michael). Every operation is lock-free, so a worker may be terminated at any
 * moment.
 */
export class LockFreeList<V = Sortable> extends SortedList<V, 'LockFreeList'> {
  /** Makes an empty list in new shared memory. */
  constructor(options?: SortedListOptions<V>) {
    super('LockFreeList', LockFree, options);
  }

  /** Makes a list that holds `values`. */
  static from<V>(values: Iterable<V>, options?: SortedListOptions<V>): LockFreeList<V> {
    return new LockFreeList(options).fill(values);
  }

  /** The list behind a handle. Cheap enough to call in every task. */
  static attach<V>(handle: LockFreeListHandle<V>, options?: { value?: Codec<V> }): LockFreeList<V> {
    return new LockFreeList<V>(opened('LockFreeList', handle, options));
  }
}

import {
  AtomicBoolean,
  AtomicDouble,
  AtomicInteger,
  AtomicIntegerArray,
  AtomicLong,
  AtomicLongArray,
  AtomicMarkableReference,
  AtomicReference,
  AtomicReferenceArray,
  AtomicStampedReference,
  AtomicStruct,
  DoubleAccumulator,
  DoubleAdder,
  LongAccumulator,
  LongAdder,
} from '@latchless/atomics';
import { CyclicBarrier } from '@latchless/barrier';
import { BoundedBuffer, SpscBuffer } from '@latchless/bounded-buffer';
import { Broadcast } from '@latchless/broadcast';
import { ConcurrentCache } from '@latchless/cache';
import { CopyOnWriteArrayList, CopyOnWriteArraySet, CopyOnWriteMap } from '@latchless/copy-on-write';
import { Executor } from '@latchless/executor';
import { ConcurrentHashMap, ConcurrentHashSet } from '@latchless/hash-map';
import { KeyedMutex } from '@latchless/keyed-mutex';
import { LazyList, LockFreeList, OptimisticList } from '@latchless/linked-list';
import { Condition, CountDownLatch, Mutex, ReadWriteLock, ReentrantLock, Semaphore } from '@latchless/locks';
import { ConcurrentSortedMap, ConcurrentSortedSet } from '@latchless/sorted-map';
import { TreiberStack } from '@latchless/stack';
import { WorkQueue } from '@latchless/work-queue';

export interface Attachable {
  attach(handle: never, given?: never): object;
}

/** Each structure's class, by the name in its handles. Only `attach` may use this, or every bundle would hold all. */
export const CLASSES: Readonly<Record<string, Attachable>> = {
  AtomicBoolean,
  AtomicDouble,
  AtomicInteger,
  AtomicIntegerArray,
  AtomicLong,
  AtomicLongArray,
  AtomicMarkableReference,
  AtomicReference,
  AtomicReferenceArray,
  AtomicStampedReference,
  AtomicStruct,
  BoundedBuffer,
  Broadcast,
  ConcurrentCache,
  ConcurrentHashMap,
  ConcurrentHashSet,
  ConcurrentSortedMap,
  ConcurrentSortedSet,
  Condition,
  CopyOnWriteArrayList,
  CopyOnWriteArraySet,
  CopyOnWriteMap,
  CountDownLatch,
  CyclicBarrier,
  DoubleAccumulator,
  DoubleAdder,
  Executor,
  KeyedMutex,
  LazyList,
  LockFreeList,
  LongAccumulator,
  LongAdder,
  Mutex,
  OptimisticList,
  ReadWriteLock,
  ReentrantLock,
  Semaphore,
  SpscBuffer,
  TreiberStack,
  WorkQueue,
};

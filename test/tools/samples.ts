import * as l from 'latchless';

export const exported = { ...l };

const from = (Class) => (options) => Class.from([1, 2], options);
const filled = (make, method) => (options) => {
  const thing = make(options);
  for (const item of [1, 2]) thing[method](item);
  return thing;
};
const entries = (Class) => (options) => Class.from([['a', 1]], options);
const state = { locked: false, ownerDied: false };

/**
 * For each exported structure: how to make one, what JSON and an inspector show of it, and the option, if any, that takes
 * a custom codec of numbers.
 */
export const samples = {
  AtomicBoolean: { make: () => new l.AtomicBoolean(true), json: true },
  AtomicInteger: { make: () => new l.AtomicInteger(3), json: 3 },
  AtomicLong: { make: () => new l.AtomicLong(2n ** 62n), json: '4611686018427387904' },
  AtomicDouble: { make: () => new l.AtomicDouble(0.5), json: 0.5 },
  AtomicIntegerArray: { make: () => new l.AtomicIntegerArray(2), json: [0, 0] },
  AtomicLongArray: { make: () => new l.AtomicLongArray(2), json: ['0', '0'] },
  AtomicReference: { make: (options) => new l.AtomicReference(1, options), json: 1, role: 'value' },
  AtomicReferenceArray: { make: (options) => new l.AtomicReferenceArray(1, options), json: [null], role: 'value' },
  AtomicStampedReference: {
    make: (options) => new l.AtomicStampedReference(1, 2, options),
    json: { reference: 1, stamp: 2 },
    role: 'value',
  },
  AtomicMarkableReference: {
    make: (options) => new l.AtomicMarkableReference(1, true, options),
    json: { reference: 1, marked: true },
    role: 'value',
  },
  AtomicStruct: {
    make: ({ a = l.codecs.int32 } = {}) => new l.AtomicStruct({ a, b: l.codecs.bigint64 }, { a: 1, b: 2n }),
    json: { a: 1, b: '2' },
    role: 'a',
  },
  LongAdder: { make: () => new l.LongAdder(), json: '0' },
  DoubleAdder: { make: () => new l.DoubleAdder(), json: 0 },
  LongAccumulator: { make: () => new l.LongAccumulator('max', 7n), json: '7' },
  DoubleAccumulator: { make: () => new l.DoubleAccumulator('min', 7), json: 7 },
  BoundedBuffer: {
    make: filled((options) => new l.BoundedBuffer({ capacity: 4, ...options }), 'put'),
    json: [1, 2],
    role: 'value',
  },
  SpscBuffer: {
    make: filled((options) => new l.SpscBuffer({ capacity: 4, value: l.codecs.int32, ...options }), 'put'),
    json: [1, 2],
    role: 'value',
  },
  Broadcast: {
    make: filled((options) => new l.Broadcast({ capacity: 4, ...options }), 'publish'),
    json: [1, 2],
    role: 'value',
  },
  TreiberStack: { make: filled((options) => new l.TreiberStack(options), 'push'), json: [2, 1], role: 'value' },
  ConcurrentHashMap: { make: entries(l.ConcurrentHashMap), json: [['a', 1]], role: 'value' },
  ConcurrentCache: {
    make: (options) => new l.ConcurrentCache({ maxEntries: 10, ...options }).set('a', 1),
    json: [['a', 1]],
    role: 'value',
  },
  ConcurrentHashSet: { make: (options) => l.ConcurrentHashSet.from([1], options), json: [1], role: 'key' },
  ConcurrentSortedMap: { make: entries(l.ConcurrentSortedMap), json: [['a', 1]], role: 'value' },
  ConcurrentSortedSet: { make: from(l.ConcurrentSortedSet), json: [1, 2] },
  CopyOnWriteMap: { make: entries(l.CopyOnWriteMap), json: [['a', 1]], role: 'value' },
  CopyOnWriteArrayList: { make: from(l.CopyOnWriteArrayList), json: [1, 2], role: 'value' },
  CopyOnWriteArraySet: { make: from(l.CopyOnWriteArraySet), json: [1, 2], role: 'value' },
  OptimisticList: { make: filled(() => new l.OptimisticList(), 'add'), json: [1, 2] },
  LazyList: { make: filled(() => new l.LazyList(), 'add'), json: [1, 2] },
  LockFreeList: { make: filled(() => new l.LockFreeList(), 'add'), json: [1, 2] },
  Mutex: { make: () => new l.Mutex(), json: state },
  KeyedMutex: { make: () => new l.KeyedMutex(), json: { locked: [], ownerDied: [] } },
  ReentrantLock: { make: () => new l.ReentrantLock(), json: { ...state, holdCount: 0 } },
  ReadWriteLock: {
    make: () => new l.ReadWriteLock(),
    json: { readLocked: false, writeLocked: false, ownerDied: false },
  },
  Condition: { make: () => new l.Mutex().newCondition(), json: { signals: 0 } },
  CyclicBarrier: { make: () => new l.CyclicBarrier(2), json: { parties: 2, waiting: 0, broken: false } },
  WorkQueue: { make: filled((options) => new l.WorkQueue(options), 'add'), json: [1, 2], role: 'value' },
  Executor: { make: () => new l.Executor(), json: { pending: 0, closed: false } },
  Semaphore: { make: () => new l.Semaphore(2), json: 2 },
  CountDownLatch: { make: () => new l.CountDownLatch(2), json: 2 },
};

/** What has no handle of its own: how to get it from a structure of the class `of`. */
export const parts = {
  readLock: { of: 'ReadWriteLock', take: (lock) => lock.readLock },
  writeLock: { of: 'ReadWriteLock', take: (lock) => lock.writeLock },
  guard: { of: 'ReadWriteLock', take: (lock) => lock.readLock.tryLock() },
  view: { of: 'ConcurrentHashMap', take: (map) => map.asReadonly() },
};

/** For each structure and part: one, the same through another attachment, and another that holds the same. */
export function trios() {
  const trio = (name) => {
    const one = samples[name].make();
    return [one, exported[name].attach(one.handle), samples[name].make()];
  };
  return [
    ...Object.keys(samples).map((name) => [name, ...trio(name)]),
    ...Object.entries(parts).map(([name, { of, take }]) => [name, ...trio(of).map(take)]),
  ];
}

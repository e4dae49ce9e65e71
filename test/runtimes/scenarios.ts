/*
 * Cross-thread scenarios that use nothing but the package, so that every runtime can run the same ones.
 * `lead` runs on the main thread and never blocks. `work` runs in each of two workers.
 */
import * as latchless from 'latchless';

const { codecs, errorCode } = latchless;
const WORKERS = 2;
const ROUNDS = 500;
const TOTAL = WORKERS * ROUNDS;
const range = (length: number) => Array.from({ length }, (_, i) => i);
const byValue = (a, b) => a - b;

function same(actual, expected) {
  const text = (value) => JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${item}n` : item));
  if (text(actual) !== text(expected)) throw new Error(`Got ${text(actual)}, expected ${text(expected)}`);
}

/** Each worker calls `step` with numbers of its own, and then `read` must give `expected`. */
const simple = (create, step, read, expected) => ({
  async lead(run) {
    const structure = create();
    await run(structure);
    same(read(structure), expected);
  },
  work(id, structure) {
    for (let i = 0; i < ROUNDS; i++) step(structure, id * ROUNDS + i);
  },
});

const counter = (create, expected) =>
  simple(
    create,
    (x) => x.incrementAndGet(),
    (x) => x.get(),
    expected,
  );
const members = (create, add = 'add') =>
  simple(
    create,
    (x, n) => x[add](n),
    (x) => [...x].sort(byValue),
    range(TOTAL),
  );

/** A count that only the lock keeps right. */
const locking = (create, pick) => ({
  async lead(run) {
    const count = new latchless.AtomicInteger(0);
    await run(create(), count);
    same(count.get(), TOTAL);
  },
  work(_, lock, count) {
    for (let i = 0; i < ROUNDS; i++) pick(lock).withLock(() => count.set(count.get() + 1));
  },
});

/** One worker produces with blocking calls, and the main thread consumes with async ones. */
const queue = (Buffer) => ({
  async lead(run) {
    const buffer = new Buffer({ capacity: 7, value: codecs.string });
    const done = run(buffer);
    const items = [];
    for await (const item of buffer.consumeAsync()) items.push(item);
    await done;
    same(
      items,
      range(ROUNDS).map((i) => `\ud800 ${i}`),
    );
  },
  work(id, buffer) {
    if (id !== 0) return;
    for (let i = 0; i < ROUNDS; i++) buffer.put(`\ud800 ${i}`);
    buffer.close();
  },
});

const rich = (n) => ({ n, when: new Date(n), bytes: Uint8Array.of(n), tags: new Set([`é${n}`]), big: BigInt(n) });

/** Values on each side of the sizes at which copying changes its method, which also differs by runtime. */
const payloads = () => [
  ...[5, 40, 200, 40_000].flatMap((units) => [
    'ab'.repeat(units).slice(0, units),
    '\x80\xff'.repeat(units).slice(0, units),
    `\ufeff${'語'.repeat(units - 1)}`,
    `\ufeff\ud800${'語'.repeat(units - 2)}`,
  ]),
  Uint8Array.from({ length: 70_001 }, (_, i) => i % 251),
];

export const scenarios = {
  'long strings, bytes and records': {
    async lead(run) {
      const map = new latchless.ConcurrentHashMap();
      await run(map);
      for (const [i, value] of payloads().entries()) same(map.get(i), value);
      for (let i = 0; i < 300; i++) {
        const { d, v, s } = map.get('record');
        same([d.getTime(), Object.is(v[0], -0), s], [1, true, '…']);
      }
    },
    work(_, map) {
      map.setAll(payloads().entries()).set('record', { d: new Date(1), v: Float64Array.of(-0), s: '…' });
    },
  },
  ConcurrentCache: {
    async lead(run) {
      const [cache, loads] = [new latchless.ConcurrentCache({ maxEntries: 1000 }), new latchless.AtomicInteger(0)];
      cache.set('fresh', 1, { ttl: 600_000 });
      await run(cache, loads);
      same([loads.get(), await cache.getOrLoadAsync(7, () => 0)], [100, 49]);
      await new latchless.Semaphore(0).acquireAsync({ timeout: 30 }).catch(errorCode);
      same(cache.has('brief'), false);
    },
    work(_, cache, loads) {
      same(cache.get('fresh'), 1);
      for (let n = 0; n < 100; n++) cache.getOrLoad(n, () => loads.incrementAndGet() && n * n);
      cache.set('brief', 1, { ttl: 1 });
    },
  },
  WorkQueue: {
    async lead(run) {
      const [queue, sum] = [new latchless.WorkQueue({ retryDelay: 1 }), new latchless.AtomicInteger(0)];
      queue.addAll(range(50));
      for (const n of range(100)) queue.addOnce(50 + (n % 50), { delay: n % 3 });
      const done = run(queue, sum);
      await queue.joinAsync();
      queue.close();
      await done;
      same([sum.get(), queue.drainFailed()], [4950, []]);
    },
    work(_, queue, sum) {
      queue.work((n, { attempt }) => {
        if (n % 10 === 0 && attempt === 1) throw new Error('Once more');
        sum.addAndGet(n);
      });
    },
  },
  Executor: {
    async lead(run) {
      const executor = new latchless.Executor();
      const done = run(executor);
      same(
        await executor.map('square', range(TOTAL)),
        range(TOTAL).map((n) => n * n),
      );
      same(await Promise.all([executor.run('fib', 22), executor.run('nested', 3)]), [17_711, 9]);
      same(await executor.run('fail', 'E_TEST').catch(({ name, code }) => [name, code]), ['RangeError', 'E_TEST']);
      executor.close();
      await done;
    },
    work(_, executor) {
      const fib = (n, context) => {
        if (n < 2) return n;
        const left = context.fork(fib, n - 1);
        return fib(n - 2, context) + left.join();
      };
      const fail = (code) => Promise.reject(Object.assign(new RangeError('No'), { code }));
      return executor.serve({ square: (n) => n * n, fib, fail, nested: (n) => executor.run('square', n) });
    },
  },
  CyclicBarrier: {
    async lead(run) {
      const [barrier, leaders] = [new latchless.CyclicBarrier(WORKERS + 1), new latchless.AtomicInteger(0)];
      const done = run(barrier, leaders);
      for (let round = 0; round < 10; round++) if (await barrier.waitAsync()) leaders.incrementAndGet();
      await done;
      same(leaders.get(), 10);
    },
    work(_, barrier, leaders) {
      for (let round = 0; round < 10; round++) if (barrier.wait()) leaders.incrementAndGet();
    },
  },
  ConcurrentSortedMap: simple(
    () => new latchless.ConcurrentSortedMap({ key: codecs.int32 }),
    (map, n) => (n % 2 === 0 ? map.set(n, `${n}`) : map.transaction((tx) => tx.has(n) || tx.set(n, `${n}`))),
    (map) => [[...map.keys()], map.floor(TOTAL)],
    [range(TOTAL), [TOTAL - 1, `${TOTAL - 1}`]],
  ),
  ConcurrentSortedSet: members(() => new latchless.ConcurrentSortedSet({ key: codecs.int32 })),
  ConcurrentHashMap: simple(
    () => new latchless.ConcurrentHashMap(),
    (map, n) => map.set(n, rich(n)).increment('writes'),
    (map) => [map.size, map.get('writes'), map.get(7), [...map.get(7).tags], map.compareAndDelete(9, rich(9))],
    [TOTAL + 1, TOTAL, rich(7), ['é7'], true],
  ),
  ConcurrentHashSet: members(() => new latchless.ConcurrentHashSet({ key: codecs.int32 })),
  CopyOnWriteArrayList: members(() => new latchless.CopyOnWriteArrayList(), 'push'),
  CopyOnWriteArraySet: members(() => new latchless.CopyOnWriteArraySet()),
  CopyOnWriteMap: simple(
    () => new latchless.CopyOnWriteMap(),
    (map, n) => map.set(n, n),
    (map) => map.size,
    TOTAL,
  ),
  OptimisticList: members(() => new latchless.OptimisticList({ value: codecs.int32 })),
  LazyList: members(() => new latchless.LazyList({ value: codecs.int32 })),
  LockFreeList: members(() => new latchless.LockFreeList({ value: codecs.int32 })),
  TreiberStack: simple(
    () => new latchless.TreiberStack(),
    (x, n) => x.push(n),
    (x) => x.drain().sort(byValue),
    range(TOTAL),
  ),
  BoundedBuffer: queue(latchless.BoundedBuffer),
  SpscBuffer: queue(latchless.SpscBuffer),
  Broadcast: {
    async lead(run) {
      const broadcast = new latchless.Broadcast({ capacity: TOTAL });
      const sources = [new latchless.BoundedBuffer({ capacity: 1 }), broadcast.subscribe()];
      const done = run(broadcast);
      const messages = [];
      while (messages.length < TOTAL) messages.push((await latchless.takeAnyAsync(sources)).item);
      await done;
      same(broadcast.toJSON(), messages);
      same(messages.sort(byValue), range(TOTAL));
    },
    work(id, broadcast) {
      for (let i = 0; i < ROUNDS; i++) broadcast.publish(id * ROUNDS + i);
    },
  },
  AtomicBoolean: simple(
    () => new latchless.AtomicBoolean(true),
    (x) => x.updateAndGet((b) => !b),
    (x) => x.get(),
    true,
  ),
  AtomicInteger: counter(() => new latchless.AtomicInteger(0), TOTAL),
  AtomicLong: counter(() => new latchless.AtomicLong(0n), BigInt(TOTAL)),
  AtomicDouble: counter(() => new latchless.AtomicDouble(0.5), TOTAL + 0.5),
  AtomicReference: simple(
    () => new latchless.AtomicReference([0]),
    (x) => x.updateAndGet(([n]) => [n + 1]),
    (x) => x.get(),
    [TOTAL],
  ),
  AtomicIntegerArray: simple(
    () => new latchless.AtomicIntegerArray(2),
    (x) => x.incrementAndGet(1),
    (x) => [...x],
    [0, TOTAL],
  ),
  AtomicLongArray: simple(
    () => new latchless.AtomicLongArray(1),
    (x) => x.incrementAndGet(0),
    (x) => [...x],
    [BigInt(TOTAL)],
  ),
  AtomicReferenceArray: simple(
    () => new latchless.AtomicReferenceArray(TOTAL),
    (x, n) => x.set(n, `${n}`),
    (x) => [...x].map(Number),
    range(TOTAL),
  ),
  AtomicStampedReference: simple(
    () => new latchless.AtomicStampedReference('a', 0),
    (x) => {
      for (let stamp = x.getStamp(); !x.compareAndSet('a', 'a', stamp, stamp + 1); ) stamp = x.getStamp();
    },
    (x) => x.getStamp(),
    TOTAL,
  ),
  AtomicMarkableReference: simple(
    () => new latchless.AtomicMarkableReference('a', false),
    (x) => x.attemptMark('a', true),
    (x) => x.isMarked(),
    true,
  ),
  AtomicStruct: simple(
    () => new latchless.AtomicStruct({ n: codecs.int32 }, { n: 0 }),
    (x) => x.field('n').incrementAndGet(),
    (x) => x.field('n').get(),
    TOTAL,
  ),
  LongAdder: simple(
    () => new latchless.LongAdder(),
    (x) => x.increment(),
    (x) => x.sum(),
    BigInt(TOTAL),
  ),
  DoubleAdder: simple(
    () => new latchless.DoubleAdder(),
    (x) => x.add(0.5),
    (x) => x.sum(),
    TOTAL / 2,
  ),
  LongAccumulator: simple(
    () => new latchless.LongAccumulator('max', 0n),
    (x, n) => x.accumulate(BigInt(n)),
    (x) => x.get(),
    BigInt(TOTAL - 1),
  ),
  DoubleAccumulator: simple(
    () => new latchless.DoubleAccumulator('min', 0),
    (x, n) => x.accumulate(-n),
    (x) => x.get(),
    1 - TOTAL,
  ),
  Mutex: locking(
    () => new latchless.Mutex(),
    (lock) => lock,
  ),
  KeyedMutex: locking(
    () => new latchless.KeyedMutex(),
    (locks) => ({ withLock: (fn) => locks.withLock('count', fn) }),
  ),
  ReentrantLock: locking(
    () => new latchless.ReentrantLock(),
    (lock) => lock,
  ),
  ReadWriteLock: locking(
    () => new latchless.ReadWriteLock(),
    (lock) => lock.writeLock,
  ),
  Condition: {
    async lead(run) {
      const mutex = new latchless.Mutex();
      const [changed, count] = [mutex.newCondition(), new latchless.AtomicInteger(0)];
      const guard = await mutex.lockAsync();
      const done = run(mutex, changed, count);
      while (count.get() < WORKERS) await changed.waitAsync(guard);
      guard.unlock();
      await done;
    },
    work(_, mutex, changed, count) {
      mutex.withLock(() => {
        count.incrementAndGet();
        changed.signalAll();
      });
    },
  },
  'Semaphore and CountDownLatch': {
    async lead(run) {
      const [permits, latch] = [new latchless.Semaphore(0), new latchless.CountDownLatch(WORKERS)];
      const done = run(permits, latch);
      same(await latch.waitAsync({ timeout: 20 }).catch(errorCode), 'ERR_TIMEOUT');
      for (let i = 0; i < WORKERS; i++) permits.release();
      await latch.waitAsync();
      await done;
    },
    work(_, permits, latch) {
      permits.acquire();
      latch.countDown();
    },
  },
};

/** A worker's answer to a message of `runScenarios`: null, or what went wrong. */
export async function serve({ name, id, handles }) {
  try {
    const oneByOne = () => handles.map((handle) => Reflect.get(latchless, handle.latchless).attach(handle));
    await scenarios[name].work(id, ...(id === 0 ? oneByOne() : latchless.attach(handles)));
    return null;
  } catch (error) {
    return String(error.stack ?? error);
  }
}

/** Runs every scenario, and gives "ok" or the failure for each. `ask` sends a message to a worker and gives its answer. */
export async function runScenarios(ask: (worker: number, message: object) => Promise<string | null>) {
  const results = {};
  for (const [name, { lead }] of Object.entries(scenarios)) {
    // A lead may be waiting for the very worker that has failed.
    results[name] = await new Promise((report) => {
      const run = (...structures) => {
        const handles = latchless.share(structures);
        const answers = range(WORKERS).map((id) => ask(id, { name, id, handles }));
        return Promise.all(answers.map((answer) => answer.then((failure) => failure && report(failure))));
      };
      lead(run).then(
        () => report('ok'),
        (error) => report(String(error)),
      );
    });
  }
  return results;
}

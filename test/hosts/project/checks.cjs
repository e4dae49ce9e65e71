// A user's tests, for whichever runner calls this. `timers` is its `jest` or `vi`.
const { once } = require('node:events');
const { Worker } = require('node:worker_threads');

module.exports = (latchless, { recoverOnExit }, { describe, test, expect, beforeEach, afterEach, timers }) => {
  const { BoundedBuffer, ConcurrentCache, ConcurrentHashMap, CountDownLatch, Mutex, Semaphore, TimeoutError } =
    latchless;
  const { AtomicInteger, CyclicBarrier, WorkQueue, share } = latchless;

  /** Runs `body` in a worker, where `state` has been attached. */
  function inWorker(state, body) {
    const code = `const state = require('latchless').attach(require('worker_threads').workerData); ${body}`;
    return new Worker(code, { eval: true, workerData: share(state) });
  }

  describe.each(['real', 'fake'])('with %s timers', (kind) => {
    beforeEach(() => void (kind === 'fake' ? timers.useFakeTimers() : timers.useRealTimers()));
    afterEach(() => void timers.useRealTimers());

    test('values come back equal, and structures compare by identity', () => {
      const value = { at: new Date(5), tags: new Set(['a']), bytes: Buffer.from('ab'), list: [1, { deep: null }] };
      const map = new ConcurrentHashMap().set('key', value);
      expect(map.get('key')).toEqual(value);
      expect(ConcurrentHashMap.attach(map.handle)).toEqual(map);
      expect(new AtomicInteger(1)).not.toEqual(new AtomicInteger(2));
    });

    test('every wait times out', async () => {
      const [buffer, mutex, options] = [new BoundedBuffer({ capacity: 1 }), new Mutex(), { timeout: 20 }];
      const guard = mutex.lock();
      for (const [target, name, ...args] of [
        [buffer, 'take'],
        [new Semaphore(0), 'acquire'],
        [new CountDownLatch(1), 'wait'],
        [mutex.newCondition(), 'wait', guard],
        [new WorkQueue(), 'take'],
        [new CyclicBarrier(2), 'wait'],
      ]) {
        expect(() => target[name](...args, options)).toThrow(TimeoutError);
        await expect(target[`${name}Async`](...args, options)).rejects.toThrow(TimeoutError);
      }
      await expect(mutex.lockAsync(options)).rejects.toThrow(TimeoutError);
      buffer.offer(42);
      expect(await buffer.takeAsync()).toBe(42);
    });

    test('consumers that never run dry let the event loop turn, and finish', async () => {
      const [buffer, queue] = [new BoundedBuffer({ capacity: 64 }), new WorkQueue()];
      const items = Array.from({ length: 64 }, (_, i) => i);
      const busy = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.5);
      buffer.offerAll(items);
      buffer.close();
      queue.addAll(items);
      queue.close();
      const seen = [];
      for await (const item of buffer.consumeAsync()) seen.push(busy() && item);
      await queue.workAsync((item) => seen.push(busy() && item));
      expect(seen).toEqual([...items, ...items]);
    });

    test('the lock of a terminated worker is recovered', async () => {
      const state = { mutex: new Mutex(), held: new CountDownLatch(1) };
      const stop = recoverOnExit(state);
      const worker = inWorker(state, 'state.mutex.lock(); state.held.countDown(); for (;;);');
      await state.held.waitAsync();
      void worker.terminate();
      expect((await state.mutex.lockAsync()).ownerDied).toBe(true);
      stop();
    }, 60_000);

    test('so is that of one that exits', async () => {
      const mutex = new Mutex();
      const stop = recoverOnExit(mutex);
      await once(inWorker(mutex, 'state.lock(); process.exit();'), 'exit');
      stop();
      expect(mutex.tryLock().ownerDied).toBe(true);
    }, 60_000);
  });

  describe('fake time', () => {
    beforeEach(() => void timers.useFakeTimers());
    afterEach(() => void timers.useRealTimers());

    test('ends an async wait, at the very millisecond', async () => {
      let outcome = 'waiting';
      new Semaphore(0).acquireAsync({ timeout: 3_600_000 }).catch((error) => {
        outcome = error.name;
      });
      await timers.advanceTimersByTimeAsync(3_599_999);
      expect(outcome).toBe('waiting');
      await timers.advanceTimersByTimeAsync(1);
      expect([outcome, timers.getTimerCount()]).toEqual(['TimeoutError', 0]);
    });

    test('runs out, although a wait has no limit', async () => {
      const buffer = new BoundedBuffer({ capacity: 1 });
      const taking = buffer.takeAsync();
      timers.runAllTimers();
      buffer.offer('a');
      expect(await taking).toBe('a');
    });

    test('expires the entries of a cache', () => {
      const cache = new ConcurrentCache({ maxEntries: 8, ttl: 60_000 });
      cache.set('a', 1);
      timers.advanceTimersByTime(59_000);
      expect(cache.get('a')).toBe(1);
      timers.advanceTimersByTime(1001);
      expect(cache.get('a')).toBeUndefined();
    });
  });
};

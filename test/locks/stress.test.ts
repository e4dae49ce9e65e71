import {
  AtomicBoolean,
  AtomicInteger,
  CountDownLatch,
  Mutex,
  ReadWriteLock,
  ReentrantLock,
  Semaphore,
} from 'latchless';
import { describe, expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { soak } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const rounds = soak ? 200_000 : 4000;
const words = () => new Int32Array(new SharedArrayBuffer(8));
const runThree = (pool, name, task) => {
  const go = new CountDownLatch(3).handle;
  return Promise.all([0, 1, 2].map((turn) => pool.run({ go, rounds, turn, threads: 3, ...task }, { name })));
};

describe.each([
  ['with ids', false],
  ['without ids', true],
])('threads %s', (_, anonymous) => {
  test('exclude each other, and take turns by a condition', async () => {
    const pool = testPool(worker, 3, { workerData: { anonymous } });
    for (const lock of [new Mutex(), new ReentrantLock(), new ReadWriteLock()]) {
      const [data, turns] = [words(), words()];
      await runThree(pool, 'contend', { handle: lock.handle, data });
      const condition = (lock.writeLock ?? lock).newCondition().handle;
      await runThree(pool, 'takeTurns', { handle: lock.handle, condition, data: turns, rounds: rounds / 40 });
      expect([...data, turns[0] * 40]).toEqual([3 * rounds, 3 * rounds, 3 * rounds]);
    }
  });
});

test('a semaphore never gives out more than it has', async () => {
  const semaphore = new Semaphore(3);
  const task = { handle: semaphore.handle, inside: new AtomicInteger().handle };
  expect(Math.max(...(await runThree(testPool(worker, 3), 'contendForPermits', task)))).toBeLessThanOrEqual(3);
  expect(semaphore.availablePermits).toBe(3);
});

test('nobody starves behind threads that never leave the lock free', async () => {
  const pool = testPool(worker, 3);
  for (const [hogs, victim] of [
    ['readLock', 'writeLock'],
    ['writeLock', 'writeLock'],
    ['writeLock', 'readLock'],
  ]) {
    const [lock, stop, started] = [new ReadWriteLock(), new AtomicBoolean(), new CountDownLatch(3)];
    const hogging = runThree(pool, 'hog', {
      handle: lock.handle,
      side: hogs,
      stop: stop.handle,
      started: started.handle,
    });
    await started.waitAsync();
    const patience = { timeout: 60_000 };
    for (let i = 0; i < 3; i++) {
      expect(lock[victim].withLock(() => 'served', patience)).toBe('served');
      expect(await lock[victim].withLockAsync(() => 'served', patience)).toBe('served');
    }
    stop.set(true);
    await hogging;
  }
});

import { setTimeout as sleep } from 'node:timers/promises';
import { CountDownLatch, KeyedMutex, Mutex, ReadWriteLock, ReentrantLock, Semaphore } from 'latchless';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';

const worker = bundle(new URL('./wake-ups-worker.ts', import.meta.url));
const [THREADS, ROUNDS] = [8, 10];

// Wake-ups are counted and not timed. Waking everybody would make about THREADS of them for each turn.
test('a release or a signal wakes a thread or two, however many are blocked', async () => {
  const pool = testPool(worker, THREADS);
  const mutex = new Mutex();
  const [semaphore, condition] = [new Semaphore(1), mutex.newCondition()];
  for (const lock of [new Mutex(), new ReentrantLock(), new ReadWriteLock(), new KeyedMutex(), semaphore, condition]) {
    const go = new CountDownLatch(THREADS);
    const task = { handle: lock.handle, mutex: mutex.handle, go: go.handle, rounds: ROUNDS };
    let counts: number[] | undefined;
    const all = Promise.all(Array.from({ length: THREADS }, () => pool.run(task))).then((all) => (counts = all));
    while (lock === condition && counts === undefined)
      await Promise.race([all, sleep(2).then(() => condition.signal())]);
    const wakeUps = (await all).reduce((sum, count) => sum + count);
    expect(wakeUps / (THREADS * ROUNDS), lock.handle.latchless).toBeLessThan(3.5);
  }
});

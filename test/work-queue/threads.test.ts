import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { codecs, WorkQueue } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const words = (count) => new Int32Array(new SharedArrayBuffer(4 * count));

/** Aborts one worker after another, two at a time. Then it sets `job.stop`, and lets a last one finish the job. */
async function runThroughDeaths(queue, job, name, deaths) {
  const random = seededRandom(testSeed());
  async function killInTurn(pool) {
    for (let i = 0; i < deaths / 2; i++) {
      const [abort, started] = [new AbortController(), words(1)];
      const task = pool.run({ ...job, started, warmUp: 1 + random(30) }, { name, signal: abort.signal });
      await Promise.race([task, Atomics.waitAsync(started, 0, 0).value]);
      // The wake-up may have taken the worker's core, and it must not always die right there.
      await setTimeout(1 + random(3));
      const exited = once(pool.threads[0], 'exit');
      abort.abort();
      await Promise.all([expect(task).rejects.toThrow(/aborted/), exited]);
    }
  }
  const pools = [testPool(worker, 1), testPool(worker, 1)];
  await Promise.all(pools.map(killInTurn));
  Atomics.store(job.stop, 0, 1);
  const last = pools[0].run(job, { name });
  await queue.joinAsync();
  queue.close();
  await last;
}

test('with no deaths, a job that feeds itself runs each item exactly once', async () => {
  const queue = new WorkQueue({ value: codecs.int32 });
  const visits = words(2 ** (soak ? 22 : 16));
  const pool = testPool(worker, 3);
  queue.add(1);
  const workers = [0, 1, 2].map(() => pool.run({ handle: queue.handle, visits }, { name: 'tree' }));
  await queue.joinAsync();
  expect(visits.findLastIndex((count) => count !== 1)).toBe(0);
  queue.close();
  await Promise.all(workers);
});

test('a job that feeds itself finishes every item through terminations, and gets their memory back', async () => {
  const [deaths, chains] = [soak ? 10_000 : 100, 64];
  const queue = new WorkQueue({ value: codecs.string, maxAttempts: 12 });
  const before = queue.stats().usedBytes;
  onTestFinished(recoverOnExit(queue));
  const job = { handle: queue.handle, progress: words(chains), ended: words(chains), stop: words(1) };
  queue.addAll(Array.from({ length: chains }, (_, chain) => `${chain} 0`));

  await runThroughDeaths(queue, job, 'chains', deaths);

  expect([...job.ended]).toEqual(Array(chains).fill(1));
  expect(queue.drainFailed().filter(({ item }) => item !== 'doomed')).toEqual([]);
  expect([queue.size, queue.pending]).toEqual([0, 0]);
  // A rare termination inside a noted access loses up to 512 bytes (core's memory.ts). The smallest block has 16.
  expect(queue.stats().usedBytes - before).toBeLessThanOrEqual(512 + 4 * deaths);
});

test('a crawl on addOnce, with delays and back-off, loses no node through terminations and adds none twice', async () => {
  const queue = new WorkQueue({ value: codecs.int32, maxAttempts: Infinity, retryDelay: 1, maxRetryDelay: 4 });
  onTestFinished(recoverOnExit(queue));
  // More nodes than the workers can reach before they are stopped.
  const [visits, wanted, added] = [0, 1, 2].map(() => new Uint8Array(new SharedArrayBuffer(2 ** 22)));
  queue.addOnce(1);
  await runThroughDeaths(
    queue,
    { handle: queue.handle, visits, wanted, added, stop: words(1) },
    'graph',
    soak ? 400 : 16,
  );
  expect(wanted.findIndex((bits, node) => bits & 2 && visits[node] === 0)).toBe(-1);
  // A node that was wanted at the very end may not have been added, and then its key is not known either.
  expect(wanted.findIndex((isWanted, node) => isWanted && queue.forget(node) !== visits[node] > 0)).toBe(-1);
  expect([visits[15] > 0, added.some((count) => count > 1), queue.pending]).toEqual([true, false, 0]);
});

test.for([{}, { maxAttempts: 2 }, { retryDelay: 5 }])(
  'poison fails alone among eight loops, with %o',
  async (options) => {
    const queue = new WorkQueue(options);
    const visits = words(16);
    const pool = testPool(worker, 1);
    onTestFinished(recoverOnExit(queue));
    queue.addAll(visits.keys());
    queue.close();
    while (queue.pending > 0)
      await pool.run({ handle: queue.handle, visits }, { name: 'poisonedLoops' }).catch(() => {});
    expect(queue.drainFailed()).toEqual([{ item: 3, attempts: options.maxAttempts ?? 3, reason: 'The worker exited' }]);
    expect([...visits.keys()].filter((item) => visits[item] === 0)).toEqual([3]);
  },
);

test('an item that kills every worker fails, and the job finishes', async () => {
  const queue = new WorkQueue();
  const visits = words(6);
  const pool = testPool(worker, 1);
  onTestFinished(recoverOnExit(queue));
  queue.addAll(visits.keys());
  queue.close();
  while (queue.pending > 0) await pool.run({ handle: queue.handle, visits }, { name: 'poisoned' }).catch(() => {});
  expect([...visits]).toEqual([1, 1, 1, 0, 1, 1]);
  expect(queue.drainFailed()).toEqual([{ item: 3, attempts: 3, reason: 'The worker exited' }]);
});

test('all the leases of a dead worker end, and no others', async () => {
  const queue = new WorkQueue();
  onTestFinished(recoverOnExit(queue));
  queue.addAll(Array(1000).keys());
  const mine = queue.poll();
  await expect(testPool(worker, 1).run({ handle: queue.handle }, { name: 'hoard' })).rejects.toThrow(/exited/);
  expect([queue.size, queue.poll(), mine.done()]).toEqual([999, { item: 1, attempt: 2 }, true]);
});

test('a worker that dies in drainFailed loses no failure', async () => {
  const value = codecs.custom({ name: 'byte', encode: (byte) => Uint8Array.of(byte), decode: ([byte]) => byte });
  const queue = new WorkQueue({ value, maxAttempts: 1 });
  queue.add(7);
  queue.poll().retry('no');
  await expect(testPool(worker, 1).run({ handle: queue.handle }, { name: 'dieDraining' })).rejects.toThrow(/exited/);
  expect(queue.drainFailed()).toEqual([{ item: 7, attempts: 1, reason: 'no' }]);
});

/* Calls of every kind, while whichever worker has just run a task is terminated. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { Executor, share } from 'latchless';
import { recoverOnExit, ThreadPool } from 'latchless/node';
import { expect, onTestFinished, test } from 'vitest';
import { collectGarbage } from '../../bench/harness/collect.ts';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';

const FILE = bundle(new URL('./worker.ts', import.meta.url));
const TASKS = bundle(new URL('./tasks.ts', import.meta.url));
const THREADS = 3;
const range = (length, from = 0) => Array.from({ length }, (_, i) => from + i);

/** An executor, each of whose servers is started again by `serveOnce` until it ends by itself. */
function served(runner, serveOnce) {
  const executor = new Executor({ maxAttempts: Infinity });
  onTestFinished(recoverOnExit(executor));
  onTestFinished(() => executor.close());
  const shared = share({ executor, runner });
  const servers = range(THREADS).map(async () => {
    while (!(await serveOnce(shared)) && !executor.closed);
  });
  const end = () => {
    executor.close();
    return Promise.all(servers);
  };
  return { executor, end, nests: true };
}

const HOSTS = {
  ThreadPool(runner) {
    const pool = new ThreadPool(TASKS, { threads: THREADS, state: { runner }, concurrency: 3, maxAttempts: Infinity });
    onTestFinished(() => pool.destroy());
    return { executor: pool, end: () => pool.close(), nests: false };
  },
  piscina(runner) {
    const pool = testPool(FILE, THREADS);
    return served(runner, (shared) =>
      pool.run(shared).then(
        () => true,
        (error) => (/exited with code/.test(error.message) ? false : Promise.reject(error)),
      ),
    );
  },
  'plain workers': (runner) =>
    served(
      runner,
      (workerData) =>
        new Promise((resolve, reject) => {
          new Worker(FILE, { workerData }).on('error', reject).on('exit', (code) => resolve(code === 0));
        }),
    ),
};

/** Each makes a call, checks its outcome, and gives the number of its tasks. */
function callsOf(executor, random, nests) {
  const calls = [
    async () => {
      const inputs = range(50, random(1e6));
      const results = await Promise.all(inputs.map((n) => executor.run('square', n)));
      expect(results.join()).toBe(inputs.map((n) => n * n).join());
      return inputs.length;
    },
    async () => {
      const inputs = range(random(20_000), random(1e6));
      const results = await executor.map('square', inputs);
      expect([results.length, results.findIndex((result, i) => result !== inputs[i] ** 2)]).toEqual([
        inputs.length,
        -1,
      ]);
      return inputs.length;
    },
    async () => {
      const inputs = range(random(500), random(1e6));
      const results = [];
      for await (const result of executor.mapIterable('square', inputs)) results.push(result);
      expect(results.join()).toBe(inputs.map((n) => n * n).join());
      return inputs.length;
    },
    async () => {
      const [text, times] = [`${random(1e6)};`, random(3000)];
      const outcome = await executor.run('repeat', { text, times }).catch(String);
      expect(outcome).toBe(times % 7 === 0 ? `RangeError: ${text} ${times}` : text.repeat(times));
      return 1;
    },
    async () => {
      const [from, length] = [random(1e6), 1 + random(10_000)];
      expect(await executor.run('list', [from, from + length])).toBe(`${range(length, from)},`);
      return 1;
    },
    async () => {
      const n = random(1e6);
      const outcome = await executor.run('square', n, { timeout: random(3) }).catch(({ code }) => code);
      expect([n * n, 'ERR_TIMEOUT']).toContain(outcome);
      return 1;
    },
  ];
  async function delegate() {
    const n = random(1e6);
    expect(await executor.run('delegate', n)).toBe(n * n + 1);
    return 1;
  }
  return nests ? [...calls, delegate] : calls;
}

/** Gives a function that keeps calls going until so many tasks have been run and so many workers terminated. */
function stress(host) {
  const random = seededRandom(testSeed());
  const workers = new Map();
  function note(worker) {
    const { threadId } = worker;
    workers.set(threadId, worker);
    worker.on('exit', () => workers.delete(threadId));
  }
  process.on('worker', note);
  onTestFinished(() => void process.off('worker', note));
  const runner = new Int32Array(new SharedArrayBuffer(4));
  const { executor, end, nests } = HOSTS[host](runner);
  const calls = callsOf(executor, random, nests);

  async function play({ deaths, tasks, pause = 0 }) {
    let failed = false;
    async function kill() {
      while (deaths > 0 && !failed) {
        await sleep(random(30));
        const victim = workers.get(runner[0]);
        await victim?.terminate();
        if (victim) deaths--;
      }
    }
    async function repeat(call) {
      while ((deaths > 0 || tasks > 0) && !failed) {
        const done = await call();
        tasks -= done;
        if (tasks <= 0) await sleep(pause);
      }
    }
    await Promise.all([kill(), ...calls.map(repeat)]).finally(() => {
      failed = true;
    });
  }
  return { executor, end, play };
}

test.for(Object.keys(HOSTS))('every call through %s has the right outcome, though workers die', async (host) => {
  const { executor, end, play } = stress(host);
  await play({ deaths: soak ? 50 : 12, tasks: 0 });
  await end();
  expect(executor.pending).toBe(0);
});

test.runIf(soak)('memory is flat over ten million tasks and a thousand deaths', async () => {
  const { executor, end, play } = stress('ThreadPool');
  async function after(tenths) {
    await play({ deaths: 100 * tenths, tasks: 1_000_000 * tenths, pause: 25 });
    await executor.runOnAll('square', 0);
    collectGarbage();
    const { heapUsed, rss } = process.memoryUsage();
    return { ...executor.stats(), heapUsed, rss };
  }
  const [early, late] = [await after(2), await after(8)];
  await end();
  console.table({ early, late });
  const MiB = 2 ** 20;
  expect(late.usedBytes).toBeLessThan(early.usedBytes + MiB / 2);
  expect(late.committedBytes).toBeLessThanOrEqual(2 * early.committedBytes);
  expect(late.heapUsed).toBeLessThan(early.heapUsed + 2 * MiB);
  expect(late.rss).toBeLessThan(early.rss + 100 * MiB);
});

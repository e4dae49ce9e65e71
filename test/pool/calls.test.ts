import { availableParallelism } from 'node:os';
import { relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { Worker } from 'node:worker_threads';
import { AtomicInteger, ClosedError, ConcurrentHashMap, CountDownLatch } from 'latchless';
import { ThreadPool } from 'latchless/node';
import { describe, expect, test } from 'vitest';
import { eventually, moduleOf, poolOf, TASKS, watchWorkers } from './pools.ts';
import { upper } from './tasks.ts';

const range = (length) => Array.from({ length }, (_, i) => i);
const latches = (begun = 1) => ({ begun: new CountDownLatch(begun), release: new CountDownLatch(1) });

test('runs, maps and forks', async () => {
  const pool = poolOf({ threads: 2 });
  expect(await pool.run('double', 21)).toBe(42);
  expect(await pool.map('double', range(5000))).toEqual(range(5000).map((n) => 2 * n));
  const results = [];
  for await (const result of pool.mapIterable('fib', [20, 1, 10])) results.push(result);
  expect(results).toEqual([6765, 1, 55]);
  await expect(pool.run('fail', 'no')).rejects.toMatchObject({ name: 'RangeError', message: 'no', code: 'E_MINE' });
  for (const name of ['setup', 'attachOptions', 'upper', 'toString'])
    await expect(pool.run(name)).rejects.toThrow(name);
  expect(inspect(pool)).toBe('ThreadPool { threads: 2, pending: 0, closed: false }');
});

test('shares the structures and the shared memory of the state, and copies the rest as it was', async () => {
  const map = ConcurrentHashMap.from([['key', 'quiet']], { value: upper });
  const state = { map, shared: new Int32Array(new SharedArrayBuffer(8)), plain: [1] };
  const pool = poolOf({ state, maxAttempts: 1 });
  state.plain.push(2);
  await expect(pool.run('exit')).rejects.toThrow('ERR_WORKER_DIED');
  await pool.run('writeShared', 7);
  expect([await pool.run('readMap', 'key'), await pool.run('readState', 'plain')]).toEqual(['QUIET', [1]]);
  expect([...state.shared]).toEqual([7, 7]);
});

test('runOnAll waits for each worker and its setup, and workers get the options', async () => {
  const state = { setups: new AtomicInteger(0), gate: new CountDownLatch(1) };
  const pool = poolOf({ threads: undefined, state, workerOptions: { workerData: 5, env: { GREETING: 'hello' } } });
  const all = pool.runOnAll('who');
  await eventually(() => expect(state.setups.get()).toBe(availableParallelism()));
  state.gate.countDown();
  const answers = await all;
  expect(new Set(answers.map(({ threadId }) => threadId)).size).toBe(availableParallelism());
  expect(answers).toMatchObject(
    Array(availableParallelism()).fill({ isSetUp: true, workerData: 5, greeting: 'hello' }),
  );
  await expect(pool.runOnAll('fail', 'no')).rejects.toMatchObject({ code: 'E_MINE' });
});

test.for([1, 3])('a worker runs %i async tasks at once, those of runOnAll among them', async (concurrency) => {
  const pool = poolOf({ concurrency });
  const calls = [...range(6).map(() => pool.run('overlap')), pool.runOnAll('overlap')];
  expect(Math.max(...(await Promise.all(calls)).flat())).toBe(concurrency);
});

test.for([
  ['a URL as text', () => pathToFileURL(moduleOf('export const one = () => 1')).href],
  ['a relative path', () => relative('.', moduleOf('export const one = () => 1'))],
  ['CommonJS with hidden names', () => moduleOf('Object.assign(exports, { one: () => 1 })', 'cjs')],
])('the module may be %s', async ([, module]) => {
  expect(await poolOf({}, module()).run('one')).toBe(1);
});

test.for([
  ['mjs', 'export default (n) => n + 1'],
  ['cjs', 'module.exports = (n) => n + 1'],
  ['cjs', 'exports.__esModule = true; exports.default = (n) => n + 1'],
])('a default export is the task "default": %s, %s', async ([extension, source]) => {
  expect(await poolOf({}, moduleOf(source, extension)).run('default', 1)).toBe(2);
});

test('bad arguments are refused, and leave nothing behind', async () => {
  const workers = watchWorkers();
  const before = [process.listenerCount('worker'), Worker.prototype.terminate];
  for (const [options, message] of [
    [{ threads: 0 }, /threads must be an integer from 1/],
    [{ threads: 1e6 }, /threads must be/],
    [{ concurrency: 1.5 }, /concurrency must be/],
    [{ killAfter: Number.NaN }, /killAfter must be/],
    [{ maxAttempts: 0 }, /maxAttempts must be/],
    [{ maxThreads: 2 }, /no option "maxThreads"; its options are threads/],
    [{ state: { callback() {} } }, /state of a ThreadPool cannot be sent/],
    [{ workerOptions: { eval: true } }, /cannot have eval/],
    [{ workerOptions: { execArgv: ['--no-such-flag'] } }, /--no-such-flag/],
  ]) {
    expect(() => new ThreadPool(TASKS, options)).toThrow(message);
  }
  expect(() => new ThreadPool({ filename: TASKS })).toThrow(/takes the URL or the path/);
  await sleep(1);
  expect([workers.length, process.listenerCount('worker'), Worker.prototype.terminate]).toEqual([0, ...before]);
});

describe('ending', () => {
  const alive = (workers) => workers.filter(({ threadId }) => threadId >= 0).length;

  test('close finishes what is pending, though a worker dies meanwhile, and refuses more', async () => {
    const workers = watchWorkers();
    const state = latches();
    const pool = poolOf({ state, maxBytes: 1 << 20 });
    const settled = [];
    pool.run('hold').then((attempt) => settled.push(attempt));
    pool.map('double', range(200_000)).then(({ length }) => settled.push(length));
    pool.runOnAll('double', 1).catch(() => {});
    await state.begun.waitAsync();
    const closing = [pool.close(), pool[Symbol.asyncDispose]()];
    for (const call of [pool.run('double', 1), pool.map('double', [1]), pool.runOnAll('double', 1)]) {
      await expect(call).rejects.toThrow(ClosedError);
    }
    await workers[0].terminate();
    state.release.countDown();
    await Promise.all(closing);
    expect([settled.toSorted(), pool.pending, pool.closed, alive(workers)]).toEqual([[2, 200_000], 0, true, 0]);
  });

  test('destroy rejects what is pending, and ends a close that waits', async () => {
    const workers = watchWorkers();
    const state = latches();
    const pool = poolOf({ state });
    const calls = [pool.run('spin')];
    await state.begun.waitAsync();
    calls.push(pool.map('double', [1]), pool.mapIterable('double', [1]).next(), pool.runOnAll('double', 1));
    const outcomes = Promise.allSettled(calls);
    await Promise.all([pool.close(), pool.destroy()]);
    expect((await outcomes).map(({ reason }) => reason instanceof ClosedError)).toEqual([true, true, true, true]);
    expect([pool.pending, workers.length, alive(workers)]).toEqual([0, 1, 0]);
    await expect(pool.run('double', 1)).rejects.toThrow(ClosedError);
  });

  test('close is not held up by a setup, a timer or a cancelled task that never ends, nor by a forgotten iterator', async () => {
    const workers = watchWorkers();
    const [timer, task] = [latches(), latches()];
    const pools = [{ gate: new CountDownLatch(1) }, timer, task, {}].map((state) => poolOf({ state, killAfter: 200 }));
    await pools[3].mapIterable('double', range(100_000)).next();
    const stop = new AbortController();
    pools[2].run('hold', undefined, { signal: stop.signal }).catch(() => {});
    await task.begun.waitAsync();
    await pools[1].run('later', 'spin');
    await timer.begun.waitAsync();
    stop.abort();
    await Promise.all(pools.map((pool) => pool.close()));
    expect([workers.length, alive(workers)]).toEqual([4, 0]);
  });
});

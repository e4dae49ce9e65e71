import { setTimeout as sleep } from 'node:timers/promises';
import { AtomicInteger, CountDownLatch, Mutex, TimeoutError, WorkerDiedError } from 'latchless';
import { describe, expect, test } from 'vitest';
import { eventually, moduleOf, poolOf, watchWarnings, watchWorkers } from './pools.ts';

const latches = (begun = 1) => ({ begun: new CountDownLatch(begun), release: new CountDownLatch(1) });

test("a dead worker's lock is free when its task runs again", async () => {
  expect(await poolOf({ state: { lock: new Mutex() } }).run('dieWithLock')).toEqual({ attempt: 2, ownerDied: true });
});

test('a task that kills every worker fails alone, and the pool is whole again', async () => {
  const pool = poolOf({ threads: 2, maxAttempts: 2 });
  const [killer, other] = await Promise.allSettled([pool.run('exit'), pool.run('double', 1)]);
  expect([killer.reason instanceof WorkerDiedError, other.value]).toEqual([true, 2]);
  expect(await pool.runOnAll('double', 2)).toEqual([4, 4]);
  const all = pool.runOnAll('exit');
  await expect(all).rejects.toThrow(WorkerDiedError);
  await expect(all).rejects.toThrow('runOnAll, unlike run, does not try again');
  expect(await pool.runOnAll('double', 3)).toEqual([6, 6]);
});

test('a worker that runs out of heap is replaced, and a warning says why', async () => {
  const warnings = watchWarnings();
  const pool = poolOf({ maxAttempts: 1, workerOptions: { resourceLimits: { maxOldGenerationSizeMb: 32 } } });
  await expect(pool.run('hoard')).rejects.toMatchObject({
    code: 'ERR_WORKER_DIED',
    cause: { code: 'ERR_WORKER_OUT_OF_MEMORY' },
  });
  expect(await pool.run('double', 1)).toBe(2);
  expect(warnings).toEqual([expect.stringContaining('ERR_WORKER_OUT_OF_MEMORY')]);
});

test.for(['throw', 'exit'])('a worker is replaced if a timer makes it %s between tasks', async (how) => {
  const warnings = watchWarnings();
  const state = { ...latches(), setups: new AtomicInteger(0) };
  const pool = poolOf({ state });
  await pool.run('later', how);
  await eventually(() => expect(state.setups.get()).toBe(2));
  expect(await pool.run('double', 1)).toBe(2);
  expect(warnings).toEqual(how === 'throw' ? [expect.stringContaining('thrown between tasks')] : []);
});

describe('killAfter', () => {
  async function abortWhenBegun(pool, name, { begun }) {
    const stop = new AbortController();
    const call = pool.run(name, undefined, { signal: stop.signal });
    await begun.waitAsync();
    stop.abort(new Error('enough'));
    await expect(call).rejects.toThrow('enough');
  }

  test('ends a cancelled task no sooner than it says, and costs its neighbour no attempt', async () => {
    const workers = watchWorkers();
    const state = latches(2);
    const pool = poolOf({ state, concurrency: 2, maxAttempts: 1, killAfter: 150 });
    const neighbour = pool.run('hold');
    await eventually(() => expect(state.begun.count).toBe(1));
    const stop = new AbortController();
    const call = pool.run('spin', undefined, { signal: stop.signal }).catch(() => 'rejected');
    await state.begun.waitAsync();
    const start = performance.now();
    stop.abort();
    state.release.countDown();
    await new Promise((resolve) => workers[0].on('exit', resolve));
    expect(performance.now() - start).toBeGreaterThan(145);
    expect([await call, await neighbour]).toEqual(['rejected', 1]);
  });

  test('has a runOnAll that waits for the worker run in its replacement', async () => {
    const state = latches();
    const pool = poolOf({ state, killAfter: 50 });
    await abortWhenBegun(pool, 'spin', state);
    expect(await pool.runOnAll('double', 1)).toEqual([2]);
  });

  test('spares a worker whose task heeds the cancellation', async () => {
    const state = latches();
    const pool = poolOf({ state });
    const before = await pool.run('who');
    await abortWhenBegun(pool, 'heed', state);
    await sleep(1200);
    expect(await pool.run('who')).toEqual(before);
  });

  test('ends a task that timed out, or has outlasted its lease', async () => {
    const pool = poolOf({ state: latches(), killAfter: 0, leaseTime: 300, maxAttempts: 100 });
    await pool.run('who');
    await expect(pool.run('spin', undefined, { timeout: 50 })).rejects.toThrow(TimeoutError);
    expect(await pool.run('spinOnce')).toBeGreaterThan(1);
  });

  test('ends a stolen fork that was never joined', async () => {
    const state = { ...latches(), setups: new AtomicInteger(0) };
    await poolOf({ state, threads: 2, killAfter: 10 }).run('orphan');
    await eventually(() => expect(state.setups.get()).toBe(3));
  });
});

describe('a worker that cannot start', () => {
  const ONE = 'export const one = () => 1;';
  const boom = "Object.assign(new RangeError('boom', { cause: 'why' }), { code: 'E_BOOM' })";
  const BOOM = { name: 'RangeError', message: 'boom', code: 'E_BOOM', cause: 'why' };

  test.for([
    ['is missing', () => `${moduleOf('')}.none`, { code: 'ERR_MODULE_NOT_FOUND' }, 1],
    ['has a syntax error', () => moduleOf('export function ('), { name: 'SyntaxError' }, 1],
    ['throws', () => moduleOf(`throw ${boom}`), BOOM, 1],
    ['has a setup that rejects', () => moduleOf(`export async function setup() { throw ${boom} }`), BOOM, 1],
    ['leaves a rejection unhandled', () => moduleOf(`${ONE} Promise.reject(${boom})`), BOOM, 1],
    ['exits', () => moduleOf('export const setup = () => process.exit(7)'), { code: 'ERR_WORKER_DIED' }, 3],
  ])('rejects every call if the module %s', async ([, module, error, tries]) => {
    const workers = watchWorkers();
    const pool = poolOf({}, module());
    const calls = () => [
      pool.run('one'),
      pool.map('one', [1]),
      pool.mapIterable('one', [1]).next(),
      pool.runOnAll('one'),
    ];
    for (const _ of ['pending', 'later']) {
      await Promise.all(calls().map((call) => expect(call).rejects.toMatchObject(error)));
    }
    await pool.close();
    expect([workers.length, pool.pending]).toEqual([tries, 0]);
  });

  const failsAt = (starts, how) =>
    moduleOf(`${ONE} export function setup(count) { if (${JSON.stringify(starts)}.includes(count.incrementAndGet())) ${how} }
      export const exit = () => process.exit(1);`);

  test('is done without, if another can', async () => {
    const warnings = watchWarnings();
    const pool = poolOf({ threads: 2, state: new AtomicInteger(0) }, failsAt([1], `throw ${boom}`));
    expect(await pool.run('one')).toBe(1);
    await eventually(() => expect(warnings).toEqual([expect.stringMatching(/goes on without.*boom/)]));
    expect(await pool.runOnAll('one')).toEqual([1]);
  });

  test('is tried again if it exited, or is a replacement', async () => {
    expect(await poolOf({ state: new AtomicInteger(0) }, failsAt([1, 2], 'process.exit(1)')).run('one')).toBe(1);
    const pool = poolOf({ state: new AtomicInteger(0), maxAttempts: 1 }, failsAt([2, 3], `throw ${boom}`));
    await expect(pool.run('exit')).rejects.toThrow(WorkerDiedError);
    expect(await pool.run('one')).toBe(1);
  });

  test('is always replaced if it was terminated', async () => {
    const workers = watchWorkers();
    const state = { gate: new CountDownLatch(1) };
    const call = poolOf({ state }).run('double', 1);
    for (let i = 0; i < 5; i++) await eventually(() => workers[i].terminate());
    state.gate.countDown();
    expect(await call).toBe(2);
  });

  test('is not replaced without end while the pool is idle', async () => {
    const workers = watchWorkers();
    const pool = poolOf({}, moduleOf(`${ONE} export const setup = () => void setTimeout(process.exit, 50)`));
    await eventually(() => expect(workers[2].threadId).toBe(-1));
    await sleep(250);
    expect(workers.length).toBe(3);
    expect(await pool.run('one')).toBe(1);
  });
});

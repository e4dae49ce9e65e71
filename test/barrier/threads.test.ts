import { setTimeout } from 'node:timers/promises';
import { CyclicBarrier } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { soak } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));

function watched(parties) {
  const barrier = new CyclicBarrier(parties);
  onTestFinished(recoverOnExit(barrier));
  return barrier;
}

const waitAndExit = ({ handle }, timeouts, signal) =>
  expect(testPool(worker, 1).run({ handle, timeouts }, { name: 'waitAndExit', signal })).rejects.toThrow(
    /exited|aborted/,
  );

test('no thread gets ahead of the others, and each round has one leader', async () => {
  const count = soak ? 50_000 : 300;
  const task = { handle: new CyclicBarrier(3).handle, cells: new Int32Array(new SharedArrayBuffer(12)), count };
  const pool = testPool(worker, 3);
  const led = await Promise.all([0, 1, 2].map((index) => pool.run({ ...task, index }, { name: 'rounds' })));
  expect(led[0] + led[1] + led[2]).toBe(count);
});

test('a party that is terminated in its wait breaks the barrier', async () => {
  const barrier = watched(3);
  const abort = new AbortController();
  const gone = waitAndExit(barrier, [Infinity], abort.signal);
  while (barrier.waiting === 0) await setTimeout(1);
  const mine = barrier.waitAsync();
  abort.abort();
  await Promise.all([gone, expect(mine).rejects.toThrow(/party has exited.*ERR_BROKEN_BARRIER/)]);
  barrier.reset();
  expect(await Promise.all([0, 1, 2].map(() => barrier.waitAsync()))).toEqual([false, false, true]);
});

test('a party that exits after a round spoils the next, and not that one', async () => {
  const barrier = watched(2);
  const [released] = await Promise.all([barrier.waitAsync(), waitAndExit(barrier, [Infinity])]);
  expect(released).toBe(false);
  await expect(barrier.waitAsync()).rejects.toThrow(/party has exited/);
});

test('a thread that only looked, or withdrew, is no party', async () => {
  const barrier = watched(2);
  await Promise.all([waitAndExit(barrier, []), waitAndExit(barrier, [0])]);
  expect([barrier.broken, barrier.waiting]).toEqual([false, 0]);
});

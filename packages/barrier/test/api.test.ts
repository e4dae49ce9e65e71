import { setTimeout } from 'node:timers/promises';
import { inspect } from 'node:util';
import { BrokenBarrierError, TimeoutError } from '@latchless/core/errors';
import { expect, test } from 'vitest';
import { CyclicBarrier } from '../src/index.ts';

const waits = (barrier, count, options) => Array.from({ length: count }, () => barrier.waitAsync(options));

test('each round gives true to its last party, and takes no more memory than the one before', async () => {
  const barrier = new CyclicBarrier(3);
  const other = CyclicBarrier.attach(structuredClone(barrier.handle));
  const used = new Set();
  for (let round = 0; round < 100; round++) {
    const first = waits(other, 2);
    expect([barrier.waiting, other.parties, barrier.broken]).toEqual([2, 3, false]);
    expect([barrier.wait(), barrier.waiting, await Promise.all(first)]).toEqual([true, 0, [false, false]]);
    used.add(barrier.stats().usedBytes);
  }
  expect(used.size).toBe(1);
});

test('one party never waits', () => {
  const barrier = new CyclicBarrier(1);
  expect([barrier.wait(), barrier.wait({ timeout: 0 })]).toEqual([true, true]);
});

test('waits beyond the parties make up later rounds', async () => {
  const results = await Promise.all(waits(new CyclicBarrier(1000), 5000));
  expect(results.flatMap((led, index) => (led ? [index] : []))).toEqual([999, 1999, 2999, 3999, 4999]);
});

test('a wait that times out withdraws, and breaks nothing', async () => {
  const barrier = new CyclicBarrier(3);
  const patient = barrier.waitAsync();
  for (const timeout of [0, 5]) {
    expect(() => barrier.wait({ timeout })).toThrow(TimeoutError);
    await expect(barrier.waitAsync({ timeout })).rejects.toThrow(TimeoutError);
  }
  expect([barrier.waiting, barrier.broken]).toEqual([1, false]);
  expect(await Promise.all([patient, ...waits(barrier, 2)])).toEqual([false, false, true]);
});

test('an aborted wait has withdrawn by the time abort() returns', async () => {
  const barrier = new CyclicBarrier(30);
  const abort = new AbortController();
  const aborted = Promise.allSettled(waits(barrier, 29, { signal: abort.signal }));
  abort.abort('enough');
  expect(barrier.waiting).toBe(0);
  expect(await aborted).toEqual(Array(29).fill({ status: 'rejected', reason: 'enough' }));
  await expect(barrier.waitAsync({ signal: abort.signal })).rejects.toBe('enough');
  expect(barrier.waiting).toBe(0);
});

test('a wait that was released passes, whatever happens before it wakes', async () => {
  const barrier = new CyclicBarrier(2);
  const abort = new AbortController();
  const released = barrier.waitAsync({ signal: abort.signal });
  barrier.wait();
  abort.abort();
  barrier.abort();
  barrier.reset();
  expect(await released).toBe(false);
});

test('a wait that was broken throws, whatever happens before it wakes', async () => {
  const barrier = new CyclicBarrier(2);
  const broken = barrier.waitAsync();
  barrier.abort();
  barrier.reset();
  const later = Promise.all(waits(barrier, 6));
  await expect(broken).rejects.toThrow(/aborted.*ERR_BROKEN_BARRIER/);
  expect(await later).toEqual([false, true, false, true, false, true]);
});

test('abort breaks present and later waits until reset', async () => {
  const barrier = new CyclicBarrier(3);
  const present = barrier.waitAsync();
  await setTimeout(1);
  barrier.abort();
  await expect(present).rejects.toThrow(BrokenBarrierError);
  expect(() => barrier.wait()).toThrow(BrokenBarrierError);
  expect([barrier.broken, barrier.waiting]).toEqual([true, 0]);
  barrier.reset();
  const interrupted = barrier.waitAsync();
  barrier.reset();
  await expect(interrupted).rejects.toThrow(/was reset/);
  expect([barrier.broken, await Promise.all(waits(barrier, 3))]).toEqual([false, [false, false, true]]);
});

test('bad arguments are refused, and count as no arrival', async () => {
  for (const parties of [0, -1, 1.5, Number.NaN, 2 ** 31]) expect(() => new CyclicBarrier(parties)).toThrow(RangeError);
  for (const parties of [undefined, '2', { parties: 2 }])
    expect(() => new CyclicBarrier(parties)).toThrow(/parties must be/);
  const barrier = new CyclicBarrier(2);
  expect(() => barrier.wait(100)).toThrow(TypeError);
  await expect(barrier.waitAsync({ signal: {} })).rejects.toThrow(TypeError);
  expect(() => CyclicBarrier.attach(barrier)).toThrow(/pass its .handle/);
  expect(inspect(barrier)).toBe('CyclicBarrier { { parties: 2, waiting: 0, broken: false } }');
});

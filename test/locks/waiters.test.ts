import { Memory } from '@latchless/core';
import { Semaphore } from 'latchless';
import { afterEach, expect, test, vi } from 'vitest';

afterEach(() => vi.restoreAllMocks());

const COUNT = 400;

test.for([
  { name: 'two permits each', needOf: () => 2 },
  { name: 'ever fewer permits', needOf: (i) => COUNT - i },
  { name: 'mixed numbers of permits', needOf: (i) => 1 + ((i * 7) % 13) },
])('waiters for $name cost a bounded number of looks each', async ({ needOf }) => {
  const permits = new Semaphore(0);
  const needs = Array.from({ length: COUNT }, (_, i) => needOf(i));
  const ascending = needs.toSorted((a, b) => a - b);
  const loads = vi.spyOn(Memory.prototype, 'load');
  const served = [];
  const waits = needs.map(async (need) => {
    await permits.acquireAsync(need);
    if (served.push(need) < COUNT) permits.release(ascending[served.length]);
  });
  permits.release(ascending[0]);
  await Promise.all(waits);
  expect(loads.mock.calls.length).toBeLessThan(20 * COUNT);
  expect(served).toEqual(ascending);
});

test('the earliest waiter that fits goes first, and a newcomer that fits need not wait', async () => {
  const permits = new Semaphore(0);
  const served = [];
  const waits = [5, 2, 1, 2].map((need, i) => permits.acquireAsync(need).then(() => served.push(i)));
  permits.release(4);
  await waits[2];
  await permits.acquireAsync(1);
  permits.release(7);
  await Promise.all(waits);
  expect([served, permits.availablePermits]).toEqual([[1, 2, 0, 3], 0]);
});

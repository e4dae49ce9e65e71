import { codecs, Memory, OutOfMemoryError, thisOwner } from '@latchless/core';
import { describe, expect, test, vi } from 'vitest';
import { soak } from '../../../test/support/seed.ts';
import { WorkQueue } from '../src/index.ts';
import { recoveryOf } from '../src/recovery.ts';
import { FIRST_TURN, isOfAttempt, nextAttempt, sameAttempt } from '../src/state.ts';
import { loadsOf, takeAll, untilFull } from './support.ts';

function fill(queue, item) {
  const count = untilFull(() => queue.add(item));
  expect(queue.size).toBe(count);
  return count;
}

describe.for([
  [4096, 1],
  [65_536, 'x'.repeat(100)],
])('at a maxBytes of %i', ([maxBytes, item]) => {
  test('everything but adding works, and the room comes back', () => {
    const queue = new WorkQueue({ maxBytes });
    const count = fill(queue, item);
    expect(() => queue.addAll([item, item])).toThrow(OutOfMemoryError);
    expect(takeAll(queue).every((lease) => lease.retry())).toBe(true);
    takeAll(queue);
    recoveryOf(queue.handle)(thisOwner());
    const message = 'a message that is too long for the room in a node';
    expect(takeAll(queue).every((lease) => lease.retry(new Error(message)))).toBe(true);

    const failed = queue.drainFailed();
    expect(failed).toEqual(
      Array(count).fill({ item, attempts: 3, reason: expect.stringMatching(/^a message that is too/) }),
    );
    expect([failed[0].reason, failed.at(-1).reason]).toEqual([message, 'a message that is too...']);
    expect(fill(queue, item)).toBeGreaterThanOrEqual(count - 1);
  });

  test('each item that is done makes room for another', () => {
    const queue = new WorkQueue({ maxBytes });
    const count = fill(queue, item);
    for (let i = 0; i < 2 * count; i++) {
      queue.poll().done();
      queue.add(item);
    }
    queue.close();
    expect(() => queue.add(item)).toThrow(/ERR_CLOSED/);
  });
});

test('abandoned leases and undrained failures hold only their own memory', () => {
  const queue = new WorkQueue({ value: codecs.string, maxBytes: 65_536, maxAttempts: 1 });
  const items = soak ? 2_000_000 : 50_000;
  for (let i = 0; i < items; i++) {
    queue.add(`item ${i}`);
    const lease = queue.poll();
    if (i % (items / 50) === 1) lease.retry();
    else if (i % (items / 50) !== 0) lease.done();
  }
  expect(queue.stats().usedBytes - new WorkQueue().stats().usedBytes).toBeLessThanOrEqual(100 * 128);
  expect([queue.pending, queue.drainFailed().length]).toEqual([50, 50]);
});

test('a large item is freed when it is done or drained, although its node stays', () => {
  const queue = new WorkQueue({ maxAttempts: 1 });
  const before = queue.stats().usedBytes;
  queue.addAll([new Uint8Array(100_000), new Uint8Array(100_000)]);
  queue.poll().retry('x'.repeat(100_000));
  queue.poll().done();
  expect([queue.drainFailed()[0].reason.length, queue.stats().usedBytes]).toEqual([100_000, before]);
});

test('counting costs the same at any backlog, and after any number of failures', () => {
  const [small, large] = [100, 5000].map((count) => {
    const queue = new WorkQueue({ maxAttempts: 1 });
    queue.addAll(Array(2 * count).keys());
    queue.poll();
    for (let i = 0; i < count; i++) queue.poll().retry();
    queue.stats();
    return loadsOf(() => expect([queue.size, queue.pending]).toEqual([count - 1, count]));
  });
  expect(large).toBe(small);
});

test.for([undefined, 1e9])(
  'holding every item at once costs the same for each, with a leaseTime of %s',
  (leaseTime) => {
    const [small, large] = [300, 3000].map((count) => {
      const queue = new WorkQueue({ leaseTime });
      queue.addAll(Array(count).keys());
      const loads = loadsOf(() => {
        for (const lease of takeAll(queue).reverse()) lease.retry();
        for (const lease of takeAll(queue).reverse()) lease.done();
      });
      expect(queue.pending).toBe(0);
      return loads / count;
    });
    expect(large).toBeLessThan(1.2 * small);
  },
);

test('joiners cost the same each, however many wait', async () => {
  const loadsEach = [];
  for (const count of [40, 400]) {
    const queue = new WorkQueue();
    queue.addAll(Array(count).keys());
    const joins = Array.from({ length: count }, (_, atMost) => queue.joinAsync({ atMost }));
    const load = vi.spyOn(Memory.prototype, 'load');
    for (const join of joins.reverse()) {
      queue.poll().done();
      await join;
    }
    loadsEach.push(load.mock.calls.length / count);
    load.mockRestore();
  }
  expect(loadsEach[1]).toBeLessThan(1.5 * loadsEach[0]);
});

test('the count of turns wraps, without coming back to the first or losing track of the attempt', () => {
  const last = (2 ** 24 - 1) * FIRST_TURN;
  expect([sameAttempt(last), isOfAttempt(sameAttempt(last), 1)]).toEqual([2 ** 23 * FIRST_TURN, true]);
  expect([1, 2].map((attempt) => isOfAttempt(nextAttempt(last), attempt))).toEqual([false, true]);
});

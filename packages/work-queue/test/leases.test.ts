import { setTimeout } from 'node:timers/promises';
import { thisOwner } from '@latchless/core';
import { describe, expect, test } from 'vitest';
import { WorkQueue } from '../src/index.ts';
import { recoveryOf } from '../src/recovery.ts';
import { counts, fakeTime, finishAll, queueOf, takeAll, untilFull } from './support.ts';

describe('extend', () => {
  test('makes the lease last from now, and cannot revive it', () => {
    const advance = fakeTime();
    const queue = queueOf('a', { leaseTime: 100 });
    const { extend, done } = queue.poll();
    for (const time of [undefined, 500, undefined]) {
      expect(extend(time)).toBe(true);
      advance((time ?? 100) - 1);
      expect(queue.size).toBe(0);
    }
    advance(1);
    expect([extend(), done(), queue.poll().attempt]).toEqual([false, false, 2]);
  });

  test.for([1000, undefined])('can shorten it for every instance, with a leaseTime of %s', (leaseTime) => {
    const advance = fakeTime();
    const queue = queueOf('abc', { leaseTime });
    const other = WorkQueue.attach(queue.handle);
    const [a, b, c] = takeAll(queue);
    expect([other.size, a.extend(10), b.extend(20), c.extend(10), c.extend(Infinity)]).toEqual([
      0,
      true,
      true,
      true,
      true,
    ]);
    for (const item of 'ab') {
      advance(10);
      expect(finishAll(other)).toEqual([item]);
    }
    advance(1e9);
    expect([a.done(), b.fail(), c.done(), c.extend()]).toEqual([false, false, true, false]);
  });
});

describe('fail', () => {
  test.for([1000, undefined])('leaves no further attempt, with a leaseTime of %s', (leaseTime) => {
    const queue = queueOf('abc', { leaseTime });
    const long = 'a reason that is too long for a node';
    queue.close();
    queue.poll().retry();
    queue.work((item, { fail }) => {
      expect([fail({ a: new Error('404'), b: long }[item]), fail()]).toEqual([true, false]);
    });
    expect(queue.drainFailed()).toEqual([
      { item: 'a', attempts: 2, reason: '404' },
      { item: 'b', attempts: 1, reason: long },
      { item: 'c', attempts: 1, reason: 'fail() was called' },
    ]);
  });

  test('works in a full queue', () => {
    const queue = new WorkQueue({ maxBytes: 4096, leaseTime: 1e6 });
    const count = untilFull((item) => queue.add(item));
    expect(takeAll(queue).every((lease) => lease.fail('a short reason'))).toBe(true);
    const reasons = queue.drainFailed().map(({ reason }) => reason);
    expect([reasons.length, reasons[0], reasons.at(-1)]).toEqual([
      count,
      'a short reason',
      expect.stringMatching(/no room/),
    ]);
  });
});

describe('clear', () => {
  test('drops the waiting, retried and delayed items, and leaves leases and failures', () => {
    const queue = queueOf(['held', 'retried', 'postponed', 'failed', 'waiting']);
    queue.addAll(['x'.repeat(1000), 'delayed'], { delay: 1e6 });
    const [held, retried, postponed, failed] = [queue.poll(), queue.poll(), queue.poll(), queue.poll()];
    expect([retried.retry(), postponed.retry('no', { delay: 1e6 }), failed.fail()]).toEqual([true, true, true]);
    expect([queue.clear(), counts(queue), queue.poll(), queue.clear()]).toEqual([5, [0, 1], undefined, 0]);
    queue.add('new');
    expect([held.retry(), finishAll(queue), queue.drainFailed().length]).toEqual([true, ['held', 'new'], 1]);
  });

  test('ends the waits of a closed queue, and frees the memory', async () => {
    const queue = new WorkQueue();
    const before = queue.stats().usedBytes;
    queue.addAll(Array(1000).fill('an item'), { delay: 1e6 });
    queue.close();
    const waits = Promise.all([queue.workAsync(() => {}), queue.joinAsync()]);
    await setTimeout(1);
    expect([queue.clear(), queue.stats().usedBytes]).toEqual([1000, before]);
    await waits;
  });
});

describe('after a death', () => {
  /** A queue of `count` items, the first `held` of which a thread had when it died. */
  function bereaved(count, held, options) {
    const queue = queueOf(Array(count).keys(), options);
    for (let i = 0; i < held; i++) queue.poll();
    recoveryOf(queue.handle)(thisOwner());
    return queue;
  }

  test.for([0, 2])(
    'each of its items runs alone, whichever instance a loop uses, with a retryDelay of %i',
    async (retryDelay) => {
      const queue = bereaved(20, 4, { retryDelay });
      const [running, company] = [new Set(), new Map()];
      queue.close();
      const loop = () =>
        WorkQueue.attach(queue.handle).workAsync(async (item) => {
          running.add(item);
          for (const each of running) company.set(each, Math.max(company.get(each) ?? 0, running.size));
          await setTimeout(1 + (item % 3));
          running.delete(item);
        });
      await Promise.all(Array.from({ length: 4 }, loop));
      expect([company.size, [0, 1, 2, 3].map((item) => company.get(item))]).toEqual([20, [1, 1, 1, 1]]);
      expect(Math.max(...company.values())).toBe(4);
    },
  );

  test('a last attempt fails only if it was alone, or has been spared before', () => {
    const failuresAtEachDeath = (items) => {
      const queue = queueOf(items, { maxAttempts: 2 });
      for (const lease of takeAll(queue)) lease.retry();
      return [1, 2].map(() => {
        for (const { attempt } of takeAll(queue)) expect(attempt).toBe(2);
        recoveryOf(queue.handle)(thisOwner());
        return queue.drainFailed().length;
      });
    };
    expect(['a', 'ab'].map(failuresAtEachDeath)).toEqual([
      [1, 0],
      [0, 2],
    ]);
  });

  test('with a maxAttempts of 1, no item is handed out twice', () => {
    const queue = bereaved(3, 2, { maxAttempts: 1 });
    expect(queue.drainFailed()).toEqual([0, 1].map((item) => ({ item, attempts: 1, reason: 'The worker exited' })));
    expect(takeAll(queue).map(({ item }) => item)).toEqual([2]);
  });

  test('a loop that is held back can be aborted, holds up no takeAsync, and outwaits a lease', async () => {
    const advance = fakeTime();
    const queue = bereaved(3, 1, { leaseTime: 1000 });
    const aborts = [new AbortController(), new AbortController()];
    await new Promise((resolve) => queue.workAsync(() => new Promise(() => resolve())));
    const done = [];
    const loops = aborts.map(({ signal }) => queue.workAsync((item) => done.push(item), { signal, timeout: 10 }));
    const lease = await queue.takeAsync();
    aborts[0].abort('stop');
    await expect(loops[0]).rejects.toBe('stop');
    expect([lease.item, lease.done(), done]).toEqual([1, true, []]);
    queue.close();
    advance(1000);
    await loops[1];
    expect(done).toEqual([0, 2]);
  });
});

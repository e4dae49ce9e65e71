import { setTimeout } from 'node:timers/promises';
import { inspect } from 'node:util';
import { codecs } from '@latchless/core';
import { ClosedError, TimeoutError } from '@latchless/core/errors';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WorkQueue } from '../src/index.ts';
import { counts, queueOf } from './support.ts';

const fail = (error) => () => {
  throw error;
};

test('an item is waiting, then leased, then gone', () => {
  const queue = queueOf([{ id: 1 }, null, 0]);
  const first = WorkQueue.attach(structuredClone(queue.handle)).take();
  expect([first, counts(queue)]).toEqual([{ item: { id: 1 }, attempt: 1 }, [2, 3]]);
  const { done, retry } = first;
  expect([done(), done(), retry(), counts(queue)]).toEqual([true, false, false, [2, 2]]);
  expect([queue.poll().item, queue.poll().item, queue.poll(), counts(queue)]).toEqual([null, 0, undefined, [0, 2]]);
});

test('a retried item keeps its place, and an earlier lease cannot finish it', () => {
  const queue = queueOf('abc');
  const [a, b] = [queue.poll(), queue.poll()];
  expect([b.retry(), a.retry(), counts(queue), inspect(queue)]).toEqual([
    true,
    true,
    [3, 3],
    "WorkQueue(3) [ 'a', 'b', 'c' ]",
  ]);
  expect([queue.poll(), a.done(), a.retry(), counts(queue)]).toEqual([{ item: 'a', attempt: 2 }, false, false, [2, 3]]);
  expect(JSON.stringify(queue)).toBe('["b","c"]');
});

test('addAll adds all or nothing', () => {
  const queue = new WorkQueue({ value: codecs.int32 });
  expect(() => queue.addAll([1, 'two'])).toThrow(TypeError);
  expect(() => queue.addAll(5)).toThrow(/iterable/);
  queue.addAll([]);
  queue.addAll(Int32Array.of(3, -(2 ** 31)));
  expect(queue.toJSON()).toEqual([3, -(2 ** 31)]);
});

test('a closed queue refuses items, and ends its takers only once nothing is pending', async () => {
  const queue = queueOf('a');
  const lease = queue.poll();
  queue.close();
  queue.close();
  for (const add of [() => queue.add('b'), () => queue.addAll('b'), () => queue.addAll([])])
    expect(add).toThrow(ClosedError);
  expect(() => queue.take({ timeout: 1 })).toThrow(TimeoutError);
  const [second, third] = [queue.takeAsync(), queue.takeAsync()];
  lease.retry();
  (await second).done();
  await expect(third).rejects.toThrow(ClosedError);
  expect(() => queue.take()).toThrow(ClosedError);
  expect([queue.closed, queue.poll()]).toEqual([true, undefined]);
});

test('a wait that gives up takes nothing', async () => {
  const queue = new WorkQueue();
  const abort = new AbortController();
  const aborted = queue.takeAsync({ signal: abort.signal });
  abort.abort('no');
  await expect(aborted).rejects.toBe('no');
  await expect(queue.takeAsync({ timeout: 1 })).rejects.toThrow(TimeoutError);
  queue.add('a');
  await setTimeout(1);
  expect(queue.poll()).toEqual({ item: 'a', attempt: 1 });
});

test('join waits until no more than atMost items are pending', async () => {
  const queue = queueOf('abc');
  const ended = [];
  const joins = [0, 2, 1].map((atMost) => queue.joinAsync({ atMost }).then(() => ended.push([atMost, queue.pending])));
  queue.join({ atMost: 3 });
  expect(() => queue.join({ timeout: 1 })).toThrow(TimeoutError);
  for (const join of [joins[1], joins[2], joins[0]]) {
    queue.poll().done();
    await join;
  }
  expect(ended).toEqual([2, 1, 0].map((count) => [count, count]));
});

describe('work', () => {
  test('retries what throws, and fails it with the last message', () => {
    const queue = queueOf(['good', 'flaky', 'bad']);
    const calls = [];
    queue.close();
    queue.work((item, { attempt }) => {
      calls.push(item + attempt);
      if (item === 'bad' || (item === 'flaky' && attempt === 1)) throw new Error(`${'é😀'.repeat(50)} ${attempt}`);
    });
    expect(calls).toEqual(['good1', 'flaky1', 'flaky2', 'bad1', 'bad2', 'bad3']);
    expect(queue.drainFailed()).toEqual([{ item: 'bad', attempts: 3, reason: `${'é😀'.repeat(50)} 3` }]);
    expect([queue.drainFailed(), counts(queue)]).toEqual([[], [0, 0]]);
  });

  test.for([
    ['text', 'text'],
    [undefined, 'undefined'],
    [Symbol('s'), 'Symbol(s)'],
    [{ message: 'like an error' }, 'like an error'],
    [Object.create(null), 'an object'],
    ['', 'The string ""'],
    [new RangeError(), 'RangeError'],
    [new (class Refused extends Error {})(' '), 'Refused'],
    [Object.assign(new Error(), { code: 'EPIPE' }), 'Error (code: EPIPE)'],
    [{ status: 503, body: {} }, 'an object (status: 503)'],
    [new AggregateError([new Error('no v6'), new Error('no v4'), 'no v4']), 'AggregateError: no v6; no v4'],
    [new Error('fetch failed', { cause: new AggregateError(['refused']) }), 'fetch failed: AggregateError: refused'],
    [new Error('saving: full', { cause: new Error('full') }), 'saving: full'],
    [((error) => Object.assign(error, { cause: error }))(new Error('circular')), 'circular'],
    [Object.defineProperty(new Error('readable'), 'cause', { get: fail(1) }), 'readable'],
    [Object.defineProperty({}, 'message', { get: fail(1) }), 'An error whose message could not be read'],
  ])('gives a reason for anything thrown: %$', ([error, reason]) => {
    const queue = queueOf('a', { maxAttempts: 1 });
    queue.close();
    queue.work(fail(error));
    expect(queue.drainFailed()).toEqual([{ item: 'a', attempts: 1, reason }]);
  });

  test('lets its function end the lease', () => {
    const queue = queueOf('ab', { maxAttempts: 2 });
    queue.close();
    queue.work((item, lease) => (item === 'a' ? lease.retry() : lease.done() && fail(1)()));
    expect(queue.drainFailed()).toEqual([{ item: 'a', attempts: 2, reason: 'retry() was called' }]);
  });

  test.for([async () => {}, () => Promise.reject(new Error('late'))])(
    'refuses promises, at no cost to the item: %$',
    (fn) => {
      const queue = queueOf('a', { maxAttempts: 1 });
      expect(() => queue.work(fn)).toThrow(
        expect.objectContaining({ name: 'TypeError', message: expect.stringMatching(/workAsync/) }),
      );
      expect([counts(queue), queue.poll()]).toEqual([[1, 1], { item: 'a', attempt: 1 }]);
    },
  );

  test('keeps the item however often it refuses a promise', () => {
    const queue = queueOf('a', { maxAttempts: 2 });
    for (const attempt of [1, 2]) {
      for (let i = 0; i < 300; i++) expect(() => queue.work(() => Promise.resolve())).toThrow(/workAsync/);
      const lease = queue.poll();
      expect([lease.attempt, lease.retry('no')]).toEqual([attempt, true]);
    }
    expect(queue.drainFailed()).toEqual([{ item: 'a', attempts: 2, reason: 'no' }]);
  });

  test('has a timeout for each wait', () => {
    const queue = queueOf('ab');
    expect(() => queue.work(() => {}, { timeout: 1 })).toThrow(TimeoutError);
    expect(queue.pending).toBe(0);
  });
});

describe('workAsync', () => {
  test('several loops share a job that feeds itself', async () => {
    const queue = queueOf([0]);
    let calls = 0;
    const loops = [0, 1, 2].map(() =>
      queue.workAsync(async (depth, { attempt }) => {
        await setTimeout(0);
        if (attempt === 1) throw new Error('once');
        calls++;
        if (depth < 3) queue.addAll([depth + 1, depth + 1]);
      }),
    );
    await queue.joinAsync();
    queue.close();
    await Promise.all(loops);
    expect([calls, queue.drainFailed()]).toEqual([15, []]);
  });

  test('an abort finishes the item in hand and takes no other', async () => {
    const queue = queueOf('abc');
    const abort = new AbortController();
    await expect(queue.workAsync(async () => abort.abort('stop'), { signal: abort.signal })).rejects.toBe('stop');
    expect([counts(queue), queue.poll()]).toEqual([[2, 2], { item: 'b', attempt: 1 }]);
  });

  test('an item that is granted just before an abort goes back, as no attempt', async () => {
    const queue = new WorkQueue({ maxAttempts: 1 });
    const abort = new AbortController();
    const fn = vi.fn();
    const first = queue.workAsync(() => abort.abort('stop'), { signal: abort.signal }).catch(() => {});
    const working = expect(queue.workAsync(fn, { signal: abort.signal })).rejects.toBe('stop');
    await setTimeout(5);
    queue.addAll('ab');
    await Promise.all([first, working]);
    expect([fn.mock.calls, queue.poll()]).toEqual([[], { item: 'b', attempt: 1 }]);
  });

  test('timers run although the items never run out', async () => {
    const queue = queueOf([0, 1]);
    const signal = AbortSignal.timeout(20);
    const loops = [0, 1].map(() => queue.workAsync((item) => queue.add(item), { signal }));
    await Promise.all(loops.map((loop) => expect(loop).rejects.toThrow(/timeout/)));
    expect(counts(queue)).toEqual([2, 2]);
  });
});

describe('leaseTime', () => {
  test('a lease ends on time, as an attempt, whichever call looks first', () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const queue = queueOf('a', { leaseTime: 100 });
    const first = queue.poll();
    vi.advanceTimersByTime(99);
    expect([queue.poll(), counts(queue)]).toEqual([undefined, [0, 1]]);
    vi.advanceTimersByTime(1);
    expect([first.done(), queue.size, queue.poll().attempt]).toEqual([false, 1, 2]);
    vi.advanceTimersByTime(100);
    expect(queue.poll().attempt).toBe(3);
    vi.advanceTimersByTime(100);
    expect(queue.drainFailed()).toEqual([{ item: 'a', attempts: 3, reason: 'The lease ran out' }]);
  });

  test('waiters notice it, and leave no timer behind', async () => {
    const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
    const before = timers();
    const queue = queueOf('a', { leaseTime: 10 });
    queue.poll();
    expect([queue.take().attempt, (await queue.takeAsync()).attempt]).toEqual([2, 3]);
    await queue.joinAsync();
    expect(timers()).toBeLessThanOrEqual(before);
  });

  test('a late done cannot finish the item that has its memory now', () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const queue = queueOf([0], { leaseTime: 100, maxBytes: 4096 });
    const late = Array.from({ length: 200 }, (_, item) => {
      const lease = queue.poll();
      vi.advanceTimersByTime(100);
      queue.poll().done();
      queue.add(item);
      return lease;
    });
    queue.addAll(Array(10).keys());
    const held = Array.from({ length: 11 }, () => queue.poll());
    expect([late.some((lease) => lease.done()), held.every((lease) => lease.done())]).toEqual([false, true]);
  });
});

test('an item that cannot be decoded fails, blocks nothing and is not lost', () => {
  let broken = true;
  const decode = ([byte]) => (byte === 13 && broken ? fail(new Error('unlucky'))() : byte);
  const queue = queueOf([13, 14], {
    value: codecs.custom({ name: 'byte', encode: (byte) => Uint8Array.of(byte), decode }),
  });
  expect(() => queue.poll()).toThrow('unlucky');
  queue.close();
  queue.work(fail('worse'));
  const [first, second] = queue.drainFailed();
  expect([first.attempts, first.reason, second]).toEqual([3, 'unlucky', { item: 14, attempts: 3, reason: 'worse' }]);
  expect(() => first.item).toThrow('unlucky');
  broken = false;
  expect(first.item).toBe(13);
});

test('bad arguments are refused', async () => {
  for (const options of [{ maxAttempts: 0 }, { maxAttempts: 1.5 }, { leaseTime: 0 }, { leaseTime: Number.NaN }]) {
    expect(() => new WorkQueue(options)).toThrow(RangeError);
  }
  for (const options of [{ leaseTime: '1' }, { maxAttempts: null }, { capacity: 1 }, [1]]) {
    expect(() => new WorkQueue(options)).toThrow(TypeError);
  }
  const queue = queueOf('a', { maxAttempts: Infinity, leaseTime: Infinity });
  expect(() => queue.add(undefined)).toThrow(TypeError);
  expect(() => queue.work()).toThrow(/fn must be a function/);
  expect(() => queue.work(() => {}, { signal: AbortSignal.abort() })).toThrow(/no option "signal"/);
  expect(() => queue.join({ atMost: -1 })).toThrow(RangeError);
  await expect(queue.joinAsync(0)).rejects.toThrow(TypeError);
  await expect(queue.workAsync(() => {}, { signal: AbortSignal.abort('no') })).rejects.toBe('no');
  expect(counts(queue)).toEqual([1, 1]);
});

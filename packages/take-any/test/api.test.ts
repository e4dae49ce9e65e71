import { getEventListeners } from 'node:events';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { BoundedBuffer, SpscBuffer } from '@latchless/bounded-buffer';
import { Broadcast } from '@latchless/broadcast';
import { codecs, Memory } from '@latchless/core';
import { ClosedError, TimeoutError } from '@latchless/core/errors';
import { loaded } from '@latchless/core/testing';
import { WorkQueue } from '@latchless/work-queue';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { soak } from '../../../test/support/seed.ts';
import { takeAnyAsync } from '../src/index.ts';

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

const ofBuffer = (source) => ({ source, add: (item) => source.put(item), close: () => source.close() });
const KINDS = {
  BoundedBuffer: () => ofBuffer(new BoundedBuffer({ capacity: 8 })),
  'BoundedBuffer of int32': () => ofBuffer(new BoundedBuffer({ capacity: 8, value: codecs.int32 })),
  SpscBuffer: () => ofBuffer(new SpscBuffer({ capacity: 8, value: codecs.int32 })),
  WorkQueue: (source = new WorkQueue()) => ({ source, add: (item) => source.add(item), close: () => source.close() }),
  Subscription(broadcast = new Broadcast({ capacity: 8 })) {
    return { source: broadcast.subscribe(), add: (item) => broadcast.publish(item), close: () => broadcast.close() };
  },
};
const buffers = (count) => Array.from({ length: count }, () => new BoundedBuffer({ capacity: 1000 }));
const timers = () => process.getActiveResourcesInfo().filter((name) => name === 'Timeout').length;

/** The index of the source, and the item. */
async function next(sources, options) {
  const { source, item } = await takeAnyAsync(sources, options);
  item?.done?.();
  return [sources.indexOf(source), item?.item ?? item];
}

describe.for(Object.entries(KINDS))('%s', ([, make]) => {
  const pair = () => {
    const ends = [make(), make()];
    return [ends.map(({ source }) => source), ...ends];
  };

  test('the earliest that is ready wins, at once and after a wait', async () => {
    const [sources, first, second] = pair();
    const waiting = next(sources);
    for (const item of [0, 1]) second.add(item);
    for (const item of [2, 3]) first.add(item);
    expect([await waiting, await next(sources), await next(sources), await next(sources)]).toEqual([
      [0, 2],
      [0, 3],
      [1, 0],
      [1, 1],
    ]);
  });

  test('a timeout and an abort take nothing', async () => {
    const [sources, first, second] = pair();
    for (const timeout of [0, 3]) await expect(next(sources, { timeout })).rejects.toThrow(TimeoutError);
    const abort = new AbortController();
    const waiting = next(sources, { signal: abort.signal });
    second.add(1);
    abort.abort('stop');
    first.add(0);
    await expect(waiting).rejects.toBe('stop');
    await expect(next(sources, { signal: abort.signal })).rejects.toBe('stop');
    await setImmediate();
    expect([await next(sources, { timeout: 0 }), await next(sources)]).toEqual([
      [0, 0],
      [1, 1],
    ]);
  });

  test('it ends only when all are closed and finished', async () => {
    const [sources, first, second] = pair();
    const waiting = next(sources);
    first.close();
    await setImmediate();
    second.add(1);
    expect(await waiting).toEqual([1, 1]);
    const ending = next(sources);
    second.close();
    await expect(ending).rejects.toThrow(ClosedError);
    await expect(next(sources, { timeout: 0 })).rejects.toThrow(ClosedError);
  });
});

test('a delayed item that falls due, and a lease that runs out, end the wait', async () => {
  const queue = new WorkQueue({ leaseTime: 20 });
  const sources = [...buffers(1), queue];
  const waiting = takeAnyAsync(sources);
  queue.add('late', { delay: 10 });
  queue.close();
  sources[0].close();
  expect((await waiting).item).toMatchObject({ item: 'late', attempt: 1 });
  const { item: lease } = await takeAnyAsync(sources);
  expect([lease.item, lease.attempt]).toEqual(['late', 2]);
  lease.extend(60_000);
  // The queue is not finished while the lease lasts.
  await expect(takeAnyAsync(sources, { timeout: 2 })).rejects.toThrow(TimeoutError);
  const ending = takeAnyAsync(sources);
  lease.done();
  await expect(ending).rejects.toThrow(ClosedError);
});

test('a call that ends leaves the timer of a delayed item to another waiter', async () => {
  // The queue's time stands still, so the item stays 40 ms away.
  vi.useFakeTimers({ toFake: ['performance'] });
  const [buffer, queue] = [...buffers(1), new WorkQueue()];
  queue.add('late', { delay: 40 });
  const waiting = next([buffer, queue]);
  const abort = new AbortController();
  const other = WorkQueue.attach(queue.handle).takeAsync({ signal: abort.signal });
  buffer.put('now');
  await waiting;
  const started = vi.spyOn(loaded, 'start');
  while (started.mock.calls.length < 10 && !(started.mock.lastCall?.[1] < 50)) await setTimeout(5);
  abort.abort();
  await expect(other).rejects.toMatchObject({ name: 'AbortError' });
  expect(started.mock.lastCall[1]).toBeLessThan(50);
});

test('finished sources cost later calls nothing', async () => {
  const sources = buffers(41);
  for (let index = 1; index < 40; index += 2) sources[index].close();
  sources[40].offerAll([0, 1, 2]);
  await next(sources);
  const load = vi.spyOn(Memory.prototype, 'load');
  expect(await next(sources)).toEqual([40, 1]);
  const loads = load.mock.calls.length;
  await next(sources.filter((_, index) => index % 2 === 0));
  expect(loads).toBeLessThan(2 * (load.mock.calls.length - loads));
});

test('every waiting call ends when the last source finishes', async () => {
  const [a, b] = buffers(2);
  const waits = Promise.allSettled([next([a, b]), next([b, a]), next([b])]);
  for (const buffer of [a, b]) buffer.close();
  expect(await waits).toMatchObject(Array(3).fill({ reason: { name: 'ClosedError' } }));
});

test('null is an item, and a repeated source counts once', async () => {
  const [buffer] = buffers(1);
  const waiting = takeAnyAsync([buffer, buffer]);
  buffer.offerAll([null, false]);
  expect([await waiting, buffer.size]).toStrictEqual([{ source: buffer, item: null }, 1]);
});

test('an item that decodes to undefined is given, and a codec that throws rejects the call', async () => {
  const decode = ([byte]) => (byte === 0 ? undefined : JSON.parse('!'));
  const value = codecs.custom({ name: 'odd', encode: (byte) => Uint8Array.of(byte), decode });
  const buffer = new BoundedBuffer({ capacity: 2, value });
  const waits = Promise.allSettled([next([buffer]), next([buffer])]);
  buffer.offerAll([0, 1]);
  expect(await waits).toMatchObject([{ value: [0, undefined] }, { reason: { name: 'SyntaxError' } }]);
});

test('a lag rejects the call once, in its turn, and takes nothing', async () => {
  const [before, after] = buffers(2);
  const broadcast = new Broadcast({ capacity: 1 });
  const sources = [before, broadcast.subscribe(), after];
  const waiting = next(sources);
  after.put('after');
  for (const message of 'abc') broadcast.publish(message);
  await expect(waiting).rejects.toMatchObject({ code: 'ERR_LAGGED', missed: 2 });
  before.put('before');
  for (const item of ['before', 'c', 'after']) expect((await next(sources))[1]).toBe(item);
});

test('calls are served in order with takeAsync, and each item goes to one of them', async () => {
  const [a, b] = buffers(2);
  const waits = [a.takeAsync(), next([a, b]), next([b, a]), next([a, b]), b.takeAsync()];
  b.offerAll(['b1', 'b2']);
  a.offerAll(['a1', 'a2', 'a3']);
  expect(await Promise.all(waits)).toEqual(['a1', [0, 'a2'], [0, 'b1'], [0, 'a3'], 'b2']);
});

test('a wake-up that it does not use goes to another waiter', async () => {
  const [a, b] = buffers(2);
  const waiting = next([a, b]);
  const other = BoundedBuffer.attach(b.handle).takeAsync();
  const notify = vi.spyOn(Memory.prototype, 'notify');
  b.put('b');
  a.put('a');
  expect(await waiting).toEqual([0, 'a']);
  await setImmediate();
  // This call on each buffer, and then the other waiter, which has not had to wait for its sleep to run out.
  expect(notify.mock.results.reduce((sum, { value }) => sum + value, 0)).toBe(3);
  expect(await other).toBe('b');
});

test.for(['an item', 'an abort'])('a loop of waits that end by %s leaves nothing on an idle source', async (end) => {
  const [idle, busy] = buffers(2);
  const { waitAsync } = Atomics;
  let [pending, most] = [0, 0];
  // No spy, which would itself keep every promise.
  Atomics.waitAsync = (...args) => {
    const sleep = waitAsync(...args);
    if (sleep.async) most = Math.max(most, ++pending);
    if (sleep.async) sleep.value.then(() => pending--);
    return sleep;
  };
  const [{ signal }, timersBefore] = [new AbortController(), timers()];
  try {
    for (let i = 0; i < (soak ? 300_000 : 2000); i++) {
      const abort = end === 'an abort' ? new AbortController() : undefined;
      const waiting = takeAnyAsync([idle, busy], { signal: abort?.signal ?? signal, timeout: 1e6 });
      if (abort) abort.abort(i);
      else busy.put(i);
      if ((await waiting.then(({ item }) => item, Number)) !== i) throw new Error(`Call ${i} went wrong`);
    }
  } finally {
    Atomics.waitAsync = waitAsync;
  }
  expect(timers()).toBeLessThanOrEqual(timersBefore);
  await vi.waitFor(() => expect(pending).toBe(0));
  expect([most, getEventListeners(signal, 'abort')]).toEqual([2, []]);
});

test('fake timers can end the wait', async () => {
  vi.useFakeTimers();
  const waiting = next(buffers(2), { timeout: 60_000 });
  vi.advanceTimersByTime(60_000);
  await expect(waiting).rejects.toThrow('takeAnyAsync timed out after 60000 ms');
  expect(vi.getTimerCount()).toBe(0);
});

test('bad arguments are named, and take nothing', async () => {
  const [buffer] = buffers(1);
  buffer.put(1);
  await expect(takeAnyAsync([])).rejects.toThrow(ClosedError);
  for (const [args, message] of [
    [[buffer], /takes an array/],
    [[[buffer, undefined]], /not from undefined/],
    [[[buffer, buffer.handle]], /not from a handle/],
    [[[buffer, new Broadcast({ capacity: 1 })]], /subscribe\(\)/],
    [[[buffer], { timeout: '1' }], /timeout must be/],
  ])
    await expect(takeAnyAsync(...args)).rejects.toThrow(message);
  expect((await takeAnyAsync(new Set([buffer]))).item).toBe(1);
});

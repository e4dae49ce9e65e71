import { getEventListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { TimeoutError, UnsupportedError } from '../../src/errors.ts';
import { asyncLimit, blockingLimit, Memory, waitForAsync } from '../../src/index.ts';
import { create, permits } from './permits.ts';

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

const acquireAsync = async ({ waitWord, attempt }, options, count = 1) =>
  waitForAsync(waitWord, () => attempt(count), asyncLimit('acquireAsync', options), 'acquireAsync');

test('options are checked', () => {
  expect(() => blockingLimit('take', { timeout: Number.NaN })).toThrow(RangeError);
  for (const timeout of ['1', null, 1n]) expect(() => asyncLimit('take', { timeout })).toThrow(TypeError);
  expect(() => blockingLimit('take', 100)).toThrow('take takes an options object { timeout }, not 100');
  for (const signal of [new AbortController(), null])
    expect(() => asyncLimit('take', { signal })).toThrow(/AbortSignal/);
  expect(blockingLimit('take', { timeout: Infinity }).deadline).toBe(Infinity);
});

describe.for([false, true, 'relayed'])('flagged: %s', (flagged) => {
  const make = () => permits(create(), flagged);

  test.for([0, 0.5, 130])('a timeout of %d ms never comes early', async (timeout) => {
    const target = make();
    for (const acquire of [async () => target.acquire({ timeout }), () => acquireAsync(target, { timeout })]) {
      const start = performance.now();
      await expect(acquire()).rejects.toThrow(TimeoutError);
      expect(performance.now() - start).toBeGreaterThanOrEqual(timeout);
    }
  });

  test('an idle waiter looks about ten times a second', async () => {
    const target = make();
    const sleeps = vi.spyOn(Memory.prototype, 'wait');
    expect(() => target.acquire({ timeout: 250 })).toThrow(TimeoutError);
    expect(sleeps.mock.calls.length).toBeLessThanOrEqual(5);
    const attempt = vi.fn();
    await expect(acquireAsync({ ...target, attempt }, { timeout: 250 })).rejects.toThrow(TimeoutError);
    expect(attempt.mock.calls.length).toBeLessThanOrEqual(6);
  });

  test('a sleep that the engine refuses names the async form', () => {
    vi.spyOn(Atomics, 'wait').mockImplementation(() => {
      throw new TypeError('Atomics.wait cannot be called in this context');
    });
    const target = make();
    expect(() => target.acquire()).toThrow(UnsupportedError);
    expect(() => target.acquire()).toThrow(/use acquireAsync/);
    expect(() => target.acquire({ timeout: 0 })).toThrow(TimeoutError);
    target.release();
    expect(target.acquire()).toBe(true);
  });

  test('a notify wakes an async waiter without any timer, and leaves none behind', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const target = make();
    const abort = new AbortController();
    const abandoned = acquireAsync(target, { signal: abort.signal });
    abort.abort();
    expect(vi.getTimerCount()).toBe(0);
    const waiting = acquireAsync(target, { timeout: 2 ** 40 });
    await expect(abandoned).rejects.toMatchObject({ name: 'AbortError' });
    target.release();
    expect(await waiting).toBe(true);
    expect(vi.getTimerCount()).toBe(0);
  });

  test('an async waiter gets over a waker that never notifies', async () => {
    const target = make();
    const waiting = acquireAsync(target);
    target.release(true);
    expect(await waiting).toBe(true);
  });

  test('async waits work without Atomics.waitAsync', async () => {
    vi.spyOn(Memory.prototype, 'waitAsync').mockReturnValue(undefined);
    const target = make();
    const waiting = acquireAsync(target);
    await setTimeout(10);
    target.release();
    expect(await waiting).toBe(true);
    await expect(acquireAsync(target, { timeout: 5 })).rejects.toThrow('acquireAsync timed out after 5 ms');
  });

  test('many waiters share one sleep and one abort listener, and are served in order', async () => {
    const sleeps = vi.spyOn(Memory.prototype, 'waitAsync');
    const target = make();
    const abort = new AbortController();
    const waits = Array.from({ length: 1000 }, () => acquireAsync(target, { signal: abort.signal }));
    const outcomes = Promise.allSettled(waits);
    expect([sleeps.mock.calls.length, getEventListeners(abort.signal, 'abort').length]).toEqual([1, 1]);
    for (let i = 0; i < 400; i++) target.release();
    await waits[399];
    abort.abort();
    expect((await outcomes).map(({ status }) => status)).toEqual(
      waits.map((_, i) => (i < 400 ? 'fulfilled' : 'rejected')),
    );
    expect(getEventListeners(abort.signal, 'abort')).toEqual([]);
  });
});

test('where waiters are not alike, one that cannot go on holds up no other', async () => {
  const target = permits(create(), false, false);
  const [two, one] = [acquireAsync(target, undefined, 2), acquireAsync(target)];
  target.release();
  expect(await one).toBe(true);
  target.release();
  target.release();
  expect(await two).toBe(true);
});

/* Each instance has a queue and a sleep of its own, so here instances stand for threads. */
import { setImmediate } from 'node:timers/promises';
import { afterEach, beforeEach, expect, type MockInstance, test, vi } from 'vitest';
import { asyncLimit, blockingLimit, Memory, waitFor, waitForAsync } from '../../src/index.ts';
import { loaded } from '../../src/waiting/timer.ts';
import { create, permits } from './permits.ts';

let timers: MockInstance;
let notify: MockInstance;
beforeEach(() => {
  // No sleep runs out, so a lost wake-up is a hang.
  timers = vi.spyOn(loaded, 'start').mockImplementation(() => setTimeout(() => {}, 60_000));
  notify = vi.spyOn(Memory.prototype, 'notify');
});
afterEach(() => vi.restoreAllMocks());

const wakeUps = () => notify.mock.results.reduce((sum, { value }) => sum + value, 0);

function sleeper(handle) {
  const { waitWord, attempt } = permits(handle, 'relayed');
  const abort = new AbortController();
  const done = waitForAsync(waitWord, attempt, asyncLimit('acquireAsync', { signal: abort.signal }), 'acquireAsync');
  return { done, abort };
}

test.for([1, 8])('releases of %d wake one of 32 sleepers for each permit', { timeout: 10_000 }, async (count) => {
  const handle = create();
  const waits = Array.from({ length: 32 }, () => sleeper(handle).done);
  for (let served = count; served <= 32; served += count) {
    permits(handle, 'relayed').release(false, count);
    await waits[served - 1];
    await setImmediate();
    expect(wakeUps()).toBe(served);
  }
});

test('a waiter that is aborted after it was notified loses no wake-up', { timeout: 10_000 }, async () => {
  const handle = create();
  const [first, second] = [sleeper(handle), sleeper(handle)];
  permits(handle, 'relayed').release();
  first.abort.abort();
  await expect(first.done).rejects.toMatchObject({ name: 'AbortError' });
  expect(await second.done).toBe(true);
});

test('no sleep outlasts what is due', { timeout: 10_000 }, async () => {
  const { waitWord, attempt, release } = permits(create(), 'relayed');
  let due = Infinity;
  waitWord.dueIn = () => due;
  const done = waitForAsync(waitWord, attempt, asyncLimit('acquireAsync'), 'acquireAsync');
  due = 7;
  waitWord.signal();
  await vi.waitFor(() => expect(timers.mock.calls.map(([, delay]) => delay)).toEqual([100, 7]));
  release();
  await done;

  const sleeps = vi.spyOn(Memory.prototype, 'wait').mockImplementation(() => release(true) ?? 'timed-out');
  waitFor(waitWord, attempt, blockingLimit('acquire'), 'acquire');
  expect(sleeps.mock.calls.map(([, , milliseconds]) => milliseconds)).toEqual([7]);
});

import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Memory } from '@latchless/core';
import { loaded } from '@latchless/core/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { Broadcast } from '../src/index.ts';

afterEach(() => vi.restoreAllMocks());

async function giveUp(subscription) {
  const abort = new AbortController();
  const waiting = subscription.takeAsync({ signal: abort.signal });
  abort.abort('stop');
  await expect(waiting).rejects.toBe('stop');
}

test('subscriptions share a sleep, and one that gives up wakes nobody', { timeout: 10_000 }, async () => {
  vi.spyOn(loaded, 'start').mockImplementation(() => setTimeout(() => {}, 60_000));
  const [waitAsync, notify] = ['waitAsync', 'notify'].map((name) => vi.spyOn(Memory.prototype, name));
  const broadcast = new Broadcast({ capacity: 4 });
  const instances = [broadcast, Broadcast.attach(broadcast.handle)];
  const subscriptions = Array.from({ length: 50 }, (_, i) => instances[i % 2].subscribe());
  for (const round of [0, 1, 2]) {
    const waits = [];
    for (const subscription of subscriptions) {
      await giveUp(subscription);
      waits.push(subscription.takeAsync());
    }
    await setImmediate();
    expect([waitAsync.mock.calls.length, notify.mock.calls.length]).toEqual([2 * (round + 1), round]);
    broadcast.publish(round);
    expect(await Promise.all(waits)).toEqual(Array(50).fill(round));
  }
});

test('a sleep that was left ends when its instance is collected', { timeout: 20_000 }, async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const { handle } = new Broadcast({ capacity: 1 });
  const waitAsync = vi.spyOn(Atomics, 'waitAsync');
  await giveUp(Broadcast.attach(handle).subscribe());
  const ended = vi.fn();
  void waitAsync.mock.results[0].value.value.then(ended);
  await vi.waitFor(
    () => {
      collect();
      expect(ended).toHaveBeenCalledWith('ok');
    },
    { timeout: 15_000 },
  );
});

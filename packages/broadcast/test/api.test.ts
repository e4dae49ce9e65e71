import { inspect } from 'node:util';
import { basicTuning, codecs, Memory, OutOfMemoryError } from '@latchless/core';
import { ClosedError, LaggedError, TimeoutError } from '@latchless/core/errors';
import { afterEach, expect, test, vi } from 'vitest';
import { Broadcast, Subscription } from '../src/index.ts';

afterEach(() => {
  vi.restoreAllMocks();
  basicTuning.counterStart = 0;
});

function filled(capacity, count) {
  const broadcast = new Broadcast({ capacity });
  for (let i = 0; i < count; i++) broadcast.publish(i);
  return broadcast;
}

function rest(subscription) {
  const messages = [];
  for (let message = subscription.poll(); message !== undefined; message = subscription.poll()) messages.push(message);
  return messages;
}

const lagged = (missed) => expect.objectContaining({ name: 'LaggedError', code: 'ERR_LAGGED', missed });

test('every subscription gets its own copy of every later message', () => {
  const broadcast = filled(8, 1);
  const subscriptions = [broadcast.subscribe(), Broadcast.attach(broadcast.handle).subscribe()];
  const messages = [null, false, '', { list: [1n] }, Uint8Array.of(7), 'é'.repeat(1e6)];
  for (const message of messages) broadcast.publish(message);
  const [first, second] = subscriptions.map(rest);
  expect([first, second]).toEqual([messages, messages]);
  expect(first[3]).not.toBe(second[3]);
});

test.for([
  [codecs.int32, -(2 ** 31)],
  [codecs.uint32, 2 ** 32 - 1],
  [codecs.float32, 0.5],
  [codecs.float64, -0],
  [codecs.bigint64, 5n],
  [codecs.bytes, Uint8Array.of(1, 2)],
  [codecs.struct({ id: codecs.int32, name: codecs.string }), { id: 1, name: 'a' }],
  [codecs.custom({ name: 'date', encode: (d) => Uint8Array.of(+d), decode: ([n]) => new Date(n) }), new Date(9)],
])('codec %# carries a message', ([value, message]) => {
  const broadcast = new Broadcast({ capacity: 1, value });
  Broadcast.attach(broadcast.handle, { value }).publish(message);
  expect([broadcast.latest, broadcast.subscribe({ replay: 1 }).take()]).toEqual([message, message]);
});

test('replay starts as far back as is asked for and kept', () => {
  const replayed = (count, replay) => rest(filled(3, count).subscribe({ replay }));
  expect([0, 1, 3, 4, Infinity].map((replay) => replayed(5, replay))).toEqual([
    [],
    [4],
    [2, 3, 4],
    [2, 3, 4],
    [2, 3, 4],
  ]);
  expect([replayed(0, 2), replayed(1, 2), filled(3, 0).latest]).toEqual([[], [0], undefined]);
});

test.for([0, 2 ** 31 - 9, 2 ** 32 - 9])('numbered from %d, a lag is reported once and exactly', (first) => {
  basicTuning.counterStart = first;
  for (const capacity of [1, 3, 8]) {
    for (let missed = 0; missed < 20; missed++) {
      const broadcast = filled(capacity, 0);
      const [strict, skipping] = [false, true].map((skip) => Broadcast.attach(broadcast.handle).subscribe({ skip }));
      for (let i = 0; i < capacity + missed; i++) broadcast.publish(i);
      if (missed > 0) expect(() => strict.poll()).toThrow(lagged(missed));
      const kept = Array.from({ length: capacity }, (_, i) => missed + i);
      expect([rest(strict), rest(skipping)]).toEqual([kept, kept]);
    }
  }
});

test.for([
  (subscription) => subscription.take(),
  (subscription) => subscription.takeAsync(),
  (subscription) => subscription.consume().next().value,
  async (subscription) => (await subscription.consumeAsync().next()).value,
])('%s reports a lag, and goes on when it is repeated', async (next) => {
  const broadcast = filled(1, 0);
  const subscription = broadcast.subscribe();
  broadcast.publish('a');
  broadcast.publish('b');
  broadcast.close();
  await expect(async () => next(subscription)).rejects.toThrow(LaggedError);
  expect(await next(subscription)).toBe('b');
});

test('waiting calls are served in order, and one that gives up takes nothing', async () => {
  const broadcast = filled(2, 0);
  const [one, other] = [broadcast.subscribe(), broadcast.subscribe()];
  expect(() => one.take({ timeout: 1 })).toThrow(TimeoutError);
  const abort = new AbortController();
  const waits = [one.takeAsync({ signal: abort.signal }), one.takeAsync(), one.takeAsync(), one.takeAsync()];
  const outcomes = Promise.allSettled([...waits, other.takeAsync()]);
  for (const message of 'abc') broadcast.publish(message);
  abort.abort('stop');
  const seen = (await outcomes).map(({ value, reason }) => value ?? reason);
  expect(seen).toEqual(['stop', lagged(1), 'b', 'c', lagged(1)]);
});

test('close refuses messages, and ends subscriptions after the kept ones', async () => {
  const broadcast = filled(2, 3);
  const waiting = broadcast.subscribe().takeAsync();
  expect(broadcast.closed).toBe(false);
  Broadcast.attach(broadcast.handle).close();
  broadcast.close();
  await expect(waiting).rejects.toThrow(ClosedError);
  expect(() => broadcast.publish(3)).toThrow(ClosedError);
  const late = broadcast.subscribe({ replay: 2 });
  expect([broadcast.closed, broadcast.latest, [...late.consume()], late.poll()]).toEqual([true, 2, [1, 2], undefined]);
  expect(() => late.take()).toThrow(ClosedError);
});

test('a message that does not fit changes nothing, and memory stays flat beside an idle subscription', () => {
  const broadcast = new Broadcast({ capacity: 2, maxBytes: 65_536 });
  const subscription = broadcast.subscribe();
  const big = 'x'.repeat(40_000);
  broadcast.publish(big);
  for (const message of [big, big + big, Array(1e5).fill(1.5)])
    expect(() => broadcast.publish(message)).toThrow(OutOfMemoryError);
  expect(rest(subscription)).toEqual([big]);
  for (let i = 0; i < 20_000; i++) broadcast.publish({ i });
  expect(broadcast.stats().usedBytes).toBeLessThan(4096);
  expect(() => subscription.poll()).toThrow(lagged(19_998));
});

test('messages of mixed sizes fit while the kept ones take under a third of maxBytes', () => {
  const broadcast = new Broadcast({ capacity: 40, maxBytes: 2 ** 18 });
  const subscription = broadcast.subscribe();
  for (let i = 0; i < 2000; i++) {
    const message = `${i}`.padEnd(i % 23 === 0 ? 20_000 + 7 * i : i % 400);
    broadcast.publish(message);
    if (subscription.poll() !== message) throw new Error(`Message ${i} has changed`);
  }
  expect(broadcast.toJSON()).toHaveLength(40);
});

test('a new instance finds the end in logarithmic time', () => {
  const { handle } = filled(50_000, 83_333);
  const loads = vi.spyOn(Memory.prototype, 'load');
  expect(Broadcast.attach(handle).latest).toBe(83_332);
  expect(loads.mock.calls.length).toBeLessThan(150);
});

test('printing shows the kept messages, and takes none', () => {
  const broadcast = filled(3, 4);
  const subscription = broadcast.subscribe({ replay: 2 });
  expect([inspect(broadcast), inspect(subscription)]).toEqual(['Broadcast(3) [ 1, 2, 3 ]', 'Subscription(2) [ 2, 3 ]']);
  expect([broadcast.capacity, rest(subscription)]).toEqual([3, [2, 3]]);
});

test('bad arguments are named', () => {
  const broadcast = filled(1, 1);
  for (const [call, message] of [
    [() => new Broadcast(), /capacity must be/],
    [() => new Broadcast({ capacity: 0 }), /capacity must be/],
    [() => new Broadcast({ capacity: 2 ** 31 - 1 }), /does not fit in maxBytes/],
    [() => new Broadcast({ capacity: 1000, maxBytes: 4096 }), /does not fit in maxBytes/],
    [() => broadcast.publish(undefined), /cannot hold undefined/],
    [() => broadcast.subscribe({ replay: -1 }), /replay must be/],
    [() => broadcast.subscribe({ replay: 1.5 }), /replay must be/],
    [() => broadcast.subscribe({ skip: 1 }), /skip must be true or false/],
    [() => broadcast.subscribe({ from: 1 }), /no option "from"/],
    [() => new Subscription(), /subscribe\(\)/],
  ])
    expect(call).toThrow(message);
  expect(broadcast.toJSON()).toEqual([0]);
});

import { Readable } from 'node:stream';
import { inspect } from 'node:util';
import { Memory, thisOwner, tuning } from '@latchless/core';
import { ClosedError, TimeoutError } from '@latchless/core/errors';
import { retune } from '@latchless/core/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { seededRandom } from '../../../test/support/random.ts';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { WorkQueue } from '../src/index.ts';
import { Postponed } from '../src/postponed.ts';
import { recoveryOf } from '../src/recovery.ts';
import { counts, fakeTime, finishAll, loadsOf, queueOf, takeAll, untilFull } from './support.ts';

test('a delayed item is pending, and joins the back when it is due', () => {
  const advance = fakeTime();
  const queue = new WorkQueue();
  queue.add('d', { delay: 20 });
  queue.addAll('bc', { delay: 10 });
  queue.add('e', { delay: 20 });
  advance(9);
  expect([counts(queue), queue.poll(), queue.toJSON()]).toEqual([[0, 4], undefined, []]);
  queue.add('a', { delay: -1 });
  advance(1);
  expect([counts(queue), inspect(queue)]).toEqual([[3, 5], "WorkQueue(3) [ 'a', 'b', 'c' ]"]);
  advance(10);
  queue.add('f', { delay: 0 });
  expect(finishAll(queue)).toEqual([...'abcdef']);
});

test('a retry with a delay joins the back, with its attempts', () => {
  const advance = fakeTime();
  const queue = queueOf([{ text: 'a' }, 'b'], { maxAttempts: 4 });
  const first = queue.poll();
  expect([first.retry('no', { delay: 10 }), first.retry(), first.done(), counts(queue)]).toEqual([
    true,
    false,
    false,
    [1, 2],
  ]);
  advance(10);
  expect(queue.poll().item).toBe('b');
  for (const [attempt, delay] of [
    [2, 0],
    [3, 5],
    [4, 5],
  ]) {
    advance(5);
    const lease = queue.poll();
    expect([lease, lease.retry('last', { delay })]).toEqual([{ item: { text: 'a' }, attempt }, true]);
  }
  expect([queue.drainFailed(), queue.pending]).toEqual([[{ item: { text: 'a' }, attempts: 4, reason: 'last' }], 1]);
});

test('a closed queue refuses delayed items, and waits for those that it has', async () => {
  const queue = new WorkQueue({ retryDelay: 2 });
  queue.add('a', { delay: 5 });
  queue.addAll('bc', { delay: 10 });
  queue.close();
  expect(() => queue.add('d', { delay: 1 })).toThrow(ClosedError);
  const done = [];
  const working = queue.workAsync((item, lease) => (lease.attempt < 3 ? lease.retry() : done.push(item)));
  await Promise.all([working, queue.joinAsync()]);
  expect([done.sort(), queue.closed]).toEqual([[...'abc'], true]);
  expect(() => queue.add('d')).toThrow(ClosedError);
});

describe('a sleeper', () => {
  test('sets its timer for the first item that is due, and no other sleeper does', () => {
    const advance = fakeTime();
    const queue = new WorkQueue();
    queue.add('a', { delay: 130 });
    const wait = vi
      .spyOn(Memory.prototype, 'wait')
      .mockImplementation((_at, _seen, time) => advance(time) ?? 'timed-out');
    onTestFinished(() => wait.mockRestore());
    const sleeps = () => wait.mock.calls.splice(0).map((call) => call[2]);
    expect([queue.take().item, sleeps()]).toEqual(['a', [100, 30]]);

    queue.add('b', { delay: 30 });
    wait.mockImplementationOnce(() => WorkQueue.attach(queue.handle).take() && 'ok');
    expect(() => queue.take({ timeout: 1000 })).toThrow(TimeoutError);
    expect(sleeps().slice(0, 2)).toEqual([30, 100]);
  });

  test('hears of an item that is added while it sleeps, under fake timers too', async () => {
    const advance = fakeTime();
    const queue = new WorkQueue();
    const taking = queue.takeAsync();
    queue.add('a', { delay: 60_000 });
    advance(60_000);
    expect((await taking).item).toBe('a');
  });
});

describe('retryDelay', () => {
  const endings = {
    'an error': (queue) => takeAll(queue).map((lease) => lease.retry()),
    'a death': (queue) => takeAll(queue) && recoveryOf(queue.handle)(thisOwner()),
    'a lease that runs out': (queue, advance) => takeAll(queue) && advance(50),
  };

  test.for(Object.entries(endings))('doubles up to its limit, with jitter, after %s', ([, end]) => {
    const advance = fakeTime();
    const queue = queueOf(Array(200).keys(), { retryDelay: 100, maxRetryDelay: 300, maxAttempts: 5, leaseTime: 50 });
    for (const longest of [100, 200, 300, 300]) {
      end(queue, advance);
      advance(longest / 2 - 1);
      expect(counts(queue)).toEqual([0, 200]);
      advance(longest / 4 + 1);
      expect(Math.abs(queue.size - 100)).toBeLessThan(60);
      advance(longest / 4);
      expect(queue.size).toBe(200);
    }
    expect(takeAll(queue).every((lease) => lease.attempt === 5 && lease.retry())).toBe(true);
    expect(queue.drainFailed().length).toBe(200);
  });

  test("gives way to a retry's own delay, and does not overflow", () => {
    const advance = fakeTime();
    const queue = queueOf('ab', { retryDelay: 1000, maxAttempts: Infinity });
    for (let i = 0; i < 1100; i++) queue.poll().retry('no', { delay: 0 });
    const lease = queue.poll();
    expect([lease.item, lease.retry(), queue.poll().retry('no', { delay: 1 })]).toEqual(['a', true, true]);
    advance(1e12);
    expect([finishAll(queue), queue.pending, queue.clear()]).toEqual([['b'], 1, 1]);
  });
});

describe.for([4096, 65_536])('in a full queue of %i bytes', (maxBytes) => {
  test('delayed items come due, and give their room back', () => {
    const advance = fakeTime();
    const queue = new WorkQueue({ maxBytes });
    const before = queue.stats().usedBytes;
    const count = untilFull((item) => queue.add(item, { delay: 1000 - item }));
    const plain = untilFull(() => queue.add('plain'));
    advance(1000);
    expect(finishAll(queue).slice(plain)).toEqual([...Array(count).keys()].reverse());
    expect([count >= maxBytes / 512, queue.stats().usedBytes]).toEqual([true, before]);
  });

  test('a retry still waits out its delay, and can be cleared', () => {
    const advance = fakeTime();
    const queue = new WorkQueue({ maxBytes });
    const count = untilFull((item) => queue.add(item));
    const retryAll = () => takeAll(queue).map((lease) => lease.retry('no', { delay: 10 }) && lease.attempt);
    expect(retryAll()).toEqual(Array(count).fill(1));
    advance(9);
    expect([queue.poll(), counts(queue)]).toEqual([undefined, [0, count]]);
    advance(1);
    expect(retryAll()).toEqual(Array(count).fill(2));
    expect([queue.clear(), queue.pending]).toEqual([count, 0]);
  });
});

test('many items that are delayed, or due at once, add little to any call', () => {
  const advance = fakeTime();
  const random = seededRandom(testSeed());
  const count = soak ? 500_000 : 20_000;
  const queue = new WorkQueue();
  const recover = recoveryOf(queue.handle);
  const calls = [
    () => queue.add(-1),
    () => queue.size,
    () => queue.pending,
    () => queue.poll().done(),
    () => recover(99),
  ];
  const delays = Array.from({ length: count }, () => 1 + random(1000));
  for (const [item, delay] of delays.entries()) queue.add(item, { delay });
  for (const call of calls) expect(loadsOf(call)).toBeLessThan(500);
  advance(1000);
  expect(counts(queue)).toEqual([count, count]);
  // The add searches for room as well.
  for (const [i, call] of calls.entries()) expect(loadsOf(call)).toBeLessThan(i === 0 ? count : 500);
  const order = [...delays.keys()].sort((a, b) => delays[a] - delays[b]);
  expect(finishAll(queue).join()).toBe([...order.slice(1), -1].join());
});

describe('when very many leases run out together', () => {
  const count = 2000;
  function expired() {
    const { housekeepingSteps } = tuning;
    retune({ housekeepingSteps: 20 });
    onTestFinished(() => retune({ housekeepingSteps }));
    const advance = fakeTime();
    const queue = queueOf(Array(count).keys(), { leaseTime: 10, retryDelay: 1000 });
    takeAll(queue);
    advance(10);
    return { queue, advance };
  }

  test('the next calls share the work of delaying their items', () => {
    const { queue, advance } = expired();
    const move = vi.spyOn(Postponed.prototype, 'move');
    onTestFinished(() => move.mockRestore());
    expect([queue.poll(), move.mock.calls.length < count / 10]).toEqual([undefined, true]);
    for (let i = 0; i < 20; i++) expect(counts(queue)).toEqual([0, count]);
    expect(loadsOf(() => queue.pending)).toBeLessThan(100);
    queue.add(-1);
    advance(1000);
    const items = finishAll(queue);
    expect([items[0], items.length, new Set(items).size]).toEqual([-1, count + 1, count + 1]);
  });

  test('all come due on time, even if no call comes in between', () => {
    const { queue, advance } = expired();
    advance(1000);
    expect([queue.size, new Set(finishAll(queue)).size, queue.pending]).toEqual([count, count, 0]);
  });
});

test.for(
  Object.entries({
    "an array's forEach": (values, fn) => values.forEach(fn),
    "a set's forEach": (values, fn) => new Set(values).forEach(fn),
    "a map's forEach": (values, fn) => new Map(values.map((value) => [{ delay: 1e6 }, value])).forEach(fn),
    'Array.from': (values, fn) => Array.from(values, fn),
    "a stream's forEach": (values, fn) => Readable.from(values).forEach(fn),
    'a caller that adds its data': (values, fn) => values.map((value) => fn(value, Buffer.of(1))),
    "a promise's then": (values, fn) => Promise.all(values.map((value) => Promise.resolve(value).then(fn))),
  }),
)('the arguments of %s are not taken for options', async ([, each]) => {
  const queue = new WorkQueue();
  await each([{ delay: 1e6 }, 'a'], queue.add.bind(queue));
  await each([['b'], 'cd'], queue.addAll.bind(queue));
  await each(['e', 'e', 'f'], queue.addOnce.bind(queue));
  await each([new Error('no')], queue.poll().retry);
  expect(finishAll(queue)).toEqual([{ delay: 1e6 }, ...'abcdef']);
});

test('it agrees with a sorted list, in a deep tree', () => {
  const { delayEntries } = tuning;
  retune({ delayEntries: 6 });
  onTestFinished(() => retune({ delayEntries }));
  const advance = fakeTime();
  const random = seededRandom(testSeed());
  const queue = new WorkQueue({ maxAttempts: Infinity });
  const before = queue.stats().usedBytes;
  let [now, model] = [0, []];
  const schedule = (items, delay) => {
    model = [...model, ...items.map((item) => ({ item, due: now + delay }))].sort((a, b) => a.due - b.due);
  };
  for (let step = 0; step < (soak ? 100_000 : 3000); step++) {
    const [choice, delay] = [random(1000), random(4) === 0 ? 0 : 1 + random(200)];
    if (choice < 350) {
      const items = Array.from({ length: 1 + random(2) }, (_, i) => `${step} ${i}`);
      queue.addAll(items, { delay });
      schedule(items, delay);
    } else if (choice < 950) {
      const lease = queue.poll();
      expect(lease?.item).toBe(model[0]?.due <= now ? model.shift().item : undefined);
      if (lease && delay > 150 && lease.retry('no', { delay })) schedule([lease.item], delay);
      else lease?.done();
    } else if (choice < 999) {
      now += delay >> 2;
      advance(delay >> 2);
    } else expect(queue.clear()).toBe(model.splice(0).length);
    expect(counts(queue)).toEqual([model.filter(({ due }) => due <= now).length, model.length]);
  }
  expect([queue.clear(), queue.stats().usedBytes]).toEqual([model.length, before]);
});

test('bad times are refused, and change nothing', () => {
  for (const name of ['retryDelay', 'maxRetryDelay']) {
    for (const time of [-1, Number.NaN, '1', null])
      expect(() => new WorkQueue({ [name]: time })).toThrow(`${name} must`);
  }
  expect(() => new WorkQueue({ retryDelay: Infinity })).toThrow(RangeError);
  const queue = queueOf('a');
  const lease = queue.poll();
  for (const call of [
    (options) => queue.add('b', options),
    (options) => queue.addAll([], options),
    (options) => lease.retry('no', options),
  ]) {
    for (const delay of [Number.NaN, Infinity]) expect(() => call({ delay })).toThrow(RangeError);
    for (const options of [{ delay: '1' }, { delay: null }, { wait: 1 }]) expect(() => call(options)).toThrow(/delay/);
  }
  for (const time of [0, -1, Number.NaN, '1', null]) expect(() => lease.extend(time)).toThrow(/^time must/);
  expect([counts(queue), lease.done()]).toEqual([[0, 1], true]);
});

import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { codecs, OutOfMemoryError, thisOwner } from '@latchless/core';
import { LockError, TimeoutError } from '@latchless/core/errors';
import { describe, expect, onTestFinished, test } from 'vitest';
import { seededRandom } from '../../../test/support/random.ts';
import { soak } from '../../../test/support/seed.ts';
import { KeyedMutex } from '../src/index.ts';
import { LockTable } from '../src/lock-table.ts';
import { recoveryOf } from '../src/recovery.ts';

const range = (length) => Array.from({ length }, (_, i) => i);
const held = (locks) => locks.toJSON().locked.sort();

/** Has this thread take `keys`, and recovers it as if it had died. */
function dieWith(locks, keys) {
  locks.lockAll(keys);
  recoveryOf(locks.handle)(thisOwner());
}

/** Gives a function that tells how often a key has been tried since. */
function countTries() {
  const { take } = LockTable.prototype;
  let tries = 0;
  LockTable.prototype.take = function (...args) {
    tries++;
    return take.apply(this, args);
  };
  onTestFinished(() => {
    LockTable.prototype.take = take;
  });
  return () => tries;
}

describe('one key', () => {
  test('excludes its equals, in every instance, and no other', () => {
    const locks = new KeyedMutex();
    const keys = [1, '1', 1n, true, 'true', '', 0, Number.NaN, 1.5, 'x'.repeat(100_000)];
    const guards = keys.map((key) => locks.lock(key));
    const other = KeyedMutex.attach(locks.handle);
    for (const key of [...keys, -0]) expect(other.tryLock(key)).toBeUndefined();
    for (const guard of guards) guard.unlock();
    expect(held(locks)).toEqual([]);
  });

  test('has the guard of a Mutex', () => {
    const locks = new KeyedMutex();
    const guard = locks.lock('a');
    expect(inspect(guard)).toBe('LockGuard { held: true, ownerDied: false }');
    expect(inspect(locks)).toBe("KeyedMutex { { locked: [ 'a' ], ownerDied: [] } }");
    guard[Symbol.dispose]();
    const next = locks.lock('a');
    guard[Symbol.dispose]();
    expect(() => guard.unlock()).toThrow(LockError);
    expect([guard.toJSON().held, next.toJSON().held, held(locks)]).toEqual([false, true, ['a']]);
  });

  test('is unlocked when a callback returns or throws', async () => {
    const locks = new KeyedMutex();
    const fail = () => {
      throw new Error('mine');
    };
    expect(locks.withLock('a', () => held(locks))).toEqual(['a']);
    expect(await locks.withLockAsync('a', () => sleep(1).then(() => held(locks)))).toEqual(['a']);
    expect(() => locks.withLock('a', fail)).toThrow('mine');
    await expect(locks.withLockAsync('a', fail)).rejects.toThrow('mine');
    expect(held(locks)).toEqual([]);
  });

  test('refuses to block for what this thread holds', () => {
    const locks = new KeyedMutex();
    locks.lock('a');
    expect(() => KeyedMutex.attach(locks.handle).lock('a')).toThrow(LockError);
    expect(() => locks.lockAll([...range(20), 'a'], { timeout: 5 })).toThrow('holds that key already');
    expect(held(locks)).toEqual(['a']);
  });

  test('serves its tasks in order, past those that give up', async () => {
    const locks = new KeyedMutex({ key: codecs.tuple(codecs.string, codecs.int32) });
    const [guard, order, controller] = [locks.lock(['a', 0]), [], new AbortController()];
    const task = (name, options) => locks.withLockAsync(['a', -0], () => order.push(name), options);
    const [late, aborted] = [task('late', { timeout: 5 }), task('aborted', { signal: controller.signal })];
    const tasks = [
      task(1),
      locks
        .lockAllAsync([
          ['b', 0],
          ['a', 0],
        ])
        .then((all) => order.push(2) && all.unlock()),
      task(3),
    ];
    await expect(late).rejects.toThrow(TimeoutError);
    controller.abort('stop');
    await expect(aborted).rejects.toBe('stop');
    guard.unlock();
    await Promise.all([...tasks, task(4)]);
    expect(order).toEqual([1, 2, 3, 4]);
  });

  test('is copied, so the caller may change it during the wait', async () => {
    const locks = new KeyedMutex({ key: codecs.bytes });
    const key = Uint8Array.of(1);
    const [guard, waiting] = [locks.lock(key), locks.lockAsync(key)];
    key[0] = 2;
    guard.unlock();
    await waiting;
    expect(held(locks)).toEqual([Uint8Array.of(1)]);
  });
});

test('bad input names its cause, and takes nothing', async () => {
  const locks = new KeyedMutex({ maxBytes: 65_536 });
  function* endless() {
    for (let key = 0; ; key++) yield key;
  }
  expect(() => new KeyedMutex({ value: codecs.int32 })).toThrow('value');
  expect(() => locks.lock()).toThrow('undefined');
  expect(() => locks.tryLock({})).toThrow('compound keys');
  expect(() => locks.lock('a', { signal: AbortSignal.abort() })).toThrow('signal');
  expect(() => locks.withLock('a', async () => {})).toThrow('withLockAsync');
  expect(() => locks.lockAll('ab')).toThrow('iterable of keys');
  expect(() => locks.lockAll(['a', null])).toThrow(TypeError);
  expect(() => locks.lockAll(endless())).toThrow(OutOfMemoryError);
  expect(() => locks.lock('x'.repeat(100_000))).toThrow(OutOfMemoryError);
  await expect(locks.lockAsync({})).rejects.toThrow(TypeError);
  await expect(locks.withLockAsync('a')).rejects.toThrow(TypeError);
  await expect(locks.lockAllAsync(null)).rejects.toThrow('iterable of keys');
  await expect(locks.lockAllAsync([], { signal: AbortSignal.abort('stop') })).rejects.toBe('stop');
  expect(held(locks)).toEqual([]);
});

describe('lockAll', () => {
  test.each([0, 1, 5000])('takes %i keys under one guard', async (count) => {
    const locks = new KeyedMutex();
    const guard = locks.lockAll(new Set(range(count)));
    expect([held(locks).length, guard.ownerDied, guard.diedKeys]).toEqual([count, false, []]);
    guard.unlock();
    expect(() => guard.unlock()).toThrow(LockError);
    (await locks.lockAllAsync([...range(count), ...range(count)]))[Symbol.dispose]();
    expect(held(locks)).toEqual([]);
  });

  test('ignores keys that are equal once encoded', () => {
    const encode = (name) => new TextEncoder().encode(name.toLowerCase());
    const key = codecs.custom({ name: 'caseless', encode, decode: (bytes) => new TextDecoder().decode(bytes) });
    const locks = new KeyedMutex({ key });
    locks.lockAll(['Ada', 'ADA', 'bob']);
    expect(held(KeyedMutex.attach(locks.handle, { key }))).toEqual(['ada', 'bob']);
    expect(new KeyedMutex().lockAll([0, -0, Number.NaN, Number.NaN]).ownerDied).toBe(false);
  });

  test('holds nothing while it first waits, nor after it gives up', async () => {
    const [locks, controller] = [new KeyedMutex(), new AbortController()];
    locks.lock('busy');
    const keys = [...range(50), 'busy'];
    const aborted = locks.lockAllAsync(keys, { signal: controller.signal });
    await expect(locks.lockAllAsync(keys, { timeout: 5 })).rejects.toThrow('lockAllAsync timed out after 5 ms');
    expect(held(locks)).toEqual(['busy']);
    controller.abort('stop');
    await expect(aborted).rejects.toBe('stop');
    expect(held(locks)).toEqual(['busy']);
  });

  test.each([
    ['a', 'b'],
    ['b', 'a'],
  ])('does not deadlock with a task that holds %s and then asks for %s', async (first, second) => {
    const locks = new KeyedMutex();
    const guard = locks.lock(second);
    const all = locks.lockAllAsync(['a', 'b']);
    await locks.withLockAsync(first, async () => {
      guard.unlock();
      await sleep(5);
      await locks.withLockAsync(second, () => expect(held(locks)).toEqual(['a', 'b']));
    });
    (await all).unlock();
  });

  test('is not starved by keys that are never all free', async () => {
    const locks = new KeyedMutex();
    let done = false;
    const hog = async (key) => {
      while (!done) await locks.withLockAsync(key, () => sleep(2));
    };
    const hogs = range(12).map((i) => hog(i >> 1));
    await sleep(1);
    (await locks.lockAllAsync(range(6))).unlock();
    done = true;
    await Promise.all(hogs);
    expect(held(locks)).toEqual([]);
  });
});

test('a death is told by key, until a holder that was told has unlocked', async () => {
  const locks = new KeyedMutex({ key: codecs.bigint64 });
  const empty = locks.stats().usedBytes;
  dieWith(locks, [1n, 2n, 3n]);
  const busy = locks.lock(0n);
  expect(busy.ownerDied).toBe(false);
  expect(() => locks.lockAll([1n, 2n, 3n, 0n])).toThrow(LockError);
  await expect(locks.lockAllAsync([1n, 2n, 3n, 0n], { timeout: 1 })).rejects.toThrow(TimeoutError);
  busy.unlock();
  expect([2n, 2n].map((key) => locks.withLock(key, (guard) => guard.ownerDied))).toEqual([true, false]);
  const guard = locks.lockAll([3n, 0n, 2n, 1n, 3n]);
  guard.unlock();
  expect([guard.ownerDied, guard.diedKeys]).toEqual([true, [3n, 1n]]);
  expect(locks.stats().usedBytes).toBe(empty);
});

describe('memory', () => {
  test('is flat over many different keys', () => {
    const locks = new KeyedMutex();
    const use = (from, to) => {
      for (let i = from; i < to; i++) locks.lock(`key ${i}`).unlock();
      return locks.stats();
    };
    const early = use(0, 10_000);
    const late = use(10_000, soak ? 1_000_000 : 100_000);
    expect(late.usedBytes).toBeLessThanOrEqual(early.usedBytes + 1024);
    expect(late.committedBytes).toBeLessThanOrEqual(2 * early.committedBytes);
  });

  test.each([4096, 65_536])('that is full, of %i bytes, still unlocks, hands over and recovers', async (maxBytes) => {
    const locks = new KeyedMutex({ maxBytes });
    const guards = [];
    expect(() => {
      for (;;) guards.push(locks.lock(guards.length));
    }).toThrow(OutOfMemoryError);
    const { length } = guards;
    const waiting = locks.lockAsync(0);
    guards[0].unlock();
    (await waiting).unlock();
    expect(() => locks.lockAll([0, 'one', 'two', 'three'])).toThrow(OutOfMemoryError);
    expect(held(locks).length).toBe(length - 1);
    recoveryOf(locks.handle)(thisOwner());
    const all = locks.lockAll(range(length).slice(1));
    expect(all.diedKeys.length).toBe(length - 1);
    all.unlock();
    expect(locks.tryLock('one')).toBeDefined();
  });
});

// Tries are counted and not timed. The clock that makes a waiter try again every 100 ms accounts for a few.
describe.each([
  ['one key', () => [0]],
  ['a key each', (task) => [task]],
  ['two of ten keys', (_, random) => [random(10), random(10)]],
])('thousands of tasks that wait for %s', (_, keysOf) => {
  test('do not try in proportion to their number', async () => {
    const [locks, random, count] = [new KeyedMutex(), seededRandom(1), 2000];
    const wanted = range(count).map((task) => keysOf(task, random));
    const guards = [...new Set(wanted.flat())].map((key) => locks.lock(key));
    const tries = countTries();
    const tasks = wanted.map((keys) => locks.lockAllAsync(keys).then((guard) => guard.unlock()));
    for (const [i, guard] of guards.entries()) {
      guard.unlock();
      if (guards.length === count) await tasks[i];
    }
    await Promise.all(tasks);
    expect(tries() / count).toBeLessThan(count / 20);
    expect(held(locks)).toEqual([]);
  });
});

test('thousands of awaited keys cost about one retry a millisecond between them', async () => {
  const locks = new KeyedMutex();
  const keys = range(3000);
  const guard = locks.lockAll(keys);
  const start = performance.now();
  const tasks = keys.map((key) => locks.withLockAsync(key, () => key));
  const tries = countTries();
  await sleep(400);
  expect(tries()).toBeLessThan(2 * (performance.now() - start));
  guard.unlock();
  expect(await Promise.all(tasks)).toEqual(keys);
});

import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { Region } from '@latchless/core';
import {
  AtomicStruct,
  ConcurrentHashMap,
  CountDownLatch,
  codecs,
  Mutex,
  ReadWriteLock,
  ReentrantLock,
  Semaphore,
} from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { expect, onTestFinished, test, vi } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { soak } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const library = bundle(new URL('../../packages/latchless/src/index.ts', import.meta.url));
const words = () => new Int32Array(new SharedArrayBuffer(8));

function watched(lock) {
  onTestFinished(recoverOnExit(lock));
  return lock;
}

/** Runs a task until it says that it has started. `abort` has piscina terminate its thread. */
async function start(pool, name, task) {
  const [started, controller] = [new CountDownLatch(1), new AbortController()];
  const result = pool.run({ ...task, started: started.handle }, { name, signal: controller.signal });
  await Promise.race([started.waitAsync(), result]);
  const abort = () => {
    controller.abort();
    return expect(result).rejects.toThrow('aborted');
  };
  return { result, abort };
}

/** Runs one task of the worker in a thread of its own, to its exit. */
function runAlone(name, task) {
  const code = `import(${JSON.stringify(pathToFileURL(worker))}).then((tasks) => tasks.${name}(require('worker_threads').workerData))`;
  return once(new Worker(code, { eval: true, workerData: { ...task, started: new CountDownLatch(1).handle } }), 'exit');
}

async function until(attempt) {
  for (;;) {
    const result = attempt();
    if (result) return result;
    await sleep(2);
  }
}

test.each([
  ['a Mutex', Mutex, 'writeLock'],
  ['a ReentrantLock, twice', ReentrantLock, 'writeLock'],
  ['a write lock', ReadWriteLock, 'writeLock'],
  ['a read lock, twice', ReadWriteLock, 'readLock'],
])('a task that is aborted while it holds %s', async (_, Class, side) => {
  const lock = watched(new Class());
  const pool = testPool(worker, 2);
  const holder = await start(pool, 'hold', { handle: lock.handle, side });
  const waiter = await start(pool, 'waitForLock', { handle: lock.handle });
  expect((lock.writeLock ?? lock).tryLock()).toBeUndefined();
  await holder.abort();
  expect(await waiter.result).toBe(side === 'writeLock');
  expect((lock.writeLock ?? lock).tryLock().ownerDied).toBe(false);
});

test('ownerDied stays, through readers and waits, until a writer has unlocked', async () => {
  const { handle, readLock, writeLock } = watched(new ReadWriteLock());
  await runAlone('hold', { handle, exit: true });
  const told = (guard) => guard.ownerDied;
  expect([readLock.withLock(told), readLock.withLock(told)]).toEqual([true, true]);
  const guard = writeLock.lock();
  expect(() => writeLock.newCondition().wait(guard, { timeout: 0 })).toThrow('timed out');
  expect(guard.ownerDied).toBe(true);
  guard.unlock();
  expect([readLock.withLock(told), writeLock.withLock(told)]).toEqual([false, false]);
});

test('a dead waiting writer blocks nobody, and a live reader keeps its hold', async () => {
  const { handle, readLock, writeLock } = watched(new ReadWriteLock());
  const held = readLock.lock();
  const writer = await start(testPool(worker, 1), 'waitForLock', { handle });
  await until(() => {
    const guard = readLock.tryLock();
    guard?.unlock();
    return guard === undefined;
  });
  await writer.abort();
  expect(await readLock.withLockAsync((guard) => guard.ownerDied)).toBe(false);
  expect(writeLock.tryLock()).toBeUndefined();
  held.unlock();
  expect(writeLock.tryLock().ownerDied).toBe(false);
});

test("one worker's exit takes nothing from another", async () => {
  const [kept, lost] = [watched(new Mutex()), watched(new Mutex())];
  await start(testPool(worker, 1), 'hold', { handle: kept.handle });
  await runAlone('hold', { handle: lost.handle, exit: true });
  expect([kept.tryLock(), lost.tryLock().ownerDied]).toEqual([undefined, true]);
});

test('the waiters of a condition outlive a dead waiter, and learn of a dead holder', async () => {
  const mutex = watched(new Mutex());
  const condition = mutex.newCondition();
  const task = { handle: mutex.handle, condition: condition.handle, data: words() };
  const pool = testPool(worker, 2);
  const dying = await start(pool, 'waitForFlag', task);
  const living = await start(pool, 'waitForFlag', task);
  await mutex.withLockAsync(async () => {
    task.data[0] = 1;
    await dying.abort();
    condition.signal();
  });
  // The dying thread may get the lock on its way out.
  expect(await living.result).toBeTypeOf('boolean');

  const other = watched(new Mutex());
  const waiter = await start(pool, 'waitForFlag', {
    handle: other.handle,
    condition: other.newCondition().handle,
    data: words(),
  });
  await runAlone('hold', { handle: other.handle, exit: true });
  expect(await waiter.result).toBe(true);
});

test.each([Mutex, ReentrantLock, ReadWriteLock].map((Class) => [Class.name, Class]))(
  'the data under a %s is whole, or said not to be, however its workers are terminated',
  async (_, Class) => {
    const lock = watched(new Class());
    const task = { handle: lock.handle, data: words() };
    const pool = testPool(worker, 2);
    let older = await start(pool, 'workUntilKilled', task);
    for (let death = 0; death < (soak ? 300 : 4); death++) {
      const newer = await start(pool, 'workUntilKilled', task);
      await older.abort();
      older = newer;
    }
    await older.abort();
    const guard = await until(() => (lock.writeLock ?? lock).tryLock());
    expect(guard.ownerDied || task.data[0] === task.data[1]).toBe(true);
  },
);

test('a lock may be watched late, as long as some watch saw the worker start', async () => {
  onTestFinished(recoverOnExit());
  const mutex = new Mutex();
  const holder = await start(testPool(worker, 1), 'hold', { handle: mutex.handle });
  watched(mutex);
  await holder.abort();
  expect((await mutex.lockAsync()).ownerDied).toBe(true);
});

test('stopping a watch frees nothing more, and leaves no listener', async () => {
  const listeners = process.listenerCount('worker');
  const mutexes = Array.from({ length: 20 }, () => new Mutex());
  const methods = Object.getOwnPropertyDescriptors(Worker.prototype);
  const stops = mutexes.map((mutex) => recoverOnExit(mutex));
  expect(process.listenerCount('worker')).toBe(listeners + 1);
  stops[0]();
  await runAlone('hold', { handle: mutexes[0].handle, exit: true });
  for (const stop of stops) stop();
  expect([mutexes[0].tryLock(), process.listenerCount('worker')]).toEqual([undefined, listeners]);
  expect(Object.getOwnPropertyDescriptors(Worker.prototype)).toEqual(methods);
});

test('what is no structure and holds none is refused by name, and nothing is watched', () => {
  const mutex = new Mutex();
  const loop = { mutex };
  loop.inner = [loop];
  for (const [wrong, message] of [
    [new ReadWriteLock().readLock, 'pass the whole ReadWriteLock'],
    [mutex.handle, 'not a handle'],
    [new Map([['a', 1]]), 'not an instance of Map'],
    [new WeakMap([[loop, mutex]]), 'not an instance of WeakMap'],
    [{ root: '/data' }, 'not an object'],
    [[], 'not an array'],
    [null, 'not null'],
    [loop, 'a cycle: inner[0]'],
  ]) {
    expect(() => recoverOnExit(mutex, wrong)).toThrow(message);
  }
  expect(process.listenerCount('worker')).toBe(0);
});

test('where threads cannot learn their ids, a watch is refused', () => {
  const { getBuiltinModule } = process;
  const mutex = new Mutex();
  process.getBuiltinModule = undefined;
  try {
    expect(() => recoverOnExit(mutex)).toThrow(/getBuiltinModule.*22\.3.*ERR_UNSUPPORTED/);
  } finally {
    process.getBuiltinModule = getBuiltinModule;
  }
  expect(process.listenerCount('worker')).toBe(0);
});

test('structures of any kind are found in plain objects and arrays', async () => {
  const struct = new AtomicStruct({ n: codecs.int32, name: codecs.string }, { n: 0, name: 'a' });
  const others = [new Semaphore(1), new ConcurrentHashMap(), struct.field('n'), struct.field('name'), 7, null];
  const state = watched({ root: '/data', others, deep: [{ mutex: new Mutex() }] });
  await runAlone('hold', { handle: state.deep[0].mutex.handle, exit: true });
  expect(state.deep[0].mutex.tryLock().ownerDied).toBe(true);
});

class Holder {
  constructor(held) {
    Object.assign(this, { held, self: this });
  }
}

test.for([
  ["a Map's value", (mutex) => new Map([['a', { mutex }]])],
  ["a Map's key", (mutex) => new Map([[mutex, 1]])],
  ['a Set', (mutex) => new Set([[mutex]])],
  ["an array's named property", (mutex) => Object.assign([1], { mutex })],
  ["an error's cause", (mutex) => new Error('failed', { cause: mutex })],
  [
    'a long chain of cyclic instances',
    (mutex) => Array.from({ length: 20_000 }).reduce((held) => new Holder(held), mutex),
  ],
])('a lock is found in %s', async ([, wrap]) => {
  const mutex = new Mutex();
  watched({ other: new Mutex(), wrapped: wrap(mutex) });
  await runAlone('hold', { handle: mutex.handle, exit: true });
  expect(mutex.tryLock()?.ownerDied).toBe(true);
});

test('a recovery that fails is reported, and the others still run', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  vi.spyOn(Region.prototype, 'recover').mockImplementation(() => {
    throw new RangeError('corrupt');
  });
  onTestFinished(() => vi.restoreAllMocks());
  const [, mutex] = watched([new ConcurrentHashMap(), new Mutex()]);
  await runAlone('hold', { handle: mutex.handle, exit: true });
  expect(mutex.tryLock().ownerDied).toBe(true);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/could not recover.*corrupt/)]]);
});

test.each(['worker.terminate()', 'process.exit()', 'throw new Error()', 'parentPort.close()'])(
  'a worker that was running before any watch is recovered after %s',
  async (ending) => {
    const mutex = new Mutex();
    const code = `
      const { parentPort, workerData } = require('worker_threads');
      import(${JSON.stringify(pathToFileURL(library))}).then(({ Mutex }) => {
        Mutex.attach(workerData).lock();
        parentPort.on('message', () => { ${ending} }).postMessage('held');
      });`;
    const early = new Worker(code, { eval: true, workerData: mutex.handle });
    await once(early, 'message');
    watched(mutex);
    early.on('error', () => {});
    if (ending === 'worker.terminate()') early.terminate();
    else early.postMessage('end');
    expect((await mutex.lockAsync({ timeout: 60_000 })).ownerDied).toBe(true);
  },
);

test('every guard of a reentrant hold learns of a death during a wait', async () => {
  const lock = watched(new ReentrantLock());
  const task = { handle: lock.handle, condition: lock.newCondition().handle };
  const waiter = await start(testPool(worker, 1), 'waitNested', task);
  await runAlone('hold', { handle: lock.handle, exit: true });
  expect(await waiter.result).toEqual([true, true, true]);
  expect(lock.tryLock().ownerDied).toBe(false);
});

test('a second copy of the library shares locks, conditions and recovery with this one', async () => {
  const copy = await import(library);
  const theirs = watched(new copy.Mutex());
  const ours = Mutex.attach(theirs.handle);
  expect(copy.Mutex).not.toBe(Mutex);
  await runAlone('hold', { handle: theirs.handle, exit: true });
  const guard = theirs.lock();
  expect(() => ours.lock()).toThrow('[ERR_LOCK]');
  expect(() => ours.newCondition().wait(guard, { timeout: 0 })).toThrow('timed out');
  expect(guard.ownerDied).toBe(true);
  guard.unlock();
  expect(ours.tryLock().ownerDied).toBe(false);
});

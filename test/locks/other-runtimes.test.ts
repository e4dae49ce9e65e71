import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { createContext, runInContext, runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { checkout } from '../support/bundle.ts';

const [{ text }] = buildSync({
  stdin: { contents: "export * from '@latchless/locks';", resolveDir: checkout },
  tsconfig: `${checkout}/tsconfig.json`,
  bundle: true,
  write: false,
  globalName: 'locks',
}).outputFiles;

/** Stands for one thread of a browser: no `process`, `performance`, `crypto` or `Symbol.dispose`. Each call loads a copy of the library. */
function bareThread(prelude = '') {
  const context = createContext({ setTimeout, clearTimeout });
  runInContext(
    `Symbol = { for: Symbol.for, iterator: Symbol.iterator, toStringTag: Symbol.toStringTag, toPrimitive: Symbol.toPrimitive }; ${prelude}`,
    context,
  );
  return () => runInContext(`(() => { ${text}; return locks; })()`, context);
}

test('threads without ids are told apart, and two copies in one of them are not', () => {
  const [load, loadOther] = [bareThread(), bareThread()];
  const [first, second, other] = [load(), load(), loadOther()];
  const reentrant = new first.ReentrantLock();
  reentrant.lock();
  second.ReentrantLock.attach(reentrant.handle).lock();
  expect([reentrant.holdCount, other.ReentrantLock.attach(reentrant.handle).tryLock()]).toEqual([2, undefined]);

  const lock = new first.ReadWriteLock();
  lock.readLock.lock();
  expect(() => second.ReadWriteLock.attach(lock.handle).writeLock.lock()).toThrow('[ERR_LOCK]');
  expect(() => other.ReadWriteLock.attach(lock.handle).writeLock.lock({ timeout: 1 })).toThrow('[ERR_TIMEOUT]');
});

test('a thread draws no new ticket for a lock that it has dropped and attaches again', async () => {
  const { Mutex } = bareThread()();
  const { handle } = new Mutex();
  const words = () => [...new Int32Array(handle.buffer)];
  const before = words();
  setFlagsFromString('--expose-gc');
  await setImmediate();
  runInNewContext('gc')();
  Mutex.attach(handle);
  expect(words()).toEqual(before);
});

test('an async wait where there is no kind of timer fails, and takes nothing', async () => {
  const { Semaphore } = bareThread('setTimeout = undefined; delete Atomics.waitAsync')();
  const permits = new Semaphore(0);
  await expect(permits.acquireAsync()).rejects.toThrow('[ERR_UNSUPPORTED]');
  permits.release();
  await setImmediate();
  expect(permits.availablePermits).toBe(1);
});

test('without Symbol.dispose, a guard has the symbol that compilers fall back on', () => {
  const mutex = new (bareThread()().Mutex)();
  mutex.lock()[Symbol.for('Symbol.dispose')]();
  expect(mutex.tryLock()).toBeDefined();
});

test('a thread that may not block is told so, and keeps what it had', async () => {
  const main = bareThread('Atomics.wait = () => { throw new TypeError("cannot block"); }')();
  const lock = new main.ReadWriteLock();
  const other = bareThread()().ReadWriteLock.attach(lock.handle);
  const reading = other.readLock.lock();
  expect(() => lock.writeLock.lock()).toThrow(/use lockAsync.*ERR_UNSUPPORTED/);
  other.readLock.tryLock().unlock();
  const writing = lock.writeLock.lockAsync();
  reading.unlock();
  const guard = await writing;
  expect(() => lock.writeLock.newCondition().wait(guard)).toThrow(/use waitAsync.*ERR_UNSUPPORTED/);
  expect(other.readLock.tryLock()).toBeUndefined();
  guard.unlock();
});

import { createContext, runInContext } from 'node:vm';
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

/** Stands for one thread of a browser: no `process`, no `Symbol.dispose`. Each call loads a copy of the library. */
function bareThread(prelude = '') {
  const context = createContext({ crypto, performance, setTimeout, clearTimeout });
  runInContext(
    `Symbol = { for: Symbol.for, iterator: Symbol.iterator, toStringTag: Symbol.toStringTag }; ${prelude}`,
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

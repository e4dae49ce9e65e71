import { inspect } from 'node:util';
import { InvalidHandleError, LockError, TimeoutError } from '@latchless/core/errors';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Condition, CountDownLatch, Mutex, ReadWriteLock, ReentrantLock, Semaphore } from '../src/index.ts';

const again = (thing) => thing.constructor.attach(structuredClone(thing.handle));
const realTimeout = setTimeout;
const turn = () => new Promise((resolve) => realTimeout(resolve, 5));
/** Sleeps then end only by a notify, so that a lost wake-up is a hang. */
function stopTimers() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
}
const isFree = (lock) => {
  const guard = lock.tryLock();
  guard?.unlock();
  return guard !== undefined;
};

test.each([
  ['Mutex { { locked: false, ownerDied: false } }', () => new Mutex()],
  ['ReentrantLock { { locked: false, ownerDied: false, holdCount: 0 } }', () => new ReentrantLock()],
  ['ReadWriteLock { { readLocked: false, writeLocked: false, ownerDied: false } }', () => new ReadWriteLock()],
  ['Condition { { signals: 0 } }', () => new Mutex().newCondition()],
  ['Semaphore { 2 }', () => new Semaphore(2)],
  ['CountDownLatch { 3 }', () => new CountDownLatch(3)],
])('%s shows itself, and refuses what is not its handle', (text, create) => {
  const thing = create();
  const Class = thing.constructor;
  expect(inspect(again(thing))).toBe(text);
  const other = (Class === Mutex ? new ReentrantLock() : new Mutex()).handle;
  for (const wrong of [other, JSON.parse(JSON.stringify(thing.handle)), thing, undefined]) {
    expect(() => Class.attach(wrong)).toThrow(InvalidHandleError);
  }
  expect(() => new Class(thing.handle)).toThrow(TypeError);
});

describe.each([
  ['Mutex', Mutex],
  ['a write lock', ReadWriteLock],
])('%s', (_, Class) => {
  const pair = () => {
    const whole = new Class();
    return [whole, again(whole)].map((view) => view.writeLock ?? view);
  };

  test("a guard unlocks once, and cannot release another's hold", () => {
    const [lock] = pair();
    const first = lock.lock();
    first.unlock();
    const second = lock.lock();
    expect(() => first.unlock()).toThrow(LockError);
    first[Symbol.dispose]();
    expect([isFree(lock), second.ownerDied]).toEqual([false, false]);
  });

  test('using and withLock unlock, after a throw or an early unlock too', async () => {
    const [lock] = pair();
    {
      using _guard = lock.lock();
      expect(isFree(lock)).toBe(false);
    }
    const fail = () => {
      throw new SyntaxError();
    };
    expect(() => lock.withLock(fail)).toThrow(SyntaxError);
    await expect(lock.withLockAsync(async () => fail())).rejects.toThrow(SyntaxError);
    lock.withLock((guard) => guard.unlock());
    expect([lock.withLock(() => 1), await lock.withLockAsync(() => 2), isFree(lock)]).toEqual([1, 2, true]);
  });

  test('bad arguments leave it free', async () => {
    const [lock] = pair();
    expect(() => lock.withLock(async () => {})).toThrow('use withLockAsync');
    expect(() => lock.withLock()).toThrow(TypeError);
    expect(() => lock.lock(100)).toThrow(TypeError);
    expect(() => lock.lock({ timeout: Number.NaN })).toThrow(RangeError);
    await expect(lock.lockAsync({ timout: 1 })).rejects.toThrow(TypeError);
    await expect(lock.lockAsync({ signal: AbortSignal.abort('early') })).rejects.toBe('early');
    expect(isFree(lock)).toBe(true);
  });

  test('blocking on a hold of the same thread is a LockError, through another attach too', async () => {
    const [lock, twin] = pair();
    const guard = await lock.lockAsync();
    for (const view of [lock, twin]) {
      expect(() => view.lock()).toThrow(LockError);
      expect(() => view.withLock(() => {}, { timeout: 50 })).toThrow(LockError);
    }
    guard.unlock();
    expect(isFree(twin)).toBe(true);
  });

  test('async tasks exclude each other, and those of one instance go in order', async () => {
    const views = pair();
    const served = [[], []];
    let inside = 0;
    const task = (id) =>
      views[id % 2].withLockAsync(async () => {
        expect(++inside).toBe(1);
        await (id % 100 ? null : turn());
        served[id % 2].push(id);
        inside--;
      });
    const ids = Array.from({ length: 600 }, (_, id) => id);
    await Promise.all(ids.map(task));
    expect(served).toEqual([0, 1].map((odd) => ids.filter((id) => id % 2 === odd)));
  });

  test('a wait that timed out or was aborted had no effect', async () => {
    const [lock] = pair();
    const guard = lock.lock();
    const controller = new AbortController();
    const aborted = expect(lock.lockAsync({ signal: controller.signal })).rejects.toBe('enough');
    const patient = lock.lockAsync();
    await expect(lock.lockAsync({ timeout: 5 })).rejects.toThrow(TimeoutError);
    guard.unlock();
    controller.abort('enough');
    await aborted;
    (await patient).unlock();
    expect(isFree(lock)).toBe(true);
  });

  test('a starving task that is aborted leaves its reservation to the next', async () => {
    stopTimers();
    const [lock] = pair();
    const guard = lock.lock();
    const controller = new AbortController();
    const [starving, next] = [lock.lockAsync({ signal: controller.signal }), lock.lockAsync()];
    await turn();
    vi.advanceTimersToNextTimer();
    controller.abort('enough');
    guard.unlock();
    await expect(starving).rejects.toBe('enough');
    (await next).unlock();
  });

  test('a task that is woken past its deadline costs the next no wake-up', async () => {
    stopTimers();
    const [lock, twin] = pair();
    const first = lock.lock();
    const late = expect(lock.lockAsync({ timeout: 2 })).rejects.toThrow(TimeoutError);
    const next = lock.lockAsync();
    await turn();
    first.unlock();
    const second = twin.tryLock();
    await turn();
    vi.advanceTimersByTime(2);
    await late;
    second.unlock();
    (await next).unlock();
  });

  test('a condition gives the lock up and takes it back, and the guard then unlocks once', async () => {
    const [lock, twin] = pair();
    const condition = lock.newCondition();
    const guard = lock.lock();
    const waiting = condition.waitAsync(guard);
    expect(() => guard.unlock()).toThrow('await the wait first');
    await expect(condition.waitAsync(guard)).rejects.toThrow(LockError);
    twin.withLock(() => again(condition).signal());
    await waiting;
    expect(isFree(twin)).toBe(false);
    guard.unlock();
    expect(() => guard.unlock()).toThrow(LockError);
    expect(() => condition.wait(guard)).toThrow(LockError);
    expect(isFree(twin)).toBe(true);
  });

  test('a wait holds the lock again before it times out or is aborted', async () => {
    const [lock] = pair();
    const condition = lock.newCondition();
    const guard = lock.lock();
    condition.signal();
    expect(() => condition.wait(guard, { timeout: 2 })).toThrow(TimeoutError);
    const controller = new AbortController();
    const events = [];
    const waiting = condition.waitAsync(guard, { signal: controller.signal }).catch((reason) => events.push(reason));
    await lock.withLockAsync(async () => {
      controller.abort('aborted');
      await turn();
      events.push('other task done');
    });
    await waiting;
    expect([events, isFree(lock)]).toEqual([['other task done', 'aborted'], false]);
    guard.unlock();
  });
});

describe('Condition', () => {
  test('signal ends one wait, and signalAll the rest', async () => {
    const mutex = new Mutex();
    const condition = mutex.newCondition();
    const woken = [];
    const guards = [];
    const tasks = [0, 1, 2, 3].map(async (id) => {
      guards[id] = mutex.lock();
      await condition.waitAsync(guards[id]);
      woken.push(id);
      guards[id].unlock();
    });
    condition.signal();
    await tasks[0];
    await turn();
    expect(woken).toEqual([0]);
    condition.signalAll();
    await Promise.all(tasks);
    expect(woken).toEqual([0, 1, 2, 3]);
  });

  test('a wait that outlives its scope does not keep the lock', async () => {
    const mutex = new Mutex();
    const condition = mutex.newCondition();
    let waiting: unknown;
    await mutex.withLockAsync((guard) => {
      waiting = condition.waitAsync(guard);
    });
    condition.signal();
    await waiting;
    expect(isFree(mutex)).toBe(true);
  });

  test('takes only an exclusive guard of its own lock', async () => {
    const lock = new ReadWriteLock();
    const condition = lock.writeLock.newCondition();
    expect(() => condition.wait()).toThrow(TypeError);
    expect(() => condition.wait(new Mutex().lock())).toThrow("not of the Condition's own lock");
    expect(() => condition.wait(lock.readLock.lock())).toThrow('not the read lock');
    expect(() => new Condition()).toThrow('newCondition');
    const reentrant = new ReentrantLock();
    await expect(reentrant.newCondition().waitAsync(reentrant.lock())).rejects.toThrow(LockError);
    expect(reentrant.holdCount).toBe(1);
  });
});

describe('ReadWriteLock', () => {
  test('neither side blocks on the other in one thread', () => {
    const lock = new ReadWriteLock();
    lock.readLock.withLock(() => expect(() => again(lock).writeLock.lock()).toThrow('holds the read lock'));
    lock.writeLock.withLock(() => expect(() => again(lock).readLock.lock()).toThrow('holds the write lock'));
    expect(isFree(lock.writeLock)).toBe(true);
  });

  test('a waiting writer keeps new readers out until it has written', async () => {
    const { readLock, writeLock } = new ReadWriteLock();
    const events = [];
    const first = readLock.lock();
    const tasks = [
      writeLock.withLockAsync(() => events.push('write')),
      readLock.withLockAsync(() => events.push('read')),
    ];
    expect(readLock.tryLock()).toBeUndefined();
    await expect(writeLock.lockAsync({ timeout: 2 })).rejects.toThrow(TimeoutError);
    expect(readLock.tryLock()).toBeUndefined();
    first.unlock();
    await Promise.all(tasks);
    expect(events).toEqual(['write', 'read']);
  });

  test('a waiting writer keeps its place when a writer of another attach gives up', async () => {
    const lock = new ReadWriteLock();
    const first = lock.readLock.lock();
    const controller = new AbortController();
    const writers = [lock, again(lock)].map((view) => view.writeLock.lockAsync({ signal: controller.signal }));
    expect([isFree(again(lock).writeLock), isFree(lock.readLock)]).toEqual([false, false]);
    await expect(again(lock).writeLock.lockAsync({ timeout: 0 })).rejects.toThrow(TimeoutError);
    expect(isFree(lock.readLock)).toBe(false);
    controller.abort();
    await Promise.allSettled(writers);
    expect(isFree(lock.readLock)).toBe(true);
    first.unlock();
  });

  test("readers that poll stay out of a waiting writer's way", async () => {
    const lock = new ReadWriteLock();
    const { readLock } = again(lock);
    const first = lock.readLock.lock();
    const writer = lock.writeLock.lockAsync();
    expect(readLock.tryLock()).toBeUndefined();
    const entries = vi.spyOn(Atomics, 'compareExchange');
    onTestFinished(() => entries.mockRestore());
    expect(readLock.tryLock()).toBeUndefined();
    expect(entries).not.toHaveBeenCalled();
    first.unlock();
    (await writer).unlock();
    expect(isFree(readLock)).toBe(true);
  });

  test('an aborted writer lets the readers in', async () => {
    const { readLock, writeLock } = new ReadWriteLock();
    const controller = new AbortController();
    readLock.lock();
    const writer = writeLock.lockAsync({ signal: controller.signal });
    const reader = readLock.lockAsync();
    controller.abort();
    await expect(writer).rejects.toThrow('aborted');
    expect((await reader).ownerDied).toBe(false);
  });

  test("blocking calls do not wait for their own thread's async writer", async () => {
    const lock = new ReadWriteLock();
    const first = lock.readLock.lock();
    const writer = lock.writeLock.lockAsync();
    first.unlock();
    expect(again(lock).readLock.withLock(() => isFree(lock.writeLock))).toBe(false);
    expect(again(lock).writeLock.withLock(() => isFree(lock.readLock))).toBe(false);
    (await writer).unlock();
    expect(isFree(lock.writeLock)).toBe(true);
  });

  test('the holds of one thread take no more room, however many they are', () => {
    const lock = new ReadWriteLock();
    const before = lock.handle.buffer.byteLength;
    const guards = Array.from({ length: 1000 }, () => ReadWriteLock.attach(lock.handle).readLock.lock());
    expect([lock.handle.buffer.byteLength, isFree(lock.writeLock)]).toEqual([before, false]);
    for (const guard of guards) guard.unlock();
    expect(isFree(lock.writeLock)).toBe(true);
  });
});

describe('Semaphore', () => {
  test('checks its numbers', () => {
    const semaphore = new Semaphore(2 ** 31 - 2);
    for (const bad of [-1, 0.5, 2 ** 31]) {
      for (const method of ['acquire', 'tryAcquire', 'release'])
        expect(() => semaphore[method](bad)).toThrow(RangeError);
      expect(() => new Semaphore(bad)).toThrow(RangeError);
    }
    expect(() => semaphore.release(2)).toThrow(RangeError);
    expect(() => semaphore.acquire('1')).toThrow(TypeError);
    expect(() => new Semaphore()).toThrow(TypeError);
    expect(semaphore.availablePermits).toBe(2 ** 31 - 2);
  });

  test('limits async tasks, and a large request holds up no small one', async () => {
    const semaphore = new Semaphore(3);
    const large = semaphore.acquireAsync(4);
    let [inside, most] = [0, 0];
    const task = async () => {
      await semaphore.acquireAsync();
      most = Math.max(most, ++inside);
      await null;
      inside--;
      semaphore.release();
    };
    await Promise.all(Array.from({ length: 300 }, task));
    semaphore.release();
    await large;
    expect([most, semaphore.availablePermits]).toEqual([3, 0]);
  });

  test('a wait that timed out or was aborted took nothing', async () => {
    const semaphore = new Semaphore(1);
    expect(() => semaphore.acquire(2, { timeout: 2 })).toThrow(TimeoutError);
    await expect(semaphore.acquireAsync(2, { timeout: 2 })).rejects.toThrow(TimeoutError);
    await expect(semaphore.acquireAsync({ signal: AbortSignal.abort('no') })).rejects.toBe('no');
    semaphore.acquire({ timeout: 0 });
    expect(semaphore.availablePermits).toBe(0);
  });
});

test('a CountDownLatch opens at zero, and stays open', async () => {
  const latch = new CountDownLatch(2);
  const waiting = again(latch).waitAsync();
  latch.countDown();
  expect(() => latch.wait({ timeout: 2 })).toThrow(TimeoutError);
  await expect(latch.waitAsync({ signal: AbortSignal.timeout(2) })).rejects.toThrow('aborted');
  latch.countDown();
  latch.countDown();
  await waiting;
  latch.wait();
  expect(latch.count).toBe(0);
  expect(() => new CountDownLatch(-1)).toThrow(RangeError);
});

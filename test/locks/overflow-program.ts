// Runs out of stack under one use of a lock, at each offset of the last frame, and prints those that left anything held.
// It is a process of its own, so that the first overflow meets code that has never run.
import { KeyedMutex, Mutex, ReadWriteLock, ReentrantLock, Semaphore } from 'latchless';

/** Each takes a lock and `deeper`, which it calls with the lock held or after it. */
const FORMS = {
  withLock: (lock, deeper) => lock.withLock(deeper),
  lock(lock, deeper) {
    const guard = lock.lock();
    try {
      deeper();
    } finally {
      guard.unlock();
    }
  },
  tryLock(lock, deeper) {
    const guard = lock.tryLock();
    try {
      deeper();
    } finally {
      guard?.unlock();
    }
  },
};
const nothing = () => {};
const isFree = (lock) => {
  const guard = lock.tryLock();
  guard?.unlock();
  return guard !== undefined && !lock.holdCount;
};
const bothFree = ({ readLock, writeLock }) => isFree(readLock) && isFree(writeLock);

/** Each gives one level of the recursion, and a test that all is free. */
const USES = {
  reentrant(use) {
    const lock = new ReentrantLock();
    return [(deeper) => use(lock, deeper), () => isFree(lock)];
  },
  reader(use) {
    const lock = new ReadWriteLock();
    return [(deeper) => use(lock.readLock, deeper), () => bothFree(lock)];
  },
  mutex(use) {
    const lock = new Mutex();
    return [(deeper) => deeper(use(lock, nothing)), () => isFree(lock)];
  },
  keyed(use) {
    const locks = new KeyedMutex();
    let key = 0;
    const next = {
      lock: () => (key % 2 ? locks.lock(key++) : locks.lockAll([key++, -key])),
      tryLock: () => locks.tryLock(key++),
      withLock: (fn) => locks.withLock(key++, fn),
    };
    return [(deeper) => use(next, deeper), () => locks.toJSON().locked.length === 0];
  },
  alternating(use) {
    const lock = new ReadWriteLock();
    return [(deeper) => deeper(use(lock.readLock, nothing), use(lock.writeLock, nothing)), () => bothFree(lock)];
  },
  condition(use) {
    const lock = new ReentrantLock();
    const condition = lock.newCondition();
    const wait = (guard) => {
      condition.signal();
      try {
        condition.wait(guard, { timeout: 0 });
      } catch (error) {
        if (error instanceof RangeError) throw error;
      }
    };
    return [(deeper) => use(lock, () => deeper(lock.withLock(wait))), () => isFree(lock)];
  },
  semaphore() {
    const permits = new Semaphore(1e6);
    const level = (deeper) => {
      permits.acquire();
      try {
        deeper();
      } finally {
        permits.release();
      }
    };
    return [level, () => permits.availablePermits === 1e6];
  },
};

const [name, form, rounds, warmUp] = process.argv.slice(2);
Error.stackTraceLimit = 0;
const failures = [];
let overflows = 0;
for (let round = 0; round < Number(rounds); round++) {
  const [level, free] = USES[name](FORMS[form]);
  if (round % 16 === 0) for (let i = 0; i < Number(warmUp); i++) level(nothing);
  const deeper = () => level(deeper);
  try {
    // Each argument moves every frame below by one word.
    deeper(...Array(round % 128));
  } catch (error) {
    if (error instanceof RangeError) overflows++;
  }
  if (!free()) failures.push(round);
}
console.log(JSON.stringify({ overflows, failures }));

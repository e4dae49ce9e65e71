import { createFixed, FIXED_START, openHandle } from '@latchless/core';
import { Condition, Mutex, ReadWriteLock, ReentrantLock, Semaphore } from '@latchless/locks';
import { recoveryOf } from '../src/recovery.ts';

const CLASSES = { Mutex, ReentrantLock, ReadWriteLock };
/** Accessed plainly under the lock, so that any overlap of holders is a data race. */
const COUNT = FIXED_START;

function increment({ data }) {
  const old = data.read(COUNT);
  data.write(COUNT, old + 1);
  return old;
}

function sidesOf(handle) {
  const lock = CLASSES[handle.latchless].attach(handle);
  return { lock, write: lock.writeLock ?? lock, read: lock.readLock ?? lock };
}

/** Each is a whole critical section on a counter. */
const sections = {
  increment: (target) => target.write.withLock(() => increment(target)),
  nestedIncrement: (target) => target.write.withLock(() => sections.increment(target)),
  get: (target) => target.read.withLock(() => target.data.read(COUNT)),
  nestedGet: (target) => target.read.withLock(() => sections.get(target)),
  /** The inner hold is through a second attachment, which looks for a record of its own. */
  getTwice: (target) => target.read.withLock(() => sections.get({ ...target, ...sidesOf(target.lock.handle) })),
};

/** Each gives `true`, or throws the error whose code the call names. */
const facts = {
  /** After the last thread has left, or been recovered. */
  isFree({ write }) {
    const guard = write.tryLock();
    guard?.unlock();
    return guard !== undefined;
  },
  isBusy: (target) => !facts.isFree(target),
  holdsNothing: ({ lock }) => lock.holdCount === 0,
  remembersItsHolderLived({ write }) {
    const guard = write.lock();
    guard.unlock();
    return !guard.ownerDied;
  },
  unlockTwice({ write }) {
    const guard = write.lock();
    guard.unlock();
    guard.unlock();
  },
  waitWithNothing: ({ condition }) => condition.wait(undefined),
  waitWithReadLock: ({ condition, read }) => read.withLock((guard) => condition.wait(guard)),
  waitWithOtherLock: ({ condition, other }) => other.withLock((guard) => condition.wait(guard)),
  recoverAnonymous: ({ lock }) => recoveryOf(lock.handle)(0) ?? true,
  /** Leaves the thread with one more read hold. */
  keepReading: ({ read }) => read.lock() !== undefined,
};

export const counter = {
  create(kind) {
    const lock = new CLASSES[kind]();
    const condition = (lock.writeLock ?? lock).newCondition().handle;
    return { lock: lock.handle, condition, other: new Mutex().handle, data: createFixed('Data', 1).handle };
  },
  attach: ({ lock, condition, other, data }) => ({
    ...sidesOf(lock),
    condition: Condition.attach(condition),
    other: Mutex.attach(other),
    data: openHandle('Data', data).memory,
  }),
  operations: { ...sections, ...facts },
  model: {
    initial: () => 0,
    step(count, { op, args: [throws] }) {
      if (op in facts) return { state: count, result: true, throws };
      return { state: /increment/i.test(op) ? count + 1 : count, result: count };
    },
  },
  recover: ({ lock }, owner) => recoveryOf(lock.handle)(owner),
};

/** As in a browser: a thread draws a ticket from each lock, and remembers it. */
export const anonymousCounter = { ...counter, anonymous: true, stateful: true };

const MOST_PERMITS = 2 ** 31 - 1;

/** A semaphore that starts one short of its limit, called with no number of permits. */
export const nearlyFull = {
  create: () => new Semaphore(MOST_PERMITS - 1).handle,
  attach: (handle) => Semaphore.attach(handle),
  operations: {
    acquire: (semaphore, options) => semaphore.acquire(options),
    tryAcquire: (semaphore) => semaphore.tryAcquire(),
    release: (semaphore) => semaphore.release(),
  },
  model: {
    initial: () => MOST_PERMITS - 1,
    step(count, { op }) {
      if (op !== 'release') return { state: count - 1, result: op === 'tryAcquire' || undefined };
      return count === MOST_PERMITS ? { state: count, throws: 'RangeError' } : { state: count + 1 };
    },
  },
};

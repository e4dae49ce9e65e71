import { ok } from 'node:assert/strict';
import { blockingLimit, createFixed, FIXED_START, openHandle, waitFor } from '@latchless/core';
import { ownerOf } from '@latchless/core/internals';
import { Condition, CountDownLatch, Mutex, ReadWriteLock, ReentrantLock, Semaphore } from '@latchless/locks';
import { OWNER, OWNER_SHIFT, READERS, STARVING, STATE } from '../src/layout.ts';
import { Readers } from '../src/readers.ts';
import { recoveryOf } from '../src/recovery.ts';
import { SIGNAL_WORDS, Signals } from '../src/signals.ts';
import { LockState } from '../src/state.ts';

const CLASSES = { Mutex, ReentrantLock, ReadWriteLock };
/** A word that is accessed plainly under the lock, so that any overlap of holders is a data race. */
const DATA = FIXED_START;

function create(kind) {
  const lock = new CLASSES[kind]();
  return {
    lock: lock.handle,
    data: createFixed('Data', 1).handle,
    condition: (lock.writeLock ?? lock).newCondition().handle,
  };
}

function attach(handles, { options: kind, stopped }) {
  const lock = CLASSES[kind].attach(handles.lock);
  return {
    lock,
    sides: { write: lock.writeLock ?? lock, read: lock.readLock },
    condition: Condition.attach(handles.condition),
    data: openHandle('Data', handles.data).memory,
    words: openHandle(kind, handles.lock).memory,
    guards: [],
    stopped,
  };
}

/** What a watcher does. The checker's thread ids are one more than its indexes. */
function recover({ lock, stopped }) {
  recoveryOf(lock.handle)(ownerOf(stopped + 1));
  return stopped;
}

function touch({ data }, side) {
  const count = data.read(DATA);
  if (side === 'write') data.write(DATA, count + 1);
  return count;
}

function keep(target, side, guard) {
  if (guard === undefined) return 'busy';
  target.guards.push([side, guard]);
  touch(target, side);
  return guard.ownerDied;
}

function take(state, thread, side) {
  const holds = state.holds.with(thread, [...state.holds[thread], side]);
  return { state: { ...state, holds }, result: state.died };
}

function lockStep(state, { op, args: [side, timeout], thread }, overlapping) {
  const { kind, holds, died } = state;
  const own = holds[thread];
  if (op === 'recover') {
    return holds.map((held, dead) => ({
      state: { kind, holds: holds.with(dead, []), died: died || held.includes('write') },
      result: dead,
    }));
  }
  if (op === 'reserve' || op === 'recoverStranger') return { state };
  if (op === 'unlock') {
    const told = own.length === 1 && own[0] === 'write';
    return { state: { kind, holds: holds.with(thread, own.slice(0, -1)), died: died && !told } };
  }
  const excludes = (held) => held.some((other) => other === 'write' || side === 'write');
  const free = !holds.some((held, other) => excludes(held) && !(other === thread && kind === 'ReentrantLock'));
  if (op === 'lock' && !free && excludes(own)) return { state, throws: 'ERR_LOCK' };
  const outcomes = free ? [take(state, thread, side)] : [];
  // A reader and a writer that arrive together may both give way.
  const mayFail = !free || (kind === 'ReadWriteLock' && overlapping().length > 0);
  if (mayFail && op === 'tryLock') outcomes.push({ state, result: 'busy' });
  if (mayFail && timeout !== undefined) outcomes.push({ state, throws: 'ERR_TIMEOUT' });
  return outcomes;
}

export const locks = {
  create,
  attach,
  operations: {
    lock: (target, side, timeout) => keep(target, side, target.sides[side].lock({ timeout })),
    tryLock: (target, side) => keep(target, side, target.sides[side].tryLock()),
    unlock(target) {
      const [side, guard] = target.guards.pop() ?? [];
      if (guard) touch(target, side);
      guard?.unlock();
    },
    recover,
    /** Leaves the lock as a starving waiter does that has died. */
    reserve: ({ words }) => void words.or(STATE, STARVING),
    /** Recovers a thread that held nothing. */
    recoverStranger: ({ lock }) => recoveryOf(lock.handle)(ownerOf(99)),
  },
  model: { initial: (kind) => ({ kind, holds: [[], [], [], [], []], died: false }), step: lockStep },
};

/** Each operation throws, which the model forbids, if it overtakes a writer that it has seen waiting. */
export const fairness = {
  create,
  attach,
  operations: {
    write: (target) => void target.sides.write.withLock(() => touch(target, 'write')),
    read(target) {
      const word = target.words.load(STATE);
      const writes = target.sides.read.withLock(() => touch(target, 'read'));
      ok(writes > 0 || (word & OWNER) === 0 || (word & READERS) === 0, 'a reader overtook a waiting writer');
    },
    hog(target) {
      let guard = target.sides.write.lock();
      for (let round = 0; round < 2; round++) {
        const [word, before] = [target.words.load(STATE), touch(target, 'read')];
        guard.unlock();
        guard = target.sides.write.lock();
        ok((word & STARVING) === 0 || touch(target, 'read') > before, 'a newcomer overtook a starving waiter');
      }
      guard.unlock();
    },
  },
  model: { initial: () => 0, step: (state) => ({ state }) },
};

/** A newcomer tries while it spins, before it goes behind a waiter at the turnstile. */
export const spinning = { ...fairness, tuning: { spins: 1 }, stateful: true };

function countStep(count, { op, args: [amount = 1, timeout] }) {
  if (op === 'recover') return { state: count, accepts: () => true };
  if (op === 'count') return { state: count, result: count };
  if (op === 'release' || op === 'releaseToAll') return { state: count + amount };
  if (op === 'tryAcquire') return { state: count < amount ? count : count - amount, result: count >= amount };
  const gaveUp = timeout === undefined ? [] : [{ state: count, throws: 'ERR_TIMEOUT' }];
  return count < amount ? gaveUp : [{ state: count - amount }, ...gaveUp];
}

const change = ({ data }, delta) => data.write(DATA, data.read(DATA) + delta);
const adding = (signal) => (target, amount) =>
  target.sides.write.withLock(() => {
    change(target, amount);
    target.condition[signal]();
  });

/** A semaphore made of a lock and a condition. */
export const monitor = {
  create,
  attach,
  operations: {
    release: adding('signal'),
    releaseToAll: adding('signalAll'),
    acquire(target, amount, timeout) {
      const { sides, lock, data, condition } = target;
      const outer = lock instanceof ReentrantLock ? lock.lock() : undefined;
      try {
        sides.write.withLock((guard) => {
          while (data.read(DATA) < amount) condition.wait(guard, { timeout });
          change(target, -amount);
        });
        ok(outer === undefined || lock.holdCount === 1, 'a wait changed the hold count');
      } finally {
        outer?.unlock();
      }
    },
    count: (target) => target.sides.write.withLock(() => target.data.read(DATA)),
    recover,
  },
  model: { initial: () => 0, step: countStep },
  invariant: ({ data }, { blocked }) => ok(blocked.length === 0 || data.read(DATA) === 0, 'a waiter was forgotten'),
};

/** For scenarios in which a signal was sent after each wait began, so that every `take` must succeed. */
export const signals = {
  create: () => createFixed('Signals', SIGNAL_WORDS).handle,
  attach: (handle) => new Signals(openHandle('Signals', handle).memory),
  operations: { send: (target) => target.send(false), take: (target, start) => ok(target.take(start)) },
  model: { initial: () => 0, step: (state) => ({ state }) },
};

/** A signal is sent only once the first wait has begun, so that wait must end. One that begins later may sleep on. */
export const sleepers = {
  ...signals,
  operations: {
    send: (target) => target.send(false),
    wait: (target, start) => waitFrom(target, start),
    waitLate(target) {
      if (target.latest() > 0n) waitFrom(target, target.begin());
    },
  },
};

function waitFrom(target, start) {
  waitFor(target.events, () => target.take(start) || undefined, blockingLimit('wait', undefined), 'wait');
}

/** Waits that all began before the first signal. Each signal must end one of them, and no more. */
export const rivals = {
  ...signals,
  operations: { send: (target) => target.send(false), take: (target) => target.take(0n) },
  model: {
    initial: () => 0,
    step: (left, { op }) => (op === 'send' ? { state: left + 1 } : { state: Math.max(0, left - 1), result: left > 0 }),
  },
};

/** The records of a read-write lock. Each call names its reader, so that one thread can stand for several. */
export const records = {
  create: () => new ReadWriteLock().handle,
  attach: (handle) => new Readers(new LockState(openHandle('ReadWriteLock', handle).memory)),
  operations: {
    enter: (readers, id) => void readers.enter(id << OWNER_SHIFT),
    leave: (readers, id) => readers.leave(readers.find(id << OWNER_SHIFT)),
    isVisible: (readers, id) => ok(readers.find(id << OWNER_SHIFT) !== 0, 'a writer would not see this reader'),
  },
  model: signals.model,
};

export const semaphore = {
  create: (permits) => new Semaphore(permits).handle,
  attach: (handle) => Semaphore.attach(handle),
  operations: {
    acquire: (target, permits, timeout) => target.acquire(permits, { timeout }),
    tryAcquire: (target, permits) => target.tryAcquire(permits),
    release: (target, permits) => target.release(permits),
    count: (target) => target.availablePermits,
  },
  model: { initial: (permits) => permits, step: countStep },
};

export const latch = {
  create: (count) => new CountDownLatch(count).handle,
  attach: (handle) => CountDownLatch.attach(handle),
  operations: {
    countDown: (target) => target.countDown(),
    wait: (target) => target.wait(),
    count: (target) => target.count,
  },
  model: {
    initial: (count) => count,
    step(count, { op }) {
      if (op === 'wait') return count === 0 ? { state: 0 } : [];
      return op === 'count' ? { state: count, result: count } : { state: Math.max(0, count - 1) };
    },
  },
};

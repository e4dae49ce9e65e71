import { workerData } from 'node:worker_threads';
import * as latchless from 'latchless';

// As in a browser, where a thread has no id.
if (workerData?.anonymous) process.getBuiltinModule = undefined;

const attach = (handle) => Reflect.get(latchless, handle.latchless).attach(handle);
const sideOf = (handle, side = 'writeLock') => attach(handle)[side] ?? attach(handle);
const pause = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

/** Plain accesses to two words that agree whenever nobody is inside. */
function inspect(data) {
  if (data[0] !== data[1]) throw new Error(`Saw a write in progress: ${data}`);
}

function bump(data, round) {
  inspect(data);
  data[0]++;
  if (round % 256 === 0) pause(0.05);
  data[1]++;
}

function meet(go) {
  attach(go).countDown();
  attach(go).wait();
}

/** Bumps `rounds` times, taking the lock in every way that it has. */
export async function contend({ handle, data, rounds, go }) {
  const [lock, { readLock }] = [sideOf(handle), attach(handle)];
  meet(go);
  for (let round = 0; round < rounds; round++) {
    readLock?.withLock(() => readLock.withLock(() => inspect(data)));
    let guard = round % 3 === 0 ? lock.tryLock() : undefined;
    if (round % 16 === 1) guard ??= await lock.lockAsync?.();
    while (guard === undefined) {
      try {
        guard = lock.lock(round % 5 === 0 ? { timeout: 0.1 } : undefined);
      } catch (error) {
        if (error.code !== 'ERR_TIMEOUT') throw error;
      }
    }
    if (lock.holdCount) sideOf(handle).withLock(() => bump(data, round));
    else bump(data, round);
    guard.unlock();
  }
}

export function contendForPermits({ handle, inside, rounds, go }) {
  const [semaphore, count] = [attach(handle), attach(inside)];
  let most = 0;
  meet(go);
  for (let round = 0; round < rounds; round++) {
    const permits = 1 + (round % 2);
    semaphore.acquire(permits);
    most = Math.max(most, count.addAndGet(permits));
    if (round % 256 === 0) pause(0.05);
    count.addAndGet(-permits);
    semaphore.release(permits);
  }
  return most;
}

/** Counts `data[0]` up, each time that it is this thread's turn. */
export function takeTurns({ handle, condition, data, rounds, turn, threads }) {
  const changed = attach(condition);
  for (let round = 0; round < rounds; round++) {
    sideOf(handle).withLock((guard) => {
      while (data[0] % threads !== turn) changed.wait(guard);
      data[0]++;
      changed.signalAll();
    });
  }
}

/** Holds the lock all the time, but for an instant now and then, until `stop` is set. */
export function hog({ handle, side, stop, started }) {
  const [lock, stopped] = [sideOf(handle, side), attach(stop)];
  for (let round = 0; !stopped.get(); round++) {
    lock.withLock(() => pause(3));
    if (round === 0) attach(started).countDown();
  }
}

export function hold({ handle, side, started, exit }) {
  const lock = sideOf(handle, side);
  lock.lock();
  if (side === 'readLock' || lock.holdCount) lock.lock();
  attach(started).countDown();
  if (exit) process.exit();
  pause(Infinity);
}

export function waitForLock({ handle, started }) {
  attach(started).countDown();
  return sideOf(handle).withLock((guard) => guard.ownerDied);
}

export function waitForFlag({ handle, condition, data, started }) {
  return sideOf(handle).withLock((guard) => {
    attach(started).countDown();
    while (data[0] === 0 && !guard.ownerDied) attach(condition).wait(guard);
    return guard.ownerDied;
  });
}

/** Works for ever, repairing the data whenever it is told to. */
export function workUntilKilled({ handle, data, started }) {
  const [lock, { readLock }] = [sideOf(handle), attach(handle)];
  for (let round = 1; ; round++) {
    readLock?.withLock((guard) => guard.ownerDied || inspect(data));
    lock.withLock((guard) => {
      if (guard.ownerDied) data[1] = data[0];
      bump(data, round);
    });
    if (round === 20) attach(started).countDown();
  }
}

/** Waits with the innermost of three guards. The outermost is looked at only after its unlock. */
export function waitNested({ handle, condition, started }) {
  const guards = [0, 1, 2].map(() => attach(handle).lock());
  attach(started).countDown();
  attach(condition).wait(guards[2]);
  const told = guards.slice(1).map((guard) => guard.ownerDied);
  for (const guard of guards) guard.unlock();
  return [guards[0].ownerDied, ...told];
}

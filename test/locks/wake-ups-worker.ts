import * as latchless from 'latchless';

const attach = (handle) => Reflect.get(latchless, handle.latchless).attach(handle);
const { wait } = Atomics;
const pause = () => wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
let wakeUps = 0;
Atomics.wait = (...args) => {
  const outcome = wait(...args);
  if (outcome === 'ok') wakeUps++;
  return outcome;
};

/** Takes `rounds` turns, and gives the number of times that it was woken. */
export default function takeTurns({ handle, mutex, go, rounds }) {
  const lock = attach(handle);
  const turn = {
    KeyedMutex: () => lock.withLock('key', pause),
    Semaphore() {
      lock.acquire();
      pause();
      lock.release();
    },
    Condition: () => attach(mutex).withLock((guard) => lock.wait(guard)),
  }[handle.latchless];
  attach(go).countDown();
  attach(go).wait();
  wakeUps = 0;
  for (let round = 0; round < rounds; round++) {
    if (turn) turn();
    else (lock.writeLock ?? lock).withLock(pause);
    if (handle.latchless !== 'Condition') pause();
  }
  return wakeUps;
}

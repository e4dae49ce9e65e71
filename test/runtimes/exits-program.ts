// Terminates two busy holders of a lock: one that started before the watch, and one after.
import { setTimeout } from 'node:timers/promises';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { AtomicLong, attach, errorCode, Mutex, share } from 'latchless';
import { recoverOnExit } from 'latchless/node';

async function terminateHolder(mutex, onceHeld) {
  const steps = new AtomicLong(0n);
  const worker = new Worker(new URL(import.meta.url), { workerData: share({ mutex, steps }) });
  while (steps.get() === 0n) await setTimeout(5);
  onceHeld?.();
  void worker.terminate();
  return mutex.withLockAsync(async ({ ownerDied }) => {
    const before = steps.get();
    await setTimeout(30);
    return { ownerDied, stillRunning: steps.get() !== before };
  });
}

if (isMainThread) {
  const mutex = new Mutex();
  const both = async () => [await terminateHolder(mutex, () => recoverOnExit(mutex)), await terminateHolder(mutex)];
  console.log(JSON.stringify(await both().catch(errorCode)));
  process.exit();
} else {
  const { mutex, steps } = attach(workerData);
  mutex.lock();
  for (;;) steps.incrementAndGet();
}

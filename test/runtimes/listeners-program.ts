// Ends holders of a lock while other code interferes with their events, and prints whether each was recovered.
import { setTimeout } from 'node:timers/promises';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { AtomicInteger, attach, Mutex, share } from 'latchless';
import { recoverOnExit } from 'latchless/node';

const [HOLDING, EXIT, THROW] = [1, 2, 3];

function fail() {
  throw new Error('expected');
}

async function recovered(interfere, ending?) {
  const state = { mutex: new Mutex(), step: new AtomicInteger() };
  const stop = recoverOnExit(state);
  const worker = new Worker(new URL(import.meta.url), { workerData: share(state) });
  while (state.step.get() !== HOLDING) await setTimeout(5);
  interfere(worker, state.mutex);
  if (ending) state.step.set(ending);
  else void worker.terminate();
  const { ownerDied } = await state.mutex.lockAsync();
  stop();
  return ownerDied;
}

if (isMainThread) {
  process.on('uncaughtException', (error) => {
    if (error.message.includes('expected')) return;
    console.error(error);
    process.exit(1);
  });
  const seen = {};
  const results = {
    removed: await recovered((worker) => worker.removeAllListeners()),
    removedThenExits: await recovered((worker) => worker.removeAllListeners(), EXIT),
    removedThenThrows: await recovered((worker) => worker.removeAllListeners(), THROW),
    listenerThrows: await recovered((worker) => worker.prependListener('exit', fail)),
    // The listener has the lock first, and so the news of the death.
    toldAfterListener: await recovered((worker, mutex) =>
      worker.prependListener('exit', () => {
        const guard = mutex.tryLock();
        Object.assign(seen, { freeForFirstListener: guard?.ownerDied });
        guard?.unlock();
      }),
    ),
    exitIsFaked: await recovered((worker, mutex) => {
      worker.emit('exit', 0);
      Object.assign(seen, { heldWhileRunning: mutex.tryLock() === undefined });
    }),
  };
  console.log(JSON.stringify({ ...results, ...seen }));
  process.exit();
} else {
  const { mutex, step } = attach(workerData);
  mutex.lock();
  step.set(HOLDING);
  while (step.get() === HOLDING) await setTimeout(5);
  if (step.get() === EXIT) process.exit();
  fail();
}

// For Bun: ends holders of a lock that were started with the global `Worker`.
import { setTimeout } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import { AtomicLong, attach, Mutex, share } from 'latchless';
import { recoverOnExit } from 'latchless/node';

async function endHolder({ watchLate = false, exits = false }) {
  const [mutex, steps] = [new Mutex(), new AtomicLong(0n)];
  let stop = watchLate ? undefined : recoverOnExit(mutex);
  const worker = new Worker(import.meta.url);
  worker.addEventListener('close', (event) => event.stopImmediatePropagation());
  worker.postMessage(share({ mutex, steps, exits }));
  while (steps.get() === 0n) await setTimeout(5);
  stop ??= recoverOnExit(mutex);
  if (!exits) worker.terminate();
  const { ownerDied } = await mutex.lockAsync();
  const before = steps.get();
  await setTimeout(30);
  stop();
  return { ownerDied, stillRunning: steps.get() !== before };
}

if (isMainThread) {
  const results = [];
  for (const options of [{}, { exits: true }, { watchLate: true }]) results.push(await endHolder(options));
  console.log(JSON.stringify(results));
} else {
  self.onmessage = ({ data }) => {
    const { mutex, steps, exits } = attach(data);
    mutex.lock();
    do steps.incrementAndGet();
    while (!exits);
    process.exit();
  };
}

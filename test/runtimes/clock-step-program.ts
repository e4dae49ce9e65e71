// Pretends that the wall clock is set forward between the starts of two threads, and asks both what has expired.
import { once } from 'node:events';
import { performance } from 'node:perf_hooks';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { attach, ConcurrentCache, share } from 'latchless';

const HOUR = 3_600_000;

function stepWallClock() {
  const { now } = Date;
  Date.now = () => now() + 2 * HOUR;
}

const present = (cache) => ['before', 'after', 'worker'].filter((key) => cache.has(key));

if (isMainThread) {
  const cache = new ConcurrentCache({ maxEntries: 8, ttl: HOUR });
  cache.set('before', 1);
  stepWallClock();
  cache.set('after', 1);
  const workerData = share({ cache, origin: performance.timeOrigin });
  const [worker] = await once(new Worker(new URL(import.meta.url), { workerData }), 'message');
  console.log(JSON.stringify({ worker, main: present(cache) }));
  process.exit();
} else {
  const { cache, origin } = attach(workerData);
  stepWallClock();
  // A thread that has an origin of its own would have read it from the clock that was set.
  const { timeOrigin } = performance;
  if (timeOrigin !== origin) Object.defineProperty(performance, 'timeOrigin', { value: timeOrigin + 2 * HOUR });
  cache.set('worker', 1);
  parentPort.postMessage(present(cache));
}

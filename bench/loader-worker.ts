/* Begins a load in a cache, and stays in it until it is terminated. */
import { parentPort, workerData } from 'node:worker_threads';
import { ConcurrentCache } from 'latchless';

ConcurrentCache.attach(workerData.handle).getOrLoad(workerData.key, () => {
  parentPort?.postMessage('loading');
  return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
});

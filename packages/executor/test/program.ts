/* Its worker does not keep it alive, so it prints only if its calls do, and ends only if nothing else does. */
import { Worker } from 'node:worker_threads';
import { Executor } from '../src/index.ts';

const executor = new Executor({ leaseTime: 60_000 });
const words = new Int32Array(new SharedArrayBuffer(32));
new Worker(process.argv[2], { workerData: { handle: executor.handle, words } }).unref();
await executor.run('echo', 'warm');

const calls = [];
let count = 0;
(function descend() {
  try {
    descend();
  } catch {}
  if (count < 1500) calls[count++] = executor.run('echo', 'deep');
})();
const settled = await Promise.allSettled(calls.filter(Boolean));
const outcomes = [...new Set(settled.map(({ value, reason }) => value ?? reason.name))].sort();

const { value: first } = await executor.mapIterable('echo', Array(10_000).keys()).next();
await executor.run('echo', 'after the look-ahead', { timeout: 600_000 });
const timedOut = await executor.run('untilCancelled', 0, { timeout: 20 }).catch(({ code }) => code);
console.log(JSON.stringify({ outcomes, first, timedOut }));

/* Serves the stress test's tasks, in piscina or in a plain worker. */
import { workerData } from 'node:worker_threads';
import { attach } from 'latchless';
import * as tasks from './tasks.ts';

export default function serve(shared) {
  const state = attach(shared);
  return state.executor.serve(tasks, { state, concurrency: 3 });
}

if (workerData?.executor) serve(workerData);

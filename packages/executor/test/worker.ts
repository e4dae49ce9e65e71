import { parentPort, workerData } from 'node:worker_threads';
import { Executor } from '../src/index.ts';
import * as tasks from './tasks.ts';

const { handle, words, concurrency, submit } = workerData;
const executor = Executor.attach(handle);
if (submit === undefined) {
  const serving = executor.serve(tasks, { state: { words, executor }, concurrency });
  parentPort.postMessage('ready');
  await serving;
} else {
  const calls = submit.calls.map(([name, input]) => executor.run(name, input));
  parentPort.postMessage('ready');
  if (submit.thenBlock) Atomics.wait(words, 7, 0);
  parentPort.postMessage(await Promise.all(calls));
}

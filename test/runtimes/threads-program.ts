import { once } from 'node:events';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { runScenarios, serve } from './scenarios.ts';

if (isMainThread) {
  const workers = [0, 1].map(() => new Worker(new URL(import.meta.url)));
  const results = await runScenarios(async (id, message) => {
    workers[id].postMessage(message);
    return (await once(workers[id], 'message'))[0];
  });
  console.log(JSON.stringify(results));
  await Promise.all(workers.map((worker) => worker.terminate()));
} else {
  parentPort.on('message', async (message) => parentPort.postMessage(await serve(message)));
}

// Counts the primes below a million in 1,000 tasks that a pool shares through a queue. One worker is aborted midway.
//   npm run example -- examples/task-pool/main.ts [ids of the tasks that get stuck]
import { ConcurrentHashMap, share, WorkQueue } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { Piscina } from 'piscina';

const stuck = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [500];
const job = { tasks: new WorkQueue<number>(), primes: new ConcurrentHashMap<number, number>(), stuck };
export type Job = typeof job;

recoverOnExit(job);
job.tasks.addAll(Array(1000).keys());
job.tasks.close();

const pool = new Piscina({ filename: new URL('./worker.js', import.meta.url).href, minThreads: 0, maxThreads: 3 });
const aborts: AbortController[] = [];
pool.on('message', ({ worker, id }) => {
  console.log(`Aborting worker ${worker}, which is stuck\nTask ${id} was lost with its worker: it is handed out again`);
  aborts[worker]?.abort();
});

/** Runs a worker until the job is finished, and replaces it whenever it is aborted. */
async function employ(worker: number): Promise<void> {
  aborts[worker] = new AbortController();
  const { signal } = aborts[worker];
  await pool
    .run(share({ ...job, worker }), { signal })
    .catch((error) => (signal.aborted ? employ(worker) : Promise.reject(error)));
}

await Promise.all([0, 1, 2].map(employ));
await pool.close();
console.log(`${[...job.primes.values()].reduce((sum, count) => sum + count)} primes below 1000000`);

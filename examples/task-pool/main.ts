// Counts the primes below a million in 1,000 tasks that a pool shares through a buffer. One worker is aborted midway.
//   npm run example -- examples/task-pool/main.ts [ids of the tasks that get stuck]
import { BoundedBuffer, ClosedError, codecs } from 'latchless';
import { Piscina } from 'piscina';
import type { Report, Shift, Task } from './worker.ts';

const WORKERS = 3;
const pool = new Piscina({
  filename: new URL('./worker.js', import.meta.url).href,
  minThreads: 0,
  maxThreads: WORKERS,
});

const taskCodec = codecs.struct({ id: codecs.int32, from: codecs.int32, to: codecs.int32, hang: codecs.boolean });

const stuck = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [500];

// A task that a worker has taken dies with that worker, so each stays here until its result is in.
const unfinished = new Map<number, Task>();
for (let id = 0; id < 1000; id++) {
  unfinished.set(id, { id, from: id * 1000, to: (id + 1) * 1000, hang: stuck.includes(id) });
}
let primes = 0;

/** Hands out every unfinished task once, and returns when all workers have finished or been aborted. */
async function round(): Promise<void> {
  const tasks = new BoundedBuffer({ capacity: 16, value: taskCodec });
  const reports = new BoundedBuffer<Report>({ capacity: 64 });
  const aborts = Array.from({ length: WORKERS }, () => new AbortController());

  async function feed(): Promise<void> {
    try {
      // Backpressure: this waits whenever the workers are 16 tasks behind.
      for (const task of [...unfinished.values()]) await tasks.putAsync(task);
    } catch (error) {
      if (!(error instanceof ClosedError)) throw error;
    }
    tasks.close();
  }

  async function employ({ signal }: AbortController, worker: number): Promise<void> {
    try {
      await pool.run({ worker, tasks: tasks.handle, reports: reports.handle } satisfies Shift, { signal });
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  async function collect(): Promise<void> {
    for await (const report of reports.consumeAsync()) {
      if ('stuckIn' in report) {
        console.log(`Aborting worker ${report.stuckIn}, which is stuck`);
        aborts[report.stuckIn]?.abort();
      } else if (unfinished.delete(report.id)) primes += report.primes;
    }
  }

  // Closing the tasks ends the workers, and then closing the reports ends the collecting.
  const working = Promise.all(aborts.map(employ)).finally(() => {
    // If every worker was aborted, the feeding still waits for room.
    tasks.close();
    reports.close();
  });
  await Promise.all([feed(), working, collect()]);
}

await round();
while (unfinished.size > 0) {
  for (const task of unfinished.values()) {
    console.log(`Task ${task.id} was lost with its worker, or left without one: handing it out again`);
    task.hang = false;
  }
  await round();
}
await pool.close();
console.log(`${primes} primes below 1000000`);

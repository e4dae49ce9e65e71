import { parentPort } from 'node:worker_threads';
import { attach, type Shared } from 'latchless';
import type { Job } from './main.ts';

function isPrime(n: number): boolean {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n >= 2;
}

/** One long piscina task, which does many small ones and returns when their queue is closed and all are done. */
export default function work(shared: Shared<Job & { worker: number }>): void {
  const { tasks, primes, stuck, worker } = attach(shared);
  tasks.work((id, { attempt }) => {
    if (attempt === 1 && stuck.includes(id)) {
      parentPort?.postMessage({ worker, id });
      for (;;);
    }
    // A task may run twice, so it sets its own result and adds to no total.
    primes.set(id, Array.from({ length: 1000 }, (_, i) => id * 1000 + i).filter(isPrime).length);
  });
}

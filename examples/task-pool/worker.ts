import { BoundedBuffer, type BoundedBufferHandle } from 'latchless';

/** Count the primes from `from` up to `to`. `hang` stands for whatever makes a real task get stuck. */
export interface Task {
  id: number;
  from: number;
  to: number;
  hang: boolean;
}

export type Report = { id: number; primes: number } | { id: number; stuckIn: number };

export interface Shift {
  worker: number;
  tasks: BoundedBufferHandle<Task>;
  reports: BoundedBufferHandle<Report>;
}

function isPrime(n: number): boolean {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n >= 2;
}

/** One long piscina task, which does many small ones and returns when their buffer is closed and empty. */
export default function work({ worker, tasks, reports }: Shift): void {
  const outbox = BoundedBuffer.attach(reports);
  for (const { id, from, to, hang } of BoundedBuffer.attach(tasks).consume()) {
    if (hang) {
      outbox.put({ id, stuckIn: worker });
      for (;;);
    }
    let primes = 0;
    for (let n = from; n < to; n++) if (isPrime(n)) primes++;
    outbox.put({ id, primes });
  }
}

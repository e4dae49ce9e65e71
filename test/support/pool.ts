import { Piscina } from 'piscina';
import { onTestFinished } from 'vitest';

/**
 * A pool of up to `threads` workers running a bundled file. It is destroyed when the running test ends. Workers start
 * only for tasks: a spare one could still be loading by then, and Node 20 can crash if it is terminated at that point.
 */
export function testPool(filename: string, threads = 4, options = {}): Piscina {
  const pool = new Piscina({ filename, minThreads: 0, maxThreads: threads, idleTimeout: 60_000, ...options });
  onTestFinished(() => pool.destroy());
  return pool;
}

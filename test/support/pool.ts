import { Piscina } from 'piscina';
import { onTestFinished } from 'vitest';

/** A pool of exactly `threads` workers running a bundled file. It is destroyed when the running test ends. */
export function testPool(filename: string, threads = 4, options = {}): Piscina {
  const pool = new Piscina({ filename, minThreads: threads, maxThreads: threads, idleTimeout: 60_000, ...options });
  onTestFinished(() => pool.destroy());
  return pool;
}

import { testPool } from '../support/pool.ts';

/**
 * A pool whose tasks may be aborted. It starts workers only for tasks, since a spare one could still be loading when the
 * pool is destroyed, and Node 20 can crash when a thread is terminated inside the `require` of an ES module.
 */
export const killablePool = (filename: string, threads: number) => testPool(filename, threads, { minThreads: 0 });

export type { ThreadPoolOptions, ThreadPoolWorkerOptions } from './pool/options.ts';
export { type PoolTaskName, ThreadPool } from './pool/thread-pool.ts';
export { recoverOnExit } from './recover-on-exit.ts';

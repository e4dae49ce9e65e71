/* `latchless/worker`: what a worker of a `ThreadPool` loads. */
import { serve } from './pool/serve.ts';

/**
 * The part of the library that runs in the workers of a `ThreadPool`. Where a bundle holds the library, its workers
 * cannot find this by themselves: add `export * from 'latchless/worker'` to the task module.
 */
export const latchlessWorker: object = { serve };

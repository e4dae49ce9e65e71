import { setTimeout } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { Executor } from '../src/index.ts';

/** An executor that this thread serves until the test ends. */
export function served(tasks, { state, concurrency, ...options } = {}) {
  const executor = new Executor(options);
  serveHere(executor, tasks, { state, concurrency });
  return executor;
}

export function serveHere(executor, tasks, options = {}) {
  const abort = new AbortController();
  executor.serve(tasks, { ...options, signal: abort.signal }).catch((error) => {
    if (!abort.signal.aborted) throw error;
  });
  onTestFinished(() => abort.abort());
}

/** A promise that is resolved by its `open`. */
export function gate() {
  let open: unknown;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}

/** The test's own deadline ends a wait in vain. */
export async function until(condition) {
  while (!condition()) await setTimeout(1);
}

export const range = (length) => Array.from({ length }, (_, index) => index);
export const reasonOf = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`It resolved to ${value}`)),
    (error) => error,
  );

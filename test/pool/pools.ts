import { join } from 'node:path';
import { ThreadPool } from 'latchless/node';
import { onTestFinished, vi } from 'vitest';
import { writeFiles } from '../package/project.ts';
import { bundle, scratch } from '../support/bundle.ts';

/** It holds a copy of the library of its own. */
export const TASKS = bundle(new URL('./tasks.ts', import.meta.url));

/** A pool, by default of one thread, that is destroyed when the running test ends. */
export function poolOf(options = {}, module = TASKS) {
  const pool = new ThreadPool(module, { threads: 1, ...options });
  onTestFinished(() => pool.destroy());
  return pool;
}

let modules = 0;

export function moduleOf(source: string, extension = 'mjs'): string {
  const name = `module-${modules++}.${extension}`;
  return join(writeFiles(scratch, { [name]: source }), name);
}

/** The workers that start during the running test. */
export function watchWorkers() {
  const workers = [];
  const note = (worker) => workers.push(worker);
  process.on('worker', note);
  onTestFinished(() => void process.off('worker', note));
  return workers;
}

/** The warnings of the running test, which are kept off the terminal. */
export function watchWarnings() {
  const warnings = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((text, { detail }) => {
    warnings.push(`${text}: ${detail}`);
  });
  onTestFinished(() => spy.mockRestore());
  return warnings;
}

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

const FILE = './latchless-worker.js';

/** The URL of this copy's `latchless/worker`. In a bundle nothing is there, and a CommonJS one has no URL at all. */
export function workerEntry(): string | undefined {
  return import.meta.url && new URL(FILE, import.meta.url).href;
}

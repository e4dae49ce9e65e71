/* Tells listeners when a worker that this thread started has exited. */
import process from 'node:process';
import { Worker } from 'node:worker_threads';
import { UnsupportedError } from '@latchless/core/errors';
import { builtin, threadState } from '@latchless/core/internals';

type Listener = (threadId: number) => void;
type Method = (this: Worker, ...args: unknown[]) => unknown;

/** Shared by all copies of the library in a thread, so that they add one listener to `process`, and remove it once. */
interface Exits {
  readonly listeners: Set<Listener>;
  readonly noticed: WeakSet<Worker>;
  stop: (() => void) | undefined;
}

/** Calls `listener`, which must not throw, whenever a worker has stopped for good. Gives a function that removes it. */
export function onWorkerExit(listener: Listener): () => void {
  if ('Deno' in globalThis) {
    throw new UnsupportedError("recoverOnExit is not safe on Deno, which reports a worker's exit while it still runs");
  }
  const exits = threadState<Exits>('exits', () => ({ listeners: new Set(), noticed: new WeakSet(), stop: undefined }));
  exits.stop ??= noticeWorkers((worker) => {
    if (exits.noticed.has(worker)) return;
    exits.noticed.add(worker);
    // Read the id now: Node sets it to -1 before it emits `exit`.
    const { threadId } = worker;
    // Only `exit` says that the thread has stopped. Coming first lets other listeners find the locks free.
    worker.prependOnceListener('exit', () => {
      for (const each of exits.listeners) each(threadId);
    });
  });
  exits.listeners.add(listener);
  return () => {
    if (!exits.listeners.delete(listener) || exits.listeners.size > 0) return;
    exits.stop?.();
    exits.stop = undefined;
  };
}

/**
 * Passes each worker to `notice` while it still has its id. Node announces new workers but cannot list running ones, so
 * those are caught as they end: in `terminate`, and in Node's internal `kOnExit` method, where that exists.
 */
function noticeWorkers(notice: (worker: Worker) => void): () => void {
  // Under jest the imported `process` is a copy, on which nothing is emitted.
  const events = builtin('node:process') ?? process;
  events.on('worker', notice);
  const ending = Object.getOwnPropertySymbols(Worker.prototype).filter((key) => key.description === 'kOnExit');
  const restorers = ['terminate', ...ending].map((key) => callFirst(key, notice));
  return () => {
    events.off('worker', notice);
    for (const restore of restorers) restore();
  };
}

/** Wraps a method of `Worker` to call `notice` first. Gives a function that unwraps it, unless it was wrapped again. */
function callFirst(key: PropertyKey, notice: (worker: Worker) => void): () => void {
  const original = Reflect.get(Worker.prototype, key) as Method;
  const wrapper: Method = function (...args) {
    notice(this);
    return original.apply(this, args);
  };
  Reflect.set(Worker.prototype, key, wrapper);
  return () => {
    if (Reflect.get(Worker.prototype, key) === wrapper) Reflect.set(Worker.prototype, key, original);
  };
}

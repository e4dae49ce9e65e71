/* Hearing that a worker of this thread has stopped. */
import process from 'node:process';
import { Worker } from 'node:worker_threads';
import { UnsupportedError } from '@latchless/core/errors';
import { builtin, threadState } from '@latchless/core/internals';

type Listener = (threadId: number) => void;
type Method = (this: Worker, ...args: unknown[]) => unknown;

/** Common to all copies of the library, so that they take one listener, of which Node allows few, and undo it once. */
interface Exits {
  readonly listeners: Set<Listener>;
  readonly noticed: WeakSet<Worker>;
  stop: (() => void) | undefined;
}

/** Calls `listener`, which must not throw, once a worker can no longer touch memory. Gives a function that ends this. */
export function onWorkerExit(listener: Listener): () => void {
  if ('Deno' in globalThis) {
    throw new UnsupportedError("recoverOnExit is not safe on Deno, which reports a worker's exit while it still runs");
  }
  const exits = threadState<Exits>('exits', () => ({ listeners: new Set(), noticed: new WeakSet(), stop: undefined }));
  exits.stop ??= noticeWorkers((worker) => {
    if (exits.noticed.has(worker)) return;
    exits.noticed.add(worker);
    // It is -1 by the time of the exit.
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
 * Passes each worker to `notice` while it still has its id. Nothing lists the workers that are running already, so those
 * are met on their way out: in `terminate`, and in the method with which Node ends every worker, if it has one.
 */
function noticeWorkers(notice: (worker: Worker) => void): () => void {
  // Under jest the imported one is a copy, on which nothing is emitted.
  const events = builtin('node:process') ?? process;
  events.on('worker', notice);
  const ending = Object.getOwnPropertySymbols(Worker.prototype).filter((key) => key.description === 'kOnExit');
  const restorers = ['terminate', ...ending].map((key) => callFirst(key, notice));
  return () => {
    events.off('worker', notice);
    for (const restore of restorers) restore();
  };
}

/** Has a method of every worker call `notice` first. Gives a function that undoes it, unless another has wrapped it since. */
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

/*
 * Tells listeners when a worker that this thread started has stopped for good.
 *
 * An `exit` listener would not do: other code can remove it, come before it and block, or throw so that it never runs.
 * So a watch wraps the method by which the runtime itself reports the end. That is Node's internal `kOnExit`, or else
 * `emit`. By the time of `emit('exit')` a worker's `threadId` is -1, so the id is noted at every earlier chance.
 */
import { Worker } from 'node:worker_threads';
import { UnsupportedError } from '@latchless/core/errors';
import { builtin, threadState } from '@latchless/core/internals';
import { callFirst } from './call-first.ts';

type Listener = (threadId: number) => void;
/** Node's `Worker`, or the global one of Bun. */
type AnyWorker = Worker | (EventTarget & { readonly threadId: number });

/** Shared by all copies of the library in a thread, so that they add one listener to `process`, and remove it once. */
interface Exits {
  readonly listeners: Set<Listener>;
  readonly ids: WeakMap<object, number>;
  /** The ids that have been noted, and not yet given to the listeners. */
  readonly running: Set<number>;
  stop: (() => void) | undefined;
}

/** Calls `listener`, which must not throw, whenever a worker has stopped for good. Gives a function that removes it. */
export function onWorkerExit(listener: Listener): () => void {
  if ('Deno' in globalThis) {
    throw new UnsupportedError("recoverOnExit is not safe on Deno, which reports a worker's exit while it still runs");
  }
  const events = builtin('node:process');
  if (events === undefined) {
    throw new UnsupportedError(
      'recoverOnExit needs process.getBuiltinModule, by which a thread learns its id: use Node 20.19, or 22.3 or later',
    );
  }
  const exits = threadState<Exits>('workerExits', () => ({
    listeners: new Set(),
    ids: new WeakMap(),
    running: new Set(),
    stop: undefined,
  }));
  exits.stop ??= watchWorkers(exits, events);
  exits.listeners.add(listener);
  return () => {
    if (!exits.listeners.delete(listener) || exits.listeners.size > 0) return;
    exits.stop?.();
    exits.stop = undefined;
  };
}

/** Gives a function that ends the watch. `events` is the real `process`: under jest an imported one is a silent copy. */
function watchWorkers({ listeners, ids, running }: Exits, events: NodeJS.Process): () => void {
  function note(worker: AnyWorker): void {
    const { threadId } = worker;
    if (threadId < 0 || ids.has(worker)) return;
    ids.set(worker, threadId);
    running.add(threadId);
    if (worker instanceof Worker) return;
    // A web worker of Bun's. Nobody else can remove this listener, and capturing puts it before the ordinary ones.
    worker.addEventListener('close', () => beforeEvent(worker, 'exit'), { capture: true });
  }

  function report(worker: AnyWorker): void {
    const threadId = ids.get(worker);
    if (threadId === undefined || !running.delete(threadId)) return;
    for (const listener of listeners) listener(threadId);
  }

  function beforeExit(worker: Worker): void {
    note(worker);
    report(worker);
  }

  function beforeEvent(worker: AnyWorker, name: unknown): void {
    // Anybody can emit `exit`, but a worker that still has its id is running.
    if (worker.threadId >= 0) note(worker);
    else if (name === 'exit') report(worker);
  }

  events.on('worker', note);
  const { prototype } = Worker;
  const onExit = Object.getOwnPropertySymbols(prototype).find((key) => key.description === 'kOnExit');
  const restorers = onExit
    ? [callFirst(prototype, onExit, beforeExit)]
    : [callFirst(prototype, 'terminate', note), callFirst(prototype, 'emit', beforeEvent)];
  if ('Bun' in globalThis)
    restorers.push(callFirst<AnyWorker>(Reflect.get(globalThis, 'Worker').prototype, 'terminate', note));
  return () => {
    events.off('worker', note);
    for (const restore of restorers) restore();
  };
}

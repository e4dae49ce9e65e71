/* What a pool and one of its workers tell each other. Tasks and results go through the executor, and never this way. */
import type { MessagePort } from 'node:worker_threads';
import type { ExecutorHandle } from '@latchless/executor';
import type { PackedError } from '@latchless/executor/host';
import type { Shared } from '../share.ts';

/** The same for every worker of a pool. */
export interface Job {
  /** The URLs of the task module and of `latchless/worker`. */
  module: string;
  entry: string | undefined;
  executor: ExecutorHandle<object>;
  state: Shared<unknown>;
  concurrency: number;
}

/** A worker's first message. `workerData` and the later messages of `parentPort` are the user's. */
export interface Launch extends Job {
  /** For the worker's reports. */
  port: MessagePort;
  /** One word: how many `output` reports it has posted. */
  written: Int32Array;
}

export type Report =
  | { type: 'output'; stream: 'stdout' | 'stderr'; chunk: string | Uint8Array; encoding: BufferEncoding }
  | { type: 'failed'; error: PackedError }
  /** `exiting` comes before every end but a termination. */
  | { type: 'ready' | 'finished' | 'exiting' };

/** Names the global symbol under which a worker that is starting has the URL of its task module. */
export const LOADING = 'latchless.loading';

/**
 * A worker's first code. It is constant text, so that no bundler rewrites it and no path is spliced into it. It runs as
 * a `data:` URL, because a file is refused under an inherited `--input-type`, and `eval` makes `module` a global.
 * The port's listener keeps the thread alive while `setup` awaits something that does not, such as `Atomics.waitAsync`.
 */
const BOOTSTRAP = `
import { parentPort } from 'node:worker_threads';
parentPort.once('message', (launch) => {
  process.on('exit', () => launch.port.postMessage({ type: 'exiting' }));
  globalThis[Symbol.for('${LOADING}')] = launch.module;
  launch.port.on('message', () => {});
  const load = () => import(launch.module);
  (launch.entry ? import(launch.entry).catch(load) : load())
    .then((found) => {
      const worker = found.latchlessWorker ?? found.default?.latchlessWorker;
      if (worker) return worker.serve(launch, load);
      throw new TypeError("ThreadPool cannot find its worker's code. In a bundled program, add export * from 'latchless/worker' to " + launch.module);
    })
    .catch((error) => setImmediate(() => { throw error; }));
});`;

export function bootstrapUrl(): string {
  return `data:text/javascript,${encodeURIComponent(BOOTSTRAP)}`;
}

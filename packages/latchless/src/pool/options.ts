import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { checkInteger, checkOptions, show } from '@latchless/core';
import type { ExecutorOptions } from '@latchless/executor';

/** The options of a {@link ThreadPool}, which include those of its executor. */
export interface ThreadPoolOptions extends ExecutorOptions {
  /** How many workers to keep. By default `os.availableParallelism()`. */
  threads?: number | undefined;
  /** What tasks get as `context.state`. Structures and shared memory in it are shared, and the rest is copied once. */
  state?: unknown;
  /** How many async tasks each worker runs at once. By default 1. */
  concurrency?: number | undefined;
  /** The milliseconds after which a cancelled task that still runs has its worker terminated. By default 1000. */
  killAfter?: number | undefined;
  /** For each `new Worker`. */
  workerOptions?: ThreadPoolWorkerOptions | undefined;
}

/** The options of Node's `Worker` that a {@link ThreadPool} passes on. */
export interface ThreadPoolWorkerOptions {
  /** Added to the worker's `process.argv`. */
  argv?: unknown[];
  /** The worker's `process.env`, or `SHARE_ENV`. By default a copy of this thread's. */
  env?: Record<string, string | undefined> | symbol;
  /** The worker's Node flags. By default this thread's. */
  execArgv?: string[];
  /** The worker's name in a debugger. */
  name?: string;
  /** Limits in megabytes. A worker that runs out of heap dies, and is replaced. */
  resourceLimits?: {
    maxOldGenerationSizeMb?: number;
    maxYoungGenerationSizeMb?: number;
    codeRangeSizeMb?: number;
    stackSizeMb?: number;
  };
  /** `true` discards what workers write to their standard output. */
  stdout?: boolean;
  /** `true` discards what workers write to their standard error. */
  stderr?: boolean;
  /** `false` leaves open the file descriptors of a worker that exits. */
  trackUnmanagedFds?: boolean;
  /** Copied to each worker, as its `workerData`. */
  workerData?: unknown;
}

/** The options with their defaults. */
export interface Settings {
  threads: number;
  state: unknown;
  concurrency: number;
  killAfter: number;
  workerOptions: ThreadPoolWorkerOptions;
  executorOptions: ExecutorOptions;
}

const OPTIONS = [
  'threads',
  'state',
  'concurrency',
  'killAfter',
  'workerOptions',
  'maxAttempts',
  'leaseTime',
  'maxBytes',
];
/** Only these are refused, since runtimes add options of their own. */
const REFUSED_WORKER_OPTIONS = ['eval', 'stdin', 'transferList'];
/** A slip of the finger must not use up the machine's memory. */
const MOST_THREADS = 4096;

export function settingsOf(options: ThreadPoolOptions | undefined): Settings {
  const {
    threads = availableParallelism(),
    state,
    concurrency = 1,
    killAfter = 1000,
    workerOptions = {},
    ...executorOptions
  } = checkOptions('ThreadPool', options, OPTIONS);
  checkInteger('threads', threads, 1, MOST_THREADS);
  if (concurrency !== Infinity) checkInteger('concurrency', concurrency, 1, Number.MAX_SAFE_INTEGER);
  if (typeof killAfter !== 'number' || !(killAfter >= 0)) {
    const Fault = typeof killAfter === 'number' ? RangeError : TypeError;
    throw new Fault(`killAfter must be 0 or more milliseconds, not ${show(killAfter)}`);
  }
  if (typeof workerOptions !== 'object' || workerOptions === null) {
    throw new TypeError(`workerOptions must be an object, not ${show(workerOptions)}`);
  }
  const refused = REFUSED_WORKER_OPTIONS.find((name) => Reflect.get(workerOptions, name));
  if (refused) throw new TypeError(`workerOptions cannot have ${refused}, since the pool starts many workers itself`);
  return { threads, state, concurrency, killAfter, workerOptions: { ...workerOptions }, executorOptions };
}

/** The URL of a module that is given by its URL, or by a path from the working directory. */
export function urlOf(module: unknown): string {
  if (typeof module === 'string' && module !== '') {
    return (/^(file|data):/i.test(module) ? new URL(module) : pathToFileURL(module)).href;
  }
  const { href } = Object(module) as { href?: unknown };
  if (typeof href === 'string') return href;
  throw new TypeError(`ThreadPool takes the URL or the path of a module, not ${show(module)}`);
}

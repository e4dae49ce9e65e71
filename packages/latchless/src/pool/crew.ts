/*
 * Keeps a pool's workers: starts them, and decides what follows each exit.
 *
 *   The worker                              Is replaced
 *   was terminated                          at once
 *   threw or exited while starting          until MOST_TRIES in a row have; never if it is a first one and threw
 *   threw or exited later                   at once, but by the next call once MOST_TRIES each have since the last
 *   finished, or the crew was dismissed     never
 *
 * So no module is loaded without end: workers that die with calls pending use up those calls' attempts.
 */
import process from 'node:process';
import { inspect } from 'node:util';
import type { WorkerOptions } from 'node:worker_threads';
import { WorkerDiedError } from '@latchless/core/errors';
import type { Job } from './launch.ts';
import { Thread } from './thread.ts';

const MOST_TRIES = 3;

export interface Employer {
  hasWork(): boolean;
  /** No worker is left, and none will be started. `error` is why the last could not start. */
  failed(error: unknown): void;
}

/** What came before a worker in its place. */
interface Past {
  first: boolean;
  failedStarts: number;
}

const REPLACEMENT: Past = { first: false, failedStarts: 0 };

export class Crew {
  readonly threads: Set<Thread> = new Set();
  readonly #job: Job;
  readonly #options: WorkerOptions;
  readonly #employer: Employer;
  #size = 0;
  /** Workers that ended by themselves with nothing pending since the last call, and how many were not replaced. */
  #idleDeaths = 0;
  #vacancies = 0;
  #anyReady = false;
  /** Why workers were given up. If none ever starts, the calls tell. */
  #untold: unknown[] = [];
  /** The latest workers that died of an error, one for each place at most. */
  #casualties: { id: number; error: unknown }[] = [];
  #dismissal: Promise<void> | undefined;
  #onEmpty: (() => void) | undefined;

  constructor(job: Job, options: WorkerOptions, employer: Employer) {
    this.#job = job;
    this.#options = options;
    this.#employer = employer;
  }

  /** Throws what `new Worker` does. */
  hire(size: number): void {
    for (; this.#size < size; this.#size++) this.#start({ first: true, failedStarts: 0 });
  }

  /** Says that there is work. */
  rouse(): void {
    this.#idleDeaths = 0;
    while (this.#vacancies > 0 && !this.#dismissal) {
      this.#vacancies--;
      this.#replace(REPLACEMENT);
    }
  }

  causeOfDeath(threadId: number): unknown {
    return this.#casualties.find(({ id }) => id === threadId)?.error;
  }

  /** Replaces no more workers. Resolves when all have exited, and keeps the process alive until then. */
  dismiss(): Promise<void> {
    this.#dismissal ??= new Promise((resolve) => {
      this.#onEmpty = resolve;
      for (const thread of this.threads) thread.keepProcessAlive();
      if (this.threads.size === 0) resolve();
    });
    return this.#dismissal;
  }

  #start(past: Past): Thread {
    const thread: Thread = new Thread(this.#job, this.#options, {
      ready: () => {
        this.#anyReady = true;
        this.#tell();
      },
      exited: (code) => this.#exited(thread, past, code),
    });
    this.threads.add(thread);
    return thread;
  }

  #replace(past: Past): Thread | undefined {
    try {
      return this.#start(past);
    } catch (error) {
      this.#giveUp(error);
      return undefined;
    }
  }

  #exited(thread: Thread, past: Past, code: number): void {
    const { phase, failure } = thread;
    this.threads.delete(thread);
    if (failure) this.#casualties = [{ id: thread.id, ...failure }, ...this.#casualties].slice(0, this.#size);
    if (failure && phase !== 'starting') warn('A worker of a ThreadPool died of an error', failure.error);
    if (this.#dismissal) {
      if (this.threads.size === 0) this.#onEmpty?.();
    } else if (phase === 'starting') {
      const failedStarts = past.failedStarts + (thread.endedByItself ? 1 : 0);
      if (failedStarts < MOST_TRIES && !(past.first && failure)) this.#replace({ first: false, failedStarts });
      else this.#giveUp(failure ? failure.error : exitedEarly(this.#job.module, code));
    } else if (phase === 'ready') {
      const idly = thread.endedByItself && !this.#employer.hasWork();
      if (idly && ++this.#idleDeaths >= MOST_TRIES * this.#size) this.#vacancies++;
      else thread.successor = this.#replace(REPLACEMENT);
    }
  }

  #giveUp(error: unknown): void {
    this.#size--;
    if (this.#size === 0) this.#employer.failed(error);
    else this.#untold.push(error);
    this.#tell();
  }

  #tell(): void {
    if (!this.#anyReady) return;
    for (const error of this.#untold.splice(0)) warn('A ThreadPool goes on without a worker that cannot start', error);
  }
}

function exitedEarly(module: string, code: number): Error {
  return new WorkerDiedError(`A worker exited with code ${code} while it loaded or set up ${module}`);
}

function warn(message: string, error: unknown): void {
  process.emitWarning(message, { type: 'ThreadPoolWarning', detail: inspect(error) });
}

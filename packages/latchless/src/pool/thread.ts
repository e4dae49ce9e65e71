import process from 'node:process';
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
  type WorkerOptions,
} from 'node:worker_threads';
import { unpackError } from '@latchless/executor/host';
import { bootstrapUrl, type Job, type Launch, type Report } from './launch.ts';

export interface ThreadListener {
  ready(): void;
  /** After its last report, and after recovery. */
  exited(code: number): void;
}

/** A worker of a pool, from outside. It does not keep the process alive unless it is told to. */
export class Thread {
  readonly id: number;
  /** `finished` is when it has seen the executor closed with nothing pending. */
  phase: 'starting' | 'ready' | 'finished' = 'starting';
  /** What it threw and nobody caught, or why it could not start. */
  failure: { error: unknown } | undefined;
  /** False if it is running, or was terminated. */
  endedByItself = false;
  hasExited = false;
  /** The worker that has replaced it. */
  successor: Thread | undefined;
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #options: WorkerOptions;
  readonly #listener: ThreadListener;
  readonly #written: Int32Array = new Int32Array(new SharedArrayBuffer(4));
  #forwarded = 0;
  #termination: Promise<number> | undefined;

  constructor(job: Job, options: WorkerOptions, listener: ThreadListener) {
    const worker = new Worker(new URL(bootstrapUrl()), options);
    const { port1, port2 } = new MessageChannel();
    this.id = worker.threadId;
    this.#worker = worker;
    this.#port = port1;
    this.#options = options;
    this.#listener = listener;
    worker.on('error', (error) => this.#fail(error));
    worker.on('exit', (code) => {
      while (this.#receive());
      port1.close();
      this.hasExited = true;
      listener.exited(code);
    });
    port1.on('message', (report) => this.#hear(report)).unref();
    worker.postMessage({ ...job, port: port2, written: this.#written } satisfies Launch, [port2]);
    worker.unref();
  }

  get wasTerminatedByPool(): boolean {
    return this.#termination !== undefined;
  }

  /** Writes out what the worker has written so far, ahead of the event loop. */
  flush(): void {
    const written = Atomics.load(this.#written, 0);
    while (((written - this.#forwarded) | 0) > 0 && this.#receive());
  }

  keepProcessAlive(): void {
    this.#worker.ref();
  }

  terminate(): void {
    // Each call would add a listener, and a thread in a native call can take long to stop.
    this.#termination ??= this.#worker.terminate();
  }

  #receive(): boolean {
    const received = receiveMessageOnPort(this.#port);
    if (received) this.#hear(received.message);
    return received !== undefined;
  }

  #hear(report: Report): void {
    switch (report.type) {
      case 'output':
        this.#forwarded = (this.#forwarded + 1) | 0;
        if (!this.#options[report.stream]) process[report.stream].write(report.chunk, report.encoding);
        break;
      case 'failed':
        this.#fail(unpackError(report.error));
        break;
      case 'exiting':
        this.endedByItself = true;
        break;
      case 'ready':
        this.phase = 'ready';
        this.#listener.ready();
        break;
      case 'finished':
        this.phase = 'finished';
    }
  }

  #fail(error: unknown): void {
    this.failure ??= { error: withoutBootstrap(error) };
    this.endedByItself = true;
  }
}

/** The error for a missing module quotes its importer, whose URL is the whole of its code. */
function withoutBootstrap(error: unknown): unknown {
  for (const key of ['message', 'stack']) {
    const text: unknown = Reflect.get(Object(error), key);
    if (typeof text !== 'string' || !text.includes(bootstrapUrl())) continue;
    Reflect.set(error as object, key, text.replaceAll(bootstrapUrl(), 'ThreadPool'));
  }
  return error;
}

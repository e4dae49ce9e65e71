/* `@latchless/executor/host`: what a launcher of workers needs beyond the public class. */
import { type AsyncWaitOptions, asyncLimit, show } from '@latchless/core';
import { ownerOf } from '@latchless/core/internals';
import { SingleCall } from './calls/single-call.ts';
import type { Submitter } from './calls/submitter.ts';
import type { Hooks } from './calls/supervisor.ts';
import { submitters } from './executor.ts';
import { excuse } from './recovery.ts';

/** About the calls that are made through one instance. */
export class Host implements Hooks {
  beforeSettle: Hooks['beforeSettle'] = undefined;
  onOverrun: Hooks['onOverrun'] = undefined;
  causeOfDeath: Hooks['causeOfDeath'] = undefined;
  readonly #submitter: Submitter;

  constructor(submitter: Submitter) {
    this.#submitter = submitter;
    submitter.hooks = this;
  }

  /** Rejects every call with `error`, later ones too, and cancels their tasks. */
  fail(error: unknown): void {
    this.#submitter.fail(error);
  }

  /** Resolves once no task is owed. Workers can leave `serve` just before the last result has been collected. */
  settled(): Promise<void> {
    return this.#submitter.settled();
  }

  /** As `run`, in one thread, which need not serve yet but must not have been recovered. It is never tried again. */
  async runOn(threadId: number, name: string, input: unknown, options?: AsyncWaitOptions): Promise<unknown> {
    this.#submitter.checkUsable();
    if (typeof name !== 'string') throw new TypeError(`runOnAll takes the name of a task, not ${show(name)}`);
    return new SingleCall(this.#submitter, name, ownerOf(threadId)).start(input, asyncLimit('runOnAll', options));
  }

  /** The tasks and forks, of any submitter, that still run `elapsed` ms after they were cancelled or their lease ran out. */
  overruns(): { threadId: number; elapsed: number }[] {
    return this.#submitter.board.overruns().map(({ holder, elapsed }) => ({ threadId: holder - 1, elapsed }));
  }

  /** Call it before terminating a worker, in the thread that recovers it. Its other tasks then lose no attempt. */
  excuse(threadId: number): void {
    excuse(this.#submitter.board, ownerOf(threadId));
  }

  /** Call it once, so that forks are offered to workers that are still starting. */
  expectServers(count: number): void {
    this.#submitter.board.signals.countServers(count - 1);
  }
}

/** The one host of an instance of `Executor`. */
export function hostOf(executor: object): Host {
  const submitter = submitters.get(executor) as Submitter;
  return submitter.hooks instanceof Host ? submitter.hooks : new Host(submitter);
}

export { type PackedError, packError, unpackError } from './errors.ts';

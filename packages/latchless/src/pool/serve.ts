/* A worker of a pool, from within. */
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { checkFunction } from '@latchless/core';
import { Executor } from '@latchless/executor';
import { hostOf, packError } from '@latchless/executor/host';
import { type AttachOptions, attach } from '../attach.ts';
import { type Launch, LOADING, type Report } from './launch.ts';

type Exports = Record<string, unknown>;

/** Loads the task module, serves the executor until it is closed, and ends the thread. */
export async function serve(launch: Launch, load: () => Promise<Exports>): Promise<void> {
  const report = (message: Report): void => launch.port.postMessage(message);
  await forwardOutput(launch, report);
  const { tasks, state } = await prepare(launch, load).catch((error) => {
    report({ type: 'failed', error: packError(error) });
    return process.exit(1);
  });
  // What the module has left to throw at once is a failure to start. Else it could end every worker before its first task.
  await sleep(1);
  Reflect.deleteProperty(globalThis, Symbol.for(LOADING));
  report({ type: 'ready' });
  const executor = Executor.attach(launch.executor);
  await executor.serve(tasks, { state, concurrency: launch.concurrency });
  report({ type: 'finished' });
  // A cancelled async task has until `killAfter` to clean up.
  const host = hostOf(executor);
  while (host.overruns().some((overrun) => overrun.threadId === threadId)) await sleep(5);
  process.exit(0);
}

async function prepare(launch: Launch, load: () => Promise<Exports>): Promise<{ tasks: Exports; state: unknown }> {
  const { attachOptions, setup, ...tasks } = exportsOf(await load());
  const state = attach(launch.state, attachOptions as AttachOptions | undefined);
  if (setup !== undefined) {
    checkFunction('The export setup', setup);
    await (setup as (state: unknown) => unknown)(state);
  }
  return { tasks, state };
}

/** Of a CommonJS module, `import` names only some exports. All are in its default one. */
function exportsOf({ 'module.exports': _, ...named }: Exports): Exports {
  const whole = named.default as Exports | undefined;
  return whole?.__esModule ? { ...whole } : { ...whole, ...named };
}

/**
 * Posts each write at once. The runtime holds a write back until the one before has been acknowledged, so it loses the
 * output of a worker that is busy until it is terminated, or until the process ends.
 */
async function forwardOutput({ written }: Launch, report: (message: Report) => void): Promise<void> {
  for (const name of ['stdout', 'stderr'] as const) {
    const stream = process[name];
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
    stream._writev = undefined;
    stream._write = (chunk, encoding, done) => {
      report({ type: 'output', stream: name, chunk, encoding });
      Atomics.add(written, 0, 1);
      done();
    };
  }
}

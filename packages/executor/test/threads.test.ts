import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { WorkerDiedError } from '@latchless/core/errors';
import { ownerOf } from '@latchless/core/internals';
import { describe, expect, onTestFinished, test } from 'vitest';
import { bundle } from '../../../test/support/bundle.ts';
import { soak } from '../../../test/support/seed.ts';
import { hostOf } from '../src/host.ts';
import { Executor } from '../src/index.ts';
import { recoveryOf } from '../src/recovery.ts';
import { range, reasonOf, until } from './support.ts';

const file = bundle(new URL('./worker.ts', import.meta.url));

/** An executor whose workers are recovered when they exit, unless `recovers` is false, and replaced if they served. */
async function team(threads, { concurrency, recovers = true, ...options } = {}) {
  const executor = new Executor(options);
  const words = new Int32Array(new SharedArrayBuffer(32));
  const recover = recoveryOf(executor.handle);
  const workers = new Map();
  let isOver = false;
  async function start(submit) {
    const worker = new Worker(file, { workerData: { handle: executor.handle, words, concurrency, submit } });
    const { threadId } = worker;
    const ready = once(worker, 'message');
    workers.set(worker, ready);
    worker.on('exit', () => {
      workers.delete(worker);
      if (recovers) recover(ownerOf(threadId));
      if (!isOver && !submit && !executor.closed) start();
    });
    await ready;
    return worker;
  }
  onTestFinished(async () => {
    isOver = true;
    hostOf(executor).fail(new Error('The test is over'));
    // Node 20 can crash if a worker is terminated while it loads.
    await Promise.all([...workers].map(([worker, ready]) => ready.then(() => worker.terminate())));
  });
  const used = executor.stats().usedBytes;
  return {
    executor,
    start,
    workers: await Promise.all(range(threads).map(() => start())),
    word: (at) => Atomics.load(words, at),
    words,
    /** A thread beyond the fourth may have needed a hazard record, which stays. */
    emptied: () => until(() => executor.pending === 0 && (executor.stats().usedBytes - used) % 192 === 0),
  };
}

test('several threads submit and serve, and each ends by itself', async () => {
  const { executor, start, workers, emptied } = await team(2);
  const calls = range(2000).map((n) => ['echo', `${n}`]);
  const submitter = await start({ calls });
  const [theirs, gone] = [once(submitter, 'message'), once(submitter, 'exit')];
  const inputs = range(soak ? 10_000_000 : 100_000);
  expect((await executor.map('echo', inputs)).every((result, index) => result === index)).toBe(true);
  expect(await executor.map('fib', range(24))).toEqual(expect.arrayContaining([28_657]));
  expect(await executor.map('chain', [800, 900])).toEqual([800, 900]);
  await expect(executor.run('chain', 1e7)).rejects.toThrow(RangeError);
  expect(await executor.run('nested', 4)).toBe(16);
  expect(await theirs).toEqual([calls.map(([, input]) => input)]);
  await Promise.all([gone, emptied()]);
  expect(executor.stats().committedBytes).toBeLessThan(2 ** 22);
  executor.close();
  expect(await Promise.all(workers.map((worker) => once(worker, 'exit')))).toEqual([[0], [0]]);
});

test('a process lives while a call is pending and no longer, even after calls that overflowed the stack', async () => {
  const program = bundle(new URL('./program.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [program, file], { timeout: 60_000 });
  expect(JSON.parse(stdout)).toEqual({ outcomes: ['RangeError', 'deep'], first: 0, timedOut: 'ERR_TIMEOUT' });
});

describe('when a worker dies', () => {
  test('only the killer of a batch fails, after maxAttempts', async () => {
    const { executor, word, emptied } = await team(1, { maxAttempts: 2 });
    const results = [];
    const inputs = range(4000).map((n) => ({ n, killer: 3000 }));
    const error = await reasonOf(
      (async () => {
        for await (const [n] of executor.mapIterable('killIf', inputs)) results.push(n);
      })(),
    );
    expect(error).toBeInstanceOf(WorkerDiedError);
    expect([results, word(0)]).toEqual([range(3000), 2]);
    await emptied();
  });

  test('a task that was alone is not run again beyond maxAttempts', async () => {
    const { executor, word } = await team(1, { maxAttempts: 1, concurrency: 4 });
    await expect(executor.run('killIf', { n: 1, killer: 1 })).rejects.toThrow(
      'in attempt 1 of the task "killIf", and maxAttempts allows no more',
    );
    expect(word(0)).toBe(1);
  });

  test.for([
    ['recovery', {}],
    ['a leaseTime', { recovers: false, leaseTime: 1000 }],
  ])('those that shared its thread run again one at a time: by %s', async ([, options]) => {
    const { executor } = await team(1, { maxAttempts: 1, concurrency: 4, ...options });
    const [killer, ...others] = range(4).map((n) => executor.run('killTogether', { n, count: 4 }));
    const results = await Promise.all([reasonOf(killer), ...others]);
    expect(results).toEqual([expect.any(WorkerDiedError), [1, 2, 0], [2, 2, 0], [3, 2, 0]]);
  });

  test('an excused death costs no attempt, and fails the calls for that thread only', async () => {
    const { executor, workers, word, emptied } = await team(1, { maxAttempts: 1, concurrency: 2 });
    const [host, [{ threadId }], abort] = [hostOf(executor), workers, new AbortController()];
    expect(await host.runOn(threadId, 'whoAmI')).toBe(threadId);
    const innocent = executor.run('waitFirstTime');
    const stuck = reasonOf(executor.run('hang', 0, { signal: abort.signal }));
    await until(() => word(0) === 1);
    const targeted = reasonOf(host.runOn(threadId, 'whoAmI'));
    abort.abort();
    expect(host.overruns()).toEqual([{ threadId, elapsed: expect.any(Number) }]);
    host.excuse(threadId);
    await workers[0].terminate();
    expect([await innocent, await targeted, host.overruns()]).toEqual([1, expect.any(WorkerDiedError), []]);
    await Promise.all([stuck, emptied()]);
  });
});

test('no waiting task begins when the signal that it shares with a running one is aborted', async () => {
  const { executor, word } = await team(1);
  const abort = new AbortController();
  const calls = range(2000).map(() => reasonOf(executor.run('untilCancelled', 0, { signal: abort.signal })));
  await until(() => word(0) === 1);
  abort.abort('stop');
  await Promise.all([...calls, executor.run('echo')]);
  expect([word(0), word(1)]).toEqual([1, 1]);
});

test("a dead submitter's tasks are cancelled, and their results freed", async () => {
  const { executor, start, word, emptied } = await team(1);
  const calls = [['echo', 'x'.repeat(100_000)], ['untilCancelled'], ['untilCancelled']];
  const submitter = await start({ calls, thenBlock: true });
  await until(() => word(0) === 1);
  expect(executor.pending).toBe(2);
  await submitter.terminate();
  expect(executor.pending).toBe(0);
  await emptied();
  expect([word(0), word(1), executor.stats().usedBytes < 2000]).toEqual([1, 1, true]);
});

describe('forks', () => {
  test('are stolen by idle threads while their task computes', async () => {
    const { executor, words, emptied } = await team(3);
    const run = (name, input) => {
      words.fill(0);
      return executor.run(name, input);
    };
    expect(await run('robbed', {})).toEqual({ isHere: false, attempt: 1 });
    await expect(run('robbed', { how: 'throw' })).rejects.toMatchObject({ message: 'stolen', code: 'E_TEST' });
    expect(await run('robbed', { how: 'unstorable' })).toEqual({ isHere: true, attempt: 1 });
    expect(await run('forkMeeting', 3)).toBe(3);
    await run('forkOnShared');
    expect([...words]).toEqual([7, 7, 7, 7, 7, 7, 0, 0]);
    await emptied();
  });

  test('run again when their thief dies, within maxAttempts', async () => {
    const { executor } = await team(2);
    expect(await executor.run('robbed', { how: 'exit' })).toEqual({ isHere: true, attempt: 2 });
    const strict = await team(2, { maxAttempts: 1 });
    await expect(strict.executor.run('robbed', { how: 'exit' })).rejects.toThrow(WorkerDiedError);
  });

  test('do not keep a thread waiting for a dead thief that nobody recovers', async () => {
    const { executor, workers } = await team(2, { recovers: false, leaseTime: 1000, maxAttempts: 1 });
    await expect(executor.run('robbed', { how: 'exit' })).rejects.toThrow(WorkerDiedError);
    const survivor = workers.find(({ threadId }) => threadId >= 0);
    expect(await hostOf(executor).runOn(survivor.threadId, 'echo', 1)).toBe(1);
  });

  test('run in place if they overflow the stack of a thread that waits deep in a join', async () => {
    const { executor } = await team(2);
    expect(await executor.run('joinDeep')).toBe('in place');
  });

  test('are cancelled when their task is, or ends, or dies', async () => {
    const { executor, word, words, emptied } = await team(2, { maxAttempts: 1 });
    for (const then of ['join', 'compute', 'return', 'exit']) {
      words.fill(0);
      const abort = new AbortController();
      const call = executor.run('robbed', { how: 'untilCancelled', then }, { signal: abort.signal }).catch(() => {});
      await until(() => word(0) === 1);
      if (then === 'join' || then === 'compute') abort.abort();
      await Promise.all([call, until(() => word(1) === 1)]);
      await emptied();
    }
  });
});

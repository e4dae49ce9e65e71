import { getEventListeners, once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { inspect } from 'node:util';
import { OutOfMemoryError } from '@latchless/core';
import { ClosedError, TimeoutError, WorkerDiedError } from '@latchless/core/errors';
import { describe, expect, test } from 'vitest';
import { hostOf, packError, unpackError } from '../src/host.ts';
import { Executor } from '../src/index.ts';
import { gate, range, reasonOf, served, serveHere, until } from './support.ts';

const echo = (input) => input;

describe('values', () => {
  const values = [undefined, null, 0, -0, NaN, '', 'é😀', 2n ** 70n, false, [], [[]], [undefined], new Map([[1, {}]])];
  test('come back as they went, from plain and async tasks', async () => {
    const executor = served({ echo, later: async (input) => input });
    for (const value of [...values, new Float64Array([1.5]), new TypeError('a value')]) {
      expect(await executor.run('echo', value)).toStrictEqual(value);
      expect(await executor.run('later', value)).toStrictEqual(value);
    }
    expect(await executor.map('echo', values)).toStrictEqual(values);
  });

  test('are copied by the time that run returns', async () => {
    const input = { bytes: new Uint8Array(5000) };
    const call = served({ echo }).run('echo', input);
    input.bytes.fill(1);
    expect((await call).bytes[0]).toBe(0);
  });

  test('that cannot be stored reject their own call, naming the cause', async () => {
    const executor = served({ echo, bad: () => ({ f() {} }) });
    await expect(executor.run('echo', { a: [Symbol('s')] })).rejects.toThrow(/Symbol\(s\) at value\.a\.0/);
    await expect(executor.run('echo', echo)).rejects.toThrow(TypeError);
    await expect(executor.run('bad')).rejects.toThrow(/the function f at value\.f/);
    expect([await executor.run('echo', 1), executor.pending]).toEqual([1, 0]);
  });

  test('that are shared are refused, at any depth', async () => {
    const executor = served({ echo });
    const buffer = new SharedArrayBuffer(8);
    const views = [new Int32Array(buffer), new DataView(buffer), Buffer.from(buffer), new Uint8Array(buffer, 0, 0)];
    for (const shared of [buffer, ...views, executor, executor.handle]) {
      for (const input of [shared, { deep: [new Map([[1, shared]])] }]) {
        for (const call of [executor.run('echo', input), executor.map('echo', [1, input])].map(reasonOf)) {
          expect(await call).toMatchObject({ name: 'TypeError', message: expect.stringContaining('`state`') });
        }
      }
    }
  });
});

describe('what a task throws', () => {
  class HttpError extends RangeError {
    name = 'HttpError';
    code = 'E_HTTP';
    socket = { write() {} };
  }

  test('keeps its name, message, stack, cause and code, and is not run again', async () => {
    const error = new HttpError('refused', { cause: new HttpError('deeper') });
    let runs = 0;
    const fail = () => {
      runs++;
      throw error;
    };
    const copy = await reasonOf(served({ fail }).run('fail'));
    for (const each of [copy, unpackError(structuredClone(packError(error)))]) {
      const { name, message, stack, code } = error;
      expect(each).toMatchObject({ name, message, stack, code, cause: { message: 'deeper', code } });
      expect(each).toBeInstanceOf(RangeError);
    }
    expect(runs).toBe(1);
  });

  test('may be anything', async () => {
    const executor = served({ fail: (thrown) => Promise.reject(thrown) });
    for (const thrown of [undefined, null, 0, 'text', [], { status: 404 }]) {
      expect(await reasonOf(executor.run('fail', thrown))).toStrictEqual(thrown);
    }
  });

  test("keeps its class if it is one of the library's", async () => {
    const executor = served({ fail: () => Promise.reject(new ClosedError('inner')) });
    await expect(executor.run('fail')).rejects.toBeInstanceOf(ClosedError);
  });
});

test('only own functions are tasks', async () => {
  const executor = served({ echo, limit: 3, ['__proto__']: () => 'own' });
  for (const name of ['toString', 'constructor', 'limit', '']) {
    await expect(executor.run(name)).rejects.toThrow(
      `There is no task named "${name}"; the tasks are: echo, __proto__`,
    );
  }
  expect(await executor.run('__proto__')).toBe('own');
});

test('wrong arguments are refused, by rejection where there is a promise', async () => {
  for (const options of [{ maxAttempts: 0 }, { leaseTime: 0 }, { leaseTime: NaN }, { maxBytes: 1 }]) {
    expect(() => new Executor(options)).toThrow(RangeError);
  }
  expect(() => new Executor({ threads: 2 })).toThrow('no option "threads"');
  const executor = new Executor();
  await expect(executor.run(echo)).rejects.toThrow('the name of a task');
  await expect(executor.run('a', 1, { timeout: '1' })).rejects.toThrow('timeout must be');
  await expect(executor.map('a', 3)).rejects.toThrow('an iterable');
  await expect(executor.mapIterable('a', 3).next()).rejects.toThrow('an iterable');
  await expect(executor.mapIterable('a', [], { timeout: 1 }).next()).rejects.toThrow('no option "timeout"');
  for (const tasks of [undefined, echo, [echo], Promise.resolve({})]) {
    await expect(executor.serve(tasks)).rejects.toThrow('serve takes an object');
  }
  await expect(executor.serve({}, { concurrency: 0 })).rejects.toThrow(RangeError);
  expect(executor.pending).toBe(0);
});

test('tasks begin in order, and see the state and their attempt', async () => {
  const state = [];
  const executor = served(
    { note: (n, { state, attempt, cancelled }) => state.push([n, attempt, cancelled]) },
    { state },
  );
  await Promise.all(range(600).map((n) => executor.run('note', n)));
  expect(state).toEqual(range(600).map((n) => [n, 1, false]));
});

test('close refuses new calls, finishes the pending ones, and ends every serve', async () => {
  const executor = new Executor();
  const other = Executor.attach(structuredClone(executor.handle));
  const calls = [executor.run('echo', 1), other.map('echo', range(5000))];
  other.close();
  expect(inspect(executor)).toBe('Executor { { pending: 5001, closed: true } }');
  await expect(executor.run('echo')).rejects.toThrow(ClosedError);
  await expect(executor.map('echo', [])).rejects.toThrow(ClosedError);
  await Promise.all([executor.serve({ echo }), other.serve({ echo })]);
  expect([await Promise.all(calls), executor.pending]).toEqual([[1, range(5000)], 0]);
});

describe('cancelling', () => {
  test('rejects at once; a waiting task never begins, and a running one sees it', async () => {
    const [contexts, release, abort] = [[], gate(), new AbortController()];
    const executor = served({ hold: (_, context) => contexts.push(context) && release, echo });
    const calls = range(3).map(() => reasonOf(executor.run('hold', 0, { signal: abort.signal })));
    await until(() => contexts.length === 1);
    expect(contexts[0].cancelled).toBe(false);
    abort.abort('no');
    expect([contexts[0].cancelled, executor.pending]).toEqual([true, 0]);
    expect(await Promise.all(calls)).toEqual(['no', 'no', 'no']);
    expect(hostOf(executor).overruns()).toHaveLength(1);
    release.open();
    await executor.run('echo');
    expect([contexts.length, contexts[0].cancelled, hostOf(executor).overruns()]).toEqual([1, true, []]);
  });

  test('aborts the signal of that task, even a destructured one, and of no other', async () => {
    const signals = [];
    const finish = gate();
    const wait = (_, { signal }) => {
      signals.push(signal);
      return Promise.race([finish, once(signal, 'abort')]);
    };
    const executor = served({ wait }, { concurrency: 2 });
    const abort = new AbortController();
    const cancelled = reasonOf(executor.run('wait', 0, { signal: abort.signal }));
    const kept = executor.run('wait');
    await until(() => signals.length === 2);
    await setTimeout(50);
    abort.abort();
    await Promise.all([cancelled, once(signals[0], 'abort')]);
    finish.open('finished');
    expect(await kept).toBe('finished');
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
  });

  test.for(['reads it again', 'returns'])('aborts the signal at once for a task that %s', async (how) => {
    const abort = new AbortController();
    const seen = [];
    const task = (_, context) => {
      seen.push(context.signal);
      abort.abort();
      if (how !== 'returns') seen.push(context.signal === seen[0] && seen[0].aborted);
    };
    await reasonOf(served({ task }).run('task', 0, { signal: abort.signal }));
    expect([seen[0].aborted, ...seen.slice(1)]).toEqual(how === 'returns' ? [true] : [true, true]);
  });

  test('leaves no timer for the signal of a task that has ended', async () => {
    const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
    const executor = served({
      early: (_, { signal }) => signal.aborted,
      late: (_, context) => void kept.push(context),
    });
    const kept = [];
    const before = timers();
    expect(await executor.map('early', range(100))).not.toContain(true);
    await executor.map('late', range(100));
    expect(kept.some(({ signal }) => signal.aborted)).toBe(false);
    expect(timers() - before).toBeLessThan(50);
  });

  test('by a timeout, or a signal that is aborted already', async () => {
    const executor = new Executor();
    for (const timeout of [0, 5]) await expect(executor.run('echo', 1, { timeout })).rejects.toThrow(TimeoutError);
    await expect(executor.map('echo', range(99), { timeout: 5 })).rejects.toThrow('map timed out after 5 ms');
    expect(await reasonOf(executor.run('echo', 1, { signal: AbortSignal.abort(7) }))).toBe(7);
    executor.close();
    await executor.serve({ echo: () => expect.unreachable() });
  });

  test('adds one listener to a signal, and takes it off again', async () => {
    const { signal } = new AbortController();
    const executor = served({ echo });
    const calls = range(50).map((n) => executor.run('echo', n, { signal, timeout: 1e10 }));
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    await Promise.all(calls);
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
  });

  test('a task that never ends does not keep a closed executor serving', async () => {
    const executor = new Executor();
    const serving = executor.serve({ hang: gate });
    await expect(executor.run('hang', 0, { timeout: 20 })).rejects.toThrow(TimeoutError);
    executor.close();
    await serving;
  });
});

describe('serve', () => {
  test.for([1, 3])('runs %i async tasks at once, whenever they are submitted', async (concurrency) => {
    let [running, most] = [0, 0];
    const nap = () => {
      most = Math.max(most, ++running);
      return setTimeout(3).then(() => running--);
    };
    const executor = served({ nap }, { concurrency });
    const calls = range(6).map(() => executor.run('nap'));
    await until(() => most === concurrency);
    await Promise.all([...calls, executor.map('nap', range(6)), executor.run('nap')]);
    expect(most).toBe(concurrency);
  });

  test('finishes the task in hand when it is aborted, and takes no other', async () => {
    const [executor, abort, release] = [new Executor(), new AbortController(), gate()];
    const hold = () => {
      abort.abort('stop');
      return release;
    };
    const serving = reasonOf(executor.serve({ hold }, { signal: abort.signal }));
    const [first, second] = [executor.run('hold'), executor.run('hold')];
    expect(await Promise.race([serving, setTimeout(20, 'still')])).toBe('still');
    release.open(1);
    expect([await serving, await first, executor.pending]).toEqual(['stop', 1, 1]);
    serveHere(executor, { hold: () => 2 });
    expect(await second).toBe(2);
  });

  test('lets timers run beside calls that never stop', async () => {
    const executor = served({ echo });
    let fired = 0;
    setTimeout(10).then(() => fired++);
    while (fired === 0) await executor.run('echo');
  });

  test('gives the calls of a task one place, however many they are, and other calls none', async () => {
    let [running, most] = [0, 0];
    const nap = () => {
      most = Math.max(most, ++running);
      return setTimeout(2).then(() => running--);
    };
    const naps = () => Promise.all(range(10).map(() => executor.run('nap')));
    const executor = served({ nap, naps }, { concurrency: 2 });
    const inner = executor.run('naps');
    await until(() => most > 0);
    await Promise.all([inner, naps()]);
    expect(most).toBe(2);
  });

  test('lets a task await calls on its own executor', async () => {
    async function fib(n) {
      await setTimeout(0);
      if (n < 2) return n;
      const [a, b] = n % 2 ? await executor.map('fib', [n - 1, n - 2]) : await Promise.all([1, 2].map(below(n)));
      return a + b;
    }
    const below = (n) => (step) => executor.run('fib', n - step);
    const executor = served({ fib });
    expect(await executor.map('fib', [6, 7])).toEqual([8, 13]);
  });
});

describe('leaseTime', () => {
  test('has a task run again, and its promise settle with the later result', async () => {
    const late = gate();
    let first: unknown;
    const slow = (_, context) => {
      first ??= context;
      return context.attempt === 1 ? late : context.attempt;
    };
    const executor = served({ slow }, { leaseTime: 20, maxAttempts: Infinity });
    expect(await executor.run('slow')).toBeGreaterThan(1);
    expect(first.cancelled).toBe(true);
    late.open('late');
  });

  test('fails a task after maxAttempts', async () => {
    const attempts = [];
    const hang = (_, { attempt }) => attempts.push(attempt) && gate();
    const error = await reasonOf(served({ hang }, { leaseTime: 10 }).run('hang'));
    expect(error).toBeInstanceOf(WorkerDiedError);
    expect([error.code, attempts]).toEqual(['ERR_WORKER_DIED', [1, 2, 3]]);
  });

  test('does not count the wait before a task begins', async () => {
    const executor = new Executor({ leaseTime: 20, maxAttempts: 1 });
    const call = executor.run('echo', 1);
    await setTimeout(60);
    serveHere(executor, { echo });
    expect(await call).toBe(1);
  });
});

describe('a full executor', () => {
  test.for([0, 1000, 15_000])('rejects the new call and loses no earlier one: inputs of %i', async (length) => {
    const executor = new Executor({ maxBytes: 65_536 });
    const calls = [];
    let refusal: unknown;
    while (refusal === undefined) {
      const call = executor.run('longer', 'x'.repeat(length));
      if (executor.pending > calls.length) calls.push(call);
      else refusal = await reasonOf(call);
    }
    expect(refusal).toBeInstanceOf(OutOfMemoryError);
    serveHere(executor, { longer: (text) => text + 'y'.repeat(1000) });
    expect((await Promise.all(calls)).map((text) => text.length)).toEqual(calls.map(() => length + 1000));
  });

  test('rejects a result that does not fit, and no other', async () => {
    const text = (length) => 'x'.repeat(length);
    const executor = served({ text, boxed: (length) => [text(length)] }, { maxBytes: 65_536 });
    for (const name of ['text', 'boxed']) {
      const [big, small] = [executor.run(name, 100_000), executor.run('text', 1)];
      await expect(big).rejects.toThrow(OutOfMemoryError);
      expect(await small).toBe('x');
    }
  });
});

test('memory is given back once nothing is pending', async () => {
  const executor = served({ echo, fail: () => Promise.reject(new Error('no')) });
  const before = executor.stats().usedBytes;
  const abort = new AbortController();
  const calls = range(3000).map((n) =>
    executor.run(n % 7 ? 'echo' : 'fail', `${n}`, n % 2 ? {} : { signal: abort.signal }),
  );
  abort.abort();
  await Promise.allSettled(calls);
  await until(() => executor.stats().usedBytes === before);
});

test('a host can fail every call, and later ones too', async () => {
  const executor = new Executor();
  const calls = [executor.run('a'), executor.map('a', range(99)), executor.mapIterable('a', range(99)).next()];
  const reasons = calls.map(reasonOf);
  const settled = hostOf(executor).settled();
  hostOf(executor).fail('gone');
  expect(await Promise.all([...reasons, reasonOf(executor.run('a'))])).toEqual(Array(4).fill('gone'));
  await settled;
  expect(executor.pending).toBe(0);
});

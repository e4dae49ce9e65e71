import { setTimeout } from 'node:timers/promises';
import { OutOfMemoryError } from '@latchless/core';
import { ClosedError } from '@latchless/core/errors';
import { describe, expect, test } from 'vitest';
import { Executor } from '../src/index.ts';
import { gate, range, reasonOf, served, serveHere, until } from './support.ts';

const echo = (input) => input;
const double = (n) => 2 * n;

async function collect(results, into = []) {
  for await (const result of results) into.push(result);
  return into;
}

function* naturals(source = {}) {
  try {
    for (source.pulled = 0; ; source.pulled++) yield source.pulled;
  } finally {
    source.isClosed = true;
  }
}

describe('map', () => {
  test('gives the results in order, for any iterable, and runs each task once', async () => {
    let runs = 0;
    const executor = served({ double: (n) => ++runs && 2 * n, nap: (ms) => setTimeout(ms, ms) }, { concurrency: 4 });
    const inputs = range(20_000);
    expect((await executor.map('double', inputs)).join()).toBe(inputs.map(double).join());
    expect([runs, inputs[1]]).toEqual([20_000, 1]);
    expect(await executor.map('nap', new Set([9, 1, 5]))).toEqual([9, 1, 5]);
    expect(await executor.map('double', [])).toEqual([]);
  });

  test('rejects with the first error in time, and cancels the rest', async () => {
    const contexts = [];
    const task = (n, context) => contexts.push(context) && (n === 1 ? Promise.reject('one') : gate());
    const executor = served({ task }, { concurrency: 2 });
    expect(await reasonOf(executor.map('task', range(1000)))).toBe('one');
    expect([contexts[0].cancelled, executor.pending]).toEqual([true, 0]);
    expect(contexts.length).toBeLessThan(4);
  });

  test('is cancelled inside a batch', async () => {
    const abort = new AbortController();
    let last: unknown;
    const task = (n) => {
      if (n === 5000) abort.abort('stop');
      if (abort.signal.aborted) last = n;
    };
    const executor = served({ task, echo });
    expect(await reasonOf(executor.map('task', range(50_000), { signal: abort.signal }))).toBe('stop');
    await executor.run('echo');
    expect(last).toBe(5000);
  });

  test('takes back the tasks that are stuck behind a slow one', async () => {
    const all = gate();
    let waiting = 0;
    const task = (n) => {
      if (n < 5000 || n >= 5100) return n;
      if (++waiting === 100) all.open();
      return all.then(() => n);
    };
    const results = await served({ task }, { concurrency: 100 }).map('task', range(6000));
    expect(results.join()).toBe(range(6000).join());
  });

  test('holds back inputs that do not fit yet, and fails one that never will', async () => {
    const executor = served({ echo, repeat: (n) => 'x'.repeat(n) }, { maxBytes: 65_536 });
    const inputs = range(300).map((n) => `${n}`.repeat(n % 50 === 0 ? 6000 : 300));
    expect(await executor.map('echo', inputs)).toEqual(inputs);
    expect(await collect(executor.mapIterable('echo', inputs))).toEqual(inputs);
    const lengths = range(2000).map((n) => (n > 1900 ? 9000 : 1));
    expect((await executor.map('repeat', lengths)).map((text) => text.length)).toEqual(lengths);
    await expect(executor.map('echo', ['a', 'x'.repeat(70_000)])).rejects.toThrow(OutOfMemoryError);
    expect(executor.pending).toBe(0);
  });

  test('leaves room for its results', async () => {
    const executor = served({ triple: (text) => text.repeat(3) }, { maxBytes: 2 ** 20 });
    const results = await executor.map('triple', Array(12).fill('x'.repeat(100_000)));
    expect(results.map(({ length }) => length)).toEqual(Array(12).fill(300_000));
  });

  test('waits for the room that other calls take', async () => {
    const executor = new Executor({ maxBytes: 65_536 });
    const text = 'x'.repeat(30_000);
    const calls = [executor.run('size', text), executor.map('size', [text, text])];
    await setTimeout(300);
    serveHere(executor, { size: ({ length }) => length });
    expect(await Promise.all(calls)).toEqual([30_000, [30_000, 30_000]]);
  });
});

describe('mapIterable', () => {
  test('gives the results of a plain or an async iterable in order', async () => {
    async function* reused() {
      const input = { n: 0 };
      for (; input.n < 3000; input.n++) yield input;
    }
    const executor = served({ double, field: async ({ n }) => n, nothing() {} }, { concurrency: 3 });
    expect(await collect(executor.mapIterable('double', range(3000)))).toEqual(range(3000).map(double));
    expect(await collect(executor.mapIterable('field', reused()))).toEqual(range(3000));
    expect(await collect(executor.mapIterable('nothing', [1, 2]))).toEqual([undefined, undefined]);
    expect(await collect(executor.mapIterable('double', []))).toEqual([]);
  });

  test('reads a bounded way ahead, and closes its input when the loop is left', async () => {
    const executor = served({ double });
    const source = {};
    for await (const result of executor.mapIterable('double', naturals(source))) {
      if (result % 4000 === 0) await setTimeout(5);
      if (source.pulled > result / 2 + 1024) expect.unreachable();
      if (result === 20_000) break;
    }
    expect([source.isClosed, executor.pending]).toEqual([true, 0]);
  });

  test('gives a result while its input is still awaited', async () => {
    async function* stalled() {
      yield 1;
      await gate();
    }
    const results = served({ double }).mapIterable('double', stalled());
    expect(await results.next()).toEqual({ value: 2, done: false });
    expect(await results.return()).toEqual({ value: undefined, done: true });
  });

  const failures = {
    'a task': [(n) => n, /task 3000/],
    'an input that cannot be stored': [(n) => (n === 3000 ? echo : n), /cannot hold/],
    'an input that is too large': [(n) => (n === 3000 ? 'x'.repeat(2e6) : n), OutOfMemoryError],
    'a result that is too large': [(n) => (n === 3000 ? 'large' : n), OutOfMemoryError],
    'the source': [(n) => (n === 3000 ? expect.unreachable('source') : n), /source/],
  };
  test.for(Object.entries(failures))('gives every result before the failure of %s', async ([, [inputAt, error]]) => {
    function task(n) {
      if (n >= 3000) throw new Error(`task ${n}`);
      return n === 'large' ? 'x'.repeat(2e6) : n === 2900 ? setTimeout(20, n) : n;
    }
    function* inputs() {
      for (const n of naturals()) yield inputAt(n);
    }
    const executor = served({ task }, { concurrency: 2, maxBytes: 2 ** 20 });
    const results = [];
    await expect(collect(executor.mapIterable('task', inputs()), results)).rejects.toThrow(error);
    expect([results, executor.pending]).toEqual([range(3000), 0]);
  });

  test('throws at once when it is aborted', async () => {
    const [abort, source, contexts] = [new AbortController(), {}, []];
    const executor = served({ hang: (_, context) => contexts.push(context) && gate() });
    const next = executor.mapIterable('hang', naturals(source), { signal: abort.signal }).next();
    await until(() => contexts.length === 1);
    abort.abort('stop');
    expect([await reasonOf(next), source.isClosed, contexts[0].cancelled]).toEqual(['stop', true, true]);
  });

  test('that nobody reads does not hold up close, after which it gives what it has', async () => {
    const [executor, source] = [new Executor(), {}];
    const serving = executor.serve({ echo });
    const results = executor.mapIterable('echo', naturals(source));
    await results.next();
    executor.close();
    await serving;
    const rest = [0];
    await expect(collect(results, rest)).rejects.toThrow(ClosedError);
    expect(rest).toEqual(range(source.pulled));
  });
});

import { checkRandom, checkSchedules, checkStops, scenariosOf, subjectAt } from '@latchless/checker';
import { Memory } from '@latchless/core';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { unclassified } from '../src/scheduler/instrument.ts';

const counterFile = new URL('./toys/counter.ts', import.meta.url);
const counter = subjectAt(counterFile);
const words = subjectAt(new URL('./toys/words.ts', import.meta.url));

const run = (...instructions) => ['run', ...instructions];
const writeBytes = (at, bytes) => ['writeWith', at, bytes.length, bytes, (to, start, from) => to.set(from, start)];
const each = (...ops) => ({ threads: ops.map((op) => [[op]]) });
const failureOf = (check) =>
  check.then(
    () => expect.unreachable('the check passed'),
    (error) => error,
  );

async function outcomes(check, scenario, bounds = {}) {
  const seen = new Set();
  await check(words, { ...scenario, options: { seen } }, bounds);
  return [...seen].sort();
}

afterEach(() => vi.unstubAllEnvs());

test('every member of Memory is classified', () => {
  expect(unclassified(Memory.prototype)).toEqual([]);
  expect(unclassified({ load() {}, xor() {} })).toEqual(['xor']);
});

test('scheduled accesses give what the real ones give', async () => {
  const at = fc.integer({ min: 4, max: 9 });
  const even = at.map((word) => word & ~1);
  const int = fc.oneof(fc.integer({ min: -1, max: 1 }), fc.integer());
  const long = fc.oneof(fc.bigInt(-1n, 1n), fc.bigInt(-(2n ** 63n), 2n ** 64n));
  const named = (names, ...args) => fc.tuple(fc.constantFrom(...names), ...args);
  const instruction = fc.oneof(
    named(['load', 'read', 'notify', 'size'], at),
    named(['store', 'write', 'exchange', 'add', 'and', 'or'], at, int),
    named(['cas', 'compareExchange'], at, int, int),
    named(['load64', 'store64', 'exchange64', 'add64', 'compareExchange64'], even, long, long),
    named(['clear', 'copy'], at, at, fc.nat(3)),
    fc.tuple(at, fc.uint8Array({ maxLength: 9 })).map(([word, bytes]) => writeBytes(word, bytes)),
    named(
      ['readWith'],
      at,
      fc.nat(9),
      fc.constant((source, start, end) => [...source.subarray(start, end)]),
    ),
    named(['grow'], fc.nat(300)),
    named(['wait'], at, int, fc.constant(0)),
  );
  const property = fc.asyncProperty(fc.array(instruction, { maxLength: 40, size: 'max' }), async (program) => {
    const memory = new Memory(new SharedArrayBuffer(256, { maxByteLength: 1024 }));
    const expected = program.map(([method, ...args]) => memory[method](...args));
    expect(await outcomes(checkSchedules, { threads: [[run(...program)]] })).toEqual([`0=${expected}`]);
  });
  await fc.assert(property, { seed: testSeed() });
});

describe('exploration', () => {
  const adds = (count) => [run(...Array(count).fill(['add', 4, 1]))];

  // Two threads of 3 steps: 2 orders with no preemption, 2·2 with one, 2·2·2 with two, and C(6, 3) in all.
  test.each([
    [0, 2],
    [1, 6],
    [2, 14],
    [4, 20],
  ])('%i preemptions give %i schedules', async (preemptions, schedules) => {
    const counts = await checkSchedules(words, { threads: [adds(3), adds(3)] }, { preemptions });
    expect(counts).toMatchObject({ schedules, steps: 6 * schedules, stops: 0 });
  });

  test('three threads of two steps have 6!/8 schedules', async () => {
    const counts = await checkSchedules(words, { threads: [adds(2), adds(2), adds(2)] }, { preemptions: 3 });
    expect(counts.schedules).toBe(90);
  });

  test('each thread is stopped between each two of its steps, in both orders', async () => {
    const counts = await checkStops(words, { threads: [adds(3), adds(4)] }, { preemptions: 0 });
    expect(counts.stops).toBe(2 * (2 + 3));
  });

  test('steps on separate words are not permuted', async () => {
    const threads = [4, 5].map((at) => [run(...Array(20).fill(['add', at, 1]))]);
    expect((await checkSchedules(words, { threads }, { preemptions: 2 })).schedules).toBe(6);
  });

  test.each([
    ['schedules', checkSchedules, 2],
    ['stops', checkStops, 1],
  ])('the reductions lose no results and no order of calls in %s', async (_, check, preemptions) => {
    const at = fc.integer({ min: 4, max: 8 });
    const instruction = fc.oneof(
      fc.tuple(fc.constant('load'), at),
      fc.tuple(fc.constantFrom('store', 'add'), at, fc.nat(2)),
      fc.tuple(fc.constant('cas'), at, fc.nat(1), fc.nat(2)),
      fc.tuple(fc.constant('notify'), at),
      fc.tuple(fc.constant('wait'), at, fc.constant(1), fc.constant(5)),
    );
    const call = fc.oneof(
      fc.array(instruction, { minLength: 1, maxLength: 5 }).map((instructions) => run(...instructions)),
      fc.tuple(fc.constant('when'), at, instruction),
    );
    const threads = fc.array(fc.array(call, { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 3 });
    const final = [run(...[4, 5, 6, 7, 8].map((word) => ['load', word]))];
    const property = fc.asyncProperty(threads, fc.constantFrom('idle', 'anytime'), async (threads, timeouts) => {
      const scenario = { threads, final, timeouts };
      const [all, kept] = [new Map(), new Map()];
      await check(words, { ...scenario, options: { orders: all } }, { preemptions, reduce: false });
      await check(words, { ...scenario, options: { orders: kept } }, { preemptions });
      expect([...kept.keys()].sort()).toEqual([...all.keys()].sort());
      // A history that orders more pairs of calls is at least as hard to linearize.
      const isCovered = (results, order) => [...kept.get(results)].some((stricter) => (order & ~stricter) === 0n);
      expect([...all].filter(([results, orders]) => [...orders].some((order) => !isCovered(results, order)))).toEqual(
        [],
      );
    });
    await fc.assert(property, { seed: testSeed(), numRuns: soak ? 3000 : 60 });
  });

  test('a call that began late is not allowed to look early', async () => {
    const scenario = { threads: [[['get'], ['get']], [['add']]] };
    expect((await checkSchedules(counter, scenario)).histories).toBe(3);
  });

  test('growth is undone between schedules', async () => {
    const threads = [[run(['grow', 100], ['store', 99, 1])], [run(['size'])]];
    expect(await outcomes(checkSchedules, { threads })).toEqual(['0=true, 1=100', '0=true, 1=64']);
  });

  test('each thread has its own thread id', async () => {
    expect(await outcomes(checkSchedules, each('threadId', 'threadId'))).toEqual(['0=1 1=2']);
  });

  test('module state that changes the steps is an error, unless it is declared', async () => {
    const scenario = each('remembering', 'remembering');
    await expect(checkSchedules(counter, scenario)).rejects.toThrow('set `stateful`');
    const counts = await checkSchedules(subjectAt(counterFile, 'statefulCounter'), scenario);
    expect(counts.schedules).toBeGreaterThan(2);
  });
});

describe('linearizability', () => {
  test.each(['add', 'wide', 'cas', 'locked'])('%s is a correct increment', async (op) => {
    expect((await checkSchedules(counter, each(op, op, op))).histories).toBeGreaterThanOrEqual(6);
  });

  test('a lost update is reported with a command that replays just that schedule', async () => {
    const scenario = each('loadThenStore', 'loadThenStore');
    const failure = await failureOf(checkSchedules(counter, scenario));
    expect(failure.kind).toBe('not linearizable');
    expect(failure.message).toMatch(/thread 0 {2}buffer0\.store\(4, 1\) +loadThenStore/);
    const [, replay, pattern] = /LATCHLESS_REPLAY=(\S+) npx vitest run .*schedules\.test\.ts -t '(.*)'/.exec(
      failure.message,
    );
    expect(expect.getState().currentTestName.replaceAll(' > ', ' ')).toMatch(new RegExp(pattern));

    vi.stubEnv('LATCHLESS_REPLAY', replay);
    expect((await failureOf(checkSchedules(counter, scenario, { preemptions: 0 }))).message).toBe(failure.message);
    vi.stubEnv('LATCHLESS_REPLAY', replay.replace(/:.*/, ':'));
    expect((await checkSchedules(counter, scenario)).schedules).toBe(1);
  });

  test('random schedules pass correct code', async () => {
    const scenarios = scenariosOf(fc.constantFrom(['get'], ['add'], ['cas']));
    const counts = await checkRandom(counter, scenarios, { scenarios: 10, schedules: 20, stops: true });
    expect(counts).toMatchObject({ scenarios: 10, schedules: 200 });
    expect(counts.stops).toBeGreaterThan(0);
  });

  test('random schedules find a lost update, shrink it, and repeat it from the seed', async () => {
    const scenarios = scenariosOf(fc.constantFrom(['get'], ['loadThenStore']));
    const check = () => failureOf(checkRandom(counter, scenarios, { schedules: 400 }));
    const { kind, message } = await check();
    expect(kind).toBe('not linearizable');
    expect(message).toContain('setup: [], threads: [[["loadThenStore"]], [["loadThenStore"]]]}');
    vi.stubEnv('LATCHLESS_SEED', /LATCHLESS_SEED=(\d+)/.exec(message)[1]);
    expect((await check()).message).toBe(message);
  });
});

describe('memory', () => {
  const block = [run(['allocated', 8, 4])];
  const publish = run(['write', 5, 1], ['store', 4, 1]);

  test.each([
    ['two plain writes', 'data race', [[run(['write', 4, 1])], [run(['write', 4, 2])]]],
    ['a plain read and a store', 'data race', [[run(['read', 4])], [run(['store', 4, 2])]]],
    ['a load and a plain write', 'data race', [[run(['load', 4])], [run(['write', 4, 2])]]],
    ['two widths', 'data race', [[run(['add64', 4, 1n])], [run(['load', 5])]]],
    ['bytes', 'data race', [[run(writeBytes(4, new Uint8Array(5)))], [run(['read', 5])]]],
    [
      'a seqlock',
      'data race',
      [[run(['add', 4, 1], ['write', 5, 1], ['add', 4, 1])], [run(['load', 4], ['read', 5], ['load', 4])]],
    ],
    ['a store, which does not acquire', 'data race', [[publish], [run(['store', 4, 1], ['read', 5])]]],
    ['a load of a freed block', 'use after free', [[run(['freed', 8, 4])], [run(['load', 10])]]],
    ['a read that may follow a free', 'use after free', [[run(['read', 10])], [run(['freed', 8, 4])]]],
    ['a use whose error is caught', 'use after free', [[run(['freed', 8, 4]), ['swallow', ['read', 10]]]]],
    ['a double free', 'bad free', [[run(['freed', 8, 4])], [run(['freed', 8, 4])]]],
    ['a free of the wrong length', 'bad free', [[run(['freed', 8, 8])]]],
    ['a block given twice', 'overlapping allocation', [[run(['allocated', 4, 8])]]],
    ['a use before growth', 'out of bounds', [[run(['grow', 100])], [run(['load', 99])]]],
  ])('%s: %s', async (_, kind, threads) => {
    expect((await failureOf(checkSchedules(words, { setup: block, threads }))).kind).toBe(kind);
  });

  test('published memory may be read plainly', async () => {
    const threads = [[publish], [['when', 4, ['read', 5]]]];
    expect(await outcomes(checkSchedules, { threads })).toEqual(['0=, 1=0', '0=, 1=1']);
  });
});

describe('waiting', () => {
  const signal = run(['store', 4, 1], ['notify', 4]);

  test('a notified waiter finishes', async () => {
    expect(await outcomes(checkSchedules, { threads: [[['waitFor', 4]], [signal]] })).toEqual([
      '0=true 1=,0',
      '0=true 1=,1',
    ]);
  });

  test.each([50, Infinity])('notifying before storing loses a wake-up, with slices of %d ms', async (slice) => {
    const threads = [[['waitFor', 4, slice]], [run(['notify', 4], ['store', 4, 1])]];
    for (const mayBlock of [false, true]) {
      expect((await failureOf(checkSchedules(words, { threads, mayBlock }))).kind).toBe('lost wake-up');
    }
  });

  test('threads that wait for each other deadlock, unless all may block', async () => {
    const threads = [
      [['waitFor', 5], signal],
      [['waitFor', 4], run(['store', 5, 1], ['notify', 5])],
    ];
    expect((await failureOf(checkSchedules(words, { threads }))).kind).toBe('deadlock');
    expect((await failureOf(checkSchedules(words, { threads, mayBlock: [0] }))).kind).toBe('deadlock');
    expect(await outcomes(checkSchedules, { threads, mayBlock: true })).toEqual(['0=? 1=?']);
  });

  test('time passes only in waits that run out', async () => {
    const threads = [[['waitFor', 4, 50, 100]], [run(['store', 4, 1])]];
    expect(await outcomes(checkSchedules, { threads: [threads[0]], timeouts: 'idle' })).toEqual(['0=false']);
    expect(await outcomes(checkSchedules, { threads, timeouts: 'idle' })).toEqual(['0=true 1=']);
    expect(await outcomes(checkSchedules, { threads, timeouts: 'anytime' })).toEqual(['0=false 1=', '0=true 1=']);
  });

  test('a waiter outlives its notifier only if it sleeps in slices', async () => {
    const scenario = (slice) => ({ threads: [[['waitFor', 4, slice]], [signal]] });
    expect((await checkStops(words, scenario(50), { stop: [1] })).stops).toBeGreaterThan(0);
    expect((await failureOf(checkStops(words, scenario(Infinity), { stop: [1] }))).kind).toBe('lost wake-up');
  });
});

describe('stopping', () => {
  test('a CAS loop is lock-free', async () => {
    const counts = await checkStops(counter, { ...each('cas', 'cas', 'cas'), final: [['get']] });
    expect(counts.stops).toBeGreaterThan(0);
  });

  test('a spin lock is not', async () => {
    const failure = await failureOf(checkStops(counter, each('spinLocked', 'spinLocked'), { preemptions: 0 }));
    expect(failure.kind).toBe('livelock');
    expect(failure.message).toContain('was stopped for ever');
  });

  test('no finally block releases the lock of a stopped thread', async () => {
    expect((await failureOf(checkStops(counter, each('locked', 'locked')))).kind).toBe('deadlock');
  });

  test('only the threads named must finish', async () => {
    const scenario = each('lockedAtomic', 'lockedAtomic', 'get');
    expect((await checkStops(counter, scenario, { mustFinish: [2] })).stops).toBeGreaterThan(0);
    const spinning = { ...each('spinLocked', 'spinLocked', 'get'), maxSteps: 10 };
    expect((await checkStops(counter, spinning, { mustFinish: [2], preemptions: 0 })).stops).toBeGreaterThan(0);
  });

  test('a thread that starts after the stop can recover the lock', async () => {
    const scenario = { ...each('lockedAtomic', 'lockedAtomic'), afterStop: [['breakLock']] };
    expect((await checkStops(counter, scenario)).stops).toBeGreaterThan(0);
  });
});

import { checkRandom, checkSchedules, checkStops, checkThrows, expectCaught, subjectAt } from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';

const subject = subjectAt(new URL('./loading.subject.ts', import.meta.url));

const ask = ['ask', 1];
const stale = ['set', 1, 9, 'expired'];
const finish = (value, ttl) => ['finish', 1, value, ttl];
const giveUp = ['giveUp', 1];
const final = [['get', 1], ask];

/** A result with a `ttl` of 0 is never stored, so a waiter can get it only by hand-over. */
const scenarios = {
  'a waiter joins a load that is ending': {
    // The result then finds the table due for a copy.
    setup: [
      ['set', 2, 2],
      ['set', 3, 3],
      ['delete', 3],
    ],
    threads: [
      [ask, finish(1, 0)],
      [ask, ask, giveUp],
    ],
  },
  'a result is evicted before its waiter looks': {
    options: { maxEntries: 1, forgets: true, leavesResults: true },
    threads: [
      [ask, finish(1), ['set', 2, 2]],
      [ask, ask, giveUp],
    ],
  },
  'a waiter leaves a load that is ending': {
    threads: [
      [ask, finish(1)],
      [ask, giveUp],
    ],
  },
  'two waiters join and leave a load': {
    setup: [ask],
    threads: [
      [ask, giveUp],
      [ask, giveUp],
    ],
  },
  'two refreshes of a stale value': {
    setup: [stale],
    threads: [
      [ask, finish(1)],
      [ask, giveUp],
    ],
  },
  'a write during a refresh': { setup: [stale], threads: [[ask, finish(1)], [['set', 1, 2]]] },
  'a delete during a refresh that fails': { setup: [stale], threads: [[ask, ['fail', 1, 7]], [['delete', 1]]] },
  'a refresh finds nothing': {
    setup: [stale],
    threads: [
      [ask, ['findNothing', 1]],
      [['sweep', 1], ask, giveUp],
    ],
  },
  'a stale value is evicted during its refresh': {
    options: { maxEntries: 1, forgets: true },
    setup: [stale],
    threads: [[ask, finish(1)], [['set', 2, 2]]],
  },
  'a failure reaches a waiter': {
    threads: [
      [ask, ['fail', 1, 7]],
      [ask, ask, giveUp],
    ],
  },
  'two threads begin to load at once': {
    threads: [
      [ask, finish(1)],
      [
        ['ask', 2],
        ['finish', 2, 2],
      ],
    ],
    setup: [['ask', 3]],
    final: [...final, ['ask', 2]],
  },
};

const scenarioOf = (name) => ({ options: {}, final, maxSteps: 20_000, ...scenarios[name] });
const deadlyOf = (name) => ({
  ...scenarioOf(name),
  options: { ...scenarios[name].options, forgets: true, deadly: true },
});
/** It takes two preemptions for a waiter to join a load and then see it end. */
const WAITED_FOR = Object.keys(scenarios).slice(0, 3);
const RECOVERED = ['a waiter joins a load that is ending', 'a write during a refresh'];
const THROWN = ['a delete during a refresh that fails'];

describe.for(Object.keys(scenarios))('%s', (name) => {
  const preemptions = soak || WAITED_FOR.includes(name) ? 2 : 1;
  const none = { preemptions: 0, churn: soak };
  test('every schedule', () => checkSchedules(subject, scenarioOf(name), { preemptions }));
  if (soak) test('a stop at every step', () => checkStops(subject, deadlyOf(name), none));
  if (soak || RECOVERED.includes(name)) {
    test('recovery from a stop at every step', () => checkStops(subject, deadlyOf(name), { ...none, recover: true }));
  }
  if (soak || THROWN.includes(name))
    test('an overflow at every access', () => checkThrows(subject, deadlyOf(name), none));
});

const value = fc.integer({ min: 1, max: 99 });
const lastStep = fc.oneof(
  fc.tuple(value, fc.constantFrom(0, Infinity)).map(([result, ttl]) => finish(result, ttl)),
  value.map((error) => ['fail', 1, error]),
  fc.constantFrom(giveUp, ['findNothing', 1]),
);
const write = fc.constantFrom(stale, ['set', 1, 5], ['delete', 1], ['set', 2, 2], ['sweep', 1]);
const calls = fc
  .array(fc.oneof(fc.tuple(fc.constant(ask), lastStep), fc.tuple(write)), { minLength: 1, maxLength: 3 })
  .map((groups) => groups.flat());
const random = (options) =>
  fc.record({
    options: fc.constant({ maxEntries: 1, forgets: true, leavesResults: true, ...options }),
    setup: fc.subarray([stale]),
    threads: fc.array(calls, { minLength: 2, maxLength: 3 }),
    final: fc.constant(final),
    maxSteps: fc.constant(20_000),
  });
const rounds = { scenarios: soak ? 150 : 8, schedules: 10 };

test('random schedules', () => checkRandom(subject, random({}), rounds));
test('random recoveries', () =>
  checkRandom(subject, random({ deadly: true }), { ...rounds, stops: { recover: true, deaths: 2 } }));

test.for([
  ['a result that is not kept', 'claims.ts', 'keepResult(store, key, chain, value, served);', '', 0],
  ['a write that leaves the refresh', 'storage/writer.ts', 'const { cover } = directory;', 'const cover = NIL;', 5],
])('%s is caught', ([, file, find, replace, index]) =>
  expectCaught(subject, { file: `packages/cache/src/${file}`, find, replace }, (faulty) =>
    checkSchedules(faulty, scenarioOf(Object.keys(scenarios)[index]), { preemptions: 2 }),
  ),
);

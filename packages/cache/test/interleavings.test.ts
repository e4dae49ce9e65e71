import {
  checkPool,
  checkRandom,
  checkSchedules,
  checkStops,
  checkThrows,
  scenariosOf,
  subjectAt,
} from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';
import { crowded, scenarios, withDeaths } from './scenarios.ts';

const subject = subjectAt(new URL('./cache.subject.ts', import.meta.url));

/** The scenarios whose every stop is tried outside the soak too. */
const STOPPED = ['two inserts into a cache of one', 'two loads of one key'];
const RECOVERED = [
  'an eviction against a use and an overwrite',
  'two loads of one key',
  'an entry expires behind the sweep',
];
const THROWN = ['a delete against an increment', 'a set during a load'];

/** Slow with two preemptions, which no generated fault needs here. */
const SLOW = /^(a load ends|loads that become values|a table that grows|a sweep shrinks)/;

describe.for(Object.keys(scenarios))('%s', (name) => {
  const deadly = withDeaths(name);
  const none = { preemptions: 0 };
  test('every schedule', () =>
    checkSchedules(subject, scenarios[name], { preemptions: soak || !SLOW.test(name) ? 2 : 1 }));
  if (soak || STOPPED.includes(name)) test('a stop at every step', () => checkStops(subject, deadly, none));
  if (soak || RECOVERED.includes(name)) {
    test('recovery from a stop at every step', () => checkStops(subject, deadly, { ...none, recover: true }));
  }
  if (soak || THROWN.includes(name)) test('an overflow at every access', () => checkThrows(subject, deadly, none));
});

test('recovery wakes the waiter that a dead writer should have', () =>
  checkStops(
    subject,
    {
      options: {},
      setup: [['claim', 1]],
      threads: [[['set', 1, 1]], [['getOrLoad', 1, 2]]],
      timeouts: 'never',
      mayBlock: [1],
    },
    { recover: true, preemptions: 1, stop: [0], churn: false },
  ));

test('recovery leaves the loads of other threads', () =>
  checkStops(
    subject,
    { options: { loads: 1 }, setup: [['claim', 1]], threads: [[['get', 1]]] },
    { recover: true, churn: false },
  ));

test('a segment of a queue is freed under a thread that is about to push', () => {
  const sets = (...keys) => keys.map((key) => ['set', key, key]);
  const options = { maxEntries: 1, forgets: true };
  const scenario = { options, setup: sets(1, 2, 3, 4), threads: [sets(5), sets(6, 7)], maxSteps: 20_000 };
  return checkSchedules(subject, scenario, { preemptions: 1 });
});

test.for(Object.keys(crowded))('%s', (name) =>
  checkRandom(subject, fc.constant({ final: [['entries'], ['size']], maxSteps: 200_000, ...crowded[name] }), {
    scenarios: 1,
    schedules: soak ? 12 : 3,
  }),
);

const key = fc.integer({ min: 1, max: 4 });
const call = (op, ...args) => fc.tuple(fc.constant(op), key, ...args);
const value = fc.integer({ min: 1, max: 99 });
const calls = fc.oneof(
  ...['get', 'get', 'has', 'delete', 'increment'].map((op) => call(op)),
  call('set', value),
  call('set', value, fc.constantFrom('expired', 'lasting')),
  call('toggle', value),
);
const options = fc.record({
  maxEntries: fc.integer({ min: 1, max: 3 }),
  maxBytes: fc.constantFrom(65_536, 1 << 24),
  forgets: fc.constant(true),
});
const random = fc
  .tuple(scenariosOf(calls, { final: [['entries'], ['size']], maxSteps: 20_000 }), options, fc.constantFrom(-1, 3))
  .map(([scenario, options, hashMask]) => ({ ...scenario, options, tuning: { hashMask } }));

test('random schedules', () => checkRandom(subject, random, { scenarios: soak ? 300 : 15, schedules: 10 }));
test('random stops of two threads', () =>
  checkRandom(subject, random, { stops: { deaths: 2 }, scenarios: soak ? 200 : 8, schedules: 10 }));
test('random recoveries and overflows', () =>
  checkRandom(subject, random, {
    stops: { recover: true, deaths: 2 },
    throws: true,
    scenarios: soak ? 300 : 15,
    schedules: 10,
  }));
test.for([{}, { maxEntries: 2, forgets: true }])('real threads, with %o', (options) =>
  checkPool(subject, calls, { options, final: [['entries']], rounds: soak ? 200 : 5 }),
);

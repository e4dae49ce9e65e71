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
import { fullScenarios, on, scenarios, shapes, shipped, starving, stemScenarios } from './scenarios.ts';

const url = new URL('./map.subject.ts', import.meta.url);
const map = subjectAt(url);
const full = subjectAt(url, 'full');

const key = fc.integer({ min: 1, max: 21 }).map((n) => 5 * n);
const value = fc.constantFrom(1, 0.25);
const atomicCalls = fc.oneof(
  fc.tuple(fc.constantFrom('first', 'last', 'pollFirst', 'pollFirst', 'pollLast', 'pollLast')),
  fc.tuple(fc.constantFrom('get', 'delete', 'getAndDelete', 'floor', 'lower', 'ceiling', 'higher'), key),
  fc.tuple(fc.constantFrom('set', 'getAndSet', 'putIfAbsent', 'replace', 'increment'), key, value),
);
const random = (calls, kind) =>
  fc
    .tuple(fc.constantFrom(...shapes), fc.boolean())
    .chain(([shape, pins]) => scenariosOf(calls, { options: { ...shape, kind, pinned: pins && kind === 'int32' } }));

describe.for(Object.keys(scenarios))('%s', (name) => {
  const long = on('long', scenarios[name]);
  const int32 = on('int32', scenarios[name]);
  const isDeep = soak ? !/level|frozen/.test(name) : /root that goes|root goes|inserts into/.test(name);
  test('every schedule', () => checkSchedules(map, int32, { preemptions: 2 }));
  test('every schedule, with long keys', () => checkSchedules(map, long, { preemptions: isDeep ? 2 : 1 }));
  test('a stop at every step', () => checkStops(map, int32, { preemptions: 0 }));
  test.runIf(soak || /every level|goes/.test(name))('recovery from a stop at every step', () =>
    checkStops(map, long, { preemptions: 0, recover: true }),
  );
});

test.for(Object.keys(stemScenarios))('%s', (name) =>
  checkSchedules(map, stemScenarios[name], { preemptions: soak ? 2 : 1 }),
);

describe.for(Object.keys(fullScenarios))('in a full map, %s', (name) => {
  test('every schedule', () => checkSchedules(full, fullScenarios[name], { preemptions: 1 }));
  test('a stop at every step', () => checkStops(full, fullScenarios[name], { preemptions: 0 }));
});

test('with the reserve lost too, a delete that finds no room changes nothing', () =>
  checkSchedules(subjectAt(url, 'starved'), starving, { preemptions: 1 }));

test('a shortage ends only with the reserve full', () =>
  checkSchedules(
    subjectAt(new URL('./reserve.subject.ts', import.meta.url)),
    { threads: [[['release']], [['refill']]] },
    { preemptions: 3 },
  ));

test('nodes of the shipped size', () => checkSchedules(map, shipped, { preemptions: 1 }));

test('an overflow at every access', () =>
  checkThrows(map, on(soak ? 'long' : 'int32', scenarios['merges and a poll'])));

describe.for(['int32', 'long', 'nested', 'loose'])('random calls, %s keys', (kind) => {
  const size = { scenarios: soak ? 100 : 6, schedules: 20 };
  test('schedules and stops', () => checkRandom(map, random(atomicCalls, kind), { ...size, stops: true }));
  test('two deaths, recovery and overflows', () =>
    checkRandom(map, random(atomicCalls, kind), { ...size, stops: { recover: true, deaths: 2 }, throws: true }));
});

test('real threads', () =>
  checkPool(map, atomicCalls, { options: { ...shapes[4], kind: 'long' }, rounds: soak ? 200 : 10 }));

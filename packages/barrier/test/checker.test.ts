import {
  checkPool,
  checkRandom,
  checkSchedules,
  checkStops,
  checkThrows,
  expectCaught,
  scenariosOf,
  subjectAt,
} from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';

const url = new URL('./barrier.subject.ts', import.meta.url);
const [steps, whole] = [subjectAt(url, 'steps'), subjectAt(url, 'whole')];
const [arrive, finish, giveUp, abort, reset] = [['arrive'], ['finish'], ['giveUp'], ['abort'], ['reset']];
const final = [['waiting'], ['broken']];
const preemptions = soak ? 2 : 1;

const races = {
  'a withdrawal and the last arrival': {
    threads: [
      [arrive, giveUp],
      [arrive, giveUp],
    ],
    final,
  },
  'a reset and waiters': {
    threads: [
      [arrive, giveUp],
      [reset, arrive, arrive, giveUp],
    ],
    final,
  },
  'an abort after the release': {
    threads: [
      [arrive, giveUp],
      [arrive, abort, abort, arrive, reset],
    ],
    final,
  },
  'several parties in a thread': {
    options: { parties: 3 },
    threads: [
      [arrive, arrive, giveUp],
      [arrive, giveUp],
    ],
    final,
  },
};
const twoRounds = { threads: [0, 1].map(() => [arrive, finish, arrive, finish]), final };

describe.for(Object.entries(races))('%s', ([, scenario]) => {
  test('every schedule', () => checkSchedules(steps, scenario, { preemptions }));
  test('a stop at every step', () => checkStops(steps, scenario, { preemptions: preemptions - 1 }));
  test('and then recovery', () => checkStops(steps, scenario, { recover: true, preemptions: 0 }));
});

test('no wake-up is lost', () => checkSchedules(steps, twoRounds, { preemptions }));
test('an overflow at every step', () =>
  checkThrows(steps, {
    threads: [
      [arrive, arrive],
      [arrive, abort],
    ],
    final,
  }));
test('a death while recovering', () =>
  checkStops(steps, { threads: [[arrive, giveUp]], final }, { recover: true, deaths: 2 }));

/** The survivor may wait for ever only where the model says that the dead thread was not yet a party. */
const partyDies = { ...twoRounds, mayBlock: true, timeouts: 'never' };
test('a party dies at any step of two rounds', () =>
  checkStops(steps, partyDies, { recover: true, mustFinish: [], preemptions: 0 }));

test('recovery wakes the waiters of a round that the dead thread had ended', () => {
  const scenario = { threads: [[arrive, finish], [abort]], final, mayBlock: true, timeouts: 'never' };
  return checkStops(steps, scenario, { recover: true, stop: [1], mustFinish: [], preemptions: 1 });
});

test.for([
  [
    'two rounds',
    [
      [['wait'], ['wait']],
      [['wait'], ['wait']],
    ],
  ],
  [
    'timeouts',
    [
      [['wait', 0]],
      [
        ['wait', 0],
        ['wait', 0],
      ],
    ],
  ],
  ['an abort', [[['wait']], [['wait']], [abort]]],
  ['a reset', [[['wait', 0]], [['wait', 0]], [reset]]],
])('each round has one leader: %s', ([, threads]) => checkSchedules(whole, { threads }, { preemptions }));

const calls = fc.constantFrom(arrive, arrive, arrive, arrive, giveUp, giveUp, abort, reset, ['waiting'], ['broken']);

test('random schedules with deaths', () =>
  checkRandom(steps, scenariosOf(calls, { final, options: { parties: 3 } }), {
    stops: { recover: true, deaths: 2 },
    scenarios: soak ? 300 : 15,
    schedules: 20,
  }));
test('real threads', () => checkPool(steps, calls, { final, length: 30, rounds: soak ? 200 : 5 }));

test.for([
  [
    'a broken wait that is forgotten',
    'state',
    'record.status !== PASSED',
    'record.status === WAITING',
    (faulty) => checkSchedules(faulty, races['a reset and waiters']),
  ],
  [
    'an exit between rounds that breaks nothing',
    'state',
    'status === WAITING || status === PASSED',
    'status === WAITING',
    (faulty) => checkStops(faulty, partyDies, { recover: true, mustFinish: [], preemptions: 0 }),
  ],
])('%s is caught', ([, file, find, replace, check]) =>
  expectCaught(steps, { file: `packages/barrier/src/${file}.ts`, find, replace }, check),
);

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

const subject = subjectAt(new URL('./stack.subject.ts', import.meta.url));
const setup = [
  ['push', 'a'],
  ['push', 'b'],
];
const final = [['size'], ['drain']];

const scenarios = {
  'the top comes back (ABA)': { setup, threads: [[['pop']], [['pop'], ['pop'], ['push', 'c'], ['push', 'd']]], final },
  'two pushes': { threads: [[['push', 'a']], [['push', 'b'], ['isEmpty']]], final },
  'a push onto a node that goes': { setup, threads: [[['push', 'c']], [['pop'], ['size']]], final },
  'a drain under readers': {
    setup,
    threads: [
      [['look'], ['peek']],
      [['drain'], ['push', 'c']],
    ],
    final,
  },
  'a drain whose top comes back': { setup, threads: [[['drain']], [['pop'], ['pop'], ['push', 'c']]], final },
  'a drain and a push': { setup, threads: [[['drain']], [['push', 'c'], ['pop']]], final },
};

describe.for(Object.entries(scenarios))('%s', ([, scenario]) => {
  test('every schedule', () => checkSchedules(subject, scenario));
  test('a stop at every step', () => checkStops(subject, scenario));
  const pinned = { ...scenario, options: { pinned: true } };
  test('every schedule, pinned', () => checkSchedules(subject, pinned));
  test('recovery from a stop at every step', () => checkStops(subject, pinned, { recover: true }));
  test('an overflow at every access', () => checkThrows(subject, pinned));
});

test('a pop that loses its node twice', () =>
  checkSchedules(subject, { setup, threads: [[['pop']], [['pop']], [['pop']]], final }));

const calls = fc.oneof(
  fc.tuple(fc.constant('push'), fc.string({ maxLength: 3 })),
  fc.constantFrom(['pop'], ['pop'], ['pop'], ['peek'], ['size'], ['isEmpty'], ['drain']),
);

test('random schedules with stops', () =>
  checkRandom(subject, scenariosOf(calls, { final }), { stops: true, scenarios: soak ? 2000 : 20, schedules: 20 }));
test('random recoveries and overflows', () =>
  checkRandom(subject, scenariosOf(calls, { final }), {
    stops: { recover: true, deaths: 2 },
    throws: true,
    scenarios: soak ? 1000 : 20,
    schedules: 20,
  }));
test('real threads', () => checkPool(subject, calls, { final, rounds: soak ? 1000 : 10 }));

describe('deliberate faults are caught', () => {
  test.for([
    ['a pop without a hazard', 'this.region.enter(top)', 'this.region.enter()', 'the top comes back (ABA)'],
    [
      'a depth read without a hazard',
      'const top = shield.protect(TOP_HAZARD, TOP);\n        memory.write',
      'const top = memory.load(TOP);\n        memory.write',
      'a push onto a node that goes',
    ],
    [
      'a drain in two steps',
      '!shield.unlink(TOP, top, NIL, top | WITH_CHAIN)',
      '(memory.store(TOP, NIL), false)',
      'a drain and a push',
    ],
  ])('%s', ([, find, replace, name]) => {
    const fault = { file: 'packages/stack/src/stack.ts', find, replace };
    return expectCaught(subject, fault, (faulty) => checkSchedules(faulty, scenarios[name]));
  });
});

import { checkPool, checkRandom, checkSchedules, checkStops, checkThrows, subjectAt } from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';
import { failedUnlink, final, LONG, laggingTail, owedWakeUps, scenarios, waitingScenarios } from './scenarios.ts';

const subject = subjectAt(new URL('./queue.subject.ts', import.meta.url));

/** Between them, these stop a thread in every kind of step. The soak does so in all scenarios. */
const interrupted = [
  'two takers of one batch',
  'an add and a close',
  'a retry beside a search',
  'a failure and a drain',
  'a failed node leaves both lists',
  'a lease runs out while its holder fails it',
  'a lease is ended twice',
  'returned items are taken and held',
];

describe.for(Object.entries(scenarios))('%s', ([name, scenario]) => {
  test('every schedule', () => checkSchedules(subject, scenario, { preemptions: 2 }));
  if (!soak && !interrupted.includes(name)) return;
  test('a stop at every step', () => checkStops(subject, scenario, { preemptions: 0 }));
  test('and then recovery', () => checkStops(subject, scenario, { recover: true, preemptions: 0 }));
  test('an overflow at every step', () => checkThrows(subject, scenario, { preemptions: 0 }));
});

test.for(Object.entries(waitingScenarios))('no wake-up is lost: %s', ([, scenario]) =>
  checkSchedules(subject, scenario, { preemptions: 2 }),
);

test.for(Object.entries(owedWakeUps))('recovery wakes %s', ([, scenario]) =>
  checkStops(subject, { ...scenario, timeouts: 'never', mayBlock: [0] }, { stop: [1], recover: true, preemptions: 1 }),
);

test('the cursor does not pass the tail', () => checkStops(subject, laggingTail, { deaths: 2 }));

test('a failed node is not freed after an unlinking that failed', () =>
  checkStops(subject, failedUnlink, { deaths: 2, preemptions: 1, churn: false }));

test.for(['clock', 'alarm', 'joinLevel'])('the %s moves only one way', (name) =>
  checkSchedules(subjectAt(new URL('./maxima.subject.ts', import.meta.url), name), {
    threads: [[['raise', 1]], [['raise', 2]]],
    final: [['read']],
  }),
);

test.for([1, 2])('a death while recovering, with maxAttempts %i', (maxAttempts) => {
  const scenario = { options: { maxAttempts }, setup: [['add', 'a']], threads: [[['poll'], ['done']]], final };
  return checkStops(subject, scenario, { recover: true, deaths: 2 });
});

test('a failure that a dead thread had begun comes before those of its other leases', () => {
  const threads = [[['poll'], ['poll'], ['reverse'], ['retry', 'no']]];
  const scenario = { options: { maxAttempts: 1, mostHeld: 2 }, setup: [['add', 'a', 'b']], threads, final };
  return checkStops(subject, scenario, { recover: true });
});

test('with a leaseTime, the item of a stopped thread comes back with no recovery', () =>
  checkStops(subject, {
    options: { timed: true },
    setup: [['add', 'a']],
    threads: [[['poll'], ['retry', 'no'], ['poll'], ['retry', LONG]]],
    afterStop: [['pending'], ['tick'], ['poll'], ['done'], ['join', 0]],
    final,
  }));

const steps = [
  [['add']],
  [['add', 'add']],
  [['poll']],
  [['poll'], ['done']],
  [['poll'], ['retry', 'no']],
  [['poll'], ['retry', LONG]],
  [['poll'], ['retry', 'no'], ['poll']],
  [['done']],
  [['pending']],
  [['size']],
  [['look']],
  [['drain'], ['drain']],
];

/** Gives every item a name of its own. */
function named(threads) {
  let count = 0;
  const name = (call) => (call[0] === 'add' ? ['add', ...call.map(() => `i${count++}`)] : call);
  return threads.map((calls) => calls.flat().map(name));
}

function randomScenarios(timed) {
  const step = fc.constantFrom(...steps, ...(timed ? [[['tick']], [['poll'], ['tick']]] : [[['close'], ['closed']]]));
  const calls = fc.array(step, { minLength: 1, maxLength: 2 });
  const lists = fc.tuple(fc.array(fc.constantFrom(...steps), { maxLength: 4 }), calls, calls, calls);
  return fc.tuple(lists, fc.integer({ min: 1, max: 3 }), fc.boolean()).map(([all, maxAttempts, pinned]) => {
    const [setup, ...threads] = named(all);
    return { options: { timed, maxAttempts, pinned }, setup: [['add', 'a', 'b'], ...setup], threads, final };
  });
}

describe.for([false, true])('random schedules, with a leaseTime: %s', (timed) => {
  const size = { scenarios: soak ? 200 : 6, schedules: 20 };
  test('with stops', () => checkRandom(subject, randomScenarios(timed), { ...size, stops: { deaths: 2 } }));
  test('with recovery and overflows', () =>
    checkRandom(subject, randomScenarios(timed), { ...size, stops: { recover: true, deaths: 2 }, throws: true }));
});

test('real threads', () => {
  const add = fc.noBias(fc.nat(2 ** 30)).map((id) => ['add', `i${id}`]);
  const others = fc.constantFrom(['poll'], ['poll'], ['done'], ['retry', 'no'], ['pending'], ['drain']);
  const calls = fc.oneof({ weight: 1, arbitrary: fc.noShrink(add) }, { weight: 7, arbitrary: others });
  return checkPool(subject, calls, { final, length: 60, rounds: soak ? 200 : 5 });
});

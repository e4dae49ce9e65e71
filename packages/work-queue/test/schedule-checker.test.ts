import { checkRandom, checkSchedules, checkStops, checkThrows, subjectAt } from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';
import {
  closeScenarios,
  deathScenarios,
  scheduledFinal,
  scheduleScenarios,
  scheduleWaits,
} from './schedule-scenarios.ts';

const subject = subjectAt(new URL('./queue.subject.ts', import.meta.url));

/** Between them, these stop a thread in every kind of step. The soak does so in all scenarios. */
const interrupted = [
  'two adders of one key',
  'branches are unlinked and made again',
  'a key and a close',
  'a batch joins while the queue closes',
  'a retry backs off',
  'a clear and an item that is being copied',
  'a clear and a taker',
  'a lease with no leaseTime gets a deadline',
];

describe.for(Object.entries(scheduleScenarios))('%s', ([name, scenario]) => {
  test('every schedule', () => checkSchedules(subject, scenario, { preemptions: soak ? 2 : 1 }));
  if (!soak && !interrupted.includes(name)) return;
  test('a stop at every step', () => checkStops(subject, scenario, { preemptions: 0 }));
  test('and then recovery', () => checkStops(subject, scenario, { recover: true, preemptions: 0 }));
  test('an overflow at every step', () => checkThrows(subject, scenario, { preemptions: 0 }));
});

test.for(Object.entries(closeScenarios))('two preemptions: %s', ([, scenario]) =>
  checkSchedules(subject, scenario, { preemptions: 2 }),
);

test.for(Object.entries(deathScenarios))('a preemption and a death: %s', ([, scenario]) =>
  checkStops(subject, scenario, { stop: [1], preemptions: 1, recover: scenario.afterStop === undefined, churn: false }),
);

test('an operation that was prepared before a fence is complete after it, or never commits', () =>
  checkSchedules(subjectAt(new URL('./fence.subject.ts', import.meta.url)), { threads: [[['commit']], [['fence']]] }));

test.for(Object.entries(scheduleWaits))('no wake-up is lost: %s', ([, scenario]) =>
  checkSchedules(subject, scenario, { preemptions: soak ? 2 : 1 }),
);

test('a death spares the last attempts of a thread that held several items, even if its recovery dies too', () => {
  const setup = [['add', 'a', 'b'], ['poll'], ['poll'], ['retry', 'no'], ['retry', 'no']];
  const scenario = { options: { maxAttempts: 2, mostHeld: 2 }, setup, final: scheduledFinal };
  return checkStops(
    subject,
    { ...scenario, threads: [[['poll'], ['poll'], ['closed']]] },
    { recover: true, deaths: 2, churn: false },
  );
});

const steps = [
  [['add']],
  [['delay', 1]],
  [['delay', 2]],
  [['once', 'k']],
  [['once', 'l']],
  [['forget', 'k']],
  [['forget', 'l']],
  [['poll'], ['done']],
  [['poll'], ['postpone', 1]],
  [['poll'], ['starved', 'postpone', 1]],
  [['poll'], ['retry', 'no']],
  [['poll'], ['fail', 'no']],
  [['poll'], ['extend', 'a little']],
  [['pending']],
  [['tick']],
  [['close']],
];

function randomScenarios() {
  // The set-up may have kept a lease.
  const final = scheduledFinal.filter(([op]) => op !== 'poll');
  const calls = (minLength, maxLength) => fc.array(fc.constantFrom(...steps), { minLength, maxLength });
  const lists = fc.tuple(calls(2, 6), calls(1, 2), calls(1, 2), calls(1, 2));
  return fc.tuple(lists, fc.boolean(), fc.boolean(), fc.boolean()).map(([all, timed, backsOff, pinned]) => {
    let count = 0;
    const name = (call) => (['add', 'delay', 'once'].includes(call[0]) ? [...call, `i${count++}`] : call);
    const [setup, ...threads] = all.map((each) => each.flat().map(name));
    const options = { scheduled: true, maxAttempts: 3, timed, backsOff, pinned };
    return { options, tuning: { hashMask: ~0xf }, setup: [['add', 'a', 'b'], ...setup], threads, final };
  });
}

describe('random schedules', () => {
  const size = { scenarios: soak ? 150 : 3, schedules: 20 };
  test('with stops', () => checkRandom(subject, randomScenarios(), { ...size, stops: { deaths: 2 } }));
  test('with recovery and overflows', () =>
    checkRandom(subject, randomScenarios(), { ...size, stops: { recover: true, deaths: 2 }, throws: true }));
});

import { checkRandom, checkSchedules, checkStops, subjectAt } from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';

const subject = subjectAt(new URL('./board.subject.ts', import.meta.url));

/** `'append a; look a'` is two calls. */
function calls(text) {
  const parse = (word) => (/^[\d{]/.test(word) ? JSON.parse(word) : word);
  return text.split('; ').map((call) => call.split(' ').map(parse));
}

const final = calls('pending; overruns; poll; poll');
const scenario = (threads, more = {}) => ({ threads: threads.map(calls), final, ...more });
/** The lane of the set-up stays as it is. */
const given = (setup, threads, more) => scenario(threads, { setup: calls(setup), ...more });

const scenarios = {
  'a call and its reply': scenario(['accept 1; append a; await a; settle 1; abandon', 'take; reply']),
  'two takers': given('accept 2; append a; append b', ['poll; reply', 'poll; decline']),
  'two lanes are opened': scenario(['append a', 'append b; abandon; collect'], { final: [] }),
  'the time of a cancellation': scenario(['append a; soil a; poll; cancel a', 'overruns']),
  'a cancellation': scenario(['append a; cancel a; look a; collect', 'poll; reply; collect']),
  'a fork is withdrawn': scenario(['append a {"forks":true}; withdraw a; look a', 'poll forks; reply']),
  'a batch is cut short': scenario(['append a; awaitTaken a; stop a', 'take; ring 0; next; next']),
  'a batch is cancelled': scenario(['append a; awaitTaken a; cancel a', 'take; ring 0; reply; overruns']),
  'a lane is given up': scenario(['append a; append b; abandon; collect', 'poll; reply; collect']),
  'jobs are removed beside a taker': scenario([
    'append a; append b; append c; cancel a; cancel b; look a; collect',
    'poll',
  ]),
  'jobs are removed beside a walk': scenario([
    'append a; append b; append c; append d; cancel a; cancel b; cancel c; look a; collect',
    'overruns',
  ]),
  'pending beside a collection': scenario(['accept 2; append a; poll; reply; look a; settle 1; accept 1', 'pending']),
  'a call and close': scenario(['accept 1', 'close; pending']),
  'pinned records': scenario(['append a; append b; await a; abandon', 'take; reply'], { options: { pinned: true } }),
};

const stopped = ['a call and its reply', 'a cancellation', 'a lane is given up'];

describe.for(Object.entries(scenarios))('%s', ([name, each]) => {
  const mayBlock = { ...each, mayBlock: true };
  test('every schedule', () => checkSchedules(subject, each));
  if (!soak && !stopped.includes(name)) return;
  test('a stop at every step', () => checkStops(subject, mayBlock, { preemptions: 0 }));
  test('and then recovery', () => checkStops(subject, mayBlock, { recover: true }));
});

const sequences = {
  'a full region': 'append a; overfill; poll; reply; look a',
  'a lease is revoked':
    'append a; poll; look a; stop a; revoke a; overruns; next; look a; reply; append b; cancel b; keeps 1',
  'a reply comes before the revocation': 'append a; poll; look a; reply; stop a; revoke a; look a',
  'a running batch is cancelled':
    'append a; poll; next; cancelled; cancel a; cancelled; next; append b; cancel b; keeps 2; reply; keeps 1',
  'a job for another thread': 'append a {"target":3}; poll',
};
test.for(Object.entries(sequences))('%s', ([, text]) => checkSchedules(subject, { threads: [calls(text)] }));

describe('a thief looks at the job that forked', () => {
  const forker = 'take; append f {"forks":true}; awaitTaken f';
  const thief = 'take forks; ring; cancelled';
  test('as that ends and is freed', () =>
    checkSchedules(
      subject,
      scenario(['append a; await a; abandon; collect', `${forker}; abandon; reply; collect`, thief]),
      {
        preemptions: 1,
      },
    ));
  test('as that is cancelled', () =>
    checkSchedules(subject, scenario(['append a; cancel a', forker, thief], { mayBlock: true }), { preemptions: 1 }));
});

const wakeUps = {
  'a server, by close': scenario(['take', 'close']),
  'a server, by the last reply': given('accept 1; append a; close', ['take; reply', 'take; reply']),
  'a server, by the last settlement': scenario(['accept 1; close; settle 1', 'take']),
  'a server, by a refused call': scenario(['accept 1; abandon', 'close; take']),
  'a server, by one that spins': scenario(['take', 'spin', 'append a; append b']),
  'the one server that a job is for': scenario(['take', 'take', 'append a {"target":1}'], { mayBlock: [0] }),
  'a join, by a fork and its reply': scenario(['append a {"forks":true}; await a', 'take forks; reply']),
};
test.for(Object.entries(wakeUps))('no wake-up is lost: %s', ([, each]) =>
  checkSchedules(subject, each, { preemptions: each.threads.length > 2 ? 1 : 2 }),
);

describe('recovery', () => {
  const awake = { timeouts: 'never', mayBlock: [0] };
  const deaths = {
    'tells the submitter how far a batch had come': scenario(['append a; await a', 'take; next; reply'], awake),
    'tells it that two jobs shared the thread': scenario(['append a; append b; await a', 'take; take; next'], awake),
    'fails a job that was for the dead thread': scenario(['append a {"target":1}; await a', 'pending'], awake),
    'wakes servers again after one died spinning': scenario(['take', 'spin; pending', 'append a'], awake),
    'ends the wait of servers for a dead submitter': scenario(['take', 'accept 1; close; settle 1'], awake),
  };
  test.for(Object.entries(deaths))('%s', ([, each]) =>
    checkStops(subject, each, { stop: [1], recover: true, preemptions: each.threads.length > 2 ? 0 : 1 }),
  );

  test('frees no job that a walk can still reach from one that was being removed', () =>
    checkStops(
      subject,
      scenario(['append a; append b; cancel b; await a', 'take; decline; overruns'], { mayBlock: [1] }),
      {
        stop: [0],
        recover: true,
        preemptions: 1,
      },
    ));

  test('may die, and be done again', () =>
    checkStops(subject, scenario(['append a; append b; await a', 'take; take; next'], awake), {
      stop: [1, 2],
      recover: true,
      deaths: 2,
    }));
});

test('random schedules, with stops and recovery', () => {
  const ends = fc.constantFrom(
    '',
    '; abandon',
    '; cancel X1',
    '; cancel X1; look X1; collect',
    '; withdraw X2; abandon',
  );
  const submitter = (name) => ends.map((end) => `append X1; append X2${end}`.replaceAll('X', name));
  const server = fc.constantFrom(
    'poll; reply',
    'poll; poll; reply; decline',
    'poll; overruns; reply; collect',
    'pending',
  );
  const random = fc
    .tuple(submitter('a'), fc.oneof(submitter('b'), server), server, fc.boolean())
    .map(([a, b, c, pinned]) => scenario([a, b, c], { options: { pinned } }));
  return checkRandom(subject, random, {
    scenarios: soak ? 300 : 8,
    schedules: 20,
    stops: { recover: true, deaths: 2 },
  });
});

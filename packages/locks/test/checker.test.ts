import {
  checkPool,
  checkRandom,
  checkSchedules,
  checkStops,
  expectCaught,
  scenariosOf,
  subjectAt,
} from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';

const url = new URL('./locks.subject.ts', import.meta.url);
const [locks, fairness, monitor, semaphore, latch] = ['locks', 'fairness', 'monitor', 'semaphore', 'latch'].map(
  (name) => subjectAt(url, name),
);
const [signals, rivals, records, spinning] = ['signals', 'rivals', 'records', 'spinning'].map((name) =>
  subjectAt(url, name),
);
const random = soak ? {} : { scenarios: 25, schedules: 20 };
const deep = { preemptions: soak ? 5 : 3 };

const section = (op, ...args) => [[op, ...args], ['unlock']];
const write = section('lock', 'write');
const read = section('lock', 'read');
const nested = (outer, inner) => [outer[0], ...inner, ['unlock']];
const afterStop = [['recover']];
/** The lock is free at the end, and `ownerDied` is as the model says. */
const final = [...section('tryLock', 'write'), ...section('tryLock', 'write')];
const on = (options, ...threads) => ({ options, threads, final, afterStop });

const twoWriters = on('Mutex', [...write, ...write], write);
const threeWriters = on('Mutex', write, write, write);
const reentry = on('ReentrantLock', nested(write, write), write);
const readAndWrite = on('ReadWriteLock', [...read, ...read], write);
const nestedRead = { ...on('ReadWriteLock', nested(read, read), write), setup: read };
const survivor = on('Mutex', [['lock', 'write']], section('tryLock', 'write'));
const twoReaders = on('ReadWriteLock', read, read, write);
const writerGivesUp = {
  ...on('ReadWriteLock', [['lock', 'read']], section('lock', 'write', 5), read),
  final: section('tryLock', 'read'),
  timeouts: 'anytime',
};

describe.each(
  Object.entries({
    twoWriters,
    threeWriters,
    reentry,
    readAndWrite,
    nestedRead,
    twoReaders,
    survivor,
    tries: on('Mutex', section('tryLock', 'write'), nested(write, write)),
    readerAndWriters: on('ReadWriteLock', read, write, write),
    readWriteTries: on('ReadWriteLock', section('tryLock', 'read'), section('tryLock', 'write'), read),
    upgrade: on('ReadWriteLock', [read[0], write[0], ['unlock']], [write[0], read[0], ['unlock']]),
  }),
)('%s', (_, scenario) => {
  test('every schedule', () => checkSchedules(locks, scenario, scenario.threads.length === 2 ? deep : {}));
  test('recovery from a stop at every step', () => checkStops(locks, { ...scenario, timeouts: 'never' }));
});

test('a writer that gives up lets the readers in', () => checkSchedules(locks, writerGivesUp));

describe('a reservation that a dead waiter has left', () => {
  const reserved = (...rest) => ({ ...on(...rest), setup: [['reserve']] });
  test('is withdrawn without robbing a new holder', () =>
    checkSchedules(locks, reserved('Mutex', [['recoverStranger']], [['tryLock', 'write']])));
  test('keeps nobody asleep once it is withdrawn', () =>
    checkSchedules(locks, reserved('Mutex', write, [['recoverStranger']])));
  test('nor if the thread that withdraws it dies while it signals', () =>
    checkStops(locks, { ...reserved('Mutex', write, [['recoverStranger']]), timeouts: 'never' }, { stop: [1] }));
  test('keeps no writer asleep once a reader has taken it', () =>
    checkSchedules(locks, reserved('ReadWriteLock', write, section('tryLock', 'read'))));
});

test('a slow reader that adds a record hides no later one', () =>
  checkSchedules(records, {
    setup: [['enter', 1]],
    threads: [
      [['enter', 2]],
      [
        ['enter', 3],
        ['enter', 4],
        ['leave', 3],
      ],
    ],
    final: [
      ['isVisible', 2],
      ['isVisible', 4],
    ],
  }));

describe.each(['Mutex', 'ReentrantLock', 'ReadWriteLock'])('%s', (kind) => {
  const sides = fc.constantFrom('write', kind === 'ReadWriteLock' ? 'read' : 'write');
  const plain = fc.tuple(fc.constantFrom('lock', 'lock', 'tryLock'), sides).map((call) => section(...call));
  const timed = fc.tuple(sides, fc.constantFrom(0, 5)).map((args) => section('lock', ...args));
  const scenarios = (sections, rest) => {
    const program = fc.array(
      fc.oneof(
        sections,
        fc.tuple(sections, sections).map((two) => nested(...two)),
      ),
      { minLength: 1, maxLength: 2 },
    );
    return fc
      .array(program, { minLength: 2, maxLength: 3 })
      .map((all) => ({ ...on(kind, ...all.map((one) => one.flat())), ...rest }));
  };
  test('random schedules', () => checkRandom(locks, scenarios(plain), { ...random, stops: true }));
  test('random timeouts', () => checkRandom(locks, scenarios(fc.oneof(plain, timed), { timeouts: 'anytime' }), random));

  const handOver = { options: kind, threads: [[['acquire', 1]], [['release', 1]]], final: [['count']] };
  test('a condition loses no signal', () => checkSchedules(monitor, handOver));
  test('a condition survives a stop at every step', () =>
    checkStops(monitor, { ...handOver, afterStop, mayBlock: [0] }));
  test('a starving waiter is not overtaken', () =>
    checkSchedules(fairness, { ...hogging, options: kind }, { preemptions: 3 }));
});

const hogging = { options: 'Mutex', threads: [[['hog']], [['write']]] };
test('a starving waiter is not overtaken by one that spins', () =>
  checkSchedules(spinning, hogging, { preemptions: 3 }));
const readersAndWriter = { options: 'ReadWriteLock', threads: [[['read']], [['write']], [['read']]] };
test('a waiting writer is not overtaken by readers', () => checkSchedules(fairness, readersAndWriter));

const waiters = (...others) => ({
  options: 'Mutex',
  threads: [[['acquire', 1]], [['acquire', 1]], others],
  final: [['count']],
});
const twoSignals = waiters(['release', 1], ['release', 1]);
const broadcast = waiters(['releaseToAll', 2]);
const oneSignal = { ...waiters(['release', 1]), mayBlock: [0, 1], afterStop };
const staggered = { setup: [['send'], ['send'], ['send']], threads: [0n, 1n, 2n].map((start) => [['take', start]]) };

describe('Condition', () => {
  test('a later waiter takes no signal from an earlier one', () => checkSchedules(signals, staggered));
  test('each signal ends exactly one wait', () =>
    checkSchedules(rivals, {
      setup: [['send'], ['send']],
      threads: [[['take']], [['take'], ['take']]],
      final: [['take']],
    }));
  test('a waiter that comes too late for a signal does not swallow its wake-up', () =>
    checkSchedules(
      subjectAt(url, 'sleepers'),
      { threads: [[['wait', 0n]], [['waitLate']], [['send']]], mayBlock: [1] },
      { preemptions: 3 },
    ));
  test('two signals end two waits', () => checkSchedules(monitor, twoSignals));
  test('signalAll ends every wait', () => checkSchedules(monitor, broadcast));
  test('a dead waiter keeps no signal from a live one', () =>
    checkStops(monitor, oneSignal, { preemptions: soak ? 1 : 0 }));
  test('nor does one that times out', () => {
    const threads = [
      [['acquire', 1, 5]],
      [['acquire', 1]],
      [
        ['release', 1],
        ['release', 1],
      ],
    ];
    return checkSchedules(monitor, { ...twoSignals, threads, timeouts: 'anytime' });
  });
  test('random schedules', () => {
    const calls = fc.constantFrom(['acquire', 1], ['release', 1], ['releaseToAll', 2]);
    return checkRandom(
      monitor,
      scenariosOf(calls, { setup: [], options: 'Mutex', mayBlock: true, final: [['count']] }),
      random,
    );
  });
});

const permits = {
  options: 0,
  threads: [
    [['acquire', 2]],
    [['acquire', 1]],
    [
      ['release', 1],
      ['release', 2],
    ],
  ],
  final: [['count']],
};
test.each([
  ['the same', [1, 1], 2, []],
  ['different', [2, 1], 1, [0]],
])('one release wakes all that it can serve, of waiters for %s numbers of permits', (_, wants, given, mayBlock) => {
  const threads = [...wants.map((want) => [['acquire', want]]), [['release', given]]];
  return checkSchedules(semaphore, { options: 0, threads, mayBlock }, { preemptions: 3 });
});
const counting = { options: 2, threads: [[['wait']], [['countDown'], ['wait']], [['countDown']]], final: [['count']] };

describe.each([
  [
    'Semaphore',
    semaphore,
    permits,
    [
      ['acquire', 1],
      ['acquire', 2],
    ],
    [['tryAcquire', 2], ['release', 1], ['count']],
  ],
  ['CountDownLatch', latch, counting, [['wait']], [['countDown'], ['count']]],
])('%s', (_, subject, scenario, waiting, others) => {
  const shape = { options: 2, setup: [], mayBlock: true, final: [['count']] };
  test('every schedule', () => checkSchedules(subject, scenario));
  test('a stop at every step', () => checkStops(subject, { ...scenario, mayBlock: true }));
  test('random schedules', () =>
    checkRandom(subject, scenariosOf(fc.constantFrom(...waiting, ...others), shape), { ...random, stops: true }));
  test('real threads', () =>
    checkPool(subject, fc.constantFrom(...others), { options: 70, rounds: soak ? undefined : 5 }));
});

describe('deliberate faults', () => {
  const schedules = (subject, scenario, options) => [subject, (faulty) => checkSchedules(faulty, scenario, options)];
  const stops = (subject, scenario) => [subject, (faulty) => checkStops(faulty, scenario)];
  const deadSignaller = {
    timeouts: 'idle',
    options: 'Mutex',
    threads: [[['acquire', 1]], [['release', 1]]],
    afterStop,
    mayBlock: [0],
    final: [['count']],
  };
  // biome-ignore format: one fault to a row.
  test.each([
    ['an unlock that a waiter can sleep through', 'guard', 'Atomics.add(words, EVENTS, 2);', '', ...schedules(locks, twoWriters)],
    ['a writer that does not wait for readers', 'writing', '!this.#readers.allLeft(mode)', 'false', ...schedules(locks, readAndWrite)],
    ['a reader that ignores a claim', 'reading', 'if (isClaimOf(claimant, word))', 'if (word & READERS)', ...schedules(fairness, readersAndWriter)],
    ['a nested read that waits for the writer', 'reading', 'blocking ? this.readers.find(this.me) : 0', '0', ...schedules(locks, nestedRead)],
    ['a claim that outlives its timeout', 'writing', 'this.state.withdraw(stillWanted ? undefined : this.me, wasStarving);', '', ...schedules(locks, writerGivesUp)],
    ['no reservation', 'state', 'mode !== NORMAL_MODE', 'true', ...schedules(spinning, hogging, { preemptions: 3 })],
    ['an inner unlock that frees the lock', 'guard', 'nested === 0', 'true', ...schedules(locks, reentry)],
    ['recovery that robs the living', 'recovery', 'isHoldOf(dead, memory.load(STATE))', 'memory.load(STATE) >> OWNER_SHIFT !== 0', ...stops(locks, survivor)],
    ['recovery that does not tell', 'recovery', 'store(STATE, DIED)', 'store(STATE, 0)', ...stops(locks, twoWriters)],
    ['recovery that forgets readers', 'recovery', 'readers?.releaseDead(dead);', '', ...stops(locks, readAndWrite)],
    ['recovery that forgets a waiting writer', 'recovery', 'state.withdraw(dead, true);', '', ...stops(locks, readAndWrite)],
    ['recovery that leaves the count of holds', 'recovery', 'memory.write(HOLDS, 0);', '', ...stops(locks, reentry)],
    ['recovery that forgets conditions', 'recovery', 'state.memory.add(DEATHS, 1);', '', ...stops(monitor, deadSignaller)],
    ['a newcomer that steals a signal', 'signals', 'if (taken < start) this.releaseUpTo(start);', '', ...schedules(signals, staggered)],
    ['a signalAll that ends one wait', 'signals', 'if (toAll) this.releaseUpTo(signal);', '', ...schedules(monitor, broadcast)],
  ])('%s', (_, file, find, replace, subject, check) => expectCaught(subject, { file: `packages/locks/src/${file}.ts`, find, replace }, check));
});

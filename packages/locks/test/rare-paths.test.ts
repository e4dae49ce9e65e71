import { checkRandom, checkSchedules, checkStops, checkThrows, expectCaught, subjectAt } from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';

const url = new URL('./rare-paths.subject.ts', import.meta.url);
const [counter, anonymousCounter, nearlyFull] = ['counter', 'anonymousCounter', 'nearlyFull'].map((name) =>
  subjectAt(url, name),
);

/** A thread is the names of its calls, or the calls themselves. */
const on = (options, ...threads) => ({
  options,
  threads: threads.map((calls) => calls.map((call) => [call].flat())),
  final: [['isFree'], ['get']],
});

describe('a thread that attached twice', () => {
  // Its first hold takes the second record while the other reader has the first, which its second hold then finds free.
  const scenario = on('ReadWriteLock', ['getTwice'], ['get']);
  const check = (subject) => checkStops(subject, scenario, { recover: true, stop: [0], preemptions: 2 });
  test('loses all its read holds when it dies', () => check(counter));
  test('a recovery that frees its first record only is caught', () => {
    const fault = {
      file: 'packages/locks/src/readers.ts',
      find: 'record !== 0; record = this.find(dead)',
      replace: 'record !== 0; record = 0',
    };
    return expectCaught(counter, fault, check);
  });
});

test.for(
  Object.entries({
    Mutex: on('Mutex', ['increment', 'increment'], ['increment']),
    ReentrantLock: on('ReentrantLock', ['nestedIncrement', 'holdsNothing'], ['increment']),
    ReadWriteLock: on('ReadWriteLock', ['nestedGet', 'increment'], ['get', 'increment']),
  }),
)('an overflow at every access leaves a %s free', ([, scenario]) =>
  checkThrows(counter, { ...scenario, timeouts: 'idle' }),
);

test.for([
  ['ReentrantLock', 'nestedIncrement'],
  ['ReadWriteLock', 'nestedGet'],
])('a death while recovering a %s leaves nobody asleep', ([kind, nested]) => {
  const scenario = { ...on(kind, [nested], ['increment']), final: [['isFree']], timeouts: 'never' };
  return checkStops(counter, scenario, { recover: true, deaths: 2 });
});

test('a writer that overflows wakes the reader that its claim kept out', () => {
  const scenario = { ...on('ReadWriteLock', ['increment'], ['get']), setup: [['get']], timeouts: 'never' };
  return checkThrows(counter, scenario, { throwIn: [0], preemptions: 3 });
});

test.for(['Mutex', 'ReadWriteLock'])(
  'threads with no id exclude each other from a %s, and are never recovered',
  (kind) => {
    const scenario = on(kind, ['increment', 'get'], ['recoverAnonymous', 'increment']);
    return checkSchedules(anonymousCounter, scenario, { preemptions: 1 });
  },
);

test('misuse of a guard or a condition leaves the lock as it was', () => {
  const mistakes = [
    ['unlockTwice', 'ERR_LOCK'],
    ['waitWithNothing', 'TypeError'],
    ['waitWithReadLock', 'ERR_LOCK'],
    ['waitWithOtherLock', 'ERR_LOCK'],
  ];
  return checkSchedules(counter, on('ReadWriteLock', mistakes, ['increment', 'remembersItsHolderLived']), {
    preemptions: 1,
  });
});

test('sixteen readers at once make the buffer grow, and keep a writer out', () => {
  const readers = { ...on('ReadWriteLock', ...Array(16).fill(['keepReading'])), final: [['isBusy'], ['get']] };
  return checkRandom(counter, fc.constant(readers), { scenarios: 1, schedules: 8 });
});

test('a semaphore never passes its limit', () => {
  const threads = [
    [['release'], ['acquire', {}], ['tryAcquire']],
    [['release'], ['acquire'], ['release']],
  ];
  return checkSchedules(nearlyFull, { threads, final: Array(4).fill(['release']) });
});

const inLocks = (file, find, replace) => ({ file: `packages/locks/src/${file}.ts`, find, replace });

test('a ticket drawn in two steps is caught', () => {
  const fault = inLocks('identity', 'memory.add(TICKETS, 1)', '[memory.load(TICKETS), memory.add(TICKETS, 1)][0]');
  const scenario = on('ReentrantLock', ['increment'], ['increment']);
  return expectCaught(anonymousCounter, fault, (faulty) => checkSchedules(faulty, scenario));
});

test("a dead reader's nested holds left in its record are caught", () => {
  const fault = inLocks('readers', 'this.memory.write(record + NESTED, 0);', '');
  const scenario = { ...on('ReadWriteLock', ['nestedGet']), final: [['get'], ['isFree']] };
  return expectCaught(counter, fault, (faulty) => checkStops(faulty, scenario, { recover: true }));
});

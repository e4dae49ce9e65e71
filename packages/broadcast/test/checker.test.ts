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

const subject = subjectAt(new URL('./broadcast.subject.ts', import.meta.url));
const publish = (messages) => [...messages].map((message) => ['publish', message]);
const [poll, take, close] = [['poll'], ['take'], ['close']];
const replay = ['subscribe', { replay: 9 }];
const watch = ['subscribe', { replay: 1, skip: true }];
const final = [['kept'], ['closed'], ['latest']];
const of = (capacity, earlier, ...threads) => ({ options: { capacity }, setup: publish(earlier), threads, final });

// Under the checker the third message is number 2^31.
const scenarios = {
  'two publishers race for an empty slot': of(2, '', publish('a'), publish('b')),
  "a publisher's slot gets its address back": of(1, 'a', publish('b'), publish('cd')),
  'close races with a publish': of(2, 'ab', [close], [...publish('c'), ['closed']]),
  'two closes race with a first publish': of(1, '', [close, ['closed']], [...publish('a'), close]),
  'a reader is overtaken': of(2, 'ab', [replay, poll, poll], publish('cd')),
  'a watcher is overtaken': of(1, 'a', [watch, poll], publish('bc')),
  'the latest is overwritten': of(1, 'a', [['latest']], publish('bc')),
  'a look is overtaken': of(2, 'ab', [['kept']], publish('c')),
  'a new instance searches for a moving end': of(4, 'abcde', [['subscribe'], poll], publish('f')),
};

describe.for(Object.entries(scenarios))('%s', ([, scenario]) => {
  const pinned = { ...scenario, options: { ...scenario.options, pinned: true } };
  test('every schedule', () => checkSchedules(subject, scenario));
  test('a stop at every step', () => checkStops(subject, scenario));
  test('every schedule, pinned', () => checkSchedules(subject, pinned));
  test('recovery from a stop at every step', () => checkStops(subject, pinned, { recover: true }));
  test('an overflow at every access', () => checkThrows(subject, pinned));
});

test.for(
  Object.entries({
    'a publish wakes a take': of(1, '', [replay, take], publish('a')),
    'a publish wakes every subscriber': of(1, '', [replay, take], [replay, take], publish('a')),
    'close wakes a take, after the last message': of(2, 'a', [replay, take, take], [close]),
    'a message that does not fit changes nothing': of(1, 'a', [['publishHuge']], [replay, poll, poll]),
  }),
)('%s', ([, scenario]) => checkSchedules(subject, scenario));

test('a publisher that dies before it notifies strands no subscriber', () => {
  const scenario = { ...of(2, '', publish('a'), [replay, take]), afterStop: publish('b') };
  return checkStops(subject, scenario, { stop: [0] });
});

const calls = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(fc.constant('publish'), fc.string({ maxLength: 3 })) },
  { weight: 4, arbitrary: fc.constantFrom(poll, poll, poll, poll, ['latest'], ['closed']) },
  { weight: 2, arbitrary: fc.constantFrom(replay, watch, ['subscribe']) },
);

describe.for([1, 3])('a capacity of %d', (capacity) => {
  const options = { capacity };
  const generated = scenariosOf(fc.oneof({ weight: 20, arbitrary: calls }, fc.constant(close)), { options, final });
  const bounds = { scenarios: soak ? 500 : 15, schedules: 15 };

  test('random schedules with stops', () => checkRandom(subject, generated, { ...bounds, stops: true }));
  test('random recoveries', () => checkRandom(subject, generated, { ...bounds, stops: { recover: true, deaths: 2 } }));
});

test('real threads', () => checkPool(subject, calls, { options: { capacity: 3 }, final, rounds: soak ? 300 : 10 }));

test.for([
  [
    'a count of missed messages from the slot alone',
    'reader.ts',
    'word = ring.seekEnd(shield);',
    '',
    of(2, '', [replay, ...publish('abcde'), poll]),
  ],
  [
    'a publish that ignores the close',
    'ring.ts',
    'if (oldest & CLOSED) return false;',
    '',
    of(2, '', [close], publish('a')),
  ],
])('%s is caught', ([, file, find, replace, scenario]) => {
  const fault = { file: `packages/broadcast/src/${file}`, find, replace };
  return expectCaught(subject, fault, (faulty) => checkSchedules(faulty, scenario));
});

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
import { callsOf } from './calls.ts';

const subject = subjectAt(new URL('./collection.subject.ts', import.meta.url));
const of = (kind, setup, ...threads) => ({ options: { kind }, setup, threads, final: [['all']] });

const staleCopy = of(
  'list',
  [['push', 'a']],
  [['all'], ['all'], ['at', 0]],
  [
    ['setAt', 0, 'b'],
    ['setAt', 0, 'c'],
  ],
);
const scenarios = {
  'two pushes': of('list', [], [['push', 1, 'a']], [['push', 2], ['count']]),
  'the same value added twice': of('list', [], [['addIfAbsent', 'a']], [['addAllAbsent', ['a', 'b']]]),
  'removeIf against insert': of('list', [['push', 'a', 1]], [['removeStrings']], [['insert', 0, 'b']]),
  'a private copy while its address is reused': staleCopy,
  'a private copy while the stamps run out': { ...staleCopy, tuning: { counterStart: -4 } },
  'a cached read after an uncached one': of('set', [], [['add', 'a']], [['count'], ['count']], [['has', 'a']]),
  'add against delete': of(
    'set',
    [['add', 'a']],
    [
      ['delete', 'a'],
      ['has', 'a'],
    ],
    [['add', 'a']],
  ),
  'update against set': of(
    'map',
    [
      ['put', 'a', 1],
      ['put', 'b', 2],
    ],
    [['rotate']],
    [['put', 'a', 'x']],
  ),
  'an indexed get against delete': of(
    'map',
    [['put', 'a', 1]],
    [
      ['get', 'a'],
      ['get', 'a'],
      ['get', 'a'],
    ],
    [['deleteKey', 'a']],
  ),
  'deletes in a full region': {
    ...of('list', [['push', 1, 2, 'x'.repeat(272)]], [['removeAt', 0]], [['removeAt', 0]]),
    options: { kind: 'list', maxBytes: 4096 },
  },
};

describe.for(Object.keys(scenarios))('%s', (name) => {
  test('every schedule', () => checkSchedules(subject, scenarios[name]));
  test('a stop at every step', () => checkStops(subject, scenarios[name], { churn: !name.includes('full') }));
});

describe.for(['two pushes', 'removeIf against insert', 'update against set', 'add against delete'])('%s', (name) => {
  test('recovery from a stop at every step', () => checkStops(subject, scenarios[name], { recover: true }));
  test('an overflow at every access', () => checkThrows(subject, scenarios[name]));
});
test('a second stop, while recovering too', () =>
  checkStops(subject, scenarios['two pushes'], { recover: true, deaths: 2 }));

// The checker's sleeps last 100 ms, and a write waits for 1,000.
const crowded = (...threads) => ({
  ...of('list', [['push', 1], ['fill']], ...threads),
  options: { kind: 'list', maxBytes: 4096 },
  final: [['empty'], ['all']],
  timeouts: 'idle',
  maxExpiries: 12,
});
const rare = {
  'values whose digests collide': {
    ...of(
      'set',
      [['add', 'a']],
      [
        ['add', 'b'],
        ['has', 'c'],
      ],
      [['delete', 'b']],
    ),
    tuning: { hashMask: 0 },
  },
  'a write waits for room that comes': crowded([['push', 2]], [['empty']]),
  'a write gives up on room that does not': crowded([['pushInVain', 2]], [['all']]),
  'contents that outgrow their share': crowded([['pushInVain', 'x'.repeat(400)], ['count']], [['empty']]),
  'equal values that are stored differently': of(
    'list',
    [['push', null, { a: 1, b: 2 }]],
    [['all'], ['indexOf', { b: 2, a: 1 }], ['remove', { b: 2, a: 1 }]],
    [['addIfAbsent', { b: 2, a: 1 }]],
  ),
};
test.for(Object.keys(rare))('%s', (name) => checkSchedules(subject, rare[name], { preemptions: 1 }));

// biome-ignore format: one scenario to a row.
const races = {
  'an indexed has against delete': of('set', [['add', 'a']], [['has', 'a'], ['has', 'a'], ['has', 'a']], [['delete', 'a']]),
  'a read that loses its version twice': of('list', [['push', 1]], [['count']], [['push', 2]], [['clear']]),
  'a late writer does not move the stamp back': of('set', [], [['add', 1]], [['add', 1], ['count'], ['add', 2], ['count']]),
  'a write wakes one that waits for space': {
    ...of('list', [['push', 'x'.repeat(100)], ['fillNearly']], [['push', 2]], [['clear']]),
    options: { kind: 'list', maxBytes: 4096 },
    final: [['empty'], ['all']],
  },
};
test.for(Object.keys(races))('%s', (name) => checkSchedules(subject, races[name]));

test('a digest taken for the value is caught', () => {
  const fault = {
    file: 'packages/copy-on-write/src/version.ts',
    find: '|| equalEncoded(this.encoded(i), encoded)',
    replace: '|| true',
  };
  return expectCaught(subject, fault, (faulty) => checkSchedules(faulty, rare['values whose digests collide']));
});

const values = fc.constantFrom(1, 0.5, 'a', 'b');
const calls = callsOf(values, values, fc.integer({ min: -2, max: 2 }));

describe.for(['list', 'set', 'map'])('random calls on a %s', (kind) => {
  const shape = { options: { kind }, final: [['all']] };
  test('under the scheduler, with stops', () =>
    checkRandom(subject, scenariosOf(calls[kind], shape), { stops: true, scenarios: soak ? 1000 : 15 }));
  test('with recoveries and overflows', () =>
    checkRandom(subject, scenariosOf(calls[kind], shape), {
      stops: { recover: true, deaths: 2 },
      throws: true,
      scenarios: soak ? 300 : 6,
    }));
  test('on real threads', () =>
    checkPool(subject, calls[kind], {
      ...shape,
      options: { kind, maxBytes: 2 ** 20 },
      length: 40,
      rounds: soak ? 500 : 10,
    }));
});

const stampStep = 'if (version.serial < LAST_STAMP) memory.cas(STAMP, version.serial | 0, version.serial + 1);';

test.for([
  ['the stamp left alone', 'a cached read after an uncached one', 'versions', stampStep, ''],
  [
    'the last stamp trusted',
    'a private copy while the stamps run out',
    'versions',
    'serial < LAST_STAMP ? serial | 0 : NO_STAMP',
    'Math.min(serial, LAST_STAMP) | 0',
  ],
  [
    'a version not protected',
    'add against delete',
    'versions',
    'old = shield.protect(0, CURRENT)',
    'old = memory.load(CURRENT)',
  ],
  ['a losing copy kept', 'two pushes', 'versions', 'shield.discard();', 'shield.disown();'],
  ['an update that ignores conflicts', 'update against set', 'store', 'serial === copy.serial', 'true'],
])('caught: %s', ([, name, file, find, replace]) =>
  expectCaught(subject, { file: `packages/copy-on-write/src/${file}.ts`, find, replace }, (faulty) =>
    checkSchedules(faulty, scenarios[name]),
  ),
);

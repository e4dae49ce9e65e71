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

const cells = subjectAt(new URL('./cells.subject.ts', import.meta.url));
const final = [
  ['get', 0],
  ['get', 1],
];
const trades = (...pairs) => pairs.map((pair) => ['trade', ...pair]);
/** The first block is then on offer, and the second on the free list. */
const onOffer = trades([0, 2], [1, 2], [0, 0], [1, 0]);
const scenarios = {
  'small blocks': {
    threads: [
      [
        ['put', 0, 2],
        ['put', 0, 3],
      ],
      [
        ['put', 1, 6],
        ['get', 0],
      ],
    ],
    final,
  },
  'blocks across bitmap words, with growth': {
    threads: [
      [['put', 0, 200]],
      [
        ['put', 1, 2],
        ['put', 1, 150],
      ],
    ],
    final,
  },
  'a new tier': { threads: [[['put', 0, 900]], [['put', 1, 900]]], final },
  'a reader and reuse': {
    setup: [['put', 0, 2]],
    threads: [[['get', 0]], [['put', 0, 1], ['put', 0, 2], ['stats']]],
    final,
  },
  'a block with parts': {
    setup: [['putParts', 2, 2]],
    threads: [[['get', 2]], [['putParts', 2, 3], ['stats']]],
    final: [['get', 2]],
  },
  'free blocks from one thread to another': {
    setup: trades([0, 2], [1, 2]),
    threads: [trades([0, 0], [1, 0]), trades([0, 2])],
    final,
  },
  'two threads that offer': {
    setup: trades([0, 2], [1, 2]),
    threads: [trades([0, 6], [0, 0]), trades([1, 6], [1, 0])],
    final,
  },
  'an offer that two threads want': { setup: onOffer, threads: [trades([0, 2], [0, 2]), trades([1, 2])], final },
  'an offer that does not fit, or is freed': { setup: onOffer, threads: [trades([0, 6], [1, 6]), [['stats']]], final },
  'a third hazard record': { setup: [['put', 0, 2]], threads: [[['get', 0]], [['get', 0]], [['put', 0, 1]]], final },
};
const cell = fc.nat(1);
const calls = fc.oneof(
  fc.tuple(fc.constant('put'), cell, fc.constantFrom(0, 1, 2, 7, 130, 900)),
  fc.tuple(fc.constant('trade'), cell, fc.constantFrom(0, 2, 7)),
  fc.tuple(fc.constant('get'), cell),
  fc.constant(['stats']),
);

describe.for(Object.keys(scenarios))('%s', (name) => {
  test('every schedule', () => checkSchedules(cells, scenarios[name]));
  test('a stop at every step', () => checkStops(cells, scenarios[name]));
  test('recovery from a stop at every step', () => checkStops(cells, scenarios[name], { recover: true }));
});
describe.for(['a reader and reuse', 'a block with parts', 'free blocks from one thread to another'])('%s', (name) => {
  test('a second stop, while recovering too', () => checkStops(cells, scenarios[name], { recover: true, deaths: 2 }));
  test('two stops with no recovery', () => checkStops(cells, scenarios[name], { deaths: 2 }));
  test('an overflow at every access', () => checkThrows(cells, scenarios[name]));
});
describe('an allocation buffer', () => {
  // The first put makes the buffer long enough.
  const setup = [['put', 0, 600], ['put', 0, 0], ['stats']];
  const scenario = { options: 1 << 24, setup, threads: [[['putMany', 0, 10]], [['put', 1, 10]]], final };
  const usedUp = { ...scenario, threads: [[['putMany', 0, 10, 80]], [['put', 1, 10]]] };
  test('every schedule', () => checkSchedules(cells, scenario, { preemptions: 2 }));
  test('a buffer that is used up', () => checkSchedules(cells, usedUp, { preemptions: 1 }));
  test('recovery from a stop at every step', () => checkStops(cells, scenario, { recover: true, preemptions: 0 }));
  test('an overflow at every access', () => checkThrows(cells, scenario, { preemptions: 0 }));
  // biome-ignore format: one fault to a row.
  test.for([
    ['a buffer whose claim is not checked', 'heap/heap', 'this.claim(run, at, end, end - at)', '(this.claim(run, at, end, end - at), at)',
      (faulty) => checkSchedules(faulty, scenario, { preemptions: 2 })],
    ['a buffer left on no list', 'reclamation/free-list', 'moveFirst(memory, buffer, record + RUN, record + FREE_LIST);', 'memory.write(record + RUN, 0);',
      (faulty) => checkThrows(faulty, scenario, { preemptions: 0 })],
    ['a block split from a buffer that is too short', 'reclamation/free-list', 'splits = surplus > 0 &&', 'splits =',
      (faulty) => checkSchedules(faulty, usedUp, { preemptions: 0 })],
  ])('%s is caught', ([, file, find, replace, check]) =>
    expectCaught(cells, { file: `packages/core/src/${file}.ts`, find, replace }, check),
  );
});
test('random recoveries and overflows', () =>
  checkRandom(cells, scenariosOf(calls), { stops: { recover: true, deaths: 2 }, throws: true }));
test('random schedules and stops', () => checkRandom(cells, scenariosOf(calls), { stops: true }));
test('real threads', () => checkPool(cells, calls));

test.for([
  [
    'a hazard ignored',
    'reclamation/reclaim',
    'for (let i = 1; i < inForce; i++)',
    'for (let i = 2; i < inForce; i++)',
    'a reader and reuse',
  ],
  ['an offer never freed', 'reclamation/tidy', 'isFirst && ', 'false && ', 'free blocks from one thread to another'],
  ['a lost claim not noticed', 'heap/bitmap', 'if ((before & mask) !== 0) {', 'if (false) {', 'small blocks'],
  ["a roll-back of another thread's bits", 'heap/bitmap', '~mask | before', '~mask', 'small blocks'],
  [
    'a roll-back left half done',
    'heap/bitmap',
    '      releaseRun(memory, tier, run, start, at);\n',
    '',
    'blocks across bitmap words, with growth',
  ],
  [
    'a published block left unpublished',
    'reclamation/shield',
    'delta, this.record + UNPUBLISHED);',
    'delta, 0);',
    'a reader and reuse',
  ],
])('%s is caught', ([, file, find, replace, name]) =>
  expectCaught(cells, { file: `packages/core/src/${file}.ts`, find, replace }, (faulty) =>
    checkSchedules(faulty, scenarios[name]),
  ),
);

const recovery = (faulty) => checkStops(faulty, scenarios['a block with parts'], { recover: true, preemptions: 1 });
const overflows = (faulty) => checkThrows(faulty, scenarios['a block with parts']);

test.for([
  ['a living thread recovered', 'records', 'memory.cas(record + OWNER, dead, thisOwner())', 'true', recovery],
  ['a borrowed record left', 'records', 'claim === borrowedBy(dead)', 'false', recovery],
  ['unpublished blocks left', 'journal', 'heap.freeAll(record + RUN, record + UNPUBLISHED);', '', recovery],
  ['a run left', 'journal', 'heap.releaseRest(record + RUN);', '', recovery],
  ['parts left', 'reclaim', 'entry & WITH_PARTS', 'false', recovery],
  ['an outcome left', 'journal', 'outcome !== 0 && settle', 'false && settle', overflows],
  ['a tidying not recovered', 'thread-shields', 'inProgress.tidying?.recover();', '', overflows],
])('%s is caught', ([, file, find, replace, check]) =>
  expectCaught(cells, { file: `packages/core/src/reclamation/${file}.ts`, find, replace }, check),
);

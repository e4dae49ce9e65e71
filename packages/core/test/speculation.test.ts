import { checkSchedules, checkStops, checkThrows, expectCaught, subjectAt } from '@latchless/checker';
import { describe, test } from 'vitest';

const subject = subjectAt(new URL('./speculation.subject.ts', import.meta.url));
const beside = (call) => ({
  setup: [['set', 1]],
  threads: [
    [call],
    [
      ['set', 2],
      ['set', 3],
    ],
  ],
  final: [['get', 1]],
});

describe.for([0, 1])('speculation in hazard %i', (hazard) => {
  const scenario = beside(['get', hazard]);
  test('every schedule', () => checkSchedules(subject, scenario, { preemptions: 3 }));
  test('a stop and a recovery at every step', () => checkStops(subject, scenario, { recover: true, preemptions: 1 }));
  test('an overflow at every access', () => checkThrows(subject, scenario));
});

test('two scans warn one reader', () =>
  checkSchedules(
    subject,
    { setup: [['set', 1]], threads: [[['glance', 1]], [['set', 2]], [['set', 3]]] },
    { preemptions: 1 },
  ));

test.for([
  ['a scan that does not warn', 'reclaim', 'word !== hazardWord(index, SPECULATING)', 'true'],
  [
    'a confirmation that only loads, as a seqlock does',
    'shield',
    'this.memory.cas(this.record + index, hazardWord(index, SPECULATING), hazardWord(index, block))',
    'this.memory.load(this.record + index) === SPECULATING',
  ],
])('%s is caught, though the reader never returns to the block', ([, file, find, replace]) =>
  expectCaught(
    subject,
    { file: `packages/core/src/reclamation/${file}.ts`, find, replace },
    (faulty) => checkSchedules(faulty, beside(['glance', 1])),
    'use after free',
  ),
);

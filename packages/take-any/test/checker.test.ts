import { checkSchedules, checkStops, expectCaught, subjectAt } from '@latchless/checker';
import { describe, test } from 'vitest';

const subject = subjectAt(new URL('./choice.subject.ts', import.meta.url));
const choose = ['choose'];
const add = (index) => ['add', index, 10 + index];
const final = [0, 1].map((index) => ['poll', index]);

const scenarios = {
  'an earlier source fills just behind the look': { threads: [[choose], [add(0), add(1)]], final },
  'two earlier sources do': {
    setup: [add(2)],
    threads: [
      [choose, choose],
      [add(0), add(1)],
    ],
    final,
  },
  'a rival takes the item that was seen': { setup: [add(0), add(1)], threads: [[choose], [['poll', 0]]], final },
  'the last source closes behind its last item': {
    setup: [0, 1].map((index) => ['close', index]),
    threads: [
      [choose, choose],
      [add(2), ['close', 2]],
    ],
  },
};

describe.for(Object.entries(scenarios))('%s', ([, scenario]) => {
  test('every schedule', () => checkSchedules(subject, scenario));
  // The final calls are not ordered after a stopped thread's, and so may not take over its role in an SpscBuffer.
  test('a stop at every step', () => checkStops(subject, { ...scenario, final: [['poll', 0]] }, { preemptions: 0 }));
});

test('a choice with one look is caught', () => {
  const fault = { file: 'packages/take-any/src/choice.ts', find: 'index !== seen', replace: 'false' };
  const scenario = scenarios['an earlier source fills just behind the look'];
  return expectCaught(subject, fault, (faulty) => checkSchedules(faulty, scenario), 'not linearizable');
});

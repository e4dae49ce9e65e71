import { checkSchedules, checkStops, checkThrows, expectCaught, subjectAt } from '@latchless/checker';
import { describe, expect, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';
import { createGrowable, Region, regionFull } from '../src/index.ts';
import subject from './parts.subject.ts';

const parts = subjectAt(new URL('./parts.subject.ts', import.meta.url));
const preemptions = soak ? 2 : 1;
const final = [['get']];
const scenarios = {
  'a reader of parts that are replaced': {
    options: 24,
    setup: [['put', 30]],
    threads: [
      [['get']],
      [
        ['put', 31],
        ['put', 0],
      ],
    ],
    final,
  },
  'two threads that cut': { options: 24, threads: [[['put', 30]], [['put', 31]]], final },
};
/** The region has room for one of the texts at a time, and no call may be refused. */
const rivals = {
  options: 200,
  threads: [[['borrow', 350]], [['borrow', 350]]],
  tuning: { pausesForRoom: 8 },
  timeouts: 'idle',
};

describe.for(Object.keys(scenarios))('%s', (name) => {
  test('every schedule', () => checkSchedules(parts, scenarios[name], { preemptions }));
  test('recovery', () => checkStops(parts, scenarios[name], { recover: true }));
  test('overflows', () => checkThrows(parts, scenarios[name]));
});

test('small, whole and cut blocks near the rover', () => {
  const nearby = (...lengths) => lengths.map((words) => ['borrowNearby', words]);
  const scenario = { options: 100, setup: nearby(70), threads: [nearby(2, 120), nearby(70)] };
  return checkSchedules(parts, scenario, { preemptions });
});

test('a writer waits for the room that another holds', () => checkSchedules(parts, rivals, { preemptions }));

test('parts that outlive their block are caught', () =>
  expectCaught(
    parts,
    { file: 'packages/core/src/heap/heap.ts', find: 'this.freeAll(run, partsOf(memory, block));', replace: ';' },
    (faulty) => checkSchedules(faulty, scenarios['two threads that cut']),
  ));

test('an estimate that leaves out held records is caught', () =>
  expectCaught(
    parts,
    {
      file: 'packages/core/src/reclamation/held-back.ts',
      find: 'Math.max(this.records, countHeldRecords(memory))',
      replace: '0',
    },
    (faulty) => checkSchedules(faulty, rivals),
  ));

test('a writer tries again after others have taken and given back much room during its try, and not otherwise', () => {
  const { handle, memory } = createGrowable('Parts', 65_536, undefined);
  const [writer, other] = [new Region(memory), subject.attach(handle)];
  const error = regionFull(memory, 'a test', true);
  const borrow = () => {
    for (let i = 0; i < 3; i++) subject.operations.borrow(other, 2000);
  };
  borrow();
  expect(writer.awaitRoom(error, 0)).toBe(true);
  borrow();
  expect([writer.awaitRoom(error, 1), writer.awaitRoom(error, 2)]).toEqual([true, false]);
});

/*
 * Maps that have little room. In 4,096 bytes, the first table lies at words 240 to 264, and the reserve ends at 928. It
 * has two places of 24 words, and six once the table has grown. A fraction takes 8 words.
 */
import { checkSchedules, checkStops, expectCaught, subjectAt } from '@latchless/checker';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';
import { deletes, on, sets } from './scenarios.ts';

const map = subjectAt(new URL('./map.subject.ts', import.meta.url));
const inline = (...keys) => keys.map((key) => ['set', key, key]);
const among = (table, obstacles, scenario, tight = true) =>
  on(table, { ...scenario, options: { maxBytes: 4096, obstacles, tight } });

const scenarios = {
  'inserts with no room to grow': among('int32 keys', [[264, 880]], {
    setup: inline(1, 2),
    threads: [inline(3), inline(4, 5)],
  }),
  'dropping deleted slots in the reserve': among(
    'int32 keys',
    [[264, 880]],
    {
      setup: [...inline(1, 2), ...deletes(1, 2), ...inline(3), ...deletes(3)],
      threads: [
        [...inline(4), ...deletes(4), ...inline(5), ...deletes(5), ...inline(6), ...deletes(6), ...inline(8)],
        [['get', 4]],
      ],
    },
    false,
  ),
  'a table with no slot left': among('int32 keys', [[264, 928]], {
    setup: [...inline(1, 2), ...deletes(1, 2), ...inline(3)],
    threads: [inline(4), inline(5, 6)],
  }),
  'growth around obstacles': among(
    'int32 keys',
    [
      [264, 592],
      [860, 864],
      [888, 892],
    ],
    {
      setup: inline(1, 2),
      threads: [inline(3, 4), [['get', 1]]],
    },
    false,
  ),
  'rivals for the last pages': among('int32 keys', [[264, 784]], {
    setup: inline(1, 2),
    threads: [inline(3), inline(4, 5)],
  }),
  'values in what is left of an obstructed place': among(
    'int32 keys',
    [
      [264, 760],
      [880, 884],
    ],
    {
      setup: [...inline(1, 2, 3), ...sets(1, 2, 3)],
      threads: [sets(4), [['get', 4]]],
    },
    false,
  ),
  'a shrink with no room': among('int32 keys', [[264, 784]], {
    setup: [...inline(1, 2, 3), ...sets(1, 2, 3), ...deletes(3)],
    threads: [deletes(2), inline(4)],
  }),
  'a delete from a collision list in a full map': among('equal hashes', [[264, 720]], {
    setup: inline(1, 2, 3, 4),
    threads: [deletes(2), inline(5, 6)],
  }),
  'a delete from a collision list with no room but the reserve': among('equal hashes', [[264, 840]], {
    setup: inline(1, 2, 3),
    threads: [[...inline(4), ...deletes(2), ['get', 1]]],
  }),
  'bulky keys and values': on('pinned entries', {
    options: { keyBytes: 4200, valueBytes: 8300 },
    threads: [[...sets(1), ['getAll', 1], ...deletes(1)]],
  }),
  'a long batch': on('int32 keys', { threads: [[['setLast', 1, 2.5]], [['get', 1]]] }),
  'a pinned call in a full region': {
    ...on('pinned entries', { threads: [[...sets(1, 2), ['get', 1]]], options: { tight: true } }),
    systemBytes: 1536,
  },
};

test('with the shipped thresholds', () => {
  const keys = Array.from({ length: 44 }, (_, i) => 10 + i);
  const threads = [[['entries'], ...inline(1, 2), ...deletes(10, 11, 12)], [['get', 1]]];
  return checkSchedules(
    map,
    { setup: inline(...keys), threads, options: { direct: true }, tuning: { eager: false } },
    { preemptions: 1 },
  );
});

describe.for(Object.keys(scenarios))('%s', (name) => {
  test('every schedule', () => checkSchedules(map, scenarios[name], { preemptions: soak ? 2 : 1 }));
  test('a stop at every step, and recovery', () =>
    checkStops(map, scenarios[name], { recover: true, preemptions: 0, churn: false }));
});

// biome-ignore format: a line for each of name, edit and run
test.for([
  ['releasing the busy pin for room',
    ['core/src/reclamation/shield', "if (this.state === IN || this.state === PINNED_IN) return 'busy';", ''],
    'a pinned call in a full region'],
  ['a reserve that must be in one piece',
    ['table/src/placement', 'const run = obstructed.at(-1);', 'const run = obstructed.at(-1); if (used > 0) return undefined;'],
    'growth around obstacles'],
  ['obstructed places kept from entries',
    ['table/src/placement', '[[0, table.roomBelowReserve()], ...reserve.obstructed]', '[[0, table.roomBelowReserve()]]'],
    'values in what is left of an obstructed place'],
])('%s is caught', ([, [file, find, replace], name]) =>
  expectCaught(map, { file: `packages/${file}.ts`, find, replace }, (faulty) => checkSchedules(faulty, scenarios[name])),
);

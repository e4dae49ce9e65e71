import {
  checkPool,
  checkRandom,
  checkSchedules,
  checkStops,
  checkThrows,
  scenariosOf,
  subjectAt,
} from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';
import { on, scenarios, tables, threeThreads } from './scenarios.ts';

const map = subjectAt(new URL('./map.subject.ts', import.meta.url));
const key = fc.nat(5);
const value = fc.constantFrom(1, 2, 0.5, 1.5);
const withValue = [
  'set',
  'set',
  'getAndSet',
  'putIfAbsent',
  'computeIfAbsent',
  'replace',
  'compareAndDelete',
  'increment',
  'toggle',
];
const calls = fc.oneof(
  fc.tuple(fc.constantFrom('get', 'has', 'delete', 'delete', 'getAndDelete', 'getAll'), key),
  fc.tuple(fc.constantFrom('setAll', 'incrementAll'), key, value),
  fc.tuple(fc.constantFrom(...withValue), key, value),
  fc.tuple(fc.constantFrom('compareAndSet'), key, value, value),
);

/** The scenarios that reach code of each table's own. The soak runs nearly all on each. */
const particular = {
  'int32 keys': /^(?!.*(in place|counts|blind|pair|an entry|among three|batch|neighbours|stay inline|beside))/,
  entries:
    /^(?!.*(in place|blind|growers|dropping|shrink|reused|among three|batch(?! of reads [do])|^reads of|iteration during growth))/,
  'equal hashes': /two inserts of one|counts of|beside|neighbours|among three|during writes|keys and values/,
  'pinned int32 keys':
    /in place|blind|stay inline|being replaced|^reads (during|of a table)|batches|during writes|keys and values/,
  'pinned entries': /two increments|a read of|reads (during|of pairs)|batch of reads$/,
  'pinned equal hashes': /neighbours|batch of reads$|reads of (pairs|a key)/,
};
const resizes = /growers|shrinkers|dropping|^a delete during/;

describe.for(Object.keys(tables))('%s', (table) => {
  const all = soak && table !== 'pinned equal hashes';
  describe.for(Object.keys(scenarios).filter((name) => all || particular[table].test(name)))('%s', (name) => {
    const scenario = on(table, scenarios[name]);
    const isLong = /grow|shrink|reused|freed|dropping/.test(name);
    test('every schedule', () => checkSchedules(map, scenario, isLong ? { preemptions: 2 } : {}));
    test.runIf(soak || resizes.test(name))('a stop at every step', () =>
      checkStops(map, scenario, { preemptions: soak && !isLong ? 1 : 0 }),
    );
    test('a stop at every step, and recovery', () => checkStops(map, scenario, { recover: true, preemptions: 0 }));
    test.runIf(soak || /growers|shrinkers|entry and an|among three|counts of/.test(name))(
      'an overflow at every step',
      () => checkThrows(map, scenario, { preemptions: 0 }),
    );
  });
  const random = (options) =>
    checkRandom(map, scenariosOf(calls, tables[table]), { scenarios: soak ? 500 : 12, ...options });
  test.runIf(soak || !table.startsWith('pinned'))('every schedule of three threads', () =>
    checkSchedules(map, on(table, threeThreads), { preemptions: 2 }),
  );
  test('random schedules and stops', () => random({ stops: true }));
  test('random deaths, recoveries and overflows', () => random({ stops: { recover: true, deaths: 2 }, throws: true }));
  test.runIf(soak || !/^pinned (int|equal)/.test(table))('real threads', () => checkPool(map, calls, tables[table]));
});

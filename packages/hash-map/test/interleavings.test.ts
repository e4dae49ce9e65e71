import { checkPool, checkRandom, checkSchedules, checkStops, scenariosOf, subjectAt } from '@latchless/checker';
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
  fc.tuple(fc.constantFrom('get', 'has', 'delete', 'delete', 'getAndDelete'), key),
  fc.tuple(fc.constantFrom(...withValue), key, value),
  fc.tuple(fc.constantFrom('compareAndSet'), key, value, value),
);

describe.for(Object.keys(tables))('%s', (table) => {
  // A pin changes how keys are read and overwritten, and nothing about inserts.
  const names = Object.keys(scenarios).filter(
    (name) => soak || !table.startsWith('pinned') || !/inserts|growers|dropping/.test(name),
  );
  describe.for(names)('%s', (name) => {
    test('every schedule', () => checkSchedules(map, on(table, scenarios[name])));
    test('a stop at every step', () => checkStops(map, on(table, scenarios[name]), { preemptions: soak ? 1 : 0 }));
  });
  test('every schedule of three threads', () => checkSchedules(map, on(table, threeThreads)));
  test('random schedules and stops', () => checkRandom(map, scenariosOf(calls, tables[table]), { stops: true }));
  test('real threads', () => checkPool(map, calls, tables[table]));
});

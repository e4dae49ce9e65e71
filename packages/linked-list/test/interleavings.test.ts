import { checkPool, checkRandom, checkSchedules, checkStops, checkThrows, scenariosOf } from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';
import { races, scenarioOf, subject } from './scenarios.ts';

const call = (...ops) => fc.tuple(fc.constantFrom(...ops), fc.integer({ min: 1, max: 4 }));
const anyCall = call('add', 'add', 'delete', 'delete', 'has');
const withIteration = fc.oneof({ arbitrary: anyCall, weight: 6 }, fc.constant(['all']));
const scenarios = soak ? 1000 : 20;

describe.for(['OptimisticList', 'LazyList', 'LockFreeList'])('%s', (kind) => {
  const shape = { options: { kind }, final: [['all']] };
  test.for(Object.keys(races))('every schedule of %s', (name) =>
    checkSchedules(subject, scenarioOf(kind, races[name])),
  );
  test('random schedules', () =>
    checkRandom(subject, scenariosOf(withIteration, shape), {
      scenarios,
      stops: kind === 'LockFreeList' || undefined,
    }));
  test.for(['two adds in one gap', 'deletes of neighbours'])('an overflow at every access of %s', (name) =>
    checkThrows(subject, scenarioOf(kind, races[name])),
  );
  test('random overflows', () => checkRandom(subject, scenariosOf(withIteration, shape), { scenarios, throws: true }));
  test('real threads', () => checkPool(subject, anyCall, { options: { kind }, rounds: soak ? 500 : 10 }));
});

test.for(Object.keys(races))('LockFreeList survives a stop at every step of %s', (name) =>
  checkStops(subject, scenarioOf('LockFreeList', races[name])),
);

test.for([
  ['LazyList', '+1 +2 +3', '?3 ?2', '-2 -1'],
  ['LazyList', '+1 +3', '?2 ?3', '+2 -3'],
  ['LazyList', '+1 +2 +3', '*', '-2 +2'],
  ['OptimisticList', '+1 +2 +3', '*', '-2 +2'],
])('%s of %s answers %s wherever %s stops', ([kind, ...race]) =>
  checkStops(subject, scenarioOf(kind, race), { stop: [1], churn: false }),
);

test('LazyList.has finishes beside random writers, one of which stops', () => {
  const writes = fc.array(call('add', 'delete'), { minLength: 1, maxLength: 5 });
  const threads = fc.tuple(fc.array(call('has'), { minLength: 3, maxLength: 6 }), writes, writes);
  const mixed = fc.record({ options: fc.constant({ kind: 'LazyList' }), setup: writes, threads });
  return checkRandom(subject, mixed, { scenarios, stops: { mustFinish: [0], churn: false } });
});

test.for(Object.keys(races))('LockFreeList is recovered from a stop at every step of %s', (name) =>
  checkStops(subject, scenarioOf('LockFreeList', races[name]), { recover: true }),
);

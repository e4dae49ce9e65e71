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
import { leapsBeside, races, scenarioOf, subject, withoutLeaps } from './scenarios.ts';

const call = (...ops) => fc.tuple(fc.constantFrom(...ops), fc.integer({ min: 1, max: 4 }));
const anyCall = call('add', 'add', 'delete', 'delete', 'has');
const withIteration = fc.oneof({ arbitrary: anyCall, weight: 6 }, fc.constant(['all']));
const scenarios = soak ? 1000 : 20;

describe.for(['OptimisticList', 'LazyList', 'LockFreeList'])('%s', (kind) => {
  const shape = { options: { kind }, final: [['all']] };
  test.for(Object.keys(races))('every schedule of %s', (name) =>
    checkSchedules(subject, scenarioOf(kind, races[name])),
  );
  test.for(['a walk over nodes that are freed', 'a walk over a node that is reused'])('%s, with no leaps', (name) =>
    checkSchedules(subject, withoutLeaps(scenarioOf(kind, races[name]))),
  );
  test.for(['-1 +0', '-2 -3', '-3 -4'])('several leaps beside %s', (writes) =>
    checkSchedules(subject, leapsBeside(kind, writes), { preemptions: soak ? 3 : 1 }),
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

test('a woken thread does not get a lock that has been taken again', () => {
  const nodeLock = subjectAt(new URL('./node-lock.subject.ts', import.meta.url));
  const threads = [[['lock'], ['unlock'], ['lock']], [['lock']]];
  return checkSchedules(nodeLock, { threads, mayBlock: true }, { preemptions: 3 });
});

test('a walk that stands on a removed node of an OptimisticList starts again', () =>
  checkSchedules(subject, scenarioOf('OptimisticList', ['+1 +2', '*', '-1 -2']), { preemptions: 1 }));

// The list is long enough for the walk to have let go of the first node by the time that it validates.
test('a validation passes a node that is freed', () =>
  checkSchedules(subject, withoutLeaps(scenarioOf('OptimisticList', ['+1 +2 +3 +4', '?4', '-1']))));

test('a delete from a LockFreeList leaves no marked node, even if its own unlink fails', () =>
  checkSchedules(subject, { ...scenarioOf('LockFreeList', ['+2', '+1', '-2']), final: [] }));

test.for(Object.keys(races))('LockFreeList survives a stop at every step of %s', (name) =>
  checkStops(subject, scenarioOf('LockFreeList', races[name])),
);

test.for([
  ['LazyList', '+1 +2 +3', '?3 ?2', '-2 -1'],
  ['LazyList', '+1 +2 +3', '?3', '-2'],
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

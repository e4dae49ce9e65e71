import { checkSchedules, checkStops, expectCaught } from '@latchless/checker';
import { test } from 'vitest';
import { leapsBeside, races, scenarioOf, subject, withoutLeaps } from './scenarios.ts';

const BEHIND = 'an add behind a node that is being deleted';
const FREED = 'a walk over nodes that are freed';
const faultIn = (file, find, replace) => ({ file: `packages/linked-list/src/${file}.ts`, find, replace });

test.for([
  ['OptimisticList', 'validation skipped', BEHIND, 'locking', 'this.validate(window, key)', 'true'],
  ['OptimisticList', 'a removed node not marked', FREED, 'optimistic', 'this.memory.store(curr + NEXT, MARK);', ';'],
  [
    'LazyList',
    'unlink without mark',
    BEHIND,
    'lazy',
    'shield.unlink(curr + NEXT, succ, succ | MARK, NIL, -1);',
    'shield.unlink(arguments[0].pred + NEXT, curr, succ, curr, -1);',
  ],
  ['LazyList', 'a node not protected', FREED, 'window', 'this.shield.hold(this.succHazard, succ)', ';'],
  ['LockFreeList', 'unlink without mark', BEHIND, 'lock-free', 'link, link | MARK,', 'link, link,'],
  [
    'LockFreeList',
    'a losing node kept',
    'two adds of one key',
    'lock-free',
    'node = window.newNode(key);',
    '[node] = [window.newNode(key), window.shield.disown()];',
  ],
])('%s: %s is caught', ([kind, , race, ...fault]) =>
  expectCaught(subject, faultIn(...fault), (faulty) =>
    checkSchedules(faulty, withoutLeaps(scenarioOf(kind, races[race]))),
  ),
);

const stoppedDelete = (kind) => ({ ...scenarioOf(kind, ['+1 +2', '?2', '-1']), final: [], maxSteps: 100 });
const rules = { stop: [1], churn: false };

test.for(['LockFreeList', 'LazyList'])('%s without a fault needs fewer steps than count as a livelock', (kind) =>
  checkStops(subject, stoppedDelete(kind), rules),
);

test.for([
  ['LockFreeList', 'a walk that does not help', 'lock-free', '!this.unlink(window, succ)', 'true'],
  [
    'LazyList',
    'a walk that waits for the remover',
    'lazy',
    'this.memory.load(window.pred + NEXT) !== window.curr',
    'true',
  ],
  [
    'LazyList',
    'a `has` that locks',
    'lazy',
    'this.find(window, key)',
    'this.whileLocked(window, key, (found) => found)',
  ],
])('%s: %s is caught when a thread stops', ([kind, , ...fault]) =>
  expectCaught(subject, faultIn(...fault), (faulty) => checkStops(faulty, stoppedDelete(kind), rules)),
);

test.for([
  ['a leap from a removed node', '-3 -4', 'leap', 'if (node & MARK) return NIL;', 'node &= ~MARK;'],
  ['a walk on from a removed node', '-2 -3', 'window', 'if (this.curr & MARK) this.rewind();', 'this.curr &= ~MARK;'],
  ['a leap whose hazard is used again', '-2 -3', 'window', 'this.succHazard = this.predHazard;', ';'],
])('%s is caught', ([, writes, ...fault]) =>
  expectCaught(subject, faultIn(...fault), (faulty) => checkSchedules(faulty, leapsBeside('LockFreeList', writes))),
);

test('a leap that ends on a marked node is caught when its remover stops', () => {
  const scenario = { ...scenarioOf('LazyList', ['+1 +2 +3', '?3', '-2']), final: [], maxSteps: 100 };
  const fault = faultIn('leap', 'if (link & MARK) break;', 'if (link & MARK) return node;');
  return expectCaught(subject, fault, (faulty) => checkStops(faulty, scenario, rules), 'livelock');
});

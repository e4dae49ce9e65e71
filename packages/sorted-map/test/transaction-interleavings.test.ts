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
import { soak } from '../../../test/support/seed.ts';
import { on, shapes } from './scenarios.ts';
import { inFullMap, scenarios, withLongKeys } from './transaction-scenarios.ts';

const url = new URL('./transaction.subject.ts', import.meta.url);
const map = subjectAt(url);

describe.for(Object.keys(scenarios))('%s', (name) => {
  const long = on('long', scenarios[name]);
  const int32 = on('int32', scenarios[name]);
  const isDeep = /level/.test(name);
  const preemptions = soak || /empty map|lost update/.test(name) ? 2 : 1;
  test('every schedule', () => checkSchedules(map, int32, { preemptions }));
  test.runIf(soak || isDeep || /first/.test(name))('every schedule, with long keys', () =>
    checkSchedules(map, long, { preemptions: 1 }),
  );
  test.runIf(soak || /transfer|left/.test(name))('a stop at every step', () =>
    checkStops(map, int32, { preemptions: 0 }),
  );
  test.runIf(soak || /merges|empties on|below sealed/.test(name))('recovery from a stop at every step', () =>
    checkStops(map, /sealed/.test(name) ? int32 : long, { preemptions: 0, recover: true }),
  );
});

test.for(Object.keys(withLongKeys))('%s', (name) => checkSchedules(map, withLongKeys[name], { preemptions: 2 }));

test('in a full map, a transaction that does not fit changes nothing', () =>
  checkSchedules(subjectAt(url, 'full'), inFullMap.refused, { preemptions: 1 }));

test('in a full map, one that needs no more room goes through', () =>
  checkSchedules(subjectAt(url, 'deleting'), inFullMap.deleting, { preemptions: 1 }));

test('an overflow at every access', () =>
  checkThrows(map, scenarios[soak ? 'merges on every level and a write' : 'a transfer and an increment']));

const key = fc.integer({ min: 1, max: 21 }).map((n) => 5 * n);
const value = fc.constantFrom(1, 0.25);
const step = fc.oneof(
  fc.tuple(fc.constantFrom('get', 'has', 'delete', 'delete'), key),
  fc.tuple(fc.constantFrom('set', 'add'), key, value),
  fc.tuple(fc.constant('range'), fc.record({ gt: key, reverse: fc.boolean(), limit: fc.constantFrom(1, 3, 30) })),
);
const calls = fc.oneof(
  { weight: 3, arbitrary: fc.array(step, { minLength: 1, maxLength: 4 }).map((steps) => ['transaction', ...steps]) },
  fc.tuple(fc.constantFrom('pollFirst', 'get', 'delete', 'ceiling'), key),
  fc.tuple(fc.constantFrom('set', 'increment'), key, value),
);

test.for(['int32', 'long'])('random calls with %s keys, deaths, recovery and overflows', (kind) => {
  const random = fc
    .constantFrom(...shapes)
    .chain((shape) => scenariosOf(calls, { options: { ...shape, kind, isLarge: true }, maxSteps: 10_000 }));
  const mishaps = { stops: { recover: true, deaths: 2 }, throws: true };
  return checkRandom(map, random, { scenarios: soak ? 50 : 3, schedules: 15, ...mishaps });
});

test.runIf(soak)('real threads', () => checkPool(map, calls, { options: { ...shapes[4], kind: 'long' }, rounds: 100 }));

// biome-ignore format: a fault to two lines
test.for([
  { fault: 'a read that freezes nothing', run: 'an absent key that arrives',
    edit: ['transactor', 'path.freezes = true;', ''] },
  { fault: 'a root that is remembered with no hazard', run: 'a root whose address comes back',
    edit: ['path', 'shield.protect(KEPT, TOP)', 'this.memory.load(TOP)'] },
  { fault: 'an empty snapshot that looks at the map', run: 'an empty map that fills and empties', preemptions: 3,
    edit: ['snapshot', 'this.root === NIL ? undefined :', ''] },
  { fault: 'a read that is not validated', run: 'a torn state',
    edit: ['snapshot', 'if (this.isCurrent()) return result;', 'return result;'] },
  { fault: 'a range whose end is not validated', run: 'a phantom in a range',
    edit: ['snapshot', 'at < length || scan.ended', 'at < length'] },
  { fault: 'a read that freezes a sealed link again', run: 'a commit and a read of sealed nodes',
    edit: ['path', 'this.freezes && (memory.load(link) & FROZEN) === 0', 'this.freezes'] },
  { fault: 'a sealed node whose links are not frozen', run: 'a commit and writes below sealed nodes',
    edit: ['node-builder', 'this.seals ? FROZEN : 0', '0'] },
  { fault: 'a commit that keeps no list of what it drops', run: 'merges on every level and a write',
    edit: ['rewriter', 'this.listDropped(shield) | WITH_LIST', 'this.listDropped(shield)'] },
])('$fault is caught', ({ edit: [name, find, replace], run, preemptions = 1 }) =>
  expectCaught(map, { file: `packages/sorted-map/src/${name}.ts`, find, replace }, (faulty) =>
    checkSchedules(faulty, scenarios[run], { preemptions }),
  ),
);

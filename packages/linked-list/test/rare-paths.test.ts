import { checkSchedules, checkStops, expectCaught, subjectAt } from '@latchless/checker';
import { describe, test } from 'vitest';

const subject = subjectAt(new URL('./rare-paths.subject.ts', import.meta.url));
const FULL = 'ERR_OUT_OF_MEMORY';

// biome-ignore format: one thread to a row.
const scenarios = {
  'an add in a full region, beside a reader': {
    from: [1, 3],
    setup: [['fill']],
    threads: [[['addInVain', 0, FULL], ['addInVain', 2, FULL], ['addInVain', 4, FULL]], [['has', 3]]],
  },
  'an add in a full region, behind a node that is being deleted': {
    from: [1, 3],
    setup: [['fill']],
    threads: [[['addIfRoom', 2]], [['delete', 1]]],
  },
  'an add that needs the room of the node just deleted': {
    from: [1, 2, 3, 4],
    setup: [['fill']],
    threads: [[['delete', 1], ['add', 5], ['delete', 5], ['add', 0], ['delete', 3], ['add', 3]]],
  },
  'strings, and a value that has no order': {
    from: ['b'],
    threads: [[['add', 'a'], ['addInVain', {}, 'TypeError'], ['size']], [['add', 'c'], ['delete', 'a']]],
  },
  bigints: { from: [2n], threads: [[['add', 1n]], [['delete', 2n]]] },
  'a leap over numbers and bigints': {
    from: [1, 2, 3n, 2n ** 70n],
    threads: [[['has', 'a'], ['has', 4]], [['delete', 3n]]],
  },
  'a leap over strings': { from: ['a', 'b', 'c'], threads: [[['has', 'c']], [['delete', 'b'], ['add', 'ab']]] },
  'a leap into a circle': { from: [1, 2, 3], threads: [[['has', 3]], [['delete', 1], ['scribble', 'circle']]] },
  'a leap past the buffer': { from: [1, 2, 3], threads: [[['has', 3]], [['delete', 1], ['scribble', 'above']]] },
  'a leap before the buffer': { from: [1, 2, 3], threads: [[['has', 3]], [['delete', 1], ['scribble', 'below']]] },
};

function check(source, kind, name) {
  const { from, ...scenario } = scenarios[name];
  return checkSchedules(
    source,
    { ...scenario, options: { kind, from }, final: [['all'], ['size']] },
    { preemptions: 1 },
  );
}

describe.for(['OptimisticList', 'LazyList', 'LockFreeList'])('%s', (kind) => {
  test.for(Object.keys(scenarios))('%s', (name) => check(subject, kind, name));
});

test.for([
  ['a leap into a circle', 'passed < most', 'true', 'livelock'],
  ['a leap past the buffer', 'catch {', 'finally {', 'not linearizable'],
])('%s is caught without its guard', ([name, find, replace, kind]) => {
  const fault = { file: 'packages/linked-list/src/leap.ts', find, replace };
  return expectCaught(subject, fault, (faulty) => check(faulty, 'LockFreeList', name), kind);
});

const inWindow = (replace) => ({ file: 'packages/linked-list/src/window.ts', find: 'if (!needed)', replace });

test("the window's hazards dropped in a full region are caught", () =>
  expectCaught(subject, inWindow('if (true)'), (faulty) =>
    check(faulty, 'LockFreeList', 'an add in a full region, behind a node that is being deleted'),
  ));

describe('an add that unlinks what a dead thread had marked', () => {
  const scenario = {
    options: { kind: 'LockFreeList', from: [1, 3] },
    setup: [['fill']],
    threads: [[['delete', 1]]],
    final: [['addOrList', 2, 2]],
  };
  const stops = (source) => checkStops(source, scenario, { recover: true });
  test('gets its room', () => stops(subject));
  test('a leftover hazard on it is caught', () => expectCaught(subject, inWindow('if (false)'), stops));
});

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

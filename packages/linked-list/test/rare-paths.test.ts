import { checkSchedules, expectCaught, subjectAt } from '@latchless/checker';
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

// biome-ignore format: one fault to a row.
test.for([
  ["the window's hazards dropped in a full region", 'window', 'if (!needed)', 'if (true)', 'an add in a full region, behind a node that is being deleted'],
])('%s is caught', ([, file, find, replace, name]) =>
  expectCaught(subject, { file: `packages/linked-list/src/${file}.ts`, find, replace }, (faulty) => check(faulty, 'LockFreeList', name)),
);

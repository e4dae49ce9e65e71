import { checkSchedules, checkStops, expectCaught, subjectAt } from '@latchless/checker';
import { test } from 'vitest';
import { fullScenarios, on, scenarios } from './scenarios.ts';

const url = new URL('./map.subject.ts', import.meta.url);

// biome-ignore format: a fault to two lines
test.for([
  { fault: 'a parent that is copied with its links not frozen', run: ['int32', 'a split and a write beside it'],
    edit: ['node-builder', 'words[to++] = freeze(memory, from++)', 'words[to++] = memory.load(from++) & ~FROZEN'] },
  { fault: 'a kept root that is taken for the present one', run: ['int32', 'reads that keep a root which is replaced'],
    edit: ['path', 'node !== this.root || !this.rootHeld', 'this.root === NIL || !this.rootHeld'] },
  { fault: 'a ceiling that does not look at the first leaf again', run: ['int32', 'a ceiling across a fence'],
    edit: ['reader', 'this.seek(shield, this.key, inclusive, reverse, undefined) === leaf', 'true'] },
  { fault: 'a floor that does not look at the first leaf again', run: ['int32', 'a floor across a fence'],
    edit: ['reader', 'this.seek(shield, this.key, inclusive, reverse, undefined) === leaf', 'true'] },
  { fault: 'a merge with a sibling that has been replaced', run: ['int32', 'merges on every level and a write'],
    edit: ['editor', 'if (builder.word(index) !== sibling) return false;', ''] },
  { fault: 'a count of a leaf that has been replaced', run: ['int32', 'a count over a leaf that is replaced and split'],
    edit: ['counter', 'if (!path.confirm(shield)) return 0;', ''] },
  { fault: 'a separator whose suffix is never retired', run: ['long', 'a leaf goes while a key arrives'],
    edit: ['editor', 'if (builder.count > 1) this.drop(builder.suffix(Math.max(index, 1)));', ''] },
  { fault: 'the unpublished blocks of a failed attempt, published with the next', run: ['int32', 'writes to one leaf'],
    edit: ['tree', 'this.allocator.freeAttempt(shield);', ''] },
])('$fault is caught', ({ edit: [name, find, replace], run: [kind, scenario] }) =>
  expectCaught(subjectAt(url), { file: `packages/sorted-map/src/${name}.ts`, find, replace }, (faulty) =>
    checkSchedules(faulty, on(kind, scenarios[scenario]), { preemptions: 2 }),
  ),
);

test('a full map that keeps its reserve is caught', () =>
  expectCaught(
    subjectAt(url, 'full'),
    { file: 'packages/sorted-map/src/allocator.ts', find: '!this.releaseReserveBlock(shield)', replace: 'true' },
    (faulty) => checkSchedules(faulty, fullScenarios.polls),
  ));

test('a reader that waits for a frozen link to go is caught', () =>
  expectCaught(
    subjectAt(url),
    { file: 'packages/sorted-map/src/path.ts', find: 'else if (!this.isValid()) return', replace: 'else return' },
    (faulty) => checkStops(faulty, on('int32', scenarios['a split under a parent and a read'])),
    'livelock',
  ));

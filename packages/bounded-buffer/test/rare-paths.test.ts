import { checkRandom, checkSchedules, expectCaught, subjectAt } from '@latchless/checker';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const url = new URL('./rare-paths.subject.ts', import.meta.url);
const [bounded, spsc] = ['bounded', 'spsc'].map((name) => subjectAt(url, name));
const final = [['size'], ['drain']];
const FULL = 'ERR_OUT_OF_MEMORY';
const shipped = { eager: false };
const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const record = (id, weight) => ({ id, done: id > 1, weight });

// biome-ignore format: one thread to a row.
const segments = {
  'unsigned items with the top bit set': {
    options: { capacity: 2, codec: 'uint32' },
    threads: [[['offer', 2 ** 32 - 1], ['offerAll', [2 ** 31]]], [['poll'], ['stats'], ['pollBatch', 2]]],
  },
  'a run of items with and without blocks': {
    options: { capacity: 4, codec: 'structured' },
    setup: [['offerAll', [1, 'a', null]]],
    threads: [[['pollBatch', 3]], [['pollBatch', 2], ['offer', true]]],
  },
  'a run of more blocks than one step can retire': {
    options: { capacity: 20, codec: 'string' },
    tuning: shipped,
    setup: [['offerAll', upTo(20).map((i) => `item ${i}`)]],
    threads: [[['pollBatch', 20]], [['poll']]],
  },
  'a segment long enough to be padded': {
    options: { capacity: 300, codec: 'int32' },
    tuning: shipped,
    threads: [[['offerTyped', upTo(256)], ['offer', 1]], [['poll'], ['size']]],
  },
  'an item larger than the region': {
    options: { capacity: 2, codec: 'string', maxBytes: 4096 },
    setup: [['offerAll', ['a', 'b']]],
    threads: [[['fails', FULL, 'put', 'x'.repeat(4000)], ['offer', 'c']], [['poll']]],
  },
  'no room for a segment of any length': {
    options: { capacity: 40, codec: 'structured', maxBytes: 4096 },
    tuning: { ...shipped, pausesForRoom: 0 },
    setup: [['fill']],
    threads: [[['fails', FULL, 'offerAll', upTo(20)], ['empty'], ['offerAll', upTo(20)]], [['poll']]],
  },
};
const onSegments = (source, name) => checkSchedules(source, { ...segments[name], final }, { preemptions: 1 });
test.for(Object.keys(segments))('BoundedBuffer: %s', (name) => onSegments(bounded, name));

// biome-ignore format: one thread to a row.
const rings = {
  'unsigned items with the top bit set': {
    options: { capacity: 2, codec: 'uint32' },
    threads: [[['offer', 2 ** 32 - 1], ['offer', 2 ** 31]], [['poll'], ['stats'], ['poll']]],
  },
  'records that fill their cells, around the end of the ring': {
    options: { capacity: 2, codec: 'record' },
    threads: [[0, 1, 2, 3, 4].map((id) => ['offer', record(id, id === 1 ? null : 0.5)]), [['poll'], ['poll'], ['poll']]],
  },
  'long runs of doubles, around the end of the ring': {
    options: { capacity: 40, codec: 'float64' },
    setup: [['offerTyped', upTo(3)], ['drain']],
    threads: [[['offerTyped', upTo(32)], ['offerTyped', upTo(33)], ['offerTyped', upTo(40)]], [['pollTyped', 32], ['pollTyped', 40], ['pollTyped', 40]]],
  },
};
const onRing = (source, name) => checkSchedules(source, { ...rings[name], final });
test.for(Object.keys(rings))('SpscBuffer: %s', (name) => onRing(spsc, name));

// The model cannot say when two producers are noticed, but the checker must see that they race, in any schedule.
test('SpscBuffer: two producers at once are a data race', async () => {
  const scenario = { options: { capacity: 2, codec: 'int32' }, threads: [[['offer', 1]], [['offer', 2]]] };
  await expect(checkRandom(spsc, fc.constant(scenario), { scenarios: 1 })).rejects.toMatchObject({ kind: 'data race' });
});

// biome-ignore format: one fault to a row.
test.for([
  ['more blocks noted than the journal holds', 'segments/head', ' && blocks < MOST_REPLACED', '', 'a run of more blocks than one step can retire'],
  ['a padded segment allocated short', 'segments/layout', '? 2 * LINE : 0', '? 0 : 0', 'a segment long enough to be padded'],
])('%s is caught', ([, file, find, replace, name]) =>
  expectCaught(bounded, { file: `packages/bounded-buffer/src/${file}.ts`, find, replace }, (faulty) => onSegments(faulty, name)),
);

// biome-ignore format: one fault to a row.
test.for([
  ['a run that wraps copied over its own start', 'ring/ring', 'readBatch(CELLS, run, from + before,', 'readBatch(CELLS, run, from,', 'long runs of doubles, around the end of the ring'],
  ['cells too narrow for a record', 'ring/cells', '? SCALAR_WORDS :', '? 1 :', 'records that fill their cells, around the end of the ring'],
])('%s is caught', ([, file, find, replace, name]) =>
  expectCaught(spsc, { file: `packages/bounded-buffer/src/${file}.ts`, find, replace }, (faulty) => onRing(faulty, name)),
);

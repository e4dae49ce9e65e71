import {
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
import { soak } from '../../../../test/support/seed.ts';

const subject = subjectAt(new URL('./shields.subject.ts', import.meta.url));
const FULL = 'ERR_OUT_OF_MEMORY';
const final = [['get', 0], ['get', 1], ['getPair']];
const roomy = { maxBytes: 2 ** 24 };
/** Its heap has 656 words, and room beyond them for two more records. */
const tiny = { maxBytes: 4096 };
const shipped = { eager: false };
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

// biome-ignore format: one thread to a row.
const scenarios = {
  'a reader in the eleventh record': {
    // A scan meets the records that were added first last.
    setup: [['put', 0, 2], ['occupy', 12, [2, 3]]],
    threads: [[['get', 0]], [['put', 0, 3]]],
  },
  'a pinned call in a full region': {
    options: tiny,
    setup: [['put', 0, 300], ['put', 1, 300]],
    threads: [[['getPinned'], ['mayFail', FULL, 'putPinned', 2, 200], ['sees', 'pins', 1]], [['put', 0, 0]]],
  },
  "room that only the thread's own pin keeps": {
    options: tiny,
    setup: [['put', 0, 400]],
    threads: [[['getPinned'], ['put', 0, 0], ['put', 1, 400], ['sees', 'pins', 0]]],
  },
  'a pin that is dropped and taken again': {
    options: roomy,
    setup: [['put', 0, 2], ['put', 1, 2100], ['put', 2, 1]],
    threads: [[['get', 2], ['get', 0], ['get', 1], ['stats'], ['get', 0]], [['put', 0, 3], ['put', 0, 2]]],
  },
  'a write under a pin': {
    setup: [['put', 0, 2]],
    threads: [[['putPinned', 1, 2], ['putPinned', 0, 3], ['getPinned']], [['put', 0, 1]]],
  },
  'a ninth pin': {
    setup: [['put', 0, 2]],
    threads: [[...times(8, (i) => ['getPinned', i]), ['sees', 'pins', 8], ['getPinned', 8], ['sees', 'pins', 1]]],
  },
  'two blocks replaced at once': {
    setup: [['putPair', 2]],
    threads: [[['getPair'], ['putPair', 0]], [['putPair', 3]]],
  },
  'two writes in one operation': {
    setup: [['put', 0, 2]],
    threads: [[['putTwice', 0, 1], ['size']], [['get', 0], ['put', 1, 1]]],
  },
  'a search for room under a hazard': {
    setup: [['put', 0, 2]],
    threads: [[['putTwice', 0, 200]], [['put', 0, 1]]],
  },
  'a free block that is a little too long': {
    options: roomy,
    setup: [['put', 0, 130], ['put', 0, 0]],
    threads: [[['put', 0, 126], ['put', 0, 70], ['put', 1, 140], ['put', 1, 0], ['put', 1, 70]], [['get', 0]]],
  },
  'the last records of a full region': {
    options: tiny,
    setup: [['put', 0, 650], ['occupy', 2]],
    threads: [[['get', 0]], [['get', 0]]],
  },
  'no room for a record': {
    options: tiny,
    setup: [['put', 0, 650], ['occupy', 4]],
    threads: [[['fails', FULL, 'get', 0], ['fails', FULL, 'put', 0, 0], ['sees', 'records', 4]]],
    final: [['size']],
  },
  "a record that only the thread's own pin keeps": {
    options: tiny,
    setup: [['put', 0, 650], ['occupy', 3]],
    threads: [[['getPinned'], ['get', 0], ['sees', 'pins', 0]]],
  },
  'a record that comes free while a thread pauses': {
    options: tiny,
    tuning: shipped,
    timeouts: 'idle',
    setup: [['put', 0, 650], ['occupy', 6, [0]]],
    threads: [[['get', 0]], [['get', 0]]],
  },
  'a system that has no more memory': {
    options: { maxBytes: 66_048 },
    systemBytes: 2560,
    threads: [[['fails', FULL, 'put', 0, 500], ['fails', FULL, 'put', 0, 900]], [['put', 1, 100]]],
  },
  'the shipped thresholds': {
    options: roomy,
    tuning: shipped,
    setup: [['put', 0, 2]],
    threads: [[...times(31, () => ['getPinned']), ['sees', 'pins', 0], ['getPinned'], ['sees', 'pins', 1], ...times(33, () => ['put', 0, 2])]],
  },
  'growth by doubling, and then by an eighth': {
    options: roomy,
    tuning: shipped,
    threads: [[['put', 0, 200], ['sees', 'words', 1024], ['takeForGood', 20_000], ['put', 1, 2100], ['size']]],
  },
  'a crowded region grows rather than look for holes': {
    options: { maxBytes: 2 ** 22 },
    setup: [['takeForGood', 60_000], ['takeForGood', 230_000]],
    threads: [[['put', 1, 200], ['sees', 'cell 1 is highest', true]]],
  },
  'a thread with no id is never recovered': {
    setup: [['put', 0, 2]],
    threads: [[['beAnonymous'], ['getPinned'], ['getPinned']], [['recoverAnonymous'], ['put', 0, 1]]],
  },
  'one shield inside another': {
    setup: [['put', 0, 2]],
    threads: [[['putNested', 0, 3], ['get', 0]], [['put', 0, 1]]],
  },
  'one shield inside a pinned one': {
    options: roomy,
    setup: [['put', 0, 2]],
    threads: [[['get', 0], ['putNested', 0, 3], ['get', 0]]],
  },
  'a second entry of one shield is refused': {
    options: roomy,
    setup: [['put', 0, 2]],
    threads: [[['getReentering', 0], ['get', 0], ['getReentering', 0], ['get', 0]], [['put', 0, 1]]],
  },
  'two swaps that publish': {
    setup: [['put', 0, 2]],
    threads: [[['swap', 0, 1]], [['swap', 0, 3]]],
  },
  'two swaps that unlink': {
    setup: [['put', 0, 2]],
    threads: [[['swap', 0, 0]], [['swap', 0, 0]]],
  },
  'a reserve that another thread has set': {
    options: tiny,
    setup: [['reserve', 400]],
    threads: [[['fails', FULL, 'put', 0, 400], ['reserve', 0], ['put', 0, 400]]],
  },
  'misuse is refused': {
    setup: [['put', 0, 2]],
    threads: [[['fails', 'Error', 'freeStranger'], ['fails', 'Error', 'exitTwice']], [['get', 0]]],
  },
};
const scenario = (name) => ({ final, ...scenarios[name] });
const schedules = (source, name) => checkSchedules(source, scenario(name), { preemptions: soak ? 2 : 1 });

test.for(Object.keys(scenarios))('%s', (name) => schedules(subject, name));

describe.for([
  'a write under a pin',
  'two blocks replaced at once',
  'two writes in one operation',
  'one shield inside another',
  'one shield inside a pinned one',
  'a second entry of one shield is refused',
])('%s', (name) => {
  test('recovery from a stop at every step', () =>
    checkStops(subject, scenario(name), { recover: true, preemptions: 0 }));
  test('an overflow at every access', () => checkThrows(subject, scenario(name), { throwIn: [0] }));
});

test('two threads that recover one borrowed record', () =>
  checkSchedules(subject, { setup: [['dieTidying']], threads: [[['recoverDead']], [['recoverDead']]] }));

test('an overflow while tidying a record that another thread wants', () =>
  checkThrows(subject, { threads: [[['stats'], ['size']], [['put', 0, 0]]] }, { throwIn: [0], preemptions: 1 }));

test('random calls, with recoveries and overflows', () => {
  const [cell, words] = [fc.nat(1), fc.constantFrom(0, 1, 7, 70, 130)];
  const calls = fc.oneof(
    fc.tuple(fc.constantFrom('put', 'putPinned'), cell, words),
    fc.tuple(fc.constantFrom('get', 'getPinned'), cell),
    fc.tuple(fc.constant('putPair'), words),
    fc.constantFrom(['getPair'], ['stats']),
  );
  return checkRandom(subject, scenariosOf(calls, { options: roomy, final, maxCalls: 4 }), {
    stops: { recover: true, deaths: 2 },
    throws: true,
    scenarios: soak ? 500 : 10,
  });
});

// biome-ignore format: one fault to a row.
test.for([
  ['a scan that keeps only the first 40 hazards', 'reclamation/reclaim', 'hazards.slice(0, count)', 'hazards.slice(0, 40)', 'a reader in the eleventh record'],
  ['a shield in use recovered', 'reclamation/shield', 'if (this.inUse) return;', '', 'one shield inside another'],
  ['a second entry allowed', 'reclamation/shield', 'if (this.inUse) refuseSecondEntry();', '', 'a second entry of one shield is refused'],
  ['a busy pin released', 'reclamation/shield', "if (this.state === IN || this.state === PINNED_IN) return 'busy';", '', 'a pinned call in a full region'],
  ['a full region that keeps its pins', 'reclamation/allocator', 'block === NIL && releasePins()', 'false', "room that only the thread's own pin keeps"],
  ['a search for a record that keeps its pins', 'reclamation/records', '!releasePins() && ', '', "a record that only the thread's own pin keeps"],
  ['threads with no id recovered', 'reclamation/tidy', 'dead === ANONYMOUS', 'false', 'a thread with no id is never recovered'],
  ['a scan that forgets its own pin', 'reclamation/shield', 'this.state === PINNED_IN ? 1 : 0', '0', 'a write under a pin'],
  ['a pinned call that sets no hazard', 'reclamation/region', 'hazard !== NIL', 'false', 'a pin that is dropped and taken again'],
  ['a scan between two writes that forgets its own hazards', 'reclamation/shield', 'this.scanOwn(HAZARDS);\n    const', 'this.scanOwn(0);\n    const', 'two writes in one operation'],
  ['blocks named for a lost CAS retired by the next', 'reclamation/shield', 'pending | CLOSE_JOURNAL;\n    this.replacing = 0;', 'pending | CLOSE_JOURNAL;', 'two blocks replaced at once'],
  ['the last hazard ignored', 'reclamation/reclaim', 'i < inForce;', 'i < inForce - 1;', 'two blocks replaced at once'],
  ['a free block that is too short', 'reclamation/free-list', 'surplus > 0 && words >', 'words >', 'a free block that is a little too long'],
  ['refused growth ignored', 'heap/heap', 'if (!this.memory.grow(target)) return false;', 'this.memory.grow(target);', 'a system that has no more memory'],
  ['a search for room that drops the hazards in use', 'reclamation/shield', '(this.used & (1 << index)) === 0 && ', '', 'a search for room under a hazard'],
])('%s is caught', ([, file, find, replace, name]) =>
  expectCaught(subject, { file: `packages/core/src/${file}.ts`, find, replace }, (faulty) => schedules(faulty, name)),
);

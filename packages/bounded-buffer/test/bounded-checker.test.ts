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
import { CONSUMER_WAITING, EMPTY, SEALED } from '../src/segments/layout.ts';

const subject = subjectAt(new URL('./buffer.subject.ts', import.meta.url), 'bounded');
const ints = (capacity) => ({ capacity, codec: 'int32' });
const strings = (capacity) => ({ capacity, codec: 'string' });
const final = [['size'], ['drain']];

// Under the checker a segment has three cells, and the first offer links one.
const scenarios = {
  // There an instance of int32 also pins its segments from the first call on.
  'pinned segments are left behind': {
    options: ints(2),
    setup: [['offer', 1], ['poll'], ['offer', 1], ['poll']],
    threads: [
      [['poll'], ['poll']],
      [['offerElsewhere', 3], ['pollElsewhere'], ['offerElsewhere', 4], ['pollElsewhere']],
    ],
  },
  'a pinned consumer moves on': {
    options: ints(2),
    threads: [
      [['poll'], ['offerAll', [1, 2]], ['poll'], ['poll']],
      [['pollElsewhere'], ['offerElsewhere', 3], ['pollElsewhere']],
    ],
  },
  'a pinned offer races with an offer and a close': {
    options: ints(3),
    threads: [
      [
        ['offer', 1],
        ['offer', 2],
        ['offer', 3],
      ],
      [['offer', 4], ['close']],
    ],
  },
  'two offers race for the last place': {
    options: ints(2),
    setup: [['offer', 1]],
    threads: [[['offer', 2]], [['offer', 3], ['poll']]],
  },
  'two offers race to link a segment': { options: strings(2), threads: [[['offer', 'a']], [['offer', 'b']]] },
  'two polls race into the next segment': {
    options: ints(4),
    setup: [
      ['offerAll', [1, 2, 3, 4]],
      ['pollBatch', 3],
    ],
    threads: [[['poll']], [['poll']]],
  },
  'two polls of blocks race into the next segment': {
    options: strings(4),
    setup: [
      ['offerAll', ['a', 'b', 'c', 'd']],
      ['pollBatch', 3],
    ],
    threads: [[['poll']], [['poll']]],
  },
  'a late offer meets a recycled segment': {
    options: ints(1),
    setup: [['offer', 1], ['poll'], ['offer', 1], ['poll']],
    threads: [[['offer', 2]], [['offer', 3], ['poll'], ['offer', 4], ['poll']]],
  },
  'close races with an offer': {
    options: ints(2),
    setup: [['offer', 1], ['poll']],
    threads: [[['offer', 2]], [['close'], ['poll'], ['closed']]],
  },
  'a batch races with an offer': {
    options: ints(5),
    setup: [['offer', 1]],
    threads: [[['offerTyped', [2, EMPTY, 3, 5]]], [['offer', 4]]],
  },
  'an integer that looks sealed': {
    options: ints(3),
    setup: [['offer', 1]],
    threads: [[['offer', SEALED]], [['pollTyped', 2], ['poll']]],
  },
  'a batch of blocks loses its vacancies': {
    options: strings(2),
    threads: [[['offerAll', ['a', 'b']]], [['offer', 'c']]],
  },
  'peek races with the poll of a block': {
    options: strings(2),
    setup: [
      ['offer', 'a'],
      ['offer', 'b'],
    ],
    threads: [[['peek']], [['poll']]],
  },
  'inspection races with a drain': {
    options: strings(4),
    setup: [
      ['offerAll', ['a', 'b', 'c', 'd']],
      ['pollBatch', 2],
    ],
    threads: [[['oldest', 3]], [['pollBatch', 2], ['poll']]],
  },
};

const waits = {
  'a pinned offer wakes a take': {
    options: ints(3),
    threads: [
      [
        ['offer', 1],
        ['offer', 2],
        ['offer', 3],
      ],
      [['take'], ['take'], ['take']],
    ],
  },
  'a pinned offer wakes a take that has just missed an item': {
    options: ints(2),
    setup: [['offer', 1], ['poll']],
    threads: [[['take']], [['pinTail'], ['offer', 2], ['poll'], ['offer', 3]]],
  },
  'a pinned poll wakes a put': {
    options: ints(1),
    threads: [
      [
        ['put', 1],
        ['put', 2],
        ['put', 3],
        ['put', 4],
      ],
      [['poll'], ['poll'], ['peek'], ['poll']],
    ],
    mayBlock: true,
  },
  'a pinned poll of a new segment wakes a put': {
    options: ints(1),
    threads: [
      [
        ['put', 1],
        ['put', 2],
      ],
      [['poll'], ['peek'], ['poll']],
    ],
    mayBlock: true,
  },
  'put and take through one place': {
    options: ints(1),
    threads: [
      [
        ['put', 1],
        ['put', 2],
      ],
      [['take'], ['take']],
    ],
  },
  'two sleepers and one batch': {
    options: ints(2),
    threads: [[['take']], [['take']], [['offerAll', [1, 2]]]],
  },
  'a pinned offer wakes the second of two sleepers': {
    options: ints(3),
    setup: [['offer', 1], ['poll']],
    threads: [[['take']], [['take']], [['pinTail'], ['offer', 2], ['offer', 3]]],
  },
  'one drain wakes two puts': {
    options: ints(2),
    setup: [['offerAll', [1, 2]]],
    threads: [[['put', 3]], [['put', 4]], [['pollBatch', 2]]],
  },
  'close wakes two takes': { options: strings(1), threads: [[['take']], [['take']], [['close']]] },
  'a drain wakes a put': { options: ints(1), setup: [['offer', 1]], threads: [[['put', 2]], [['pollBatch', 2]]] },
  'close wakes a take': { options: ints(1), threads: [[['take']], [['close']]] },
  'close wakes a put': { options: ints(1), setup: [['offer', 1]], threads: [[['put', 2]], [['close']]] },
  'a put that times out adds nothing': {
    options: ints(1),
    setup: [['offer', 1]],
    threads: [[['put', 2, { timeout: 5 }]], [['poll']]],
    timeouts: 'anytime',
  },
};

/** `TAIL` is two segments behind, and a thread that is about to help it along is overtaken. */
const lateHelper = (call) => ({
  options: strings(4),
  setup: [['offerAll', ['a', 'b', 'c', 'd']]],
  threads: [[call], [['pollBatch', 3], ['poll']]],
});

const idling = [['recycle'], ['offerElsewhere', 1], ['poll'], ['offer', 2]];
const lap = [['offerElsewhere', 1], ['pollElsewhere']];
const overtaken = [['poll'], lap[0], ['poll'], ['unpin'], ...lap, ...lap, ...lap, ['poll']];
const all = {
  ...scenarios,
  ...waits,
  'a late consumer does not move the tail back': lateHelper(['poll']),
  'a late count does not move the tail back': lateHelper(['size']),
  'a batch of one finds the buffer full': { options: ints(1), threads: [[['offerAll', [1]]], [['offerAll', [2]]]] },
  'a pinned consumer is overtaken': { options: ints(1), threads: [overtaken] },
  'an idle instance finds its address reused': { options: ints(3), threads: [idling], maxSteps: 100_000 },
};

/** The pins of the set-up would keep its segments from being freed. */
const whole = ({ setup = [], ...scenario }) => ({ ...scenario, setup: [...setup, ['unpin']], final });
const schedules = (source, scenario) => checkSchedules(source, whole(scenario));

describe('every schedule', () => {
  test.for(Object.entries(all))('%s', ([, scenario]) => schedules(subject, scenario));
});

describe('a stop at every step', () => {
  test.for(Object.entries(scenarios))('%s', ([, scenario]) => checkStops(subject, whole(scenario)));

  test('a producer that dies before it notifies strands no consumer', () => {
    const threads = [[['offer', 1]], [['take']]];
    const scenario = { options: ints(2), threads, afterStop: [['offer', 2]], timeouts: 'idle', final };
    return checkStops(subject, scenario, { stop: [0] });
  });
});

describe.for(Object.entries(scenarios))('%s', ([, scenario]) => {
  test('recovery from a stop at every step', () => checkStops(subject, whole(scenario), { recover: true }));
  test('an overflow at every access', () => checkThrows(subject, whole(scenario)));
});

test.for([
  'two offers race to link a segment',
  'two polls of blocks race into the next segment',
  'inspection races with a drain',
])('%s, in a region so large that blocks are pinned too', (name) => {
  const scenario = whole({ ...scenarios[name], options: { ...scenarios[name].options, maxBytes: 2 ** 24 } });
  return checkStops(subject, scenario, { recover: true, preemptions: 1 });
});

function callsOf(items) {
  return fc.oneof(
    { weight: 4, arbitrary: fc.tuple(fc.constant('offer'), items) },
    { weight: 4, arbitrary: fc.constant(['poll']) },
    { weight: 2, arbitrary: fc.tuple(fc.constant('offerAll'), fc.array(items, { maxLength: 4 })) },
    {
      weight: 3,
      arbitrary: fc.constantFrom(['pollBatch', 3], ['peek'], ['size'], ['closed'], ['oldest', 3], ['unpin']),
    },
  );
}

describe.for([
  { options: ints(3), items: fc.oneof(fc.integer(), fc.constantFrom(0, EMPTY, SEALED, CONSUMER_WAITING)) },
  { options: strings(2), items: fc.string({ maxLength: 3 }) },
])('$options.codec', ({ options, items }) => {
  test('random schedules with stops', () => {
    const calls = fc.oneof({ weight: 20, arbitrary: callsOf(items) }, fc.constant(['close']));
    const generated = scenariosOf(calls, { options, final, maxCalls: 4 });
    return checkRandom(subject, generated, { stops: true, scenarios: soak ? 2000 : 20, schedules: 20 });
  });

  test('random recoveries and overflows', () => {
    const generated = scenariosOf(callsOf(items), { options, final, maxCalls: 4 });
    const mishaps = { stops: { recover: true, deaths: 2 }, throws: true };
    return checkRandom(subject, generated, { ...mishaps, scenarios: soak ? 1000 : 15, schedules: 20 });
  });

  test('random schedules of calls that wait', () => {
    const calls = fc.oneof(callsOf(items), fc.tuple(fc.constant('put'), items), fc.constant(['take']));
    const generated = scenariosOf(calls, { options, final, setup: [], mayBlock: true, maxCalls: 8 });
    return checkRandom(subject, generated, { scenarios: soak ? 2000 : 20, schedules: 10 });
  });

  test('real threads', () => checkPool(subject, callsOf(items), { options, final, rounds: soak ? 1000 : 10 }));
});

describe('deliberate faults are caught', () => {
  test.for([
    [
      'vacancies that forget the items of others',
      'tail.ts',
      'this.vacancies - (end - index)',
      'this.vacancies + 1',
      'two offers race for the last place',
    ],
    [
      'a link without sealing',
      'tail.ts',
      'found !== SEALED && !memory.cas',
      'false && !memory.cas',
      'close races with an offer',
    ],
    [
      'a batch that keeps vacancies that it has lost',
      'tail.ts',
      'this.howManyFit(count) < count',
      'this.howManyFit(count) === 0',
      'a batch of blocks loses its vacancies',
    ],
    ['a position that does not carry', 'chain.ts', '(high + 1) | 0', 'high', 'two polls race into the next segment'],
    [
      'a segment known by its address alone',
      'cursor.ts',
      ' || low !== this.startLow || high !== this.startHigh',
      '',
      'an idle instance finds its address reused',
    ],
    [
      'a segment that is not protected',
      'cursor.ts',
      '(shield.protect(0, this.root) as Address)',
      'now',
      'two polls of blocks race into the next segment',
    ],
    [
      'a head that passes the tail',
      'head.ts',
      'memory.load(TAIL) === segment',
      'false',
      'two polls of blocks race into the next segment',
    ],
    [
      'a peek without a hazard',
      'segment-queue.ts',
      'shield.hold(2, blockOf(word));',
      '',
      'peek races with the poll of a block',
    ],
    [
      'a woken take that leaves no mark for the next',
      'pin-aware-event-count.ts',
      'this.announce(); super.relay();',
      'super.relay();',
      'a pinned offer wakes the second of two sleepers',
    ],
    ['a take that leaves no mark', 'tail.ts', 'this.seek() === EMPTY', 'false', 'a pinned offer wakes a take'],
    [
      'a put that leaves no mark',
      'head.ts',
      'this.memory.or(this.taken, PRODUCER_WAITING);',
      '',
      'a pinned poll wakes a put',
    ],
    [
      'a pinned poll that ignores the mark',
      'segment-queue.ts',
      ' && head.producerWaiting === 0',
      '',
      'a pinned poll wakes a put',
    ],
    [
      'a new segment without a mark',
      'chain.ts',
      'length), PRODUCER_WAITING)',
      'length), 0)',
      'a pinned poll of a new segment wakes a put',
    ],
    [
      'a pin that is not validated',
      'cursor.ts',
      'const now = memory.load(this.root);',
      'const now = this.segment || memory.load(this.root);',
      'pinned segments are left behind',
    ],
    [
      'a pin that is trusted after its release',
      'segment-queue.ts',
      'head.shield.pinned ?',
      'head.segment !== 0 ?',
      'a pinned consumer is overtaken',
    ],
    [
      'a leaked batch',
      'segment-queue.ts',
      'shield.discard();',
      'shield.disown();',
      'a batch of blocks loses its vacancies',
    ],
  ])('%s', ([, file, find, replace, name]) => {
    const fault = { file: `packages/bounded-buffer/src/segments/${file}`, find, replace };
    return expectCaught(subject, fault, (faulty) => schedules(faulty, all[name]));
  });
});

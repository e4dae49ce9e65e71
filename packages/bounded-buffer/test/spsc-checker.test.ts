import { checkPool, checkRandom, checkSchedules, checkStops, expectCaught, subjectAt } from '@latchless/checker';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';

const subject = subjectAt(new URL('./buffer.subject.ts', import.meta.url), 'spsc');
const ints = (capacity) => ({ capacity, codec: 'int32' });
const final = [['size'], ['drain']];

// Calls that are ordered after the exit of the stopped thread, as those of its successor must be.
const afterStop = [['closed']];

const scenarios = {
  'a role is handed over and back': {
    options: ints(3),
    threads: [
      [
        ['offer', 1],
        ['offerElsewhere', 2],
        ['offer', 3],
      ],
      [['poll'], ['pollElsewhere'], ['poll']],
    ],
  },
  'laps through one place': {
    options: ints(1),
    threads: [
      [
        ['offer', 1],
        ['offer', 2],
        ['offer', 3],
      ],
      [['poll'], ['peek'], ['poll'], ['poll']],
    ],
  },
  'batches across the wrap': {
    options: { capacity: 3, codec: 'float64' },
    setup: [['offerAll', [1, 2]], ['poll']],
    threads: [
      [
        ['offerTyped', [3.5, 4.5, 5.5]],
        ['offerAll', [6, 7]],
      ],
      [
        ['pollTyped', 3],
        ['pollBatch', 2],
      ],
    ],
  },
  'a third thread closes': {
    options: ints(2),
    threads: [
      [
        ['offer', 1],
        ['offerTyped', [2, 3]],
      ],
      [['poll'], ['poll']],
      [['close'], ['size']],
    ],
  },
};

const waits = {
  'put and take through one place': {
    options: ints(1),
    threads: [
      [
        ['put', 1],
        ['put', 2],
        ['put', 3],
      ],
      [['take'], ['take'], ['take']],
    ],
  },
  'close wakes both sides': {
    options: ints(1),
    threads: [
      [
        ['put', 1],
        ['put', 2],
        ['put', 3],
      ],
      [['take']],
      [['close']],
    ],
  },
  'close wakes a take': {
    options: ints(1),
    threads: [
      [['put', 1], ['close']],
      [['take'], ['take']],
    ],
  },
  'waits that time out': {
    options: ints(1),
    threads: [
      [
        ['put', 1],
        ['put', 2, { timeout: 5 }],
      ],
      [['take', { timeout: 5 }]],
    ],
    timeouts: 'anytime',
  },
};

const all = { ...scenarios, ...waits };

describe('every schedule', () => {
  test.for(Object.entries(all))('%s', ([, scenario]) =>
    checkSchedules(subject, { ...scenario, final }, { preemptions: soak ? 4 : 2 }),
  );
});

describe('a stop at every step, after which another thread takes both roles', () => {
  test.for(Object.entries(scenarios))('%s', ([, scenario]) => checkStops(subject, { ...scenario, afterStop, final }));

  test('a producer that dies before it notifies strands no consumer', () => {
    const threads = [[['offer', 1]], [['take']]];
    const scenario = { options: ints(1), threads, afterStop: [['offer', 2]], timeouts: 'idle', final };
    return checkStops(subject, scenario, { stop: [0] });
  });
});

const producing = fc.oneof(
  fc.tuple(fc.constant('offer'), fc.integer()),
  fc.tuple(fc.constantFrom('offerAll', 'offerTyped'), fc.array(fc.integer(), { maxLength: 4 })),
);
const consuming = fc.constantFrom(['poll'], ['poll'], ['pollBatch', 2], ['pollTyped', 3], ['peek'], ['size']);

test('random schedules with stops', () => {
  const calls = (call) => fc.array(call, { minLength: 1, maxLength: 8 });
  const generated = fc.record({
    options: fc.record({ capacity: fc.integer({ min: 1, max: 5 }), codec: fc.constantFrom('int32', 'float64') }),
    threads: fc.tuple(calls(producing), calls(consuming), fc.constantFrom([['closed']], [['size'], ['close']])),
    afterStop: fc.constant(afterStop),
    final: fc.constant(final),
  });
  return checkRandom(subject, generated, { stops: true, scenarios: soak ? 2000 : 30 });
});

test('real threads', () => {
  const options = { threads: 2, options: ints(3), final, rounds: soak ? 1000 : 10 };
  return checkPool(subject, (thread) => (thread === 0 ? producing : consuming), options);
});

describe('deliberate faults are caught', () => {
  test.for([
    [
      'a cell published before it is written',
      'ring.ts',
      'this.cells.write(this.cellAt(tail.position), encoded);',
      'const at = this.cellAt(tail.position); tail.advance(1); this.cells.write(at, encoded); return true;',
      'laps through one place',
    ],
    [
      'a batch that does not wrap',
      'ring.ts',
      'this.cells.writeBatch(CELLS, run, before, count - before)',
      'this.cells.writeBatch(CELLS, run, 0, count - before)',
      'batches across the wrap',
    ],
    ['an item accepted after close', 'side.ts', 'at === TAIL && word & CLOSED', 'false', 'a third thread closes'],
    ['a close that forgets the producer', 'ring.ts', '[TAIL, HEAD]', '[TAIL]', 'close wakes both sides'],
    [
      'a role taken over unnoticed',
      'side.ts',
      'memory.read(at + EPOCH_LOW) !== this.epochLow || ',
      '',
      'a role is handed over and back',
    ],
  ])('%s', ([, file, find, replace, name]) => {
    const scenario = { ...all[name], final };
    const fault = { file: `packages/bounded-buffer/src/ring/${file}`, find, replace };
    return expectCaught(subject, fault, (faulty) => checkSchedules(faulty, scenario));
  });
});

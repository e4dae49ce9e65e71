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
import { callsOf, taggedCalls } from './calls.ts';
import { NUMBER_OPS, VALUE_OPS } from './register-model.ts';

const url = new URL('./atomics.subject.ts', import.meta.url);
const [register, tagged, striped, totals] = ['register', 'tagged', 'striped', 'totals'].map((name) =>
  subjectAt(url, name),
);
const random = { stops: true, ...(soak ? { scenarios: 400 } : { scenarios: 15, schedules: 20 }) };
const mishaps = { stops: { recover: true, deaths: 2 }, throws: true, scenarios: soak ? 150 : 6 };
const final = [['get']];
const references = [null, 1, 'a', 'b', { x: 1 }, true, false];

const kinds = [
  ['boolean', VALUE_OPS, [false, true, true]],
  ['integer', NUMBER_OPS, [0, 1, 2 ** 31 - 1]],
  ['long', NUMBER_OPS, [0n, 1n, 2n ** 63n - 1n]],
  ['double', NUMBER_OPS, [0, -0, 0.5, Number.NaN]],
  ['reference', VALUE_OPS, references],
  ['integer array', NUMBER_OPS, [0, 1, -1]],
  ['long array', NUMBER_OPS, [0n, 1n, -1n]],
  ['reference array', VALUE_OPS, references],
  ['long field', NUMBER_OPS, [0n, 1n, -1n]],
  ['reference field', VALUE_OPS, references],
  ['reference, pinned', VALUE_OPS, references],
  ['reference of strings', VALUE_OPS, [null, 'a', 'b']],
];

describe.each(kinds)('%s', (options, ops, values) => {
  const [a, b, c] = values;
  const threads = [
    [['compareAndSet', a, c], ['get']],
    [['updateAndGet', c], ops.addAndGet ? ['addAndGet', c] : ['getAndSet', b]],
  ];
  test('every schedule', () => checkSchedules(register, { options, threads, final }));
  test('a stop at every step', () => checkStops(register, { options, threads, final }));
  test('random schedules', () =>
    checkRandom(register, scenariosOf(callsOf(ops, fc.constantFrom(...values)), { options, final }), random));
  test('an overflow at every access', () => checkThrows(register, { options, threads, final }));
  if (!options.startsWith('reference')) return;
  test('recovery from a stop at every step', () =>
    checkStops(register, { options, threads, final }, { recover: true }));
  test('random recoveries and overflows', () =>
    checkRandom(register, scenariosOf(callsOf(ops, fc.constantFrom(...values)), { options, final }), mishaps));
});

test.each([
  ['boolean', true, 1, 'TypeError'],
  ['integer', 1, 0.5, 'RangeError'],
  ['long', 1n, 2n ** 63n, 'RangeError'],
  ['long', 1n, 1, 'TypeError'],
  ['double', 1, 1n, 'TypeError'],
])('an update of a %s to a wrong value changes nothing', (options, right, wrong, error) =>
  checkSchedules(register, { options, threads: [[['updateToInvalid', wrong, error]], [['set', right]]], final }),
);

const onBlocks = (...threads) => ({ options: 'reference', setup: [['set', 'a']], threads, final });
const equalStore = onBlocks([['compareAndSet', 'a', 'b']], [['set', 'a']]);
const readAndReplace = onBlocks([['get']], [['set', 'b']]);
const twoSwaps = onBlocks([['compareAndSet', 'a', 'b']], [['compareAndSet', 'a', 'c']]);
const reuse = onBlocks(
  [['compareAndExchange', 'a', 'd']],
  [
    ['set', 'b'],
    ['set', 'c'],
  ],
);
const bytes = (last) => Uint8Array.of(1, 2, 3, 4, last);
const inPlace = {
  ...onBlocks(
    [['compareAndSet', bytes(5), 'b']],
    [
      ['compareAndExchange', bytes(6), 'c'],
      ['set', bytes(6)],
    ],
  ),
  setup: [['set', bytes(5)]],
};
const otherZero = { options: 'double', threads: [[['compareAndSet', 0, 1]], [['set', -0]]], final };
const inlineAndBlock = { options: 'reference', threads: [[['getAndSet', 1]], [['set', 'a']], [['get']]], final };

describe.each(Object.entries({ equalStore, readAndReplace, twoSwaps, reuse, inPlace, otherZero, inlineAndBlock }))(
  '%s',
  (_, scenario) => {
    test('every schedule', () => checkSchedules(register, scenario));
    test('a stop at every step', () => checkStops(register, scenario));
  },
);

// biome-ignore format: one scenario to a row.
test.for(Object.entries({
  'a read that loses its block twice': onBlocks([['get']], [['set', 'b']], [['set', 1]]),
  'two exchanges of inline values': { options: 'reference', threads: [[['getAndSet', 1]], [['getAndSet', 2]]], final },
  'two adds to a double': { options: 'double', threads: [[['addAndGet', 0.5]], [['addAndGet', 2]]], final },
}))('%s', ([, scenario]) => checkSchedules(register, scenario));

test('a second stop, while recovering too', () => checkStops(register, twoSwaps, { recover: true, deaths: 2 }));
test('two stops with no recovery', () => checkStops(register, reuse, { deaths: 2 }));

const retagging = (options, zero, one) => ({
  options,
  threads: [
    [['attempt', 'a', one], ['get']],
    [
      ['set', 'a', zero],
      ['compareAndSet', 'a', 'b', zero, zero],
    ],
  ],
  final,
});

describe.each([
  ['AtomicStampedReference', 0, 2 ** 31 - 1],
  ['AtomicMarkableReference', false, true],
])('%s', (options, ...tags) => {
  const calls = taggedCalls(fc.constantFrom('a', 'b', null), fc.constantFrom(...tags));
  test('every schedule', () => checkSchedules(tagged, retagging(options, ...tags)));
  test('a stop at every step', () => checkStops(tagged, retagging(options, ...tags)));
  test('random schedules', () => checkRandom(tagged, scenariosOf(calls, { options, final }), random));
  test('recovery from a stop at every step', () => checkStops(tagged, retagging(options, ...tags), { recover: true }));
  test('an overflow at every access', () => checkThrows(tagged, retagging(options, ...tags)));
});

const adding = (options) => ({
  options,
  setup: [['add', 0]],
  threads: [
    [
      ['add', 1],
      ['add', 40],
    ],
    [['add', 2], ['read']],
    [['take']],
  ],
  final: [['take']],
});

describe.each(['LongAdder', 'DoubleAdder', 'LongAccumulator', 'DoubleAccumulator'])('%s', (name) => {
  const takers = {
    options: name,
    setup: [['add', 0]],
    threads: [[['add', 1], ['take']], [['take']]],
    final: [['take']],
  };
  test('loses no add', () => checkSchedules(striped, adding(name)));
  test('gives each add to one taker', () => checkSchedules(striped, takers));
  test('a stop at every step', () => checkStops(striped, adding(name)));
  test('two stops', () => checkStops(striped, adding(name), { deaths: 2 }));
  test('an overflow at every access', () => checkThrows(striped, adding(name)));
});

/** The set-up writes one stripe, and the first thread the other. */
const failingTake = (failures) => ({
  options: 'DoubleAccumulator',
  setup: [['add', 0]],
  threads: [
    [
      ['add', 1],
      ['take', failures],
    ],
    [['add', 2]],
    [['take']],
  ],
  final: [['take']],
});
test.for([1, 4])('a take whose function fails %i times puts everything back', (failures) =>
  checkSchedules(striped, failingTake(failures), { preemptions: 2 }),
);

const adds = (...operands) => operands.map((operand) => ['add', operand]);
const total = (options, ...threads) => ({ options, threads, final: [['read'], ['reset'], ['read']] });
const wrapping = total('sum', adds(2 ** 31 - 1, 2, 3n), adds(-7, 2 ** 40));
test.for(
  Object.entries({
    'sums that leave 32 bits': wrapping,
    'sums on the shipped stripes': {
      ...total('sum', adds(1, 2), adds(4), adds(8)),
      setup: adds(16),
      tuning: { eager: false },
    },
    'a stripe that is taken from under its writer': {
      ...total('sum', [...adds(1), ['reset'], ...adds(2), ['read']]),
      tuning: { eager: false },
    },
    'refused operands': total(
      'sum',
      [
        ['addInVain', 0.5, 'RangeError'],
        ['addInVain', '1', 'TypeError'],
      ],
      adds(1),
    ),
    'a maximum from an identity that is not 0': total('max', adds(-7, -3), adds(-4)),
    'a reset at rest': total('max', [...adds(2), ['reset'], ['read']]),
  }),
)('%s', ([, scenario]) => checkSchedules(totals, scenario));

describe('real threads', () => {
  const rounds = soak ? undefined : 8;
  test.each(kinds.slice(0, 5))('%s', (options, ops, values) =>
    checkPool(register, callsOf(ops, fc.constantFrom(...values)), { options, rounds }),
  );
  test('stamped', () =>
    checkPool(tagged, taggedCalls(fc.constantFrom('a', 'b'), fc.nat(1)), {
      options: 'AtomicStampedReference',
      rounds,
    }));
});

describe('deliberate faults', () => {
  const twice = (options, call) => ({ options, threads: [[call], [call]], final });
  const stamping = retagging('AtomicStampedReference', 0, 1);
  // biome-ignore format: one fault to a row.
  test.each([
    ['a read without a second look', 'reference-cells', 'this.validate(shield, at, word)', 'word', register, readAndReplace],
    ['a swap that trusts its first load', 'reference-cells', 'old = this.validate(shield, at, old);', ';', register, reuse],
    ['a spurious failure', 'reference-cells', 'old = this.validate(shield, at, NULL_WORD))', ") if (memory.load(at) !== old) return 'other'; else", register, equalStore],
    ['a loser that keeps its block', 'reference-cells', 'word ||= storeWord(shield, next);', '[word] = [word || storeWord(shield, next), shield.disown()];', register, twoSwaps],
    ['a double that compares bits', 'wide-cells', 'found === guess || !this.matches(value, expected, exactly)', 'true', register, otherZero],
    ['an update that is not retried', 'cells', 'this.matches(found, old, true)', 'true', register, twice('integer', ['updateAndGet', 1])],
    ['an attempt that is not retried', 'tagged-reference', 'cells.matches(found, old, true)', 'true', tagged, stamping],
    ['a reset in two steps', 'long-adder', 'memory.exchange(at + NARROW, 0)', '[memory.load(at + NARROW), memory.store(at + NARROW, 0)][0]', striped, adding('LongAdder')],
    ['a sum that wraps at 32 bits', 'long-adder', 'next === guess + delta', 'true', totals, wrapping],
    ['a part put back over another', 'fold', 'this.storeIfEmpty(home, part)', '(this.cells.exchange(home, part), true)', striped, failingTake(1)],
    ['a part put back where no read looks', 'fold', 'this.stripes.useAll()', 'allStripes()', striped, failingTake(4)],
    ['a fold that gives up', 'fold', 'while (!this.tryCombine(this.stripes.own(), operand))', 'if (!this.tryCombine(this.stripes.own(), operand))', striped, adding('DoubleAdder')],
  ])('%s', (_, file, find, replace, subject, scenario) =>
    expectCaught(subject, { file: `packages/atomics/src/${file}.ts`, find, replace }, (faulty) => checkSchedules(faulty, scenario)),
  );
});

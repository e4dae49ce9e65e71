import { codecs } from '@latchless/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { codecCases } from '../../../test/support/values.ts';
import {
  AtomicBoolean,
  AtomicDouble,
  AtomicInteger,
  AtomicIntegerArray,
  AtomicLong,
  AtomicLongArray,
  AtomicMarkableReference,
  AtomicReference,
  AtomicReferenceArray,
  AtomicStampedReference,
  AtomicStruct,
  DoubleAccumulator,
  DoubleAdder,
  LongAccumulator,
  LongAdder,
} from '../src/index.ts';
import { callsOf, taggedCalls } from './calls.ts';
import * as model from './register-model.ts';

const check = (property) => fc.assert(property, { seed: testSeed(), numRuns: soak ? 3000 : 40 });
const again = (atomic, ...rest) => atomic.constructor.attach(structuredClone(atomic.handle), ...rest);
const several = (arbitrary) => fc.array(arbitrary, { maxLength: 40, size: 'max' });
/** Few values to a run, so that comparisons often succeed. */
const fewOf = (values) => fc.array(values, { minLength: 1, maxLength: 3 }).map((few) => fc.constantFrom(...few));

const ints = fc.oneof(fc.integer(), fc.constantFrom(2 ** 31 - 1, -(2 ** 31), 0));
const longs = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.constantFrom(2n ** 63n - 1n, -(2n ** 63n), 0n));
const json = fc.jsonValue({ maxDepth: 2 }).filter((value) => !JSON.stringify(value).includes('__proto__'));
const doubles = fc.oneof(fc.double(), fc.constantFrom(0, -0, Number.NaN));

/** `open(initial)` gives two views of three variables, each as an atomic and the arguments that go first. */
function follows(rules, values, open) {
  const ops = rules.plus ? model.NUMBER_OPS : model.VALUE_OPS;
  const script = (few) => fc.tuple(few, several(fc.tuple(fc.nat(1), fc.nat(2), callsOf(ops, few))));
  check(
    fc.property(fewOf(values).chain(script), ([initial, calls]) => {
      const states = [initial, initial, initial];
      const views = open(initial);
      for (const [view, index, [op, ...args]] of calls) {
        const [atomic, ...prefix] = views[view][index];
        const { state, result } = model.registerStep(states[index], op, args, rules);
        expect(model.call(atomic, prefix, op, args, rules.change)).toEqual(result);
        states[index] = state;
      }
      expect(views[0].map(([atomic, ...prefix]) => atomic.get(...prefix))).toEqual(states);
    }),
  );
}

const singles = (Class, options) => (initial) => {
  const made = [0, 1, 2].map(() => new Class(initial, options));
  return [made.map((atomic) => [atomic]), made.map((atomic) => [again(atomic, options)])];
};
const elements = (Class, options) => (initial) => {
  const array = new Class([initial, initial, initial], options);
  return [array, again(array, options)].map((view) => [0, 1, 2].map((index) => [view, index]));
};
const fields = (codec, others) => (initial) => {
  const all = { a: codec, b: codec, c: codec };
  const struct = new AtomicStruct(
    { ...others, ...all },
    { ...(others && { text: '' }), a: initial, b: initial, c: initial },
  );
  return [struct, again(struct, all)].map((view) => ['a', 'b', 'c'].map((name) => [view.field(name)]));
};

describe.each(
  [
    [AtomicBoolean, undefined, codecs.boolean, model.booleans, fc.boolean()],
    [AtomicInteger, AtomicIntegerArray, codecs.int32, model.integers, ints],
    [AtomicLong, AtomicLongArray, codecs.bigint64, model.longs, longs],
    [AtomicDouble, undefined, codecs.float64, model.doubles, doubles],
  ].map((row) => [row[0].name, ...row]),
)('%s', (_, Class, ArrayClass, codec, rules, values) => {
  test('alone', () => follows(rules, values, singles(Class)));
  if (ArrayClass) test('in an array', () => follows(rules, values, elements(ArrayClass)));
  test('as a field', () => follows(rules, values, fields(codec)));
  test('as a field beside a reference', () => follows(rules, values, fields(codec, { text: codecs.string })));
});

describe.each(codecCases)('references to $name', ({ name, codec, values: all }) => {
  const values = fc.oneof(
    { weight: 4, arbitrary: name === 'structured' ? json : all },
    { weight: 1, arbitrary: fc.constant(null) },
  );
  const options = { value: codec };
  test('alone', () => follows(model.anything, values, singles(AtomicReference, options)));
  test('in an array', () => follows(model.anything, values, elements(AtomicReferenceArray, options)));
  if (['uint32', 'string', 'struct', 'custom'].includes(name)) {
    test('as a field', () => follows(model.anything, values, fields(codec)));
  }

  test.each([
    ['stamped', AtomicStampedReference, ints],
    ['markable', AtomicMarkableReference, fc.boolean()],
  ])('%s', (_, Class, allTags) => {
    const script = ([few, tags]) => fc.tuple(few, tags, several(fc.tuple(fc.nat(1), taggedCalls(few, tags))));
    check(
      fc.property(fc.tuple(fewOf(values), fewOf(allTags)).chain(script), ([initial, tag, calls]) => {
        const atomic = new Class(initial, tag, options);
        const views = [atomic, again(atomic, options)];
        let state = [initial, tag];
        for (const [view, [op, ...args]] of calls) {
          const step = model.taggedStep(state, op, args);
          expect(model.taggedOperations[op](views[view], ...args)).toEqual(step.result);
          state = step.state;
        }
      }),
    );
  });
});

const ascending = (a, b) => (a < b ? [a, b] : [b, a]);
const xor = (a, b) => a ^ b;
const wrapped = (a, b) => BigInt.asIntN(64, a + BigInt(b));
test.each([
  ['LongAdder', () => new LongAdder(), 0n, wrapped, fc.oneof(ints, longs, fc.maxSafeInteger())],
  ['DoubleAdder', () => new DoubleAdder(), 0, (a, b) => a + b, fc.integer().map((n) => n / 8)],
  ['the least long', () => new LongAccumulator('min', 5n), 5n, (a, b) => ascending(a, b)[0], longs],
  ['the greatest long', () => new LongAccumulator('max', -5n), -5n, (a, b) => ascending(a, b)[1], longs],
  ['a function of longs', () => new LongAccumulator(xor, 0n), 0n, xor, longs],
  ['the least double', () => new DoubleAccumulator('min', Infinity), Infinity, Math.min, doubles],
  ['the greatest double', () => new DoubleAccumulator('max', -0), -0, Math.max, doubles],
  ['a function of doubles', () => new DoubleAccumulator(xor, 0), 0, xor, ints],
])('%s, written through more instances than there are stripes', (_, create, identity, combine, values) => {
  const calls = fc.oneof({ weight: 6, arbitrary: values }, fc.constantFrom('reset', 'take', 'up', 'down'));
  check(
    fc.property(several(fc.tuple(fc.nat(19), calls)), (script) => {
      const first = create();
      const views = Array.from({ length: 20 }, () => again(first, combine === xor ? xor : undefined));
      const isAdder = 'sum' in first;
      let state = identity;
      for (const [index, action] of script) {
        const view = views[index];
        if (action === 'reset' || action === 'take') {
          if (action === 'reset') view.reset();
          else expect(isAdder ? view.sumThenReset() : view.getThenReset()).toBe(state);
          state = identity;
        } else if (typeof action !== 'string') {
          view[isAdder ? 'add' : 'accumulate'](action);
          state = combine(state, action);
        } else if (isAdder) {
          view[action === 'up' ? 'increment' : 'decrement']();
          state = combine(state, action === 'up' ? 1 : -1);
        }
        expect(isAdder ? first.sum() : first.get()).toBe(state);
      }
    }),
  );
});

import { equal, ok } from 'node:assert/strict';
import * as atomics from '@latchless/atomics';
import { codecs } from '@latchless/core';
import { regionOf } from '../../../test/support/regions.ts';
import * as model from './register-model.ts';

const small = { maxBytes: 65_536 };
const attach = (handle, ...rest) => Reflect.get(atomics, handle.latchless).attach(handle, ...rest);
const struct = (codec, value) =>
  new atomics.AtomicStruct({ other: codecs.string, it: codec }, { other: '', it: value }, small);

/** Rules, the first value, and how to make one. Arrays are used at index 1. */
const KINDS = {
  boolean: [model.booleans, false, () => new atomics.AtomicBoolean()],
  integer: [model.integers, 0, () => new atomics.AtomicInteger()],
  long: [model.longs, 0n, () => new atomics.AtomicLong()],
  double: [model.doubles, 0, () => new atomics.AtomicDouble()],
  reference: [model.anything, null, () => new atomics.AtomicReference(null, small)],
  // From 16 MiB, threads keep their hazard records from call to call.
  'reference, pinned': [model.anything, null, () => new atomics.AtomicReference(null)],
  'reference of strings': [
    model.anything,
    null,
    () => new atomics.AtomicReference(null, { ...small, value: codecs.string }),
  ],
  'integer array': [model.integers, 0, () => new atomics.AtomicIntegerArray(2)],
  'long array': [model.longs, 0n, () => new atomics.AtomicLongArray(2)],
  'reference array': [model.anything, null, () => new atomics.AtomicReferenceArray(2, small)],
  'long field': [model.longs, 0n, () => struct(codecs.bigint64, 0n)],
  'reference field': [model.anything, null, () => struct(codecs.structured(), null)],
};

function noLeak({ handle, atomic, prefix = [] }, { stopped, recovered, liveBlocks, options }) {
  if (!/reference/i.test(options) || (!recovered && (stopped !== undefined || options.endsWith('pinned')))) return;
  const held = options.startsWith('reference') ? atomic.get(...prefix) : '';
  regionOf(handle).stats();
  // An array's cells are a block, and so are a struct's, and its other field.
  const fixed = { 'reference array': 1, 'reference field': 2 }[options] ?? 0;
  // Hazard records are longer than any value here.
  const values = liveBlocks().filter(({ words }) => words < 32).length - fixed;
  equal(values, typeof held === 'string' || (typeof held === 'object' && held !== null) ? 1 : 0, 'a block has leaked');
}

const recover = ({ handle }, owner) => regionOf(handle).recover(owner);

export const register = {
  create: (kind) => KINDS[kind][2]().handle,
  attach(handle, { options: kind }) {
    const atomic = kind.endsWith('field') ? attach(handle).field('it') : attach(handle);
    return { handle, atomic, kind, prefix: kind.endsWith('array') ? [1] : [] };
  },
  operations: {
    ...Object.fromEntries(
      Object.keys(model.NUMBER_OPS).map((op) => [
        op,
        ({ atomic, kind, prefix }, ...args) => model.call(atomic, prefix, op, args, KINDS[kind][0].change),
      ]),
    ),
    /** An update whose callback gives what the variable cannot hold. */
    updateToInvalid: ({ atomic, prefix }, value) => atomic.updateAndGet(...prefix, () => value),
  },
  model: {
    initial: (kind) => ({ kind, value: KINDS[kind][1] }),
    step({ kind, value }, { op, args }) {
      if (op === 'updateToInvalid') return { state: { kind, value }, throws: args[1] };
      const { state, result } = model.registerStep(value, op, args, KINDS[kind][0]);
      return { state: { kind, value: state }, result };
    },
  },
  invariant: noLeak,
  recover,
  churn({ atomic, kind, prefix }) {
    atomic.set(...prefix, kind.startsWith('reference') ? 'a value in a block' : KINDS[kind][1]);
  },
};

const firstTag = (name) => (name === 'AtomicStampedReference' ? 0 : false);

export const tagged = {
  create: (name) => new (Reflect.get(atomics, name))('a', firstTag(name), small).handle,
  attach: (handle, { options }) => ({ handle, atomic: attach(handle), tag: firstTag(options) }),
  operations: Object.fromEntries(
    Object.entries(model.taggedOperations).map(([op, run]) => [op, ({ atomic }, ...args) => run(atomic, ...args)]),
  ),
  model: {
    initial: (name) => ['a', firstTag(name)],
    step: (state, { op, args }) => model.taggedStep(state, op, args),
  },
  invariant: noLeak,
  recover,
  churn: ({ atomic, tag }) => atomic.set('churn', tag),
};

/** How many more times the accumulators' function throws. */
let failures = 0;

function plus(a, b) {
  if (failures-- > 0) throw new EvalError('The function fails');
  return a + b;
}

const STRIPED = {
  LongAdder: () => new atomics.LongAdder(),
  DoubleAdder: () => new atomics.DoubleAdder(),
  LongAccumulator: () => new atomics.LongAccumulator(plus, 0n),
  DoubleAccumulator: () => new atomics.DoubleAccumulator(plus, 0),
};

/**
 * Reads of stripes are not linearizable, so the invariant does the judging. Every add is of another power of two, which
 * lets it follow each one. A scenario ends with a `take`.
 */
export const striped = {
  create: (name) => STRIPED[name]().handle,
  attach: (handle) => attach(handle, plus),
  operations: {
    add(sum, bit) {
      if (sum.add) sum.add(2 ** bit);
      else sum.accumulate(sum instanceof atomics.LongAccumulator ? 2n ** BigInt(bit) : 2 ** bit);
    },
    read: (sum) => BigInt(sum.sum?.() ?? sum.get()),
    /** Gives `undefined` if the function has failed, as it does the first `failing` times. */
    take(sum, failing = 0) {
      failures = failing;
      try {
        return BigInt(sum.sumThenReset?.() ?? sum.getThenReset());
      } catch (error) {
        if (error instanceof EvalError) return undefined;
        throw error;
      } finally {
        failures = 0;
      }
    },
  },
  model: { initial: () => 0, step: (state) => ({ state, accepts: () => true }) },
  invariant(_, { history }) {
    const named = (op) => history.filter((call) => call.op === op);
    const before = (a, b) => a.end < b.start;
    const takes = named('take');
    let added = 0n;
    for (const add of named('add')) {
      const bit = 1n << BigInt(add.args[0]);
      added |= bit;
      const has = (call) => ((call.result ?? 0n) & bit) !== 0n;
      const takers = takes.filter(has);
      ok(takers.length <= 1, 'an add was taken twice');
      const finished = [add, ...takes].every((call) => call.end !== Infinity);
      ok(takers.length === 1 || !finished, 'an add was lost');
      for (const read of [...named('read'), ...takes].filter((call) => call.result !== undefined)) {
        if (before(read, add)) ok(!has(read), 'an add was seen before it began');
        const undisturbed = takes.every((take) => take === read || before(take, add) || before(read, take));
        if (before(add, read) && undisturbed) ok(has(read), 'a finished add was not seen');
      }
    }
    for (const { result } of history) equal((result ?? 0n) & ~added, 0n, 'something was seen that nobody added');
  },
};

const TOTALS = {
  sum: [0n, (a, b) => a + BigInt(b), () => new atomics.LongAdder()],
  max: [-5, Math.max, () => new atomics.DoubleAccumulator('max', -5)],
};

/** Any operands, where `striped` takes powers of two. A scenario reads only while no other thread writes. */
export const totals = {
  create: (name) => TOTALS[name][2]().handle,
  attach: (handle) => attach(handle),
  operations: {
    add: (total, operand) => (total.add ?? total.accumulate).call(total, operand),
    addInVain: (total, operand) => total.add(operand),
    reset: (total) => total.reset(),
    read: (total) => total.sum?.() ?? total.get(),
  },
  model: {
    initial: (name) => [name, TOTALS[name][0]],
    step([name, value], { op, args: [operand, throws] }) {
      const [identity, combine] = TOTALS[name];
      if (op === 'add') return { state: [name, combine(value, operand)] };
      if (op === 'reset') return { state: [name, identity] };
      return { state: [name, value], result: value, throws };
    },
  },
};

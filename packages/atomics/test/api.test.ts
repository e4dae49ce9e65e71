import { inspect } from 'node:util';
import { codecs, Memory, OutOfMemoryError } from '@latchless/core';
import { InvalidHandleError } from '@latchless/core/errors';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { tune } from '../../../test/support/tuning.ts';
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

describe.each([
  ['AtomicBoolean { false }', () => new AtomicBoolean()],
  ['AtomicInteger { 0 }', () => new AtomicInteger()],
  ['AtomicLong { 0n }', () => new AtomicLong()],
  ['AtomicDouble { 0 }', () => new AtomicDouble()],
  ['AtomicReference { { a: 1 } }', () => new AtomicReference({ a: 1 })],
  ['AtomicIntegerArray(2) [ 0, 0 ]', () => new AtomicIntegerArray(2)],
  ['AtomicLongArray(1) [ 7n ]', () => new AtomicLongArray(BigInt64Array.of(7n))],
  ['AtomicReferenceArray(2) [ null, null ]', () => new AtomicReferenceArray(2, { value: codecs.string })],
  ["AtomicStampedReference { { reference: 'a', stamp: 1 } }", () => new AtomicStampedReference('a', 1)],
  ['AtomicMarkableReference { { reference: null, marked: true } }', () => new AtomicMarkableReference(null, true)],
  ['AtomicStruct { { n: 1 } }', () => new AtomicStruct({ n: codecs.int32 }, { n: 1 })],
  ['LongAdder { 0n }', () => new LongAdder()],
  ['DoubleAdder { 0 }', () => new DoubleAdder()],
  ['LongAccumulator { 3n }', () => new LongAccumulator('max', 3n)],
  ['DoubleAccumulator { Infinity }', () => new DoubleAccumulator('min', Infinity)],
])('%s', (text, create) => {
  test('shows its contents', () => expect(inspect(create())).toBe(text));

  test('refuses what is not its handle', () => {
    const atomic = create();
    const Class = atomic.constructor;
    const other = (Class === AtomicInteger ? new AtomicLong() : new AtomicInteger()).handle;
    const json = JSON.stringify(atomic.handle, (_, item) => (typeof item === 'bigint' ? 0 : item));
    for (const wrong of [other, JSON.parse(json), atomic, structuredClone(atomic), undefined]) {
      expect(() => Class.attach(wrong)).toThrow(InvalidHandleError);
    }
    expect(() => new Class(atomic.handle)).toThrow(TypeError);
  });
});

test.each([
  [() => new AtomicInteger(7), [2 ** 31, -(2 ** 31) - 1, 0.5, Number.NaN], ['1', 1n, null, undefined]],
  [() => new AtomicLong(7n), [2n ** 63n, -(2n ** 63n) - 1n], [1, '1', null]],
  [() => new AtomicDouble(7), [], ['1', 1n, null]],
  [() => new AtomicBoolean(true), [], [0, 'false', null]],
  [() => new AtomicReference(7, { value: codecs.uint32 }), [-1, 2 ** 32], ['1', undefined]],
  [() => new AtomicReference({}), [], [() => {}, new WeakMap(), undefined]],
])('a value that does not fit changes nothing (%#)', (create, outOfRange, wrongType) => {
  const atomic = create();
  const held = atomic.get();
  for (const bad of [...outOfRange, ...wrongType]) {
    const calls = [
      () => atomic.set(bad),
      () => atomic.getAndSet(bad),
      () => atomic.compareAndSet(held, bad),
      () => atomic.compareAndSet(bad, held),
      () => atomic.compareAndExchange(held, bad),
      () => atomic.updateAndGet(() => bad),
      () => atomic.getAndAccumulate(bad, (_, operand) => operand),
      ...(atomic.addAndGet ? [() => atomic.addAndGet(bad), () => atomic.getAndAdd(bad)] : []),
    ];
    for (const call of calls) expect(call).toThrow(outOfRange.includes(bad) ? RangeError : TypeError);
  }
  expect(() => atomic.updateAndGet(5)).toThrow('must be a function');
  expect(() => atomic.accumulateAndGet(held)).toThrow('must be a function');
  expect(atomic.get()).toEqual(held);
});

test('integers wrap, and have one zero', () => {
  expect(new AtomicInteger(2 ** 31 - 1).incrementAndGet()).toBe(-(2 ** 31));
  expect(new AtomicLong(-(2n ** 63n)).decrementAndGet()).toBe(2n ** 63n - 1n);
  const zero = new AtomicInteger(-0);
  expect([zero.get(), zero.addAndGet(-0), zero.updateAndGet((n) => -n), zero.compareAndSet(-0, 1)]).toEqual([
    0,
    0,
    0,
    true,
  ]);
});

test('comparisons go by value, and give back what is stored', () => {
  const otherNaN = new Float64Array(BigInt64Array.of(0x7ff8000000000123n).buffer)[0];
  expect(new AtomicDouble(otherNaN).compareAndSet(Number.NaN, 1)).toBe(true);
  expect(new AtomicDouble(-0).compareAndExchange(0, 1)).toBe(-0);
  expect(new AtomicReference(0, { value: codecs.int32 }).compareAndSet(-0, 1)).toBe(true);
  const stored = { a: -0, b: new Set([1, 2]) };
  const equal = { b: new Set([2, 1]), a: 0 };
  expect(new AtomicReference(stored).compareAndSet(equal, null)).toBe(true);
  expect(new AtomicReference(1).compareAndSet('1', null)).toBe(false);
  const stamped = new AtomicStampedReference(stored, 0);
  expect(stamped.attemptStamp(equal, 1)).toBe(true);
  expect(Object.entries(stamped.getReference())).toEqual(Object.entries(stored));
});

test('an update may change its argument, which is a copy', () => {
  const bytes = new AtomicReference(Uint8Array.of(1), { value: codecs.bytes });
  expect(bytes.getAndUpdate((value) => value.fill(2))).toEqual(Uint8Array.of(1));
  expect(bytes.get()).toEqual(Uint8Array.of(2));
});

test.each([() => new AtomicInteger(1), () => new AtomicDouble(1), () => new AtomicReference(1)])(
  'an update that writes its own variable is refused, through another attach too (%#)',
  (create) => {
    const atomic = create();
    const twin = atomic.constructor.attach(structuredClone(atomic.handle));
    const writes = [
      () => twin.set(2),
      () => twin.getAndSet(2),
      () => twin.compareAndSet(1, 2),
      () => twin.compareAndExchange(1, 2),
      () => twin.updateAndGet(() => 2),
      ...(twin.addAndGet ? [() => twin.incrementAndGet(), () => twin.addAndGet(1)] : []),
    ];
    for (const write of writes) expect(() => atomic.updateAndGet(write)).toThrow('the very thing it is updating');
    expect(atomic.updateAndGet((value) => value + twin.get())).toBe(2);
  },
);

test('a write whose result cannot be decoded has taken effect', () => {
  const value = codecs.custom({
    name: 'json',
    encode: (s) => Buffer.from(s),
    decode: (b) => JSON.parse(Buffer.from(b)),
  });
  const reference = new AtomicReference('{', { value });
  expect(() => reference.getAndSet('1')).toThrow(SyntaxError);
  expect(() => reference.updateAndGet(() => '[')).toThrow(SyntaxError);
  expect(() => reference.compareAndExchange('[', '2')).toThrow(SyntaxError);
  expect(reference.get()).toBe(2);
});

describe('arrays', () => {
  test.each([AtomicIntegerArray, AtomicLongArray, AtomicReferenceArray])('check indexes and lengths (%#)', (Class) => {
    const array = new Class(2);
    const [unset] = array;
    for (const index of [-1, 2, 0.5, Number.NaN, 2 ** 32]) {
      expect(() => array.get(index)).toThrow(RangeError);
      expect(() => array.set(index, unset)).toThrow(RangeError);
    }
    expect(() => array.get('0')).toThrow(TypeError);
    for (const length of [-1, 1.5, 2 ** 31]) expect(() => new Class(length)).toThrow(RangeError);
    for (const items of ['ab', undefined, null, {}, [undefined]]) expect(() => new Class(items)).toThrow(TypeError);
    expect([[...new Class(0)], Class.attach(array.handle).length]).toEqual([[], 2]);
  });

  test('an update may write other elements', () => {
    const array = new AtomicIntegerArray(2);
    array.updateAndGet(0, () => array.addAndGet(1, 5));
    expect([...array]).toEqual([5, 5]);
  });

  test('a reader that attached early sees what made the buffer grow', () => {
    const array = new AtomicReferenceArray(20_000, { value: codecs.string });
    const reader = AtomicReferenceArray.attach(structuredClone(array.handle));
    const items = Array.from({ length: array.length }, (_, index) => `item ${index}`);
    for (const [index, item] of items.entries()) array.set(index, item);
    expect([...reader]).toEqual(items);
    expect(() => new AtomicReferenceArray(10_000, { maxBytes: 4096 })).toThrow(OutOfMemoryError);
  });
});

describe('memory', () => {
  test('100,000 scalars take a few bytes of shared memory each', () => {
    const all = Array.from({ length: 100_000 }, (_, index) => new AtomicInteger(index));
    expect(all.every((atomic, index) => atomic.get() === index)).toBe(true);
    expect([all[0].handle.buffer.byteLength, all[0].handle.buffer.growable]).toEqual([24, false]);
  });

  test('a reference frees what it replaces', () => {
    const reference = new AtomicReference('', { maxBytes: 16_384 });
    const stamped = new AtomicStampedReference('', 0, { maxBytes: 16_384 });
    const before = [reference.stats().usedBytes, stamped.stats().usedBytes];
    for (let i = 0; i < 5000; i++) {
      const text = 'x'.repeat(i % 300);
      reference.set(text);
      reference.compareAndSet(i % 2 ? text : 'other', i);
      reference.getAndUpdate(() => `${text}y`);
      stamped.set(text, i);
      stamped.attemptStamp(text, -i);
    }
    reference.set('');
    stamped.set('', 0);
    expect([reference.stats().usedBytes, stamped.stats().usedBytes]).toEqual(before);
  });

  test('a value above maxBytes changes nothing', () => {
    const reference = new AtomicReference('small', { maxBytes: 4096 });
    const huge = 'x'.repeat(5000);
    expect(() => reference.set(huge)).toThrow(OutOfMemoryError);
    expect(() => reference.compareAndSet('small', huge)).toThrow(OutOfMemoryError);
    expect(reference.compareAndSet('other', huge)).toBe(false);
    expect(reference.getAndSet('next')).toBe('small');
  });

  test.each(['', 'a\0b', '😀', '\ud800', 'é'.repeat(2 ** 20)])('strings come back exactly (%#)', (text) => {
    expect(new AtomicReference(text).get() === text).toBe(true);
  });
});

test('stamps and marks are checked', () => {
  const stamped = new AtomicStampedReference('a', -(2 ** 31));
  expect(() => stamped.set('b', 2 ** 31)).toThrow(RangeError);
  expect(() => stamped.attemptStamp('a', 0.5)).toThrow(RangeError);
  expect(() => stamped.compareAndSet('a', 'b', -(2 ** 31))).toThrow(TypeError);
  expect(stamped.get()).toEqual({ reference: 'a', stamp: -(2 ** 31) });
  expect(() => new AtomicMarkableReference('a', 1)).toThrow('The mark must be a boolean');
});

describe('AtomicStruct', () => {
  const hex = codecs.custom({
    name: 'hex',
    encode: (s) => Buffer.from(s, 'hex'),
    decode: (b) => Buffer.from(b).toString('hex'),
  });
  const fields = { on: codecs.boolean, n: codecs.int32, big: codecs.bigint64, x: codecs.float64, id: hex };
  const initial = { on: true, n: 1, big: 2n, x: 0.5, id: 'ff' };

  test('a field is an atomic of its own class, with a handle of its own', () => {
    const struct = new AtomicStruct(fields, initial);
    const classes = [AtomicBoolean, AtomicInteger, AtomicLong, AtomicDouble, AtomicReference];
    for (const [index, name] of Object.keys(fields).entries()) {
      expect(struct.field(name)).toBeInstanceOf(classes[index]);
      const attached = classes[index].attach(structuredClone(struct.field(name).handle), { value: hex });
      expect(attached.get()).toBe(initial[name]);
      expect(attached.handle.details).toEqual(struct.field(name).handle.details);
    }
    expect(() => AtomicLong.attach(struct.field('n').handle)).toThrow(InvalidHandleError);
  });

  test('names what is wrong', () => {
    const struct = new AtomicStruct(fields, initial);
    expect(() => struct.field('toString')).toThrow('There is no field "toString"');
    expect(() => AtomicStruct.attach(struct.handle)).toThrow('attach(handle, { id: codec })');
    expect(() => new AtomicStruct(fields, { ...initial, n: undefined })).toThrow('"n" needs an initial value');
    expect(() => new AtomicStruct(fields, { ...initial, typo: 1 })).toThrow('no field "typo"');
    expect(() => new AtomicStruct(fields, { ...initial, n: 0.5 })).toThrow(RangeError);
    expect(() => new AtomicStruct({ n: 'int32' }, { n: 1 })).toThrow('must be a codec');
    expect(() => new AtomicStruct({ n: codecs.int32 }, { n: 1 }, { maxBytes: -1 })).toThrow('maxBytes');
  });

  test('grows only if it has references', () => {
    expect(new AtomicStruct({ n: codecs.int32 }, { n: 1 }).stats().maxBytes).toBe(24);
    expect(new AtomicStruct(fields, initial, { maxBytes: 8192 }).stats().maxBytes).toBe(8192);
  });
});

describe('adders and accumulators', () => {
  test('refuse what they cannot add exactly', () => {
    const adder = new LongAdder();
    for (const bad of [0.5, 2 ** 53, Number.NaN, 2n ** 63n]) expect(() => adder.add(bad)).toThrow(RangeError);
    for (const bad of ['1', undefined]) expect(() => adder.add(bad)).toThrow(TypeError);
    expect(() => new DoubleAdder().add(1n)).toThrow(TypeError);
    expect(adder.sum()).toBe(0n);
  });

  test('count past 32 bits, and choose stripes across the wrap of the ticket', () => {
    tune({ counterStart: 2 ** 31 - 2 });
    const adder = new LongAdder();
    for (let i = 0; i < 5; i++) {
      const view = LongAdder.attach(adder.handle);
      view.add(2 ** 31 - 2);
      for (let j = 0; j < 4; j++) view.increment();
    }
    expect(adder.sum()).toBe(5n * (2n ** 31n + 2n));
  });

  test('need an accumulator, an identity, and a function again at attach', () => {
    expect(() => new LongAccumulator('sum', 0n)).toThrow("takes 'min', 'max' or a function");
    expect(() => new LongAccumulator('max')).toThrow('needs an identity');
    expect(() => new LongAccumulator('max', 0)).toThrow(TypeError);
    expect(() => new DoubleAccumulator('max', 0n)).toThrow(TypeError);
    expect(() => DoubleAccumulator.attach(new DoubleAccumulator(Math.hypot, 0).handle)).toThrow('cannot travel');
    expect(() => DoubleAccumulator.attach(new DoubleAccumulator('max', 0).handle, 'min')).toThrow("is 'max'");
  });

  test('a function that fails changes nothing', () => {
    let broken = false;
    const multiply = (a, b) => (broken ? 2n ** 63n : a * b);
    const product = new LongAccumulator(multiply, 1n);
    product.accumulate(6n);
    LongAccumulator.attach(product.handle, multiply).accumulate(7n);
    broken = true;
    expect(() => product.accumulate(2n)).toThrow(RangeError);
    expect(() => product.getThenReset()).toThrow(RangeError);
    broken = false;
    expect(product.getThenReset()).toBe(42n);
    const selfish = new DoubleAccumulator(() => selfish.reset(), 0);
    expect(() => selfish.accumulate(1)).toThrow('the very thing it is updating');
  });

  test.each([2, 16])('a failed getThenReset puts %i stripes back, beside a write that came between', (stripes) => {
    const plus = (a, b) => a + b;
    const sum = new LongAccumulator(plus, 0n);
    const views = Array.from({ length: stripes }, () => LongAccumulator.attach(sum.handle, plus));
    const big = 2n ** 62n;
    for (const [index, view] of views.entries()) view.accumulate(index < 2 ? big : 1n);
    const cas = vi.spyOn(Memory.prototype, 'compareExchange64').mockImplementationOnce(function (...args) {
      views[0].accumulate(big);
      return this.compareExchange64(...args);
    });
    onTestFinished(() => cas.mockRestore());
    expect(() => sum.getThenReset()).toThrow(RangeError);
    const unbounded = LongAccumulator.attach(sum.handle, (a, b) => BigInt.asIntN(64, a + b));
    expect(unbounded.get()).toBe(BigInt.asIntN(64, 3n * big + BigInt(stripes - 2)));
  });
});

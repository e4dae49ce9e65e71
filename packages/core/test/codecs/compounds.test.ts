import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { soak, testSeed } from '../../../../test/support/seed.ts';
import { codecCases } from '../../../../test/support/values.ts';
import * as core from './core.ts';
import { jest, node } from './hosts.ts';

const { codecs, coderOf } = core;
const { array, bytes, float32, float64, int32, nullable, optional, string, struct, tuple, uint32 } = codecs;
const check = (property, runs) => fc.assert(property, { seed: testSeed(), numRuns: soak ? 30 * runs : runs });

/** Any codec, with its values and keys. */
const { any: anyCodec } = fc.letrec((tie) => {
  const derive = (codec, make, ...parts) => ({
    codec,
    values: make(...parts.map(({ values }) => values)),
    keys: make(...parts.map(({ keys }) => keys)),
  });
  const some = (a, b) => fc.record({ a, b }, { noNullPrototype: true, requiredKeys: ['b'] });
  return {
    any: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(
        ...codecCases,
        derive(struct({}), () => fc.constant({})),
      ),
      tie('any').map((a) => derive(nullable(a.codec), fc.option, a)),
      tie('any').map((a) => derive(array(a.codec), (item) => fc.array(item, { maxLength: 3 }), a)),
      fc
        .array(tie('any'), { maxLength: 2 })
        .map((all) => derive(tuple(...all.map(({ codec }) => codec)), fc.tuple, ...all)),
      fc
        .tuple(tie('any'), tie('any'))
        .map(([a, b]) => derive(struct({ a: optional(a.codec), b: b.codec }), some, a, b)),
    ),
  };
});
const withTwo = (which) => anyCodec.chain((entry) => fc.tuple(fc.constant(entry.codec), entry[which], entry[which]));
const url = codecCases.find(({ name }) => name === 'custom').codec;

/** What equal values have in common, whatever their order, zeros and prototypes. */
const lettersOf = (value) => [...fc.stringify(value).replace(/-(?=0)|__proto__:null,?/g, '')].sort().join('');

test('values of any nesting come back exactly, through a handle too, and compare by value', () => {
  const property = fc.property(withTwo('values'), ([codec, a, b]) => {
    const descriptor = structuredClone(core.describeCoder(codec));
    const attached = core.withCustomCodecs(
      () => url,
      () => core.resolveCoder('value', descriptor, undefined),
    );
    expect(attached.name).toBe(codec.name);
    const stored = node.through(codec.borrow(a));
    expect(core.equalEncoded(stored, codec.encodeExpected(a))).toBe(true);
    if (core.equalEncoded(stored, codec.encodeExpected(b))) expect(lettersOf(a)).toBe(lettersOf(b));
    expect(fc.stringify(attached.decode(stored))).toBe(fc.stringify(a));
  });
  check(property, 400);
});

test('keys of any nesting come back, and have the same words only if they are the same', () => {
  const buffer = new core.KeyBuffer();
  const shown = (key) => fc.stringify(key).replace(/(?<=^|[[,:])-0(?=$|[\],}])/g, '0');
  const property = fc.property(withTwo('keys'), ([codec, a, b]) => {
    const [first, second] = [a, b].map((key) => {
      const count = buffer.pack(codec.encodeKey(key));
      return buffer.words.slice(0, count).join();
    });
    expect(first === second).toBe(shown(a) === shown(b));
    expect(shown(codec.decode(node.through(codec.encodeKey(a))))).toBe(shown(a));
  });
  check(property, 300);
});

test('absent, null and empty are three things', () => {
  const codec = struct({ a: optional(nullable(array(nullable(int32)))), toString: optional(string) });
  const values = [{}, { a: null }, { a: [] }, { a: [null] }, { toString: '' }];
  for (const use of ['encode', 'encodeKey']) {
    expect(values.map((value) => codec.decode(node.through(codec[use](value))))).toStrictEqual(values);
    expect(codec.decode(codec[use]({ a: undefined }))).toStrictEqual({});
  }
});

test('integer codecs take -0 as 0, and float codecs keep it', () => {
  const codec = struct({ int32, uint32, float32, float64 });
  const zeros = { int32: -0, uint32: -0, float32: -0, float64: -0 };
  expect(node.roundTrip(codec, zeros)).toStrictEqual({ ...zeros, int32: 0, uint32: 0 });
  expect([int32.encode(-0), uint32.borrow(-0), nullable(int32).encode(-0)]).toStrictEqual([0, 0, 0]);
});

test('a struct takes its fields in any order, and from a class, and reads each once', () => {
  let reads = 0;
  class Point {
    y = 2;
    get x() {
      return ++reads;
    }
  }
  expect(Object.entries(node.roundTrip(struct({ x: int32, y: int32 }), new Point()))).toEqual([
    ['x', 1],
    ['y', 2],
  ]);
});

describe.each(['encode', 'encodeKey', 'encodeExpected'])('%s', (use) => {
  test.for([
    [float32, 0.1, RangeError, /0\.1.*Math\.fround/],
    [float32, 1e39, RangeError, /1e\+39/],
    [float32, '1', TypeError, /"1"/],
    [nullable(int32), undefined, TypeError, /undefined/],
    [array(int32), [1, 1.5], RangeError, /1\.5.*at index 1/],
    [array(int32), new Array(1), TypeError, /undefined.*at index 0/],
    [array(nullable(bytes)), [undefined], TypeError, /undefined.*at index 0/],
    [array(int32), Int32Array.of(1), TypeError, /Int32Array/],
    [array(int32), Object.assign([1], { extra: 1 }), TypeError, /"extra"/],
    [tuple(int32, string), [1], TypeError, /length 2, not 1/],
    [tuple(int32), [1, 2], TypeError, /length 1, not 2/],
    [struct({ a: optional(int32) }), { a: null }, TypeError, /null.*in the field "a"/],
    [struct({ a: optional(int32) }), { b: 1 }, TypeError, /no field "b"/],
    [struct({ a: int32, b: int32 }), { a: 1, b: undefined }, TypeError, /needs the field "b"/],
    [
      struct({ a: array(struct({ b: bytes })) }),
      { a: [{ b: 1 }] },
      TypeError,
      /"b"\) \(at index 0\) \(in the field "a"/,
    ],
  ])('refuses by name: %#', ([codec, value, type, message]) => {
    expect(() => codec[use](value)).toThrow(type);
    expect(() => codec[use](value)).toThrow(message);
  });
});

test('what is no codec for its place is refused', () => {
  const maybe = optional(int32);
  for (const misuse of [() => coderOf('value', maybe), () => array(maybe), () => tuple(maybe), () => nullable(maybe)]) {
    expect(misuse).toThrow(/cannot be optional\(int32\), which only codecs\.struct takes/);
  }
  expect(() => array()).toThrow('The argument of codecs.array must be a codec, such as codecs.string, not undefined');
  expect(() => tuple([int32])).toThrow('Item 0 of codecs.tuple must be a codec');
  expect(() => coderOf('value', codecs.structured)).toThrow('(call it)');
  expect(() => coderOf('value', function custom() {})).toThrow(/the function custom$/);
  expect(() => core.resolveCoder('value', core.describeCoder(array(url)), undefined)).toThrow('cannot travel');
  expect(() => core.resolveCoder('key', core.describeCoder(tuple(int32)), array(int32))).toThrow('is tuple(int32)');
});

test('a codec of another copy of the library is taken, whole or as a part', () => {
  const other = jest.core.codecs;
  const theirs = other.struct({ any: other.structured(), links: other.optional(other.array(url)) });
  const value = { any: { at: new Date(1) }, links: [new URL('latchless:1')] };
  expect(coderOf('value', other.int32)).toBe(int32);
  expect(node.roundTrip(theirs, value)).toStrictEqual(value);
  expect(node.roundTrip(tuple(theirs), [value])).toStrictEqual([value]);
  expect(core.resolveCoder('value', jest.core.describeCoder(theirs), theirs).name).toBe(theirs.name);
});

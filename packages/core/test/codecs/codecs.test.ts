import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { soak, testSeed } from '../../../../test/support/seed.ts';
import { codecCases } from '../../../../test/support/values.ts';
import * as core from './core.ts';

const { codecs, equalEncoded } = core;
const region = new core.Region(core.createGrowable('Test', 1 << 26, undefined).memory);
const structured = codecs.structured();

function roundTrip(codec, value) {
  const encoded = codec.encode(value);
  const shield = region.enter();
  const word = core.storeWord(shield, encoded);
  const block = core.blockOf(word);
  if (block) expect(core.storedWords(region.memory, block + core.BODY)).toBe(core.encodedWords(encoded));
  const loaded = core.loadWord(region.memory, word);
  core.freeWord(shield, word);
  shield.exit();
  expect(core.identicalEncoded(encoded, loaded) && equalEncoded(encoded, loaded)).toBe(true);
  return codec.decode(loaded);
}

function nested(depth) {
  let value = [];
  for (let i = 1; i < depth; i++) value = [value];
  return value;
}

test.for(codecCases)('$name values come back exactly', ({ codec, values }) => {
  // The text shows -0, holes, null prototypes, classes and the order of entries.
  const property = fc.property(values, (value) => {
    expect(fc.stringify(roundTrip(codec, value))).toBe(fc.stringify(value));
  });
  fc.assert(property, { seed: testSeed(), numRuns: soak ? 50_000 : 400 });
});

test('stored strings compare as JavaScript strings do', () => {
  const { values } = codecCases.find(({ name }) => name === 'string');
  const shield = region.enter();
  const at = shield.allocate(2000) + core.BODY;
  shield.disown();
  shield.exit();
  const property = fc.property(values, values, values, (prefix, x, y) => {
    const [a, b] = [prefix + x, prefix + y];
    core.writeEncoded(region.memory, at, a);
    expect(Math.sign(core.compareStoredString(region.memory, at, b))).toBe(a < b ? -1 : a > b ? 1 : 0);
    expect([core.storedEquals(region.memory, at, b), core.storedEquals(region.memory, at, a)]).toEqual([a === b, true]);
  });
  fc.assert(property, { seed: testSeed(), numRuns: 300 });
  core.writeEncoded(region.memory, at, '\0\x01aa');
  expect(core.storedEquals(region.memory, at, '\u0100\0aa')).toBe(false);
});

test.for(
  [
    [codecs.int32, 2 ** 31, RangeError, '2147483648'],
    [codecs.int32, 1.5, RangeError, '1.5'],
    [codecs.int32, '1', TypeError, '"1"'],
    [codecs.uint32, -1, RangeError, '-1'],
    [codecs.float64, 1n, TypeError, '1n'],
    [codecs.bigint64, 2n ** 63n, RangeError, '9223372036854775808n'],
    [codecs.bigint64, 1, TypeError, '1'],
    [codecs.boolean, 0, TypeError, '0'],
    [codecs.string, null, TypeError, 'null'],
    [codecs.bytes, new Uint16Array(1), TypeError, 'Uint16Array'],
    [codecs.struct({ x: codecs.int32 }), {}, TypeError, '"x"'],
    [codecs.struct({ x: codecs.int32 }), { x: 1, y: 2 }, TypeError, '"y"'],
    [codecs.custom({ name: 'odd', encode: String, decode: String }), 1, TypeError, 'Uint8Array'],
    [structured, undefined, TypeError, 'undefined'],
    [structured, { a: [1, function run() {}] }, TypeError, 'the function run at value.a.1'],
    [structured, Symbol('s'), TypeError, 'Symbol(s)'],
    [structured, { [Symbol('s')]: 1 }, TypeError, 'Symbol(s)'],
    [structured, new (class Point {})(), TypeError, 'Point'],
    [structured, new (class Stack extends Array {})(), TypeError, 'Stack'],
    [structured, Object.create({ inherited: 1 }), TypeError, 'an object'],
    [structured, [new WeakMap()], TypeError, 'WeakMap'],
    [structured, Object.assign(new Set([1]), { extra: 2 }), TypeError, '"extra"'],
    [structured, nested(257), RangeError, '256'],
    [structured, nested(1_000_000), RangeError, '256'],
  ].map(([codec, value, type, named]) => ({ codec, value: () => value, type, named, name: codec.name })),
)('$name refuses, naming $named', ({ codec, value, type, named }) => {
  expect(() => codec.encode(value())).toThrow(type);
  expect(() => codec.encode(value())).toThrow(named);
  expect(() => codec.encode(value())).toThrow(codec.name);
});

describe('structured', () => {
  test('keeps what serializers tend to lose', () => {
    const view = new Float64Array(new SharedArrayBuffer(8000), 8, 2).fill(-0);
    const value = { zero: -0, gap: undefined, lone: '\ud800', date: new Date(Number.NaN), view, big: -(7n ** 99n) };
    expect(roundTrip(structured, value)).toStrictEqual(value);
    expect(core.encodedWords(structured.encode(view))).toBeLessThan(10);
    expect(Object.keys(roundTrip(structured, JSON.parse('{"__proto__":1}')))).toEqual(['__proto__']);
    expect(roundTrip(structured, nested(256))).toEqual(nested(256));
  });

  test('does not call a hidden toJSON', () => {
    expect(roundTrip(structured, Object.defineProperty({ a: 1 }, 'toJSON', { value: () => 5 }))).toEqual({ a: 1 });
  });

  test('compares large sets of objects in any order', () => {
    const items = Array.from({ length: 20_000 }, (_, id) => ({ id }));
    expect(equalEncoded(structured.encode(new Set(items)), structured.encode(new Set(items.reverse())))).toBe(true);
  });

  test('refuses a cycle, and takes shared objects in linear time', () => {
    const cycle = { list: [] };
    cycle.list.push(cycle);
    expect(() => structured.encode(cycle)).toThrow(/a cycle at value.list.0/);
    let [left, right] = [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ];
    for (let i = 0; i < 200; i++)
      [left, right] = [
        [left, left],
        [right, right],
      ];
    const copy = roundTrip(structured, left);
    expect(copy[0] === copy[1]).toBe(true);
    expect(equalEncoded(structured.encode(left), structured.encode(right))).toBe(true);
  });

  test.for([
    [{ a: 1, b: { c: 0 } }, { b: { c: -0 }, a: 1 }, true],
    [new Set([1, { a: 1 }, { a: 2 }]), new Set([{ a: 2 }, { a: 1 }, 1]), true],
    [
      new Map([
        ['a', [1]],
        [{}, 2],
      ]),
      new Map([
        [{}, 2],
        ['a', [1]],
      ]),
      true,
    ],
    [Float32Array.of(Number.NaN, 0), Float32Array.of(Number.NaN, -0), true],
    [new Set([{ a: 1 }, { a: 1 }]), new Set([{ a: 1 }, { a: 2 }]), false],
    [new Map([['a', 1]]), new Map([['a', 2]]), false],
    [{ a: undefined }, { b: undefined }, false],
    [[1, 2], [2, 1], false],
    [[], {}, false],
    [Int8Array.of(1), Uint8Array.of(1), false],
    [new Date(1), new Date(2), false],
    [{}, '{}', false],
    [1, 1n, false],
  ])('compares by structure: case %#', ([a, b, equal]) => {
    expect(equalEncoded(structured.encode(a), structured.encode(b))).toBe(equal);
    expect(equalEncoded(structured.encode(b), structured.encode(a))).toBe(equal);
  });
});

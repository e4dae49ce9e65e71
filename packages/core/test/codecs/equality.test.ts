import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { testSeed } from '../../../../test/support/seed.ts';
import { codecs, digestOf, equalEncoded } from './core.ts';

const structured = codecs.structured();

function equal(a, b) {
  const [left, right] = [structured.encode(a), structured.encode(b)];
  const result = equalEncoded(left, right);
  expect(equalEncoded(right, left)).toBe(result);
  if (result) expect(digestOf(left)).toBe(digestOf(right));
  return result;
}

test.for([
  ['bytes', (items) => Uint8Array.from(items)],
  ['floats', (items) => ({ deep: Float64Array.from(items) })],
  ['bigints', (items) => new Set([BigInt64Array.from(items, BigInt)])],
  ['an array', (items) => items],
  ['an array with a hole', (items) => Object.assign(new Array(items.length + 1), items)],
  ['a set', (items) => new Set(items.map((item, i) => item + 2 * i))],
])('comparing %s makes no text of the items', ([, make]) => {
  const items = new Array(1001).fill(1);
  const [a, b] = [items, items.with(-1, 2)].map((list) => structured.encode(make(list)));
  const typedArray = Object.getPrototypeOf(Uint8Array.prototype);
  const spies = [vi.spyOn(typedArray, 'join'), vi.spyOn(Array.prototype, 'join'), vi.spyOn(Object, 'entries')];
  const result = equalEncoded(a, b);
  const calls = spies.map((spy) => spy.mock.calls.length);
  vi.restoreAllMocks();
  expect([result, calls]).toEqual([false, [0, 0, 0]]);
});

test.for([511, 512, 513, 515, 516])('a difference in any of %i bytes is found', (length) => {
  const bytes = new Uint8Array(length);
  for (const at of [0, 3, 255, length - 5, length - 4, length - 1]) expect(equal(bytes, bytes.with(at, 1))).toBe(false);
  expect(equal(bytes, Buffer.alloc(length))).toBe(true);
});

test('a hole is not undefined, and the length of an array counts', () => {
  const holey = (length, items) => Object.assign(new Array(length), items);
  expect(equal(holey(2, { 0: 0 }), [0, undefined])).toBe(false);
  expect(equal(holey(2, { 0: 0 }), holey(2, { 0: -0 }))).toBe(true);
  expect(equal(holey(2 ** 32 - 1, { 7: 0 }), holey(2 ** 32 - 1, { 7: -0 }))).toBe(true);
  expect(equal(holey(99, { 7: 0 }), holey(98, { 7: 0 }))).toBe(false);
  expect(equal(holey(99, { 7: 0 }), holey(99, { 8: 0 }))).toBe(false);
});

test('values are equal exactly if they have the same sorted text', () => {
  const textOf = (value) => {
    if (typeof value !== 'object') return `${typeof value} ${value}`;
    const entries = value.entries ? [...value.entries()] : Object.entries(value);
    return `${value.constructor.name}(${entries.map((entry) => entry.map(textOf).join(':')).sort()})`;
  };
  const [object, list] = [{ a: 0 }, [0]];
  const { value } = fc.letrec((tie) => {
    const some = (item) => fc.array(item, { maxLength: 2 });
    return {
      value: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom(0, -0, Number.NaN, object, list),
        some(tie('value')),
        some(tie('value')).map((items) => new Set(items)),
        some(fc.tuple(tie('value'), tie('value'))).map((entries) => new Map(entries)),
        some(fc.tuple(fc.constantFrom('a', 'b'), tie('value'))).map(Object.fromEntries),
      ),
    };
  });
  const mirrored = (item) => {
    if (typeof item !== 'object') return -item;
    if (Array.isArray(item)) return item.map(mirrored);
    if (item instanceof Set) return new Set([...item].map(mirrored).reverse());
    if (item instanceof Map) return new Map([...item].map(mirrored).reverse());
    return Object.fromEntries(
      Object.entries(item)
        .map(([key, field]) => [key, mirrored(field)])
        .reverse(),
    );
  };
  const property = fc.property(value, value, (a, b) => {
    expect(equal([a], [b])).toBe(textOf(a) === textOf(b));
    expect(equal([a, b], [mirrored(a), mirrored(b)])).toBe(true);
  });
  fc.assert(property, { seed: testSeed(), numRuns: 500 });
});

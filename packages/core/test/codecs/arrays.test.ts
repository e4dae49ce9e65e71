import { describe, expect, test, vi } from 'vitest';
import { codecs } from './core.ts';
import { browser, jest, node } from './hosts.ts';

const structured = codecs.structured();
const integers = codecs.array(codecs.int32);
const counting = (length) => Array.from({ length }, (_, i) => i);

function without(array, ...holes) {
  for (const hole of holes) delete array[hole];
  return array;
}

test.for([
  ['structured', (array) => structured.encode(array)],
  ['nested', (array) => structured.borrow({ deep: [array] })],
  ['with holes', (array) => structured.encode(without(array, 0, 7, 999))],
  ['typed', (array) => integers.encode(array)],
  ['a key', (array) => integers.encodeKey(array)],
])('the keys of a long array are not listed: %s', ([, encode]) => {
  const array = counting(1000);
  const spy = vi.spyOn(Object, 'keys');
  encode(array);
  const listed = spy.mock.calls.some(([object]) => object === array);
  spy.mockRestore();
  expect(listed).toBe(false);
});

describe.each([node, jest, browser])('in $name', ({ roundTrip }) => {
  test.for([255, 256, 257, 5000])('an array of %i keeps its holes', (length) => {
    const last = Object.assign(new Array(length), { [length - 1]: undefined });
    for (const array of [counting(length), without(counting(length), 0, 9, 10, length - 1), last, new Array(length)]) {
      const copy = roundTrip(structured, array);
      expect(JSON.stringify([copy.length, Object.entries(copy)])).toBe(JSON.stringify([length, Object.entries(array)]));
    }
  });

  test.for(['extra', '-1', '4294967295', ''])('the property "%s" of a long array is noticed', (key) => {
    const array = Object.assign(counting(1000), { [key]: undefined });
    expect(() => roundTrip(integers, array)).toThrow(`extra property "${key}"`);
    expect(Object.keys(roundTrip(structured, array)).slice(999)).toEqual(['999', key]);
  });
});

test('a getter in a long array runs once, and may delete later items', () => {
  const array = without(counting(1000), 0);
  let reads = 0;
  Object.defineProperty(array, 1, { get: () => without(array, 500, 999) && ++reads });
  const copy = node.roundTrip(structured, array);
  expect([reads, copy.length, copy[1], copy[500], copy[998]]).toEqual([1, 1000, 1, undefined, 998]);
});

test('a long value of codecs.array comes back', () => {
  for (const length of [65_536, 65_537]) {
    expect(node.roundTrip(integers, counting(length)).join() === counting(length).join()).toBe(true);
  }
});

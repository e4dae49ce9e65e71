import { inspect } from 'node:util';
import { codecs, OutOfMemoryError } from '@latchless/core';
import { InvalidHandleError } from '@latchless/core/errors';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { LazyList, LockFreeList, OptimisticList } from '../src/index.ts';

const range = (length) => Array.from({ length }, (_, i) => i);
const strings = ['', '\0', '1', 'A', 'a', 'a\0b', 'ab', 'abcde', 'abcdf', 'ÿ', 'Ā', '\ud800', '😀', '\uffff'];
const huge = 2n ** 200n;

/** For each codec, values in their order. */
const ladders = [
  [codecs.int32, [-(2 ** 31), -(2 ** 29), -1, 0, 1, 2 ** 29, 2 ** 31 - 1]],
  [codecs.uint32, [0, 1, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1]],
  [codecs.float64, [-Infinity, -Number.MAX_VALUE, -0.5, 0, Number.MIN_VALUE, 2, 10, 2 ** 53, Infinity, Number.NaN]],
  [codecs.bigint64, [-(2n ** 63n), -(2n ** 31n) - 1n, -(2n ** 31n), 0n, 2n ** 31n - 1n, 2n ** 31n, 2n ** 63n - 1n]],
  [codecs.string, strings],
  [
    codecs.structured(),
    [-Infinity, -huge, 0, 0n, 1, 1n, 1.5, 2 ** 53, 2n ** 53n + 1n, huge, Infinity, Number.NaN, ...strings],
  ],
].map(([value, ladder]) => ({ value, ladder }));

describe.for([OptimisticList, LazyList, LockFreeList].map((List) => ({ List })))('$List.name', ({ List }) => {
  test.for(ladders)('follows a Set of $value.name values, in order', ({ value, ladder }) => {
    const member = fc.constantFrom(...ladder);
    const calls = fc.array(fc.tuple(fc.constantFrom('add', 'delete', 'has'), member), { maxLength: 60, size: 'max' });
    const property = fc.property(fc.array(member), calls, (initial, sequence) => {
      const list = List.from(initial, { value });
      const model = new Set(initial);
      for (const [op, key] of sequence) {
        expect(list[op](key)).toBe(model.has(key) !== (op === 'add'));
        model[op](key);
      }
      expect([...List.attach(list.handle)]).toEqual(ladder.filter((key) => model.has(key)));
      expect(list.size).toBe(model.size);
    });
    fc.assert(property, { seed: testSeed(), numRuns: soak ? 3000 : 30 });
  });

  test('takes -0 for 0, and long strings that differ at the end', () => {
    const long = ['a', 'b'].map((end) => 'x'.repeat(2 ** 20) + end);
    const list = List.from([long[1], -0, long[0]]);
    expect(list.add(0)).toBe(false);
    expect([...list]).toEqual([0, ...long]);
  });

  test('refuses what has no order, and works afterwards', () => {
    const list = List.from([1]);
    for (const op of ['add', 'delete', 'has']) {
      for (const bad of [undefined, null, true, {}, [1]]) expect(() => list[op](bad)).toThrow(TypeError);
    }
    expect(() => new List({ value: codecs.int32 }).add(0.5)).toThrow(RangeError);
    expect(() => new List({ value: codecs.string }).add(1)).toThrow(/string codec/);
    expect(() => new List({ value: codecs.bytes })).toThrow(/no order/);
    expect(() => new List({ key: codecs.int32 })).toThrow(/no option "key"/);
    expect([list.add(2), list.delete(1), ...list]).toEqual([true, true, 2]);
  });

  test('refuses wrong handles', () => {
    const list = new List({ value: codecs.int32 });
    const foreign = new (List === LazyList ? LockFreeList : LazyList)().handle;
    for (const wrong of [foreign, list, structuredClone(list), JSON.parse(JSON.stringify(list.handle))]) {
      expect(() => List.attach(wrong)).toThrow(InvalidHandleError);
    }
    expect(() => List.attach(list.handle, { value: codecs.string })).toThrow(/int32/);
  });

  test('when full, throws with no lock held, and a deleted member makes room for another', () => {
    const list = new List({ value: codecs.int32, maxBytes: 4096 });
    expect(() => {
      for (let i = 0; ; i++) list.add(i);
    }).toThrow(OutOfMemoryError);
    const members = range(list.size);
    for (const key of members) {
      expect(() => list.add(-1)).toThrow(OutOfMemoryError);
      expect([list.add(key), list.has(key), list.delete(key), list.add(-1)]).toEqual([false, true, true, true]);
      expect([list.delete(-1), list.add(key)]).toEqual([true, true]);
    }
    expect([...list]).toEqual(members);
  });

  test('may be written while it is iterated', () => {
    const list = List.from(range(200));
    const seen = [];
    for (const key of list) {
      seen.push(key);
      list.delete(key);
      list.add(-1 - key);
      list.delete(-1 - key);
    }
    expect([seen, list.size]).toEqual([range(200), 0]);
  });

  test('an open iterator holds nothing back', () => {
    const empty = new List().stats().usedBytes;
    const list = List.from(range(100));
    const iterator = list[Symbol.iterator]();
    iterator.next();
    for (const key of range(100)) list.delete(key);
    expect(list.stats().usedBytes).toBe(empty);
    list.add(1000);
    expect([...iterator].at(-1)).toBe(1000);
  });

  test('shows its members to console.log', () => {
    expect(inspect(List.from(['a', 2, 1]))).toBe(`${List.name}(3) { 1, 2, 'a' }`);
  });
});

import { inspect } from 'node:util';
import { codecs } from '@latchless/core';
import { InvalidHandleError } from '@latchless/core/errors';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ConcurrentSortedMap, ConcurrentSortedSet } from '../src/index.ts';
import { Order } from '../src/order.ts';
import { Path } from '../src/path.ts';

describe('keys that have no order', () => {
  const custom = codecs.custom({ name: 'url', encode: () => new Uint8Array(0), decode: () => 0 });

  test.for([
    [codecs.struct({ x: codecs.int32 }), 'struct({ x: int32 })'],
    [codecs.boolean, 'boolean'],
    [codecs.array(codecs.int32), 'array(int32)'],
    [codecs.tuple(codecs.int32, codecs.nullable(codecs.string)), 'nullable(string)'],
    [custom, 'custom("url")'],
  ])('a codec is refused by name: %#', ([key, name]) => {
    expect(() => new ConcurrentSortedMap({ key })).toThrow(`those of the ${name} codec have no order`);
    expect(() => new ConcurrentSortedSet({ key })).toThrow(/ConcurrentSortedSet/);
  });

  test.for([
    [undefined, 1, Number.NaN, /NaN/],
    [codecs.float64, 1, Number.NaN, /NaN/],
    [codecs.tuple(codecs.string, codecs.float32), ['a', 1], ['a', Number.NaN], /NaN/],
    [undefined, 1, { x: 1 }, /an object/],
    [undefined, 1, [1], /an array.*codecs.tuple/],
    [undefined, 1, true, /true/],
    [undefined, 1, null, /null/],
    [undefined, 1, 'a', /mix of types: the string "a" has no order with the number 1/],
    [undefined, 'a', 1n, /mix of types: the bigint 1n has no order with the string "a"/],
    [codecs.tuple(codecs.int32, codecs.structured()), [1, 2], [2, 'b'], /mix of types/],
    [codecs.tuple(codecs.structured()), [1], [false], /false/],
    [codecs.int32, 1, 'a', /int32 codec cannot hold "a"/],
  ])('a key is refused by name in every operation: %#', ([key, good, bad, message]) => {
    const map = ConcurrentSortedMap.from([[good, 1]], { key });
    const callback = () => expect.unreachable();
    for (const name of ['get', 'has', 'set', 'delete', 'increment', 'floor', 'ceiling', 'lower', 'higher']) {
      expect(() => map[name](bad, 2)).toThrow(message);
    }
    expect(() => map.compute(bad, callback)).toThrow(message);
    for (const bound of ['gt', 'gte', 'lt', 'lte']) expect(() => map.range({ [bound]: bad })).toThrow(message);
    expect(() => ConcurrentSortedSet.from([good, bad], { key })).toThrow(TypeError);
    expect([...map]).toEqual([[good, 1]]);
  });

  test('an emptied map takes keys of another type', () => {
    const set = ConcurrentSortedSet.from([1]);
    set.pollFirst();
    expect([set.add('a'), set.first()]).toEqual([true, 'a']);
  });
});

test('numbers and bigints go by magnitude, a number first, and -0 is 0', () => {
  const keys = [
    -Infinity,
    -(10n ** 400n),
    -1.5,
    0,
    0n,
    1,
    1n,
    2 ** 53,
    2n ** 53n + 1n,
    2 ** 53 + 2,
    10n ** 400n,
    Infinity,
  ];
  expect([...ConcurrentSortedSet.from([-0, ...keys.toReversed()])]).toEqual(keys);
});

test('keys of any length', () => {
  const keys = Array.from({ length: 70 }, (_, i) => `${'é€x'.repeat(3000)}${100 + i}`);
  const set = ConcurrentSortedSet.from(keys.toReversed());
  expect([set.higher(keys[40]), [...set.range({ prefix: keys[0].slice(0, -1) })]]).toEqual([
    keys[41],
    keys.slice(0, 10),
  ]);
});

describe('range', () => {
  const words = ConcurrentSortedSet.from(['', 'a', 'a\uffff', 'a\uffffz', 'b', '\uffff', '\uffff\uffff']);

  test('takes a prefix that ends in the greatest unit', () => {
    expect([...words.range({ prefix: 'a\uffff', reverse: true })]).toEqual(['a\uffffz', 'a\uffff']);
    expect([...words.range({ prefix: '\uffff' })]).toEqual(['\uffff', '\uffff\uffff']);
    expect([...words.range({ prefix: '', limit: Infinity })]).toEqual([...words]);
    const bytes = ConcurrentSortedSet.from(
      [[254], [255], [255, 255, 0]].map((key) => Buffer.from(key)),
      { key: codecs.bytes },
    );
    expect([...bytes.range({ prefix: Uint8Array.of(255) })]).toEqual([Uint8Array.of(255), Uint8Array.of(255, 255, 0)]);
  });

  test('takes whole fields as the prefix of a tuple', () => {
    const key = codecs.tuple(codecs.string, codecs.int32);
    const set = ConcurrentSortedSet.from(
      [
        ['ab', 1],
        ['a', 2],
        ['a', -1],
      ],
      { key },
    );
    expect([...set.range({ prefix: ['a'] })]).toEqual([
      ['a', -1],
      ['a', 2],
    ]);
    expect(() => set.range({ prefix: 'a' })).toThrow(/prefix must be an array of at most 2 fields/);
    expect(() => set.range({ prefix: ['a', 1, 2] })).toThrow(/at most 2/);
    expect(() => set.range({ prefix: [1] })).toThrow(/string codec cannot hold 1/);
  });

  test.for([
    [{ from: 'a' }, /no option "from"/],
    [{ limit: -1 }, /limit must be an integer/],
    [{ limit: 1.5 }, /limit must be an integer/],
    [{ reverse: 1 }, /reverse must be true or false/],
    [{ prefix: 1 }, /prefix is the start of a string/],
    ['a', /takes an options object/],
  ])('refuses %j before its first step', ([options, message]) => {
    for (const name of ['range', 'count', 'deleteRange']) expect(() => words[name](options)).toThrow(message);
    expect(words.size).toBe(7);
  });

  test('copies its bounds, and lets the loop write', () => {
    const key = codecs.tuple(codecs.int32);
    const set = ConcurrentSortedSet.from(
      Array.from({ length: 500 }, (_, i) => [i]),
      { key },
    );
    const gte = [100];
    const seen = [];
    const range = set.range({ gte });
    gte[0] = 0;
    for (const found of range) {
      seen.push(found[0]);
      set.delete(found);
      found[0] = -1;
    }
    expect([seen, set.size]).toEqual([Array.from({ length: 400 }, (_, i) => 100 + i), 100]);
  });
});

describe('a loop sees the writes of its own thread', () => {
  const pairs = () => [1, 2, 3, 4, 5].map((key) => [key, 0]);
  const visit = (map, write) => Array.from(map, (entry) => [entry, write(map, entry[0])][0]);

  test.for([
    ['a delete', (map, key) => map.delete(key + 1)],
    ['an overwrite', (map, key) => map.has(key + 1) && map.set(key + 1, key)],
    ['an insert past the end', (map, key) => key >= 5 && key < 8 && map.set(key + 1, key)],
    ['a clear', (map, key) => key === 2 && map.clear()],
    ['a poll', (map) => (map instanceof Map ? map.delete(Math.max(...map.keys())) : map.pollLast())],
  ])('as that of a Map does: %s', ([, write]) => {
    const expected = visit(new Map(pairs()), write);
    expect(visit(ConcurrentSortedMap.from(pairs()), write)).toEqual(expected);
    const throughAnother = (map, key) => write(ConcurrentSortedMap.attach(structuredClone(map.handle)), key);
    expect(visit(ConcurrentSortedMap.from(pairs()), throughAnother)).toEqual(expected);
  });

  test('in reverse, within its bounds and its limit', () => {
    const set = ConcurrentSortedSet.from(Array(300).keys());
    const walk = (options) =>
      Array.from(set.range(options), (key) => [key, set.deleteRange({ gte: key - 99, lt: key })][0]);
    expect(walk({ reverse: true, limit: 2 })).toEqual([299, 199]);
    expect(walk({ reverse: true, gt: 50, lt: 199 })).toEqual([99]);
  });

  test('though it changes the bytes of its key', () => {
    const set = ConcurrentSortedSet.from(
      [1, 2, 3, 4, 5].map((byte) => Uint8Array.of(byte)),
      { key: codecs.bytes },
    );
    const seen = [];
    for (const key of set) {
      seen.push(key[0]++);
      set.delete(key);
      key[0] = 255;
    }
    expect(seen).toEqual([1, 3, 5]);
  });
});

describe('a bound', () => {
  test('may be any number among integers, at both ends of their range too', () => {
    const [least, greatest] = [-(2 ** 31), 2 ** 31 - 1];
    const set = ConcurrentSortedSet.from([least, 2, 3, greatest], { key: codecs.int32 });
    expect([...set.range({ gt: -Infinity, lte: 2.5 })]).toEqual([least, 2]);
    expect([...set.range({ gte: 2.5, lt: Infinity, reverse: true })]).toEqual([greatest, 3]);
    expect([set.lower(Infinity), set.ceiling(greatest + 0.5), set.floor(least - 0.5), set.higher(-1e99)]).toEqual([
      greatest,
      undefined,
      undefined,
      least,
    ]);
    expect(() => set.floor(Number.NaN)).toThrow(/NaN, which has no order/);
    expect(() => set.has(2.5)).toThrow(RangeError);
  });

  test('may be the first fields of a tuple', () => {
    const keys = [
      ['a', 1],
      ['a', 2],
      ['ab', 1],
      ['b', 1],
    ];
    const set = ConcurrentSortedSet.from(keys, { key: codecs.tuple(codecs.string, codecs.uint32) });
    expect([...set.range({ gte: ['a'], lte: ['ab'] })]).toEqual(keys.slice(0, 3));
    expect([...set.range({ gt: ['a'], lt: ['b'] })]).toEqual([keys[2]]);
    expect([set.ceiling(['a']), set.floor(['a']), set.higher(['a']), set.lower(['a'])]).toEqual([
      ...keys.slice(0, 3),
      undefined,
    ]);
    expect(set.floor(['a', Infinity])).toEqual(['a', 2]);
  });

  test.for([
    [[[1, 2], 3, 4], /takes arrays of length 2, not 3/],
    [[[1], 3], /Only the last field of a bound may lack fields/],
    [[[0.5, 2], 'x'], /int32 codec cannot hold "x".*at index 1/],
    [[[0.5, Number.NaN]], /NaN/],
    [[undefined], /undefined/],
  ])('%j is refused', ([bound, message]) => {
    const set = new ConcurrentSortedSet({ key: codecs.tuple(codecs.tuple(codecs.int32, codecs.int32), codecs.int32) });
    expect(() => set.range({ lt: bound })).toThrow(message);
    expect(() => set.ceiling(bound)).toThrow(message);
  });
});

test('count decodes no key, and does not search for each leaf', () => {
  const set = ConcurrentSortedSet.from(Array(5000).keys(), { key: codecs.int32 });
  const [decodes, descents] = [vi.spyOn(Order.prototype, 'decode'), vi.spyOn(Path.prototype, 'descend')];
  onTestFinished(() => vi.restoreAllMocks());
  expect(set.count({ gt: 10, lte: 4990 })).toBe(4980);
  expect(decodes).not.toHaveBeenCalled();
  expect(descents.mock.calls.length).toBeLessThan(12);
});

test('a callback can delete a range, unless that holds the key that it is updating', () => {
  const map = ConcurrentSortedMap.from([1, 2, 3].map((key) => [key, key]));
  expect(() => map.compute(2, () => map.deleteRange({ lte: 2 }))).toThrow(/very thing/);
  expect([map.size, map.compute(2, () => map.deleteRange({ gt: 2 })), [...map.keys()]]).toEqual([3, 1, [1, 2]]);
});

test('a batch takes any iterable, and stops at its first bad item', () => {
  const map = new ConcurrentSortedMap({ key: codecs.int32, value: codecs.int32 });
  const set = new ConcurrentSortedSet({ key: codecs.int32 });
  expect(map.setAll(new Map([[1, 1]]))).toBe(map);
  expect(() => map.setAll([[2, 2], 3, [4, 4]])).toThrow('setAll takes [key, value] pairs');
  expect(() => map.incrementAll([1, 1, 'x', 2])).toThrow(/"x"/);
  expect(() => map.incrementAll([], 0.5)).toThrow(/incremented by 0.5/);
  expect(map.getAll(Int32Array.of(1, 2, 4))).toEqual([3, 2, undefined]);
  expect(() => set.addAll([1, 'x', 2])).toThrow(/"x"/);
  expect([set.addAll(new Set([1, 3])), [...set]]).toEqual([1, [1, 3]]);
  for (const name of ['getAll', 'setAll', 'incrementAll', 'addAll']) {
    expect(() => (name in map ? map : set)[name](5)).toThrow(`${name} takes an array or another iterable, not 5`);
  }
});

test('has the other operations of a map', () => {
  const map = ConcurrentSortedMap.from(Object.entries({ b: 2, a: 1 }));
  expect([map.merge('a', 5, (a, b) => a + b), map.computeIfAbsent('c', () => 3), map.increment('d', 0.5)]).toEqual([
    6, 3, 0.5,
  ]);
  expect([map.computeIfPresent('b', () => undefined), map.compareAndSet('c', 3, 4)]).toEqual([undefined, true]);
  expect([[...map.keys()], [...map.values()]]).toEqual([
    ['a', 'c', 'd'],
    [6, 4, 0.5],
  ]);
  const seen = [];
  map.forEach(function (value, key, whole) {
    this.push([key, value, whole === map]);
  }, seen);
  expect(seen[0]).toEqual(['a', 6, true]);
  expect(inspect(map)).toBe("ConcurrentSortedMap(3) { 'a' => 6, 'c' => 4, 'd' => 0.5 }");
  expect(() => ConcurrentSortedMap.from([1])).toThrow(/pairs/);
});

test('has the other operations of a set', () => {
  const set = ConcurrentSortedSet.from([2, 0, 1]);
  const seen = [];
  set.forEach((key, same) => void seen.push([key, same]));
  expect([[...set.entries()], [...set.keys()], [...set.values()]]).toEqual([seen, [0, 1, 2], [0, 1, 2]]);
  expect([set.first(), set.intersection(new Set([1, 'a']))]).toEqual([0, new Set([1])]);
  expect(inspect(set)).toBe('ConcurrentSortedSet(3) { 0, 1, 2 }');
});

test('a callback cannot poll or clear the key that it is updating', () => {
  const map = ConcurrentSortedMap.from(
    [
      [1n, 1],
      [2n, 2],
    ],
    { key: codecs.bigint64 },
  );
  expect(() => map.compute(1n, () => map.pollFirst())).toThrow(/very thing/);
  expect(() => map.compute(1n, () => map.clear())).toThrow(/very thing/);
  expect(map.compute(1n, () => map.pollLast()[1])).toBe(2);
});

test('attach reaches the same map, and needs a custom codec again', () => {
  const value = codecs.custom({ name: 'byte', encode: (n) => Uint8Array.of(n), decode: (bytes) => bytes[0] });
  const map = new ConcurrentSortedMap({ key: codecs.tuple(codecs.int32, codecs.string), value });
  ConcurrentSortedMap.attach(structuredClone(map.handle), { value }).set([1, 'a'], 7);
  expect(map.first()).toEqual([[1, 'a'], 7]);
  expect(() => ConcurrentSortedMap.attach(map.handle)).toThrow(/cannot travel/);
  expect(() => ConcurrentSortedSet.attach(map.handle)).toThrow(InvalidHandleError);
  expect(() => new ConcurrentSortedMap({ compare: () => 0 })).toThrow(/no option "compare"/);
});

test('a range is a generator to its users', () => {
  const set = ConcurrentSortedSet.from([1, 2, 3]);
  const [returned, thrown, ended] = [set.range(), set.range(), set.range({ limit: 1 })];
  expect([String(returned), returned[Symbol.iterator]() === returned]).toEqual(['[object Generator]', true]);
  expect([returned.next().value, returned.return(7)]).toEqual([1, { value: 7, done: true }]);
  expect(() => thrown.throw(new Error('planned'))).toThrow('planned');
  expect([...ended]).toEqual([1]);
  set.add(4);
  for (const range of [returned, thrown, ended]) expect(range.next()).toEqual({ value: undefined, done: true });
});

test.for([0, 1, 3, 4, 13, 17, 4095, 4096, 4097, 9000])('a string key with %i plain characters comes back', (length) => {
  const keys = ['', '\0', '\x01', '\x02', '\x7f', '\x80', '\ud800z'].map((end) => 'a'.repeat(length) + end);
  for (const key of [undefined, codecs.string]) expect([...ConcurrentSortedSet.from(keys, { key })]).toEqual(keys);
});

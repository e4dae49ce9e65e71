import { inspect } from 'node:util';
import { codecs, Memory } from '@latchless/core';
import { InvalidHandleError } from '@latchless/core/errors';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { tune } from '../../../test/support/tuning.ts';
import {
  CopyOnWriteArrayList as List,
  CopyOnWriteMap as SharedMap,
  CopyOnWriteArraySet as SharedSet,
} from '../src/index.ts';

/** The number of calls of each of `methods` that `run` makes on shared memory. */
function accesses(methods, run) {
  const spies = methods.map((name) => vi.spyOn(Memory.prototype, name));
  onTestFinished(() => void vi.restoreAllMocks());
  run();
  const counts = spies.map((spy) => spy.mock.calls.length);
  vi.restoreAllMocks();
  return counts;
}

const kinds = [
  { Class: List, entry: (v) => v, add: (c, v) => c.push(v), values: (c) => [...c] },
  { Class: SharedSet, entry: (v) => v, add: (c, v) => c.add(v), values: (c) => [...c.keys()] },
  { Class: SharedMap, entry: (v, i = 0) => [i, v], add: (c, v) => c.set(c.size, v), values: (c) => [...c.values()] },
];

describe.for(kinds)('$Class.name', ({ Class, entry, add, values }) => {
  const make = (items, options) => Class.from(items.map(entry), options);

  test('an iterator and a snapshot keep their version', () => {
    const collection = make(['a', 'b']);
    const [iterator, snapshot] = [collection[Symbol.iterator](), collection.snapshot()];
    collection.clear();
    for (let i = 0; i < 200; i++) add(collection, `other ${i}`);
    expect([...iterator]).toEqual(['a', 'b'].map(entry));
    expect([...snapshot]).toEqual(['a', 'b'].map(entry));
    expect(iterator.next()).toEqual({ value: undefined, done: true });
    expect(
      Object.prototype.isPrototypeOf.call(Object.getPrototypeOf(Object.getPrototypeOf([].values())), iterator),
    ).toBe(true);
  });

  test.for([
    { codec: codecs.structured(), fresh: () => ({ data: [1] }), spoil: (v) => v.data.fill(9) },
    { codec: codecs.bytes, fresh: () => Uint8Array.of(1), spoil: (v) => v.fill(9) },
    {
      codec: codecs.struct({ data: codecs.bytes }),
      fresh: () => ({ data: Uint8Array.of(1) }),
      spoil: (v) => v.data.fill(9),
    },
    {
      codec: codecs.custom({ name: 'raw', encode: (v) => v, decode: (v) => v }),
      fresh: () => Uint8Array.of(1),
      spoil: (v) => v.fill(9),
    },
  ])('changing a $codec.name value changes no later read', ({ codec, fresh, spoil }) => {
    const given = fresh();
    const collection = make([given], { value: codec });
    spoil(given);
    for (let i = 0; i < 50; i++) {
      values(collection).forEach(spoil);
      collection.snapshot().forEach(spoil);
      collection.forEach(spoil);
      spoil(collection.at?.(0) ?? collection.get?.(0) ?? fresh());
      const failing = (copy) => {
        copy.forEach(spoil);
        throw new Error('given up');
      };
      expect(() => collection.update(failing)).toThrow('given up');
    }
    expect(values(collection)).toEqual([fresh()]);
  });

  test('keeps the edges of strings and types', () => {
    const items = ['', 'a\0b', '😀', '\ud800', 'x'.repeat(2 ** 20), 1, '1', 1n, null, 0, false];
    expect(values(Class.attach(structuredClone(make(items).handle)))).toEqual(items);
  });

  test('a bad value or result changes nothing', () => {
    const collection = make([1], { value: codecs.int32 });
    expect(() => add(collection, 'x')).toThrow(TypeError);
    expect(() => add(collection, 0.5)).toThrow(RangeError);
    expect(() => add(collection, undefined)).toThrow(/undefined/);
    expect(() => collection.update(() => [2, 'x'].map(entry))).toThrow(TypeError);
    for (const result of [undefined, 3, 'ab', Promise.resolve([])]) {
      expect(() => collection.update(() => result)).toThrow(/update's callback/);
    }
    for (const method of ['update', 'forEach']) expect(() => collection[method]()).toThrow(/must be a function/);
    add(collection, 2);
    expect(values(collection)).toEqual([1, 2]);
  });

  test('a callback may read its collection and write others, but not write its own', () => {
    const [collection, other] = [make([1]), make([])];
    const writes = [
      () => add(Class.attach(collection.handle), 2),
      () => collection.clear(),
      () => collection.update((c) => c),
    ];
    for (const write of writes) expect(() => collection.update(write)).toThrow(/wrote to the very thing/);
    collection.update(() => {
      add(other, values(collection)[0]);
      return [entry(5)];
    });
    expect([values(collection), values(other)]).toEqual([[5], [1]]);
  });

  test('refuses wrong options and handles', () => {
    const collection = make([]);
    const foreign = (Class === List ? new SharedSet() : new List()).handle;
    for (const handle of [
      foreign,
      JSON.parse(JSON.stringify(collection.handle)),
      collection,
      structuredClone(collection),
    ]) {
      expect(() => Class.attach(handle)).toThrow(InvalidHandleError);
    }
    expect(() => new Class({ values: codecs.int32 })).toThrow(/no option "values"/);
    expect(() => new Class([1])).toThrow(/options object/);
    expect(() => new Class({ maxBytes: 1 })).toThrow(RangeError);
    expect(() => Class.from(3)).toThrow(/iterable/);
    const value = codecs.custom({ name: 'byte', encode: (n) => Uint8Array.of(n), decode: (bytes) => bytes[0] });
    const { handle } = make([7], { value });
    expect(() => Class.attach(handle)).toThrow(/cannot travel/);
    expect(values(Class.attach(handle, { value }))).toEqual([7]);
  });

  test('iterating an unchanged collection takes one load, through a new attachment too', () => {
    const { handle } = make(['a', 'b']);
    const first = Class.attach(handle);
    values(first);
    for (const view of [first, Class.attach(structuredClone(handle))]) {
      expect(accesses(['load', 'read', 'cas', 'store'], () => values(view))).toEqual([1, 0, 0, 0]);
    }
  });

  test('a private copy is dropped when an address comes back, and when the stamps have run out', () => {
    tune({ eager: true, counterStart: -6 });
    const writer = make([0]);
    const reader = Class.attach(writer.handle);
    for (let i = 1; i < 40; i++) {
      values(reader);
      for (let writes = 0; writes <= i % 4; writes++) writer.update(() => [entry(100 * ((i % 4) - writes) + i)]);
      expect(values(reader)).toEqual([i]);
    }
  });
});

test('after a write, one read copies one value, and repeated reads come down to one load', () => {
  const names = Array.from({ length: 1000 }, (_, i) => `a rather long name with the number ${i}`);
  const list = List.from(names);
  const map = SharedMap.from(names.map((name) => [name, name]));
  for (const [write, read, mostReads] of [
    [() => list.push('new'), () => list.at(999), 100],
    // Two words of each key are looked at.
    [() => map.set('new', 'new'), () => map.get(names[999]), 2100],
  ]) {
    write();
    expect(accesses(['read'], () => expect(read()).toBe(names[999]))[0]).toBeLessThan(mostReads);
    for (let i = 0; i < 300; i++) read();
    expect(accesses(['load', 'read', 'cas'], read)).toEqual([1, 0, 0]);
  }
});

test('attaching many collections keeps each one apart', () => {
  const views = Array.from({ length: 300 }, (_, i) => List.attach(List.from([i]).handle)).map((view) => [
    view,
    [...view],
  ]);
  for (let i = 0; i < 300; i++) List.attach(new List().handle);
  views.forEach(([view, before], i) => void expect([before, [...view]]).toEqual([[i], [i]]));
});

test('a list checks its indexes and freezes its snapshots', () => {
  const list = List.from(['a', 'b']);
  expect(() => list.at(0.5)).toThrow(RangeError);
  expect(() => list.at('0')).toThrow(TypeError);
  expect(() => list.indexOf('a', Number.NaN)).toThrow(RangeError);
  expect(() => list.set(2, 'c')).toThrow('The index 2 is out of range for a list of length 2');
  expect(() => list.push('c', undefined)).toThrow(TypeError);
  expect(() => list.removeIf(() => list.push('c'))).toThrow(TypeError);
  expect(list.lastIndexOf('a', -0)).toBe(0);
  expect([list.includes('a'), list.includes('a', 1)]).toEqual([true, false]);
  expect(Object.isFrozen(list.snapshot())).toBe(true);
  expect(list.snapshot()).toEqual(['a', 'b']);
});

test('neither update nor snapshot hands out the private copy of a list of primitives', () => {
  const list = List.from([1, 2]);
  const failing = (copy) => {
    copy.fill(9);
    throw new Error('given up');
  };
  expect(() => list.update(failing)).toThrow('given up');
  expect(list.snapshot()).toEqual([1, 2]);
  list.update((copy) => copy.reverse());
  expect([...List.attach(list.handle)]).toEqual([2, 1]);
});

test('a write whose result cannot be decoded has taken effect', () => {
  const value = codecs.custom({ name: 'one way', encode: (n) => Uint8Array.of(n), decode: () => JSON.parse('') });
  const list = List.from([1, 2], { value });
  expect(() => list.set(0, 3)).toThrow(SyntaxError);
  expect(() => list.removeAt(1)).toThrow(SyntaxError);
  expect([list.length, list.indexOf(3)]).toEqual([1, 0]);
});

test('members are equal by value, whatever the order inside them', () => {
  const set = SharedSet.from([
    {
      a: new Map([
        [1, 2],
        [3, 4],
      ]),
      b: new Set([{ x: 0 }, 5]),
      c: new Date(1),
    },
  ]);
  expect(
    set.add({
      c: new Date(1),
      b: new Set([5, { x: -0 }]),
      a: new Map([
        [3, 4],
        [1, 2],
      ]),
    }),
  ).toBe(false);
  expect([set.add([1, 2]), set.add([2, 1]), set.add(Float64Array.of(0)), set.add(Float64Array.of(-0))]).toEqual([
    true,
    true,
    true,
    false,
  ]);
});

test('sets and maps take repeated keys and call back as the built-in ones do', () => {
  const entries = [
    ['a', 1],
    ['b', 2],
    ['a', 3],
  ];
  for (const [ours, native] of [
    [SharedMap.from(entries), new Map(entries)],
    [SharedSet.from('aba'), new Set('aba')],
  ]) {
    expect(ours.snapshot()).toEqual(native);
    for (const method of ['keys', 'values', 'entries']) expect([...ours[method]()]).toEqual([...native[method]()]);
    const seen = [];
    ours.forEach(function (value, key, owner) {
      this.push([key, value, owner === ours]);
    }, seen);
    expect(seen).toEqual([...native.entries()].map((pair) => [...pair, true]));
  }
  expect(() => SharedMap.from(['ab'])).toThrow(/pair/);
});

test('console.log shows the contents', () => {
  expect([List.from([1, 'a']), SharedSet.from([1]), SharedMap.from([['a', 1]])].map((c) => inspect(c))).toEqual([
    "CopyOnWriteArrayList(2) [ 1, 'a' ]",
    'CopyOnWriteArraySet(1) { 1 }',
    "CopyOnWriteMap(1) { 'a' => 1 }",
  ]);
});

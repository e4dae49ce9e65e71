import { inspect } from 'node:util';
import { codecs, Memory } from '@latchless/core';
import { errorCode, InvalidHandleError, LatchlessError } from '@latchless/core/errors';
import { describe, expect, test } from 'vitest';
import { ConcurrentHashMap, ConcurrentHashSet } from '../src/index.ts';

const numbers = (value) => new ConcurrentHashMap({ key: codecs.string, value });

test('keys are told apart as Map does', () => {
  const keys = [1, '1', 1n, true, 'true', Number.NaN, 0, '', false, 0n];
  const map = ConcurrentHashMap.from(keys.map((key, i) => [key, i]));
  expect(keys.map((key) => map.get(key))).toEqual(keys.map((_, i) => i));
  expect([map.get(-0), map.get(-Number.NaN), map.size]).toEqual([6, 5, 10]);
  expect([...ConcurrentHashSet.from([-0], { key: codecs.int32 })]).toEqual([0]);
  for (const key of [{}, null, undefined]) expect(() => map.set(key, 1)).toThrow(TypeError);
});

test('null, 0, false and the empty string are values, and undefined is not', () => {
  const map = new ConcurrentHashMap();
  for (const value of [null, 0, false, '']) {
    expect(map.set('k', value).putIfAbsent('k', 1)).toBe(value);
    expect([map.has('k'), map.compareAndSet('k', value, value), map.getAndDelete('k')]).toEqual([true, true, value]);
  }
  expect(() => map.set('k', undefined)).toThrow(/undefined/);
});

test('comparisons go by value', () => {
  const map = ConcurrentHashMap.from([['k', { a: 1, b: 2 }]]);
  expect([map.compareAndSet('k', { a: 1 }, 0), map.compareAndDelete('k', { a: 1, b: 3 })]).toEqual([false, false]);
  expect([map.compareAndSet('k', { b: 2, a: 1 }, -0), map.compareAndSet('k', 0, Number.NaN)]).toEqual([true, true]);
  expect([map.compareAndDelete('k', Number.NaN), map.size]).toEqual([true, 0]);
});

test('values are copies', () => {
  const bytes = Uint8Array.of(1);
  const map = numbers(codecs.bytes).set('k', bytes);
  bytes[0] = 2;
  map.get('k')[0] = 3;
  expect(map.compute('k', (old) => old.fill(old[0] + 10))).toEqual(Uint8Array.of(11));
  expect(map.get('k')).toEqual(Uint8Array.of(11));
});

describe('increment', () => {
  test('starts from 0 and crosses the inline range', () => {
    const map = numbers(codecs.int32);
    const sums = [1, 2 ** 29, -(2 ** 30), 2 ** 29].map((delta) => map.increment('k', delta));
    expect(sums).toEqual([1, 2 ** 29 + 1, -(2 ** 29) + 1, 1]);
    expect([numbers(codecs.bigint64).increment('k'), numbers(codecs.float64).increment('k', 0.5)]).toEqual([1n, 0.5]);
    expect([
      numbers()
        .set('k', 2n ** 70n)
        .increment('k'),
      numbers().increment('k'),
    ]).toEqual([2n ** 70n + 1n, 1]);
  });

  test.for([
    [codecs.int32, 2 ** 31 - 1, 1, RangeError],
    [codecs.int32, 1, 0.5, RangeError],
    [codecs.uint32, 0, -1, RangeError],
    [codecs.float64, Number.MAX_VALUE, Number.MAX_VALUE, RangeError],
    [codecs.float64, 2 ** 53, 1, RangeError],
    [codecs.float64, 1, Number.NaN, RangeError],
    [codecs.float64, 1, '1', TypeError],
    [codecs.bigint64, 2n ** 63n - 1n, 1n, RangeError],
    [codecs.string, 'a', 1, TypeError],
    [codecs.structured(), 'a', 1, TypeError],
    [codecs.structured(), null, 1, TypeError],
  ])('refuses case %# and changes nothing', ([codec, start, delta, type]) => {
    const map = numbers(codec).set('k', start);
    expect(() => map.increment('k', delta)).toThrow(type);
    expect(map.get('k')).toBe(start);
  });
});

describe('callbacks', () => {
  test('may use other keys, and read their own', () => {
    const map = numbers(codecs.float64);
    const fibonacci = (n) => (n < 2 ? n : map.computeIfAbsent(`${n}`, () => fibonacci(n - 1) + fibonacci(n - 2)));
    expect(fibonacci(70)).toBe(190392490709135);
    expect(map.compute('2', (_, key) => map.get(key) + 1)).toBe(2);
  });

  test('that write their own key get a TypeError, through any attachment', () => {
    const map = numbers(codecs.int32).set('k', 1);
    const other = ConcurrentHashMap.attach(structuredClone(map.handle));
    const writes = [
      () => map.increment('k'),
      () => other.delete('k'),
      () => map.clear(),
      () => map.merge('k', 1, Math.max),
    ];
    for (const write of writes) expect(() => map.compute('k', write)).toThrow(/very thing it is updating/);
    expect(() => map.computeIfAbsent('new', () => map.increment('new'))).toThrow(TypeError);
    expect([...map.set('k', map.get('k') + 1)]).toEqual([['k', 2]]);
  });

  test('that throw, and values that cannot be encoded, leave nothing behind', () => {
    const map = numbers().set('k', 'old');
    const before = map.stats();
    expect(() => map.compute('k', () => JSON.parse('{'))).toThrow(SyntaxError);
    expect(() => map.compute('k', () => Symbol())).toThrow(TypeError);
    expect(() => map.set('k', { run() {} })).toThrow(TypeError);
    expect(() => map.merge('absent', 1, undefined)).toThrow(/must be a function/);
    expect(map.stats()).toEqual(before);
    expect(map.getAndSet('k', 'new')).toBe('old');
  });
});

test('keys, values, entries, forEach and the read-only view agree', () => {
  const map = ConcurrentHashMap.from(Array.from({ length: 500 }, (_, i) => [i, -i - 1]));
  const view = map.asReadonly();
  map.set('late', 1);
  for (const source of [map, view]) {
    const seen = [];
    source.forEach((value, key, self) => void seen.push(self === source && [key, value]));
    expect(seen).toEqual([...map]);
    expect([[...source.keys()], [...source.values()]]).toEqual([seen.map(([k]) => k), seen.map(([, v]) => v)]);
    expect([source.size, source.get('late'), source.has(500)]).toEqual([501, 1, false]);
  }
  expect([view.set, view.handle]).toEqual([undefined, undefined]);
});

test('console.log shows the contents', () => {
  const map = ConcurrentHashMap.from([['a', { b: 1 }]]);
  expect(inspect(map)).toBe("ConcurrentHashMap(1) { 'a' => { b: 1 } }");
  expect(inspect(map.asReadonly())).toContain("'a' => { b: 1 }");
  expect(inspect(ConcurrentHashSet.from([1, 2, 3]), { maxArrayLength: 1 })).toMatch(
    /\(3\) \{ \d, \.\.\. 2 more items \}/,
  );
});

test.for([
  [{ maxBytes: 100 }, RangeError, 'maxBytes'],
  [{ maxBytes: 2 ** 32 + 1 }, RangeError, 'maxBytes'],
  [{ maxBytes: '1MB' }, TypeError, 'maxBytes'],
  [{ initialCapacity: -1 }, RangeError, 'initialCapacity'],
  [{ initialCapacity: 1e6, maxBytes: 1 << 20 }, RangeError, 'does not fit'],
  [{ initialCapacity: 1000, maxBytes: 40_000 }, RangeError, 'does not fit'],
  [{ key: 'string' }, TypeError, 'key must be a codec'],
  [{ value: codecs.structured }, TypeError, 'call it'],
  [{ key: String }, TypeError, /not the function String$/],
  [{ key: new ConcurrentHashMap().handle }, TypeError, 'not a handle'],
  [{ capacity: 5 }, TypeError, 'no option "capacity"'],
  [[['a', 1]], TypeError, 'options object'],
  [new ConcurrentHashMap().handle, TypeError, 'attach()'],
])('bad options are refused: case %#', ([options, type, named]) => {
  expect(() => new ConcurrentHashMap(options)).toThrow(type);
  expect(() => new ConcurrentHashMap(options)).toThrow(named);
});

describe('handles', () => {
  const map = new ConcurrentHashMap();
  const newer = new ConcurrentHashMap().handle;
  new Memory(newer.buffer).add(0, 1);

  test.for([
    ['of another class', () => new ConcurrentHashSet().handle, /handle of a ConcurrentHashSet/],
    ['through JSON', () => JSON.parse(JSON.stringify(map.handle)), /JSON/],
    ['as JSON text', () => JSON.stringify(map.handle), /JSON/],
    ['that are the instance', () => map, /instance itself.*\.handle/],
    ['that are the cloned instance', () => structuredClone(map), /instance.*\.handle/],
    ['that are missing', () => undefined, /undefined/],
    ['of another layout', () => ({ ...map.handle, layout: 0 }), /layout version 0/],
    ['whose memory has another layout', () => newer, new RegExp(`layout version ${map.handle.layout + 1},`)],
    ['with foreign memory', () => ({ ...map.handle, buffer: new SharedArrayBuffer(3) }), /does not hold/],
  ])('%s are refused with the cause', ([, handle, cause]) => {
    expect(() => ConcurrentHashMap.attach(handle())).toThrow(InvalidHandleError);
    expect(() => ConcurrentHashMap.attach(handle())).toThrow(cause);
  });

  test('carry built-in codecs, and check custom ones by name', () => {
    const custom = (name) => codecs.custom({ name, encode: (n) => Uint8Array.of(n), decode: (bytes) => bytes[0] });
    const options = { key: codecs.struct({ x: codecs.int32 }), value: custom('byte') };
    const handle = structuredClone(ConcurrentHashMap.from([[{ x: 1 }, 7]], options).handle);
    expect(ConcurrentHashMap.attach(handle, { value: custom('byte') }).get({ x: 1 })).toBe(7);
    expect(() => ConcurrentHashMap.attach(handle)).toThrow('attach(handle, { value: codec })');
    expect(() => ConcurrentHashMap.attach(handle, { value: custom('other') })).toThrow(/"other".*"byte"/);
  });

  test('errors keep their code when cloned', () => {
    const error = new InvalidHandleError('x');
    expect(error).toBeInstanceOf(LatchlessError);
    const codes = [error, structuredClone(error), new Error('x'), { code: 'ENOENT' }, null].map(errorCode);
    expect(codes).toEqual(['ERR_INVALID_HANDLE', 'ERR_INVALID_HANDLE', undefined, undefined, undefined]);
  });
});

describe.for([codecs.int32, codecs.float64])('iteration with $name keys', (key) => {
  const filled = () =>
    ConcurrentHashMap.from(
      Array.from({ length: 200 }, (_, i) => [i, i]),
      { key },
    );

  test('sees what the loop has done to the keys that are still to come', () => {
    const map = filled();
    const seen = [];
    for (const [k, value] of map) {
      if (seen.push(value) > 1) continue;
      for (let i = 0; i < 200; i++) if (i !== k) i % 2 === k % 2 ? map.set(i, 'new') : map.delete(i);
    }
    expect(seen.slice(1)).toEqual(Array(99).fill('new'));
  });

  test('gives iterators that behave as generators', () => {
    const map = filled();
    const [late, returned, thrown] = [map.keys(), map.values(), map.entries()];
    expect([`${late}`, late[Symbol.iterator]() === late, Object.keys(late)]).toEqual(['[object Generator]', true, []]);
    expect([returned.next().done, returned.return(5), returned.next()]).toEqual([
      false,
      { value: 5, done: true },
      { value: undefined, done: true },
    ]);
    expect(() => thrown.throw(new Error('thrown'))).toThrow('thrown');
    map.clear();
    map.set(7, 1);
    expect([...late, ...late, ...thrown]).toEqual([7]);
  });
});

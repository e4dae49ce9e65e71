import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { soak, testSeed } from '../../../../test/support/seed.ts';
import { codecCases } from '../../../../test/support/values.ts';
import { shapesRemembered } from '../../src/codecs/shapes.ts';
import { equalEncoded } from '../../src/encoding.ts';
import { codecs, createFixed, encodedWords, readEncoded, writeEncoded } from '../../src/index.ts';
import { IN_PARTS } from '../../src/values/encoded-layout.ts';
import { browser, jest, locked, node, worklet } from './hosts.ts';

const check = (property, runs) => fc.assert(property, { seed: testSeed(), numRuns: soak ? 30 * runs : runs });
/** Shows -0, holes, null prototypes, classes and the order of entries, in any realm. */
const shown = (value) => inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null });
const structured = codecs.structured();
const copyOf = (value) => node.roundTrip(structured, value);
const anything = codecCases.find(({ name }) => name === 'structured').values;
const record = (keys) => Object.fromEntries(keys.map((key, i) => [key, i]));
const numbered = (count, name = (i) => `k${i}`) => Array.from({ length: count }, (_, i) => name(i));

/** Keys that would break out of generated code, or that an assignment or a literal treats specially. */
const HOSTILE = [
  '__proto__',
  'constructor',
  'toString',
  '',
  '7',
  '"});throw 1;({"',
  '\\',
  '\n\u2028',
  '\ud800',
  '\x80\x81',
  'ключ',
];

describe.each([node, jest, locked, browser, worklet])('in $name', ({ roundTrip }) => {
  test('any value comes back exactly', () =>
    check(
      fc.property(anything, (value) => shown(roundTrip(structured, value)) === shown(value)),
      60,
    ));

  test('keys stay text, before and after a shape has been used enough to be compiled', () => {
    const fields = HOSTILE.slice(1);
    const struct = codecs.array(codecs.struct(Object.fromEntries(fields.map((key) => [key, codecs.int32]))));
    for (const [codec, keys] of [
      [structured, HOSTILE],
      [struct, fields],
    ]) {
      const value = numbered(250, () => record(keys));
      const copy = roundTrip(codec, value);
      expect(JSON.stringify(copy)).toBe(JSON.stringify(value));
      expect(copy.every((item) => Object.getPrototypeOf(Object.getPrototypeOf(item)) === null)).toBe(true);
    }
  });
});

test('code is generated on servers, tried once where that is forbidden, and never tried in browsers', () => {
  const attempts = [jest, locked, browser, worklet].map((host) => {
    for (const key of 'ab')
      host.roundTrip(
        structured,
        numbered(250, () => ({ [key]: 1 })),
      );
    return host.attempts();
  });
  expect(attempts[0]).toBeGreaterThanOrEqual(2);
  expect(attempts.slice(1)).toEqual([1, 0, 0]);
});

describe('shapes', () => {
  test('a repeated one is stored once', () => {
    const value = numbered(100, (id) => ({ id, aRatherLongNameOfAField: true }));
    expect(encodedWords(structured.encode(value))).toBeLessThan(100 * 3 + 15);
  });

  test('endless ones use up nothing, and a thread that has not met them reads them', () => {
    for (let from = 0; from < 6000; from += 3000) {
      const value = numbered(3000, (i) => ({ [`key${from + i}`]: i, ['x'.repeat(i % 600)]: { again: i } }));
      const end = writeEncoded(node.memory, 1000, structured.encode(value));
      for (let at = 1000; at < end; at++) jest.memory.write(at, node.memory.read(at));
      const copy = jest.core.codecs.structured().decode(jest.core.readEncoded(jest.memory, 1000));
      expect(JSON.stringify(copy) === JSON.stringify(value)).toBe(true);
      expect(shapesRemembered()).toBeLessThanOrEqual(5 * 1024);
    }
  });

  test.for([
    ...[0, 127, 128, 129].map((count) => numbered(count)),
    ...[1535, 1536, 1537].map((length) => ['ж'.repeat(length)]),
    ['__proto__', ...numbered(200)],
  ])('on both sides of the limit of a record: %#', (keys) => {
    expect(Object.entries(copyOf(record(keys)))).toEqual(Object.entries(record(keys)));
  });

  describe.for([0, 199, 200])('one that has been written %i times', (times) => {
    const used = (name) => {
      const make = (a, b) => ({ [`${name}${times}`]: a, b });
      for (let i = 0; i < times; i++) copyOf(make(i, i));
      return make;
    };

    test('holds any value in its fields', () => {
      const make = used('any');
      check(
        fc.property(anything, anything, (a, b) => shown(copyOf(make(a, b))) === shown(make(a, b))),
        30,
      );
    });

    test('names the field that it refuses', () => {
      expect(() => copyOf([used('refused')(1, [Symbol('s')])])).toThrow(' at value.0.b.0;');
    });

    test('counts its depth where it appears again', () => {
      const nest = (value, levels) => (levels === 0 ? value : nest([value], levels - 1));
      const twice = used('deep')(nest(1, 200), 1);
      expect(() => copyOf([twice, nest(twice, 55)])).toThrow(/nested more than 256/);
      expect(copyOf([twice, nest(twice, 54)])[0]).toEqual(twice);
    });

    test('copies bytes before a getter can change them', () => {
      const bytes = new Uint8Array(1000);
      const value = Object.defineProperty(used('bytes')(bytes, 0), 'b', { get: () => bytes.fill(1).length });
      expect(Object.values(copyOf(value))).toEqual([new Uint8Array(1000), 1000]);
    });
  });

  test('a getter may store a value of the same shape meanwhile', () => {
    const item = (id) => ({ id, text: `text of ${id}` });
    const value = [item(1), Object.defineProperty(item(2), 'id', { get: () => copyOf([{}, item(5)])[1].id }), item(3)];
    expect(copyOf(value)).toEqual([item(1), { ...item(2), id: 5 }, item(3)]);
  });
});

describe('exactness', () => {
  test.for([0, 21, 22, 23, 24, 25, 100])('shared objects and cycles are found after %i others', (count) => {
    const [early, late] = [new Date(1), Uint8Array.of(1)];
    const value = [early, ...numbered(count, () => ({})), late, new Map([[early, late]])];
    const copy = copyOf(value);
    expect(copy).toEqual(value);
    expect(copy.at(-1).get(copy[0])).toBe(copy.at(-2));
    value.push({ back: new Set([1, value]) });
    expect(() => copyOf(value)).toThrow(`a cycle at value.${count + 3}.back<entry 1>;`);
  });

  test('a shared object counts towards the depth wherever it appears', () => {
    const wrap = (levels, inner) => (levels === 0 ? inner : [wrap(levels - 1, inner)]);
    const tall = wrap(200, 0);
    expect(copyOf([tall, wrap(55, tall)])).toEqual([tall, wrap(55, tall)]);
    expect(() => copyOf([tall, wrap(56, tall)])).toThrow(RangeError);
  });

  test('numbers on both sides of 31 bits, and bigints of 64', () => {
    const edges = [2 ** 30, -(2 ** 30), 2 ** 31].flatMap((n) => [n - 1, n, n + 1]);
    const value = [...edges, ...[2n ** 63n, -(2n ** 63n), 0n].flatMap((n) => [n - 1n, n, n + 1n]), -0, 5e-324];
    expect(copyOf(value)).toStrictEqual(value);
  });

  test.for([252, 255, 256, 4094, 4096, 16_383, 16_384, 300_000])(
    'encodedValues of about %i words stay as they are',
    (count) => {
      const values = numbered(6, (round) => new Array(count).fill(round));
      const encodedValues = values.slice(0, count > 20_000 ? 1 : 6).map((value) => structured.encode(value));
      const copies = encodedValues.map((encoded) => structured.decode(node.through(encoded)));
      expect(copies.every((copy, i) => copy.join() === values[i].join())).toBe(true);
    },
  );

  test('holes take no room', () => {
    const value = Object.assign([], { 5: 'a', [2 ** 32 - 2]: 'b' });
    const hollow = Object.assign(new Array(2 ** 32 - 1), { length: 3e7 });
    const copy = copyOf([value, hollow]);
    expect([Object.entries(copy[0]), copy[0].length, copy[1].length]).toEqual([
      Object.entries(value),
      2 ** 32 - 1,
      3e7,
    ]);
  });

  test('a Buffer comes back as one with its own memory, where the runtime has them', () => {
    const value = { deep: [Buffer.from('abc')] };
    const [copy] = copyOf(value).deep;
    expect([Buffer.isBuffer(copy), String(copy), copy.buffer.byteLength]).toEqual([true, 'abc', 3]);
    expect(shown(browser.roundTrip(structured, value))).toBe('{ deep: [ Uint8Array(3) [ 97, 98, 99 ] ] }');
    expect(equalEncoded(structured.encode(value), structured.encode({ deep: [Uint8Array.of(97, 98, 99)] }))).toBe(true);
  });

  test('values of another realm are taken, and its classes refused', () => {
    const source = '({ a: [1, , new Date(5)], m: new Map([[1, new Set([2])]]), v: BigInt64Array.of(1n), o: {} })';
    expect(shown(copyOf(runInNewContext(source)))).toBe(shown(runInNewContext(source)));
    expect(() => copyOf(runInNewContext('[new (class Days extends Date {})()]'))).toThrow(
      /Days at value\.0.*codecs\.custom/,
    );
  });

  test('dates are taken under fake timers', () => {
    const real = new Date(1);
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    expect(copyOf([real, new Date(2)]).map(Number)).toEqual([1, 2]);
  });

  test.for(
    [
      [Object.create(Array.prototype), 'an array'],
      [Object.create(Date.prototype), 'Date'],
      [new (class Packet extends DataView {})(new ArrayBuffer(1)), 'Packet'],
      [new SharedArrayBuffer(1), 'SharedArrayBuffer'],
      [new (class Pixels extends Uint8Array {})(1), 'Pixels'],
      [Object.assign(new Date(), { zone: 1 }), '"zone"'],
      [Object.assign(new String('a'), { '-1': 1 }), '"-1"'],
      [Object.assign([], { [Symbol('tag')]: 1 }), 'Symbol(tag)'],
    ].map(([value, named]) => ({ value: () => value, named })),
  )('$named is refused by name and path', ({ value, named }) => {
    for (const part of [named, ' at value.a.0;']) expect(() => copyOf({ a: [value()] })).toThrow(part);
  });
});

test('nested damaged counts do not each reserve room', () => {
  const items = 200_000;
  const encoded = structured.encode(Array.from({ length: items }, () => 1));
  const { words } = encoded.storage;
  words.fill(words[encoded.start] - (250 << 5), encoded.start, encoded.start + 250);
  const before = process.memoryUsage().heapUsed;
  expect(() => structured.decode(encoded)).toThrow(/^Shared memory is corrupt/);
  expect(process.memoryUsage().heapUsed - before).toBeLessThan(1 << 26);
});

test('damaged words give a value or an error, and take no more than their size', () => {
  const { memory } = node.core.createGrowable('Test', 1 << 16, undefined);
  memory.grow(1 << 14);
  const empties = {
    codec: codecs.array(codecs.tuple(codecs.struct({}), codecs.tuple())),
    values: fc.array(fc.constant([{}, []])),
  };
  const sharing = {
    codec: structured,
    values: anything.map((value) => [value, { value, again: { value } }, 'x'.repeat(300)]),
  };
  const instances = {
    codec: structured,
    values: fc.constant([
      /a/g,
      Object(1),
      new ArrayBuffer(3),
      'ab'.match(/b/),
      Object.assign(new Error(), { stack: '' }),
    ]),
  };
  const cases = [empties, sharing, sharing, instances, ...codecCases.filter(({ codec }) => /struct/.test(codec.name))];
  const stored = fc.oneof(...cases.map(({ codec, values }) => values.map((value) => ({ codec, value }))));
  const word = fc.oneof(
    fc.integer(),
    fc.nat(200),
    fc.nat(31).map((tag) => tag - 32),
  );
  const damage = fc.array(fc.tuple(fc.nat(), word, fc.boolean()), { minLength: 1, maxLength: 3 });
  let refused = 0;
  const property = fc.property(stored, fc.array(damage, { minLength: 10 }), ({ codec, value }, damages) => {
    const encoded = codec.encode(value);
    fc.pre(encodedWords(encoded) < 8000);
    for (const changes of damages) {
      const words = writeEncoded(memory, 1000, encoded) - 1000;
      for (const [where, bits, flip] of changes) {
        const at = 1000 + (where % words);
        memory.write(at, flip ? memory.read(at) ^ (1 << bits) : bits);
      }
      const before = process.memoryUsage.rss();
      try {
        codec.decode(readEncoded(memory, 1000));
      } catch (error) {
        // A typed field that has become another type fails in its own codec, with whatever error that gives.
        if (codec === structured) expect(error.message).toMatch(/^Shared memory is corrupt/);
        refused++;
      }
      expect(process.memoryUsage.rss() - before).toBeLessThan(1 << 27);
    }
  });
  check(property, 300);
  expect(refused).toBeGreaterThan(300);
});

test.for([
  { count: 0, first: 2000 },
  { count: -1, first: 2000 },
  { count: 2 ** 30, first: 2000 },
  { count: 100, first: 0x3000 },
  { count: 100, first: -8 },
])('a damaged stub of $count words from $first is refused', ({ count, first }) => {
  const { memory } = createFixed('Test', 0x4000);
  memory.writeInts(1000, Int32Array.of(IN_PARTS, count, first), 0, 3);
  expect(() => readEncoded(memory, 1000)).toThrow(/^Shared memory is corrupt/);
});

import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { codecs, digestOf, equalEncoded } from './core.ts';
import { browser, node } from './hosts.ts';

const structured = codecs.structured();
const copyOf = (value) => node.roundTrip(structured, value);
const shown = (value) => inspect(value, { depth: null });

/** No two are equal. Each is source, so that it can be made afresh, and in another realm. */
const SOURCES = [
  '/a\\/[\\n]/giu',
  '/a/g',
  '/a/',
  'new RegExp("x".repeat(300))',
  'Object(1)',
  'Object(-0)',
  'Object(1n)',
  'Object(7n ** 99n)',
  'Object("")',
  'Object("1")',
  'Object(false)',
  'new ArrayBuffer(0)',
  'Uint8Array.of(1, 2).buffer',
  'Uint8Array.of(1, 3).buffer',
  'new Uint8Array(5000).fill(7).buffer',
  'new DataView(new ArrayBuffer(0))',
  'new DataView(Uint8Array.of(1, 2).buffer)',
  'new DataView(Uint8Array.of(1, 3).buffer)',
  '"ab".match(/(?<last>b)/)',
  '"bb".match(/(?<last>b)/)',
  '["b", "b"]',
  'Object.assign([1, , 3], { "-1": 1, map: 2 })',
  ...[
    'new Error()',
    'new Error("a")',
    'new TypeError("a")',
    'new RangeError("a", { cause: undefined })',
    'new RangeError("a", { cause: { deep: [1] } })',
    'new AggregateError([1, /a/], "a")',
    'Object.assign(new Error("a"), { name: "AbortError", code: 20 })',
  ].map((error) => `Object.assign(${error}, { stack: "Error\\n    at here" })`),
];
const make = (source) => new Function(`return ${source}`)();

describe.each([node, browser])('in $name', ({ roundTrip }) => {
  test.for(SOURCES)('%s comes back', (source) => {
    for (const value of [make(source), runInNewContext(source)]) {
      expect(shown(roundTrip(structured, value))).toBe(shown(value));
      const copy = roundTrip(structured, [value, { value }, 'after'], 1002);
      expect([shown(copy[0]), copy[1].value === copy[0], copy[2]]).toEqual([shown(value), true, 'after']);
    }
  });
});

test('each equals its like and no other, as a member of a set too', () => {
  const encode = (source, zero) => structured.encode([zero, new Set([make(source)])]);
  const others = SOURCES.map((source) => encode(source, -0));
  for (const [i, source] of SOURCES.entries()) {
    const encoded = encode(source, 0);
    expect(SOURCES.filter((_, j) => equalEncoded(encoded, others[j]))).toEqual([source]);
    expect(digestOf(encoded)).toBe(digestOf(others[i]));
  }
});

test.for([RegExp, Object, Error, (n) => Uint8Array.of(n).buffer])('digests tell instances apart: %#', (create) => {
  const [one, two] = [1, 2].map((n) => digestOf(structured.encode(create(n))));
  expect(one).not.toBe(two);
});

test('an error keeps its class, message, stack, cause and code, and shows no more of them than it did', () => {
  let cause: unknown;
  try {
    readFileSync(new URL('./missing', import.meta.url));
  } catch (error) {
    cause = error;
  }
  const error = new SyntaxError('outer', { cause });
  const copy = copyOf(error);
  expect([copy instanceof SyntaxError, copy.message, copy.stack]).toEqual([true, 'outer', error.stack]);
  expect([Object.keys(copy), copy.cause.stack, { ...copy.cause }]).toEqual([[], cause.stack, { ...cause }]);
  expect(copy.cause.code).toBe('ENOENT');
  expect(equalEncoded(structured.encode(copy), structured.encode(error))).toBe(true);
});

test('an object whose prototypes are empty is a record', () => {
  function Query() {}
  Query.prototype = Object.create(null);
  for (const [object, prototype] of [
    [new Query(), null],
    [Object.create(Object.create(Query.prototype)), null],
    [Object.create({}), Object.prototype],
    [runInNewContext('Object.create({})'), Object.prototype],
  ]) {
    const copy = copyOf(Object.assign(object, { page: '2', constructor: 'x' }));
    expect(Object.getPrototypeOf(copy)).toBe(prototype);
    expect(Object.entries(copy)).toEqual(Object.entries(object));
  }
});

test('buffers are copied, and a view takes only its own bytes', () => {
  const buffer = new ArrayBuffer(4, { maxByteLength: 16 });
  const bytes = new Uint8Array(buffer);
  bytes.set([1, 2, 3, 4]);
  const encoded = structured.encode([buffer, new DataView(buffer, 1, 2)]);
  bytes.fill(0);
  const [copy, view] = structured.decode(node.through(encoded));
  expect([copy.resizable, copy.maxByteLength, ...new Uint8Array(copy)]).toEqual([true, 16, 1, 2, 3, 4]);
  expect([...new Uint8Array(view.buffer)]).toEqual([2, 3]);
});

test.for([
  ['new (class HttpError extends Error {})()', 'HttpError'],
  ['new (class SyntaxError extends Error {})()', 'SyntaxError'],
  ['new (class Pattern extends RegExp {})()', 'Pattern'],
  ['Object.create(Error.prototype)', 'Error'],
  ['Object.create(RegExp.prototype)', 'RegExp'],
  ['Object.setPrototypeOf(/a/, null)', 'an object'],
  ['Object.setPrototypeOf(new Error(), Object.create(null))', 'an object'],
  ['Object.create(Object.create({ inherited: 1 }))', 'an object'],
  ['Object.create(Object.create(class Point {}.prototype))', 'Point'],
  ['Object(Symbol())', 'Symbol'],
  ['Object.assign(/a/, { extra: 1 })', '"extra"'],
  ['new Error("a", { cause() {} })', 'at value.0.cause;'],
  ['((error) => Object.assign(error, { cause: error }))(new Error())', 'a cycle at value.0.cause;'],
  ['((buffer) => structuredClone(buffer, { transfer: [buffer] }) && buffer)(new ArrayBuffer(1))', 'detached'],
])('%s is refused', ([source, named]) => {
  for (const expected of [TypeError, named, ' at value.0']) expect(() => copyOf([make(source)])).toThrow(expected);
});

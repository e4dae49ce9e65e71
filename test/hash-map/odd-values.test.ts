import { ConcurrentHashMap, codecs } from 'latchless';
import { expect, test } from 'vitest';

const pair = codecs.struct({ a: codecs.bytes, b: codecs.bytes });

test.for([
  ['bytes', codecs.bytes, (view) => view],
  ['a lone typed array', codecs.structured(), (view) => view],
  ['a nested one', codecs.structured(), (view) => ({ view })],
  ['a field', pair, (view) => ({ a: view, b: view })],
])('%s whose buffer was transferred is refused', ([, value, wrap]) => {
  const map = new ConcurrentHashMap({ value }).set(1, wrap(new Uint8Array(0)));
  const view = new Uint8Array(100);
  structuredClone(view, { transfer: [view.buffer] });
  expect(() => map.set(2, wrap(view))).toThrow(/detached/);
  expect([...map.keys()]).toEqual([1]);
});

test.for([codecs.structured(), pair])('$name copies bytes before a proxy can refill them', (value) => {
  const scratch = new Uint8Array(4096);
  const refilling = new Proxy({ a: 1, b: 2 }, { get: (target, key) => scratch.fill(target[key]).subarray() });
  const { a, b } = new ConcurrentHashMap({ value }).set(1, refilling).get(1);
  expect([a[0], b[0]]).toEqual([1, 2]);
});

test('a built-in object without a prototype does not turn into a plain one', () => {
  const map = new ConcurrentHashMap();
  expect(map.set(1, Object.setPrototypeOf([1, 2], null)).get(1)).toEqual([1, 2]);
  for (const value of [new Date(), new Uint8Array(2)]) {
    expect(() => map.set(1, Object.setPrototypeOf(value, null))).toThrow(TypeError);
  }
});

test('a struct of optional fields refuses a promise or a Map', () => {
  const map = new ConcurrentHashMap({ value: codecs.struct({ a: codecs.optional(codecs.int32) }) });
  for (const value of [Promise.resolve({ a: 1 }), new Map([['a', 1]])]) {
    expect(() => map.set(1, value)).toThrow(/takes plain objects/);
  }
  expect(map.set(1, {}).get(1)).toEqual({});
});

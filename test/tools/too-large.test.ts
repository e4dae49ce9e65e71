import * as latchless from 'latchless';
import { expect, test } from 'vitest';

const { ConcurrentHashMap, codecs, OutOfMemoryError } = latchless;
const maxBytes = 1 << 16;
const LENGTH = 20_000;

/** A long array of one item, which notes whether it was read to the end. */
function watched(item) {
  const seen = { end: false };
  const get = () => {
    seen.end = true;
    return item;
  };
  return { seen, array: Object.defineProperty(new Array(LENGTH).fill(item), LENGTH - 1, { get }) };
}

function expectEarlyRefusal(store, item = 'x'.repeat(256)) {
  const { seen, array } = watched(item);
  expect(() => store(array)).toThrow(OutOfMemoryError);
  expect(() => store(array)).toThrow(`maxBytes (${maxBytes})`);
  expect(seen.end).toBe(false);
}

const WRITES = [
  ['ConcurrentHashMap', (map, value) => map.set(1, value)],
  ['ConcurrentHashMap', (map, value) => map.setAll([[1, value]])],
  ['ConcurrentHashMap', (map, value) => map.computeIfAbsent(1, () => value)],
  ['ConcurrentSortedMap', (map, value) => map.compute(1, () => value)],
  ['ConcurrentCache', (cache, value) => cache.set(1, value)],
  ['ConcurrentCache', (cache, value) => cache.compute(1, () => value)],
  ['BoundedBuffer', (buffer, value) => buffer.offer(value), { capacity: 4 }],
  ['SpscBuffer', (buffer, value) => buffer.offerAll([value]), { capacity: 4 }],
  ['WorkQueue', (queue, value) => queue.add(value)],
  ['TreiberStack', (stack, value) => stack.push(value)],
  ['CopyOnWriteArrayList', (list, value) => list.push(value)],
  ['CopyOnWriteMap', (map, value) => map.set(1, value)],
];

test.for(WRITES)('%s stops reading a value that has outgrown it: %#', ([name, write, options]) => {
  const Class = Reflect.get(latchless, name);
  const made = new Class({ maxBytes, ...options });
  for (const structure of [made, Class.attach(made.handle)]) {
    expectEarlyRefusal((value) => write(structure, value));
  }
  expect(made.size ?? made.length).toBe(0);
});

test('a reference does too', () => {
  const reference = new latchless.AtomicReference(null, { maxBytes });
  expectEarlyRefusal((value) => reference.set(value));
  expectEarlyRefusal((value) => reference.updateAndGet(() => value));
  expect(reference.get()).toBe(null);
});

const any = codecs.structured();
const same = (array) => array;
const custom = codecs.custom({ name: 'zeros', encode: (n) => new Uint8Array(n), decode: ({ length }) => length });

test.for([
  ['integers', any, 1, same],
  ['long strings', any, 'x'.repeat(1000), same],
  ['bigints', any, 7n ** 999n, same],
  ['a nullable value', codecs.nullable(any), 1, same],
  ['a field', codecs.struct({ any }), 1, (array) => ({ any: array })],
  ['typed strings', codecs.array(codecs.string), 'x'.repeat(256), same],
  ['typed bytes', codecs.array(codecs.bytes), new Uint8Array(1000), same],
  ['typed objects', codecs.array(any), { text: 'x'.repeat(1000) }, same],
  ['custom values', codecs.array(custom), 1000, same],
])('so it is with %s', ([, value, item, wrap]) => {
  const map = new ConcurrentHashMap({ value, maxBytes });
  expectEarlyRefusal((array) => map.set(1, wrap(array)), item);
});

test('an expected value may be of any size, and one limit does not reach another structure', () => {
  const row = new Array(1000).fill(1);
  const small = new ConcurrentHashMap({ maxBytes }).set(1, new Array(100).fill(row));
  const unshared = Array.from({ length: 100 }, () => [...row]);
  expect(small.compareAndSet(1, unshared, 2)).toBe(true);
  expect(new ConcurrentHashMap().set(1, unshared).get(1).length).toBe(100);
  const bytes = new ConcurrentHashMap({ value: codecs.bytes, maxBytes }).set(1, new Uint8Array(1));
  expect(bytes.compareAndDelete(1, new Uint8Array(2 * maxBytes))).toBe(false);
});

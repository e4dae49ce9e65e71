import { AtomicReference, ConcurrentCache, ConcurrentHashMap, ConcurrentSortedMap, codecs } from 'latchless';
import { describe, expect, test } from 'vitest';

class Point {
  x = 1;
}

const lowerCase = codecs.custom({
  name: 'lower case',
  encode: (text) => Buffer.from(text.toLowerCase()),
  decode: (bytes) => Buffer.from(bytes).toString(),
});

describe.for([
  ['a Buffer', codecs.bytes, Buffer.from('ab'), Uint8Array.of(97, 98)],
  ['an instance', codecs.struct({ x: codecs.int32 }), new Point(), { x: 1 }],
  ['-0', codecs.int32, -0, 0],
  ['a custom value', lowerCase, 'AB', 'ab'],
  ['an object', codecs.structured(), { list: [1] }, { list: [1] }],
  ['null', codecs.structured(), null, null],
])('a call that stores %s gives what get does', ([, value, given, stored]) => {
  function check(result, later) {
    expect([result, later]).toStrictEqual([stored, stored]);
    if (typeof given === 'object' && given !== null) expect(result).not.toBe(given);
  }

  test.for([ConcurrentHashMap, ConcurrentSortedMap])('in a map: %#', (Class) => {
    const map = new Class({ value, maxBytes: 1 << 20 });
    const give = () => given;
    check(map.computeIfAbsent(1, give), map.get(1));
    check(map.computeIfAbsent(1, give), map.get(1));
    check(map.computeIfPresent(1, give), map.get(1));
    check(map.compute(2, give), map.get(2));
    check(map.merge(3, given, give), map.get(3));
    check(map.merge(3, given, give), map.get(3));
  });

  test('in a cache and a reference', () => {
    const give = () => given;
    const cache = new ConcurrentCache({ value, maxBytes: 1 << 20 });
    check(cache.compute(1, give), cache.get(1));
    const reference = new AtomicReference(null, { value });
    check(reference.updateAndGet(give), reference.get());
    check(reference.accumulateAndGet(1, give), reference.get());
  });
});

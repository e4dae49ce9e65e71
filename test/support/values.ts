import { codecs } from '@latchless/core';
import fc from 'fast-check';

const anyString = fc.oneof(
  fc.string(),
  fc.string({ unit: fc.integer({ min: 0, max: 0xffff }).map((unit) => String.fromCharCode(unit)), size: 'medium' }),
  fc.string({ unit: 'binary-ascii', minLength: 30, maxLength: 70 }),
);
const aroundInlineLimit = fc.integer({ min: -4, max: 4 }).chain((d) => fc.constantFrom(2 ** 29 + d, -(2 ** 29) + d));
const int32 = fc.oneof(fc.integer(), fc.integer({ min: -3, max: 3 }), aroundInlineLimit);
const float64 = fc.oneof(fc.double(), int32, fc.constantFrom(-0, Number.NaN));
const primitive = fc.oneof(anyString, float64, fc.bigInt(), fc.boolean(), fc.constantFrom('1', 1, 1n, true, 'true'));
const plain = { noNullPrototype: true };

/** Every codec, with values that it holds and, where they differ, keys. */
export const codecCases = [
  { codec: codecs.int32, values: int32 },
  { codec: codecs.uint32, values: int32.map((n) => n >>> 0) },
  { codec: codecs.float32, values: fc.oneof(fc.float(), int32.map(Math.fround)) },
  { codec: codecs.float64, values: float64 },
  { codec: codecs.bigint64, values: fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), int32.map(BigInt)) },
  { codec: codecs.boolean, values: fc.boolean() },
  { codec: codecs.string, values: anyString },
  { codec: codecs.bytes, values: fc.uint8Array() },
  {
    codec: codecs.struct({ x: codecs.float64, tag: codecs.string, inner: codecs.struct({ data: codecs.bytes }) }),
    values: fc.record({ x: float64, tag: anyString, inner: fc.record({ data: fc.uint8Array() }, plain) }, plain),
  },
  {
    codec: codecs.tuple(
      codecs.nullable(codecs.bigint64),
      codecs.array(codecs.struct({ n: codecs.optional(codecs.int32) })),
    ),
    values: fc.tuple(
      fc.option(int32.map(BigInt)),
      fc.array(fc.record({ n: int32 }, { ...plain, requiredKeys: [] }), { maxLength: 3 }),
    ),
  },
  {
    codec: codecs.structured(),
    keys: primitive,
    values: fc
      .anything({
        key: anyString.filter((key) => key !== '__proto__'),
        values: [primitive, fc.constantFrom(null, undefined)],
        maxDepth: 3,
        withDate: true,
        withMap: true,
        withSet: true,
        withTypedArray: true,
        withSparseArray: true,
        withNullPrototype: true,
      })
      .filter((value) => value !== undefined),
  },
  {
    codec: codecs.custom({
      name: 'url',
      encode: (url: URL) => new TextEncoder().encode(url.href),
      decode: (bytes) => new URL(new TextDecoder().decode(bytes)),
    }),
    values: fc.nat().map((n) => new URL(`latchless:${n}`)),
  },
].map((entry) => ({ name: entry.codec.name.replace(/\(.*/, ''), keys: entry.values, ...entry }));

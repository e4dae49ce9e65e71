import { codecs } from '@latchless/core';
import fc from 'fast-check';

/** The documented order, written without the library. */
export function compare(a, b) {
  if (typeof a === 'object') {
    for (let i = 0; i < Math.min(a.length, b.length); i++) {
      const order = compare(a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  return a < b ? -1 : a > b ? 1 : Number(typeof a === 'bigint') - Number(typeof b === 'bigint');
}

/** As `compare`, with a bound that may lack fields, or be a number among keys of `codecs.bigint64`. */
export function compareToBound(codec, key, bound) {
  if (codec?.kind === 'bigint64') return key < bound ? -1 : Number(key > bound);
  if (!Array.isArray(bound)) return compare(key, bound);
  return bound.reduce((order, field, i) => order || compareToBound(codec.fields[i][1], key[i], field), 0);
}

/** A bound that is like `key`, and that its codec may be unable to hold. `pick` chooses from an array. */
export function boundLike(key, pick, isLast = true) {
  if (Array.isArray(key)) {
    const fields = isLast ? key.slice(0, pick([...key.keys(), key.length, key.length])) : key;
    return fields.map((field, i) => pick([field, boundLike(field, pick, isLast && i === fields.length - 1)]));
  }
  if (typeof key !== 'number' && typeof key !== 'bigint') return key;
  const far = pick([Infinity, 2 ** 31, 2 ** 32, 2 ** 63, typeof key === 'bigint' ? 2n ** 70n : 1e300]);
  return pick([Number(key), Number(key) + 0.1, Number(key) - 0.5, far, -far]);
}

const startsWith = (key, prefix) => compare(key.slice(0, prefix.length), prefix) === 0;

/** What `range` should give of sorted `entries`. */
export function expectedRange(entries, { gt, gte, lt, lte, prefix, reverse, limit }, codec) {
  const meets = ([key]) =>
    (gt === undefined || compareToBound(codec, key, gt) > 0) &&
    (gte === undefined || compareToBound(codec, key, gte) >= 0) &&
    (lt === undefined || compareToBound(codec, key, lt) < 0) &&
    (lte === undefined || compareToBound(codec, key, lte) <= 0) &&
    (prefix === undefined || startsWith(key, prefix));
  const found = entries.filter(meets);
  return (reverse ? found.reverse() : found).slice(0, limit);
}

/** A key as a map gives it back. */
export const canonical = (key) => (Array.isArray(key) ? key.map(canonical) : key === 0 ? 0 : key);

const near = (...centres) =>
  fc.tuple(fc.constantFrom(...centres), fc.integer({ min: -2, max: 2 })).map(([centre, by]) => centre + BigInt(by));
const int32 = fc.oneof(fc.integer(), fc.integer({ min: -40, max: 40 }), fc.constant(-0));
const double = fc.oneof(fc.double({ noNaN: true }), int32, fc.constantFrom(Infinity, -Infinity, 2 ** 53, 2 ** 64));
const long = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), near(0n, 2n ** 31n, -(2n ** 31n), 2n ** 32n));
const bigint = fc.oneof(
  fc.bigInt(),
  near(0n, 256n, -256n, 2n ** 53n, -(2n ** 53n), 2n ** 64n, 2n ** 1024n, -(2n ** 1024n), 2n ** 2000n, -(2n ** 2000n)),
);
const unit = fc.constantFrom(...'\0\x01\x02ab\x7f\x80\xff\u0100\u7eff\u7f00\ud800\uff00\uffff'.split(''));
const string = fc
  .tuple(
    fc.constantFrom('', '', 'x'.repeat(21), 'x'.repeat(24), 'https://example.org/'.repeat(5)),
    fc.oneof(fc.string({ unit, maxLength: 5 }), fc.string()),
  )
  .map((parts) => parts.join(''));
const bytes = fc
  .tuple(fc.constantFrom(0, 0, 23, 60), fc.array(fc.constantFrom(0, 1, 2, 127, 128, 254, 255), { maxLength: 5 }))
  .map(([run, rest]) => Uint8Array.from([...Array(run).fill(255), ...rest]));
const few = fc.constantFrom(-1, 0, 255, 2 ** 31 - 1);
const { tuple } = codecs;

export const keyCases = [
  { name: 'int32', codec: codecs.int32, keys: int32 },
  { name: 'uint32', codec: codecs.uint32, keys: int32.map((n) => n >>> 0) },
  { name: 'float32', codec: codecs.float32, keys: fc.float({ noNaN: true }) },
  { name: 'float64', codec: codecs.float64, keys: double },
  { name: 'bigint64', codec: codecs.bigint64, keys: long },
  { name: 'string', codec: codecs.string, keys: string },
  { name: 'bytes', codec: codecs.bytes, keys: bytes },
  { name: 'default, numbers and bigints', codec: undefined, keys: fc.oneof(double, bigint) },
  { name: 'default, strings', codec: undefined, keys: string },
  { name: 'a tuple of numbers', codec: tuple(codecs.int32, codecs.float64), keys: fc.tuple(few, double) },
  {
    name: 'a tuple that fills an entry',
    codec: tuple(codecs.int32, codecs.float64, codecs.float64, codecs.bigint64),
    keys: fc.tuple(few, few, few, long),
  },
  {
    name: 'a long tuple that is stored as mostly zeros',
    codec: tuple(...Array(16).fill(codecs.uint32)),
    keys: fc.tuple(...Array(5).fill(fc.constant(0)), ...Array(11).fill(fc.constantFrom(0, 0, 0, 0, 0, 0, 1, 2 ** 31))),
  },
  {
    name: 'a tuple of strings, bytes and numbers',
    codec: tuple(codecs.string, codecs.bytes, codecs.bigint64),
    keys: fc.tuple(fc.string({ unit, maxLength: 1 }), bytes, long),
  },
  {
    name: 'nested tuples with default fields',
    codec: tuple(tuple(codecs.int32, codecs.structured()), codecs.structured()),
    keys: fc.tuple(fc.tuple(few, fc.oneof(few, bigint)), string),
  },
];

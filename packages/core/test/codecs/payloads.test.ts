import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { soak, testSeed } from '../../../../test/support/seed.ts';
import { codecCases } from '../../../../test/support/values.ts';
import { codecs } from '../../src/index.ts';
import { browser, deno, node, worklet } from './hosts.ts';

const check = (property, runs) => fc.assert(property, { seed: testSeed(), numRuns: soak ? 20 * runs : runs });

/** Where a copy changes its way or starts another piece: for narrow units, and at half that for wide ones. */
const THRESHOLDS = [0, 4, 8, 12, 16, 24, 40, 48, 64, 160, 256, 384, 768, 4096, 16_384, 32_768, 65_536];
const lengths = THRESHOLDS.flatMap((length) => [length - 1, length, length + 1]).slice(1);
const position = fc.integer({ min: 1000, max: 1003 });

/** What encoders get wrong: windows-1252, bytes that look like UTF-8, byte order marks, and lone surrogates. */
const ALPHABETS = ['ab\0\x7f', 'a\x80\x9f\xff', '\xc3\xa9\xef\xbb\xbf', '\ufeffж\u0100', '😀', '\ud800a\udfff\ufffd'];

function textOf(length, alphabet, odd, where) {
  const body = alphabet.repeat(Math.ceil(length / alphabet.length));
  const at = where % (length + 1);
  return (body.slice(0, at) + odd + body.slice(at)).slice(0, length);
}

const oddUnit = fc.constantFrom('', '\xe9', '\u0100', '\ud800', '\ufeff');
const text = fc
  .tuple(
    fc.constantFrom(...lengths.filter((length) => length < 1000)),
    fc.constantFrom(...ALPHABETS),
    oddUnit,
    fc.nat(),
  )
  .map((parts) => textOf(...parts));

describe.each([node, browser, worklet, deno])('in $name', ({ core, memory, roundTrip }) => {
  test('strings come back exactly on both sides of every threshold', () => {
    const property = fc.property(oddUnit, fc.nat(), position, (odd, where, at) => {
      for (const length of lengths) {
        for (const alphabet of ALPHABETS) {
          const value = textOf(length, alphabet, alphabet === ALPHABETS[0] && length % 2 ? '' : odd, where);
          expect(roundTrip(codecs.string, value, at) === value, `${length} of ${escape(alphabet)}`).toBe(true);
        }
      }
    });
    check(property, 2);
  });

  test('strings inside objects and structs come back exactly', () => {
    const list = codecs.array(codecs.struct({ text: codecs.string, n: codecs.float64 }));
    const items = fc.array(fc.record({ text, n: fc.double() }, { noNullPrototype: true }));
    const property = fc.property(items, position, (value, at) => {
      for (const codec of [list, undefined]) expect(roundTrip(codec, value, at)).toEqual(value);
    });
    check(property, 60);
  });

  test('values of many words come back on both sides of the bulk copy', () => {
    const count = fc.constantFrom(125, 126, 127, 128, 129, 1023, 1024, 4095, 4097, 9000);
    const numbers = count.chain((length) => fc.array(fc.nat(2 ** 30 - 1), { minLength: length, maxLength: length }));
    // The short value before it moves the long one within the room that encoded values share.
    const property = fc.property(numbers, fc.nat(3), position, (value, shift, at) => {
      for (const codec of [codecs.array(codecs.int32), undefined]) {
        for (const items of [value.slice(0, shift), value]) expect(roundTrip(codec, items, at)).toEqual(items);
      }
    });
    check(property, 25);
  });

  test('bytes come back at any alignment, in a buffer of their own', () => {
    const property = fc.property(fc.nat(8), position, fc.boolean(), (offset, at, shared) => {
      const all = new Uint8Array(new (shared ? SharedArrayBuffer : ArrayBuffer)(70_000));
      for (let i = 0; i < all.length; i++) all[i] = i % 251;
      for (const length of lengths) {
        const value = all.subarray(offset, offset + length);
        const copy = roundTrip(codecs.bytes, value, at);
        expect([Buffer.compare(copy, value), copy.buffer.byteLength]).toEqual([0, length]);
        expect(String(copy.buffer)).toBe('[object ArrayBuffer]');
      }
    });
    check(property, 6);
  });

  test('a key packs to the very words that are stored, whatever was there before', () => {
    const buffer = new core.KeyBuffer();
    const cases = [...codecCases, { codec: codecs.string, keys: text }];
    const key = fc.oneof(
      ...cases.map(({ codec, keys }) => keys.map((key) => core.coderOf('key', codec).encodeKey(key))),
    );
    const property = fc.property(key, key, (first, second) => {
      buffer.words.fill(-1);
      const end = buffer.pack(second, buffer.pack(first));
      for (let i = 0; i < end; i++) memory.write(1000 + i, 0x55555555);
      expect(core.writeEncoded(memory, core.writeEncoded(memory, 1000, first), second)).toBe(1000 + end);
      expect(memory.matches(1000, buffer.words, 0, end)).toBe(true);
    });
    check(property, 150);
  });

  test('keys that are packed together get the words that each gets alone', () => {
    const [together, alone] = [new core.KeyBuffer(), new core.KeyBuffer()];
    const narrow = fc.string({ unit: fc.nat(255).map((unit) => String.fromCharCode(unit)), maxLength: 9 });
    // Either side of the fewest that are joined, and of the most text that is.
    const lists = fc.constantFrom(1, 7, 8, 64).chain((n) => fc.array(narrow, { minLength: n, maxLength: n }));
    const odd = fc.constantFrom(undefined, '\u0100', '\ud800', 0.5, [1, 'a'], 32_767, 32_768, 32_769, 300_000);
    const property = fc.property(lists, odd, fc.nat(), (keys, stranger, place) => {
      const others = keys.toSpliced(place % keys.length, 1).join('').length;
      if (stranger !== undefined)
        keys[place % keys.length] = Number.isInteger(stranger) ? 'é'.repeat(stranger - others) : stranger;
      const bounds = new Int32Array(keys.length + 1).fill(-1);
      together.words.fill(-1);
      together.packAll(['before', ...keys], 1, keys.length, bounds);
      for (const [i, key] of keys.entries()) {
        const count = alone.pack(key);
        expect(together.words.subarray(bounds[i], bounds[i + 1]).join()).toBe(alone.words.subarray(0, count).join());
      }
    });
    check(property, 120);
  });
});

test('every NaN is one key, and a huge key does not keep its room', () => {
  const buffer = new node.core.KeyBuffer();
  const [odd] = new Float64Array(Int32Array.of(1, -1).buffer);
  const words = (key) => {
    const count = buffer.pack(key);
    return [...buffer.words.subarray(0, count)];
  };
  expect(words([odd])).toEqual(words([Number.NaN]));
  buffer.pack('x'.repeat(1 << 20));
  buffer.pack('x');
  expect(buffer.words.length).toBeLessThan(1000);
});

describe("the caller's bytes", () => {
  const { core, through } = node;
  const filled = (byte) => new Uint8Array(10_000).fill(byte);
  const reusing = (array) =>
    codecs.custom({ name: 'reusing', encode: (n) => array.fill(n), decode: (bytes) => bytes[9] });

  test.for([
    [codecs.bytes, (bytes) => bytes],
    [codecs.structured(), (bytes) => ({ deep: [new Uint16Array(bytes.buffer)], after: 1 })],
    [codecs.struct({ bytes: codecs.bytes, after: codecs.int32 }), (bytes) => ({ bytes, after: 1 })],
    [codecs.nullable(codecs.array(codecs.bytes)), (bytes) => [bytes]],
  ])('are copied by encode and copyEncoded, and not by borrow: %#', ([coder, around]) => {
    const bytes = filled(1);
    const [encoded, borrowed] = [coder.encode(around(bytes)), coder.borrow(around(bytes))];
    const kept = core.copyEncoded(borrowed);
    bytes.fill(2);
    const holds = (encoded, byte) => core.identicalEncoded(through(encoded), coder.encode(around(filled(byte))));
    expect([holds(borrowed, 2), holds(encoded, 1), holds(kept, 1)]).toEqual([true, true, true]);
  });

  test.for([codecs.structured(), codecs.struct({ id: codecs.int32 })])(
    '$name lends its words only to borrow',
    (coder) => {
      const encodedValues = [
        coder.encode({ id: 1 }),
        core.copyEncoded(coder.borrow({ id: 2 })),
        coder.borrow({ id: 3 }),
      ];
      expect(encodedValues.map((encoded) => coder.decode(through(encoded)).id)).toEqual([1, 2, 3]);
    },
  );

  test('are taken before a later getter or codec can change them', () => {
    const bytes = filled(1);
    const value = {
      first: bytes,
      get second() {
        return bytes.fill(2).subarray(1);
      },
      get third() {
        structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
        return 3;
      },
    };
    const expected = { first: filled(1), second: filled(2).subarray(1), third: 3 };
    expect(node.roundTrip(undefined, value)).toEqual(expected);
    const scratch = filled(0);
    const codec = codecs.tuple(codecs.bytes, reusing(scratch), reusing(scratch));
    expect(node.roundTrip(codec, [scratch, 1, 2])).toEqual([filled(0), 1, 2]);
    const struct = codecs.struct({ first: codecs.bytes, second: codecs.bytes });
    const pair = Object.defineProperty({ first: scratch.fill(1) }, 'second', { get: () => scratch.fill(2) });
    expect(node.roundTrip(struct, pair)).toEqual({ first: filled(1), second: filled(2) });
  });

  test('are refused if a proxy takes them away where none can be told', () => {
    const bytes = filled(1);
    const get = () => structuredClone(bytes.buffer, { transfer: [bytes.buffer] }).byteLength;
    expect(() => browser.roundTrip(undefined, [bytes, new Proxy({ a: 1 }, { get })])).toThrow(/detached or shrunk/);
  });

  test('cannot grow between being measured and being written', () => {
    const buffer = new SharedArrayBuffer(100, { maxByteLength: 1000 });
    const encoded = codecs.bytes.borrow(new Uint8Array(buffer));
    buffer.grow(1000);
    expect(through(encoded).length).toBe(100);
  });

  test('are not behind an empty view that comes back', () => {
    const coder = codecs.structured();
    expect(coder.decode(coder.encode(new Float64Array(new ArrayBuffer(80), 8, 0))).buffer.byteLength).toBe(0);
  });
});

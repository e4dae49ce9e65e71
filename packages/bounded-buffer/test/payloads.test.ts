import { BoundedBuffer, SpscBuffer } from '@latchless/bounded-buffer';
import { codecs } from '@latchless/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';

const { bigint64, boolean, float32, float64, nullable, optional, struct, tuple } = codecs;
const check = (property) => fc.assert(property, { seed: testSeed(), numRuns: soak ? 5000 : 60 });

describe.each([BoundedBuffer, SpscBuffer])('$name', (Buffer) => {
  test.for([
    [float32, Float32Array],
    [float64, Float64Array],
  ])('floats cross in bulk with every bit pattern: %#', ([value, Floats]) => {
    const bits = fc.oneof(
      fc.integer(),
      fc.nat(3).map((n) => n - 2 ** 31),
      fc.integer({ min: -3, max: 3 }),
    );
    const batch = fc
      .int32Array({ maxLength: 50, size: 'max' })
      .chain((ints) => bits.map((first) => ints.fill(first, 0, 1)));
    const property = fc.property(fc.array(fc.tuple(batch, fc.nat(50), fc.boolean())), (rounds) => {
      const buffer = new Buffer({ capacity: 70, value });
      const consumer = Buffer.attach(buffer.handle);
      const model = [];
      for (const [ints, wanted, plain] of rounds) {
        const floats = new Float32Array(ints.buffer).subarray(ints.length % 2);
        model.push(...floats.subarray(0, buffer.offerAll(plain ? [...floats] : floats)));
        expect([consumer.size, consumer.peek()]).toEqual([model.length, model[0]]);
        const target = new Floats(wanted + 1).subarray(1);
        const taken = plain ? consumer.drain(wanted) : [...target.subarray(0, consumer.drainInto(target))];
        expect(taken).toEqual(model.splice(0, wanted));
      }
    });
    check(property);
  });

  test('float32 refuses what it would round, and other arrays as a target', () => {
    const buffer = new Buffer({ capacity: 4, value: float32 });
    expect(() => buffer.offerAll(Float64Array.of(0.5, 0.1))).toThrow(/cannot hold 0\.1/);
    expect(() => buffer.drainInto(new Float64Array(1))).toThrow('Float32Array');
    expect(buffer.size).toBe(0);
  });

  test('the widest values of a compound keep to their cells', () => {
    const inner = struct({ a: optional(nullable(tuple(float64, bigint64))), b: struct({}), c: boolean });
    const buffer = new Buffer({ capacity: 3, value: nullable(tuple(inner, float32)) });
    const widest = [{ a: [0.5, 2n ** 62n], b: {}, c: true }, 0.5];
    for (const other of [widest, null, [{ b: {}, c: false }, 1], [{ a: null, b: {}, c: false }, -0]]) {
      buffer.offerAll([widest, other, widest]);
      expect(buffer.drain()).toStrictEqual([widest, other, widest]);
    }
  });

  test('bytes that change during a wait go in as they were', async () => {
    const buffer = new Buffer({ capacity: 1 });
    const bytes = new Uint8Array(1000).fill(1);
    buffer.put({ bytes });
    const putting = buffer.putAsync({ bytes: bytes.fill(2) });
    bytes.fill(3);
    const first = buffer.poll();
    await putting;
    expect([first, buffer.poll()].map((item) => new Set(item.bytes))).toEqual([new Set([1]), new Set([2])]);
  });
});

test('records that wait for room keep their contents', async () => {
  const buffer = new BoundedBuffer({ capacity: 1 });
  const puts = [1, 2, 3].map((id) => buffer.putAsync({ id }));
  const taken = [await buffer.takeAsync(), await buffer.takeAsync(), await buffer.takeAsync()];
  await Promise.all(puts);
  expect(taken).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
});

test('a float32 takes four bytes of a ring', () => {
  expect(new SpscBuffer({ capacity: 100_000, value: float32 }).stats().maxBytes).toBeLessThan(403_000);
});

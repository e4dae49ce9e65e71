import { AtomicReference, AtomicReferenceArray } from '@latchless/atomics';
import { codecs } from '@latchless/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { codecCases } from '../../../test/support/values.ts';

const scalars = codecCases.filter(({ name }) => ['int32', 'uint32', 'float32', 'float64', 'boolean'].includes(name));
const named = (part) => Object.fromEntries(scalars.map((entry) => [`${entry.name}"]);\n`, entry[part]]));
const point = codecs.struct({ x: codecs.int32, y: codecs.float32 });

/** One that has been used enough to go by generated code. */
function warmed(initial, value) {
  const reference = new AtomicReference(initial, { value });
  for (let i = 0; i < 300; i++) reference.get();
  return reference;
}

test('generated code and the codec read what the other has written', () => {
  const reference = warmed(null, codecs.struct(named('codec')));
  const values = fc.option(fc.record(named('values'), { noNullPrototype: true }));
  const property = fc.property(values, values, (a, b) => {
    reference.set(a);
    expect(reference.get()).toStrictEqual(a);
    expect(reference.getAndUpdate(() => b)).toStrictEqual(a);
    expect(AtomicReference.attach(reference.handle).get()).toStrictEqual(b);
    expect(reference.compareAndSet(b, a)).toBe(true);
  });
  fc.assert(property, { seed: testSeed(), numRuns: soak ? 20_000 : 300 });
});

test('generated code refuses as the codec does, and stores nothing then', () => {
  const reference = warmed({ x: 1, y: 1 }, point);
  for (const value of [undefined, 5, [], { x: 1 }, { x: 1.5, y: 1 }, { x: 1, y: 0.1 }, { x: 1, y: 1, z: 1 }]) {
    const refusal = (() => {
      try {
        reference.set(value);
      } catch (error) {
        return error;
      }
    })();
    expect(refusal).toBeInstanceOf(Error);
    expect(() => reference.updateAndGet(() => value)).toThrow(refusal.message);
  }
  expect(() => reference.updateAndGet((old) => reference.updateAndGet(() => old))).toThrow('the very thing');
  expect(reference.get()).toEqual({ x: 1, y: 1 });
  expect(reference.updateAndGet(() => ({ y: Number.NaN, x: -0 }))).toStrictEqual({ x: 0, y: Number.NaN });
});

test('an update may change its argument, and other cells', () => {
  const points = new AtomicReferenceArray(2, { value: point });
  for (const index of [0, 1]) points.set(index, { x: 0, y: 0 });
  const move = (old) => Object.assign(old, { x: old.x + 1 });
  for (let x = 0; x < 300; x++) {
    const old = points.getAndUpdate(0, (value) => points.updateAndGet(1, move) && move(value));
    expect([old.x, points.get(0).x, points.get(1).x]).toEqual([x, x + 1, x + 1]);
  }
});

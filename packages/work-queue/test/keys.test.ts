import { codecs, OutOfMemoryError, tuning } from '@latchless/core';
import { ClosedError } from '@latchless/core/errors';
import { retune } from '@latchless/core/testing';
import { expect, onTestFinished, test } from 'vitest';
import { soak } from '../../../test/support/seed.ts';
import { WorkQueue } from '../src/index.ts';
import { counts, fakeTime, finishAll, loadsOf, untilFull } from './support.ts';

test('a key outlives done, failure and clear, until it is forgotten', () => {
  const queue = new WorkQueue();
  const other = WorkQueue.attach(structuredClone(queue.handle));
  const addEach = () => [...'abc'].map((item) => other.addOnce(item));
  queue.add('a');
  expect([queue.addOnce('a'), ...addEach(), queue.toJSON()]).toEqual([true, false, true, true, [...'aabc']]);
  expect([queue.poll().done(), queue.poll().done(), queue.poll().fail(), queue.clear()]).toEqual([true, true, true, 1]);
  expect([addEach(), queue.pending]).toEqual([[false, false, false], 0]);
  expect([queue.forget('b'), queue.forget('b'), addEach()]).toEqual([true, false, [false, true, false]]);
  expect([queue.forget('b'), queue.addOnce('b'), queue.toJSON()]).toEqual([true, true, ['b', 'b']]);
});

test('keys are the same as in a Set', () => {
  const long = 'é😀'.repeat(5000);
  const keys = [
    1,
    '1',
    1n,
    0,
    -0,
    0n,
    '',
    Number.NaN,
    0 / 0,
    1.5,
    2 ** 53,
    2n ** 80n,
    2n ** 80n,
    long,
    `${long}x`,
    long,
  ];
  const queue = new WorkQueue({ value: codecs.struct({ at: codecs.int32 }) });
  const seen = new Set();
  for (const [at, key] of keys.entries()) expect(queue.addOnce({ at }, { key })).toBe(seen.size < seen.add(key).size);
  for (const key of keys) expect(queue.forget(key)).toBe(seen.delete(key));
});

test('the key of a delayed item is known at once', () => {
  const advance = fakeTime();
  const queue = new WorkQueue();
  expect([queue.addOnce('a', { delay: 10 }), queue.addOnce('a'), counts(queue)]).toEqual([true, false, [0, 1]]);
  advance(10);
  expect([queue.addOnce('b'), finishAll(queue)]).toEqual([true, ['a', 'b']]);
});

test('a call that throws leaves its key unknown', () => {
  const queue = new WorkQueue({ value: codecs.string, maxBytes: 4096 });
  const before = queue.stats().usedBytes;
  for (const key of [null, true, {}, Symbol('k')]) {
    expect(() => queue.addOnce('a', { key })).toThrow(/^key must be a string, a number or a bigint/);
    expect(() => queue.forget(key)).toThrow(TypeError);
  }
  expect(() => new WorkQueue().addOnce({ url: 'a' })).toThrow(/give addOnce a \{ key \}/);
  expect(() => queue.addOnce('k', { id: 1 })).toThrow(/no option "id"/);
  expect(() => queue.addOnce('k', { delay: '1' })).toThrow(/^delay must/);
  expect(() => queue.addOnce(5, { key: 'k' })).toThrow(TypeError);
  expect(() => queue.addOnce('x'.repeat(5000), { key: 'k' })).toThrow(OutOfMemoryError);
  expect(() => queue.addOnce('a', { key: 'x'.repeat(5000) })).toThrow(OutOfMemoryError);
  expect([queue.stats().usedBytes, queue.addOnce('known')]).toEqual([before, true]);
  queue.close();
  for (const key of ['k', 'known']) expect(() => queue.addOnce(key)).toThrow(ClosedError);
  expect([queue.forget('k'), queue.forget('known'), queue.pending]).toEqual([false, true, 1]);
});

test.for([4096, 65_536])(
  'in %i bytes that keys have filled, they are still known, and forgetting makes room',
  (maxBytes) => {
    const queue = new WorkQueue({ maxBytes });
    const before = queue.stats().usedBytes;
    const count = untilFull((key) => queue.addOnce(key) && queue.poll().done());
    untilFull(() => queue.add(0));
    expect(count).toBeGreaterThan(maxBytes / 200);
    expect([queue.addOnce(0), queue.forget(count)]).toEqual([false, false]);
    for (let key = 0; key < count; key++) expect(queue.forget(key)).toBe(true);
    queue.clear();
    expect([queue.stats().usedBytes, queue.addOnce(0)]).toEqual([before, true]);
  },
);

test('keys with one hash are told apart', () => {
  const { hashMask } = tuning;
  retune({ hashMask: 0x100002 });
  onTestFinished(() => retune({ hashMask }));
  const queue = new WorkQueue();
  const before = queue.stats().usedBytes;
  const keys = Array.from({ length: 100 }, (_, i) => `key ${i}`);
  expect(keys.filter((key) => queue.addOnce(key) && !queue.addOnce(key))).toEqual(keys);
  expect(keys.filter((key) => queue.forget(key))).toEqual(keys);
  expect([queue.clear(), queue.stats().usedBytes]).toEqual([100, before]);
});

test('among very many keys no call does much work', () => {
  const queue = new WorkQueue({ value: codecs.int32 });
  const before = queue.stats().usedBytes;
  const count = soak ? 1_000_000 : 20_000;
  let [added, most] = [0, 0];
  for (let key = 0; key < count; key++) {
    most = Math.max(
      most,
      loadsOf(() => (added += queue.addOnce(key) + queue.addOnce(key >> 1))),
    );
    queue.poll().done();
  }
  expect(added).toBe(count);
  expect((queue.stats().usedBytes - before) / count).toBeLessThan(80);
  // The allocator's lap of its bitmap is the longest part.
  expect(most).toBeLessThan(count);
  for (let key = 0; key < count; key++) added -= queue.forget(key);
  expect([added, queue.stats().usedBytes]).toEqual([0, before]);
});

import { codecs, inlineWord, Memory, OutOfMemoryError, openHandle, Region } from '@latchless/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { seededRandom } from '../../../test/support/random.ts';
import { testSeed } from '../../../test/support/seed.ts';
import { foreignShield } from '../../../test/support/shields.ts';
import { CopyOnWriteArrayList, CopyOnWriteMap } from '../src/index.ts';
import { create } from '../src/open.ts';
import { itemOf } from '../src/version.ts';

test.for([
  { value: codecs.int32, bytes: 4, offset: 0 },
  { value: codecs.float64, bytes: 8, offset: 0.5 },
])('20,000 pushes of $value.name commit at most ten times the data', ({ value, bytes, offset }) => {
  const list = new CopyOnWriteArrayList({ value });
  for (let i = 0; i < 20_000; i++) list.push(i + offset);
  expect(list.at(-1)).toBe(19_999 + offset);
  expect(list.stats().committedBytes).toBeLessThanOrEqual(10 * 20_000 * bytes);
});

test('open iterators hold back no memory', () => {
  const list = CopyOnWriteArrayList.from([0, 'x'.repeat(10_000)]);
  const before = list.stats().usedBytes;
  const iterators = Array.from({ length: 200 }, (_, i) => {
    list.set(0, i);
    return list[Symbol.iterator]();
  });
  expect(list.stats().usedBytes).toBe(before);
  expect(iterators.map((iterator) => iterator.next().value)).toEqual([...iterators.keys()]);
});

test('churn of distinct keys and changing shapes leaves a tiny region flat', () => {
  const map = new CopyOnWriteMap({ maxBytes: 4096 });
  const empty = map.stats().usedBytes;
  for (let i = 0; i < 30_000; i++) {
    const value = i % 2 ? { id: i } : { intervals: [i] };
    if (JSON.stringify(map.set(`key ${i}`, value).get(`key ${i}`)) !== JSON.stringify(value)) expect.fail(`key ${i}`);
    map.delete(`key ${i}`);
  }
  expect(map.stats().usedBytes).toBe(empty);
});

function fill(list, next) {
  expect(() => {
    for (;;) list.push(next());
  }).toThrow(OutOfMemoryError);
}

test.for([4096, 65_536, 2 ** 20])('a full list of %i bytes can be read, emptied and filled again', (maxBytes) => {
  const random = seededRandom(testSeed());
  const list = new CopyOnWriteArrayList({ maxBytes });
  for (let round = 0; round < 5; round++) {
    fill(list, () => 'x'.repeat(random(maxBytes / 200)));
    const items = [...list];
    expect(list.stats().usedBytes).toBeGreaterThan(maxBytes / 9);
    expect(() => list.push('x'.repeat(maxBytes))).toThrow(/eighth of maxBytes/);
    while (items.length > 0) {
      const index = random(items.length);
      expect(list.removeAt(index)).toBe(items.splice(index, 1)[0]);
    }
    expect(list.length).toBe(0);
  }
});

test('a write waits for room that other threads hold, and fails if they never let go', () => {
  const list = CopyOnWriteArrayList.from([1, 2, 3], { maxBytes: 4096 });
  const shield = foreignShield(new Region(openHandle('CopyOnWriteArrayList', list.handle).memory));
  const stranded = [];
  for (let block = shield.tryAllocate(1); block !== 0; block = shield.tryAllocate(1)) stranded.push(block);
  expect(() => list.push(4)).toThrow(OutOfMemoryError);
  expect([...list]).toEqual([1, 2, 3]);

  const sleep = vi.spyOn(Memory.prototype, 'wait').mockImplementationOnce(() => {
    for (const block of stranded) shield.free(block);
    return 'ok';
  });
  onTestFinished(() => sleep.mockRestore());
  expect(list.push(4)).toBe(4);
});

test('a list with more values than a native Map can index is searched again and again', () => {
  // Filled below the public interface, where `push` would take hundreds of copies and `from` a gigabyte.
  const { attachment, store } = create('CopyOnWriteArrayList', ['value'], undefined);
  const items = Array.from({ length: 2 ** 20 }, () => ({ ...itemOf(0) }));
  for (let start = 0; start <= 2 ** 24; start += items.length) {
    for (let i = 0; i < items.length; i++) items[i].inline = inlineWord(start + i);
    store.write(() => ({ start, end: start, items }));
  }
  const list = CopyOnWriteArrayList.attach(attachment.handle);
  expect(list.at(2 ** 24)).toBe(2 ** 24);
  for (let i = 0; i < 100; i++) expect(list.indexOf(i)).toBe(i);
});

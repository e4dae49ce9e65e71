import {
  AtomicReferenceArray,
  Broadcast,
  ConcurrentHashMap,
  CopyOnWriteArrayList,
  codecs,
  OutOfMemoryError,
} from 'latchless';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../support/random.ts';
import { regionOf } from '../support/regions.ts';
import { soak, testSeed } from '../support/seed.ts';
import { create, fill, holderOf, KINDS, servedExecutor, textOf } from './holders.ts';
import { churn, mixes } from './workloads.ts';

const KiB = 1024;

describe.for(KINDS)('%s', (kind) => {
  test.for(Object.keys(mixes))('is not refused below a third, and frees everything: %s', (mix) => {
    for (const maxBytes of soak ? [64 * KiB, 1024 * KiB] : [64 * KiB]) {
      const structure = create(kind, maxBytes);
      const empty = structure.stats().usedBytes;
      const random = seededRandom(testSeed());
      churn(holderOf(kind, structure), mixes[mix](maxBytes), random, soak ? 3000 : 500, 0.3 * maxBytes);
      expect(structure.stats().usedBytes - empty).toBeLessThan(maxBytes / 20);
    }
  });

  test('takes a fifth of its region after it was full and has been thinned out', () => {
    const maxBytes = 64 * KiB;
    const holder = holderOf(kind, create(kind, maxBytes));
    const count = fill(holder, 150);
    for (let place = 0; place < count; place++) if (place % 10 !== 9) holder.take(place, textOf(place, 150));
    const long = textOf(0, Math.floor(maxBytes / 5));
    holder.put(0, long);
    const left = [holder.take(0, long)];
    for (let place = 9; place < count; place += 10) left.push(holder.take(place, textOf(place, 150)));
    expect(left.includes(long)).toBe(true);
  });
});

test('a map of 1 MiB lasts while one string in 20 has up to 20,000 characters', () => {
  const maxBytes = 1024 * KiB;
  const holder = holderOf('hash map', create('hash map', maxBytes));
  churn(holder, mixes['one in 20 is long'](maxBytes), seededRandom(testSeed()), soak ? 500_000 : 20_000, maxBytes / 3);
});

/** A map of 64 KiB whose gaps have under 200 bytes. */
function thinned() {
  const map = new ConcurrentHashMap({ maxBytes: 64 * KiB });
  const count = fill(holderOf('hash map', map), 60);
  for (let place = 0; place < count; place++) if (place % 3 !== 0) map.delete(`key ${place}`);
  return map;
}

test.for([
  ['wide text', 'é漢'.repeat(1001)],
  ['a typed array', Float64Array.from({ length: 500 }, (_, i) => i / 3)],
  ['a bigint', 7n ** 3000n],
  ['an object with long members', { list: Array.from({ length: 400 }, (_, i) => i), text: textOf(1, 1999) }],
])('%s comes back from parts, and compares equal', ([, value]) => {
  const map = thinned().set('long', value);
  expect(map.get('long')).toEqual(value);
  expect(map.compareAndSet('long', value, 1)).toBe(true);
});

test('a key in parts is found, listed and told from another', () => {
  const map = thinned();
  const key = textOf(1, 3000);
  map.set(key, 1).increment(key);
  expect([map.get(key), map.get(`${key.slice(0, -1)}!`), [...map.keys()].includes(key)]).toEqual([2, undefined, true]);
});

test('a full map takes a value in the place of one that was deleted, whatever it has refused', () => {
  const map = new ConcurrentHashMap({ maxBytes: 64 * KiB });
  const count = fill(holderOf('hash map', map), 130);
  for (let place = 0; place < count; place += 7) {
    expect(() => map.set('more', textOf(0, 500))).toThrow(OutOfMemoryError);
    map.delete(`key ${place}`);
    map.set(`key ${place}`, textOf(place, 130));
  }
});

test('generated code reads and updates a struct that is in parts', () => {
  const names = Array.from({ length: 12 }, (_, i) => `f${i}`);
  const structOf = (n) => Object.fromEntries(names.map((name) => [name, n]));
  const array = new AtomicReferenceArray(400, { value: codecs.struct(structOf(codecs.float64)), maxBytes: 16 * KiB });
  let count = 0;
  expect(() => {
    for (; ; count++) array.set(count, structOf(count));
  }).toThrow(OutOfMemoryError);
  // Fractions take three times the room of the integers whose gaps they must fill.
  for (let i = 0; i < count; i += 2) array.set(i, null);
  array.set(1, structOf(0.5));
  for (let i = 0; i < 500; i++) array.updateAndGet(1, ({ f0 }) => structOf(f0 + 1));
  expect(array.get(1)).toEqual(structOf(500.5));
});

test('a copy-on-write list is not stopped by the hazard records that threads have left between its versions', () => {
  const list = new CopyOnWriteArrayList({ maxBytes: 64 * KiB });
  const calls = [];
  // Each call holds the room of a version, so the records of later ones come to lie that far apart.
  const enter = () => calls.push(regionOf(list.handle).enter());
  list.push('');
  for (let i = 0; i < 4; i++) enter();
  for (let i = 0; i < 10; i++) {
    enter();
    calls.at(-1).allocate(1400);
  }
  for (const shield of calls) shield.exit();
  for (let i = 0; i < 20; i++) {
    const text = textOf(i, i % 3 === 2 ? 100 : 7000);
    list.set(0, text);
    expect([list.at(0), CopyOnWriteArrayList.attach(list.handle).includes(text)]).toEqual([text, true]);
  }
});

/** Leaves lasting blocks of 32 bytes between gaps of 224. */
function scatter({ handle }): void {
  const shield = regionOf(handle).enter();
  const blocks = [];
  for (let block = shield.tryAllocate(6); block; block = shield.tryAllocate(6)) blocks.push(block);
  for (const block of blocks.reverse()) if (block % 64 >= 8) shield.free(block);
  shield.disown();
  shield.exit();
}

test('a broadcast takes messages that are longer than any gap', () => {
  const news = new Broadcast({ capacity: 2, maxBytes: 64 * KiB });
  const subscription = news.subscribe();
  scatter(news);
  for (let i = 0; i < 100; i++) {
    const text = textOf(i, 4000);
    news.publish(text);
    expect([subscription.poll(), news.latest]).toEqual([text, text]);
  }
});

test('an executor takes inputs and results that are longer than any gap', async () => {
  const { executor, served } = servedExecutor(64 * KiB);
  scatter(executor);
  const texts = Array.from({ length: 40 }, (_, i) => textOf(i, 6000));
  expect(await executor.run('echo', texts[0])).toBe(texts[0]);
  expect(await executor.run('textOf', 12_000)).toBe(textOf(0, 12_000));
  expect(await executor.map('echo', texts)).toEqual(texts);
  executor.close();
  await served;
});

import { deepStrictEqual } from 'node:assert/strict';
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { seededRandom } from '../../../test/support/random.ts';
import { soak, testSeed } from '../../../test/support/seed.ts';
import { tune } from '../../../test/support/tuning.ts';
import { ConcurrentSortedMap, ConcurrentSortedSet } from '../src/index.ts';
import { boundLike, canonical, compare, compareToBound, expectedRange, keyCases } from './keys.ts';

const VALUES = [0, 1, -7, 0.5, null, false, 'text', 'long text '.repeat(30), { a: [1] }];

const neighbours = {
  first: (entries) => entries[0],
  last: (entries) => entries.at(-1),
  floor: (entries, key, codec) => entries.findLast(([k]) => compareToBound(codec, k, key) <= 0),
  lower: (entries, key, codec) => entries.findLast(([k]) => compareToBound(codec, k, key) < 0),
  ceiling: (entries, key, codec) => entries.find(([k]) => compareToBound(codec, k, key) >= 0),
  higher: (entries, key, codec) => entries.find(([k]) => compareToBound(codec, k, key) > 0),
  pollFirst: (entries) => entries.shift(),
  pollLast: (entries) => entries.pop(),
};

/** Each gives the result and the key's next value, from its old value and the argument. */
const writes = {
  get: (old) => [old, old],
  getAndSet: (old, value) => [old, value],
  getAndDelete: (old) => [old, undefined],
  putIfAbsent: (old, value) => [old, old === undefined ? value : old],
  replace: (old, value) => [old, old === undefined ? old : value],
  compareAndDelete: (old, value) => [old === value, old === value ? undefined : old],
};

/** Fills a map and a set and empties them again, twice, comparing each call with a sorted array. */
function check({ codec, keys: arbitrary }, count: number, maxBytes: number, seed: number) {
  const keys = fc.sample(arbitrary, { numRuns: count, seed });
  const random = seededRandom(seed);
  const pick = (items) => items[random(items.length)];
  const loosen = (key) => boundLike(key, pick);
  const map = new ConcurrentSortedMap({ key: codec, maxBytes });
  const set = new ConcurrentSortedSet({ key: codec, maxBytes });
  const empty = [map.stats().usedBytes, set.stats().usedBytes];
  const entries = [];

  function write(name, key, value) {
    const rank = entries.filter(([k]) => compare(k, key) < 0).length;
    const present = rank < entries.length && compare(entries[rank][0], key) === 0;
    const [result, next] = writes[name](present ? entries[rank][1] : undefined, value);
    deepStrictEqual([map.has(key), set.has(key)], [present, present]);
    deepStrictEqual(map[name](key, value), result);
    deepStrictEqual(next === undefined ? set.delete(key) : !set.add(key), present);
    entries.splice(rank, present ? 1 : 0, ...(next === undefined ? [] : [[canonical(key), next]]));
  }

  function neighbour(name, key) {
    const expected = neighbours[name](entries, key, codec);
    deepStrictEqual([map[name](key), set[name](key)], [expected, expected?.[0]]);
  }

  function optionsAround(key, toBound) {
    const options = { reverse: random(2) === 0, limit: pick([undefined, undefined, 0, 1, 3, 40]) };
    for (const bound of ['gt', 'gte', 'lt', 'lte'])
      if (random(3) === 0) options[bound] = toBound(pick([key, pick(keys)]));
    if (key.length !== undefined && random(2) === 0) options.prefix = key.slice(0, Math.max(0, key.length - random(4)));
    return options;
  }

  function range(options) {
    const expected = expectedRange(entries, options, codec);
    deepStrictEqual([...map.range(options)], expected);
    deepStrictEqual(
      [...set.range(options)],
      expected.map(([k]) => k),
    );
    deepStrictEqual([map.count(options), set.count(options)], [expected.length, expected.length]);
  }

  /** Puts the entries back afterwards, so that the map stays full. */
  function deleteRange(options) {
    const gone = expectedRange(entries, options, codec);
    const left = entries.filter((entry) => !gone.includes(entry));
    deepStrictEqual([map.deleteRange(options), set.deleteRange(options)], [gone.length, gone.length]);
    deepStrictEqual([[...map], [...set], map.count()], [left, left.map(([k]) => k), left.length]);
    map.setAll(gone);
    deepStrictEqual(set.addAll(entries.map(([k]) => k)), gone.length);
  }

  /** `batch` may repeat a key. */
  function countEach(batch) {
    const entryOf = (key) => entries.find(([k]) => compare(k, key) === 0);
    deepStrictEqual(
      map.getAll(batch),
      batch.map((key) => entryOf(key)?.[1]),
    );
    for (const key of batch) write('getAndDelete', key);
    map.incrementAll(batch, 2);
    set.addAll(batch);
    for (const key of batch) {
      if (entryOf(key) === undefined) entries.push([canonical(key), 0]);
      entryOf(key)[1] += 2;
    }
    entries.sort(([a], [b]) => compare(a, b));
  }

  for (const usual of ['getAndSet', 'getAndDelete', 'putIfAbsent', 'getAndDelete']) {
    for (let step = 0; step < 2 * count; step++) {
      const key = pick(keys);
      const choice = random(20);
      if (choice === 0) range(optionsAround(key, (bound) => bound));
      else if (choice < 5) neighbour(pick(Object.keys(neighbours)), key);
      else write(choice < 8 ? pick(Object.keys(writes)) : usual, key, pick(choice < 8 ? VALUES.slice(0, -1) : VALUES));
    }
    for (let step = 0; step < 12; step++) {
      range(optionsAround(pick(keys), loosen));
      for (const name of ['floor', 'lower', 'ceiling', 'higher']) neighbour(name, loosen(pick(keys)));
    }
    for (let step = 0; step < 2; step++) deleteRange(optionsAround(pick(keys), loosen));
    countEach([keys[0], pick(keys), pick(keys), keys[0]]);
    deepStrictEqual([[...map], map.size, set.size], [entries, entries.length, entries.length]);
  }
  map.clear();
  set.clear();
  deepStrictEqual([map.stats().usedBytes, set.stats().usedBytes], empty, 'blocks are left in an empty map');
}

describe.for(keyCases)('keys: $name', (keyCase) => {
  const rounds = soak ? 5 : 1;
  test('agree with a sorted array, in nodes of three', () => {
    tune({ eager: true });
    for (let round = 0; round < rounds; round++) check(keyCase, 80, 1 << 20, testSeed() + round);
  });
  test('agree with a sorted array, in nodes of the usual size', () => {
    for (let round = 0; round < rounds; round++) check(keyCase, 160, 1 << 20, testSeed() + round);
  });
});

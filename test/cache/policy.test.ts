import { ConcurrentCache, codecs } from 'latchless';
import { expect, test } from 'vitest';
import { isRecorded, plainLru, plainS3Fifo, recorded, replay, zipf } from '../../bench/workloads/traces.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';
import { tune } from '../support/tuning.ts';

const ENTRIES = 500;
const LENGTH = 50_000;
const traceOf = (keyAt) => Int32Array.from({ length: LENGTH }, (_, i) => keyAt(i));

function hitsOn(trace, entries) {
  tune();
  const cache = new ConcurrentCache({ key: codecs.int32, value: codecs.int32, maxEntries: entries });
  const [ours, lru, s3Fifo] = [cache, plainLru(entries), plainS3Fifo(entries)].map((one) => replay(one, trace));
  expect(cache.stats().hits).toBe(Math.round((ours * trace.length) / 100));
  return { ours, lru, s3Fifo };
}

function expectBestOfBoth({ ours, lru, s3Fifo }) {
  expect(ours).toBeGreaterThanOrEqual(lru);
  expect(ours).toBeGreaterThanOrEqual(s3Fifo - 1);
}

test('Zipf requests', () => expectBestOfBoth(hitsOn(zipf(50_000, LENGTH, testSeed()), ENTRIES)));

test('Zipf requests between scans', () => {
  const popular = zipf(2500, LENGTH, testSeed());
  expectBestOfBoth(
    hitsOn(
      traceOf((i) => (i % 5000 < 1500 ? 1e6 + i : popular[i])),
      ENTRIES,
    ),
  );
});

test('a loop that is too long for LRU to hit at all', () => {
  const { ours, lru } = hitsOn(
    traceOf((i) => i % (1.2 * ENTRIES)),
    ENTRIES,
  );
  expect([lru, ours > 50]).toEqual([0, true]);
});

test('a working set that moves, where plain S3-FIFO is far behind LRU', () => {
  const random = seededRandom(testSeed());
  const { ours, lru, s3Fifo } = hitsOn(
    traceOf((i) => Math.floor(i / 5000) * 1000 + random(0.8 * ENTRIES)),
    ENTRIES,
  );
  expect(ours).toBeGreaterThan(s3Fifo + 4);
  expect(ours).toBeGreaterThan(lru - 3);
});

const traces = [
  ['web07', 300],
  ['web07', 3000],
  ...(soak
    ? [
        ['orm-busy', 1250],
        ['orm-busy', 5000],
      ]
    : []),
];
for (const [name, entries] of traces.filter(([name]) => isRecorded(name))) {
  test(`the recorded trace ${name}, with ${entries} entries`, () => expectBestOfBoth(hitsOn(recorded(name), entries)));
}

import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { checkout } from '../support/bundle.ts';

function bundleOf(name) {
  const stdin = { contents: `export { ${name} } from './index.js';`, resolveDir: join(checkout, 'dist') };
  return buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false }).outputFiles[0].text;
}

/** The classes that need neither codecs nor a growable buffer, with the length of their bundles at 5097a89. */
const RELEASED = {
  AtomicBoolean: 11_645,
  AtomicInteger: 12_725,
  AtomicLong: 12_284,
  AtomicDouble: 12_368,
  AtomicIntegerArray: 13_325,
  AtomicLongArray: 13_312,
  LongAdder: 10_538,
  DoubleAdder: 13_933,
  LongAccumulator: 13_792,
  Semaphore: 14_693,
  CountDownLatch: 14_264,
  Mutex: 20_906,
  ReentrantLock: 21_454,
};

/** The classes that wait also carry the code that wakes one waiter and not all. */
const WAITING = ['Semaphore', 'CountDownLatch', 'Mutex', 'ReentrantLock'];
const WAKING_ONE = 800;

test.for(Object.entries(RELEASED))('a bundle of %s stays near its released size', ([name, released]) => {
  expect(bundleOf(name).length).toBeLessThanOrEqual(released * 1.1 + (WAITING.includes(name) ? WAKING_ONE : 0));
});

test('only a bundle of attach holds every class', () => {
  const classes = /"(ConcurrentHashMap|BoundedBuffer|Mutex|AtomicInteger)"/g;
  expect(bundleOf('share').match(classes)).toBe(null);
  expect(new Set(bundleOf('attach').match(classes)).size).toBe(4);
});

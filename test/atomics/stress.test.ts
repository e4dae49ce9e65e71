import {
  AtomicBoolean,
  AtomicDouble,
  AtomicInteger,
  AtomicIntegerArray,
  AtomicLong,
  AtomicLongArray,
  AtomicMarkableReference,
  AtomicReference,
  AtomicReferenceArray,
  AtomicStampedReference,
  AtomicStruct,
  CountDownLatch,
  codecs,
  DoubleAccumulator,
  DoubleAdder,
  LongAccumulator,
  LongAdder,
} from 'latchless';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { soak } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const value = codecs.struct({ n: codecs.int32, pad: codecs.string });
const zero = { n: 0, pad: '' };
const options = { value, maxBytes: 65_536 };

test('four threads lose no update of any atomic', async () => {
  const rounds = soak ? 500_000 : 2000;
  const total = 4 * rounds;
  const all = {
    boolean: new AtomicBoolean(),
    integer: new AtomicInteger(),
    long: new AtomicLong(),
    double: new AtomicDouble(),
    integers: new AtomicIntegerArray(2),
    longs: new AtomicLongArray(2),
    reference: new AtomicReference(zero, options),
    references: new AtomicReferenceArray([zero, zero], options),
    stamped: new AtomicStampedReference(zero, 0, options),
    markable: new AtomicMarkableReference(0, false),
    struct: new AtomicStruct({ hits: codecs.bigint64, last: value }, { hits: 0n, last: zero }),
    longAdder: new LongAdder(),
    doubleAdder: new DoubleAdder(),
    greatest: new LongAccumulator('max', 0n),
    least: new DoubleAccumulator('min', 0),
  };
  const handles = Object.fromEntries(Object.entries(all).map(([name, atomic]) => [name, atomic.handle]));
  const task = { handles, rounds, go: new CountDownLatch(4).handle };
  const pool = testPool(worker);
  const taken = await Promise.all([0, 1, 2, 3].map(() => pool.run(task, { name: 'count' })));

  const totals = [
    ...[all.integer, all.long, all.double, all.struct.field('hits')].map((scalar) => scalar.get()),
    ...[all.reference, all.struct.field('last')].map((reference) => reference.get().n),
    all.stamped.getStamp(),
    all.markable.getReference(),
    taken.reduce((sum, { long }) => sum + long, all.longAdder.sum()),
    taken.reduce((sum, { double }) => sum + double, all.doubleAdder.sum()) * 2,
  ];
  expect(totals.map(Number)).toEqual(totals.map(() => total));
  const halves = [...all.integers, ...all.longs, ...[...all.references].map(({ n }) => n)];
  expect(halves.map(Number)).toEqual(Array(6).fill(total / 2));
  expect([all.boolean.get(), all.greatest.get(), all.least.get()]).toEqual([false, BigInt(rounds - 1), 1 - rounds]);
});

test('a reference stays whole and small while its writers are terminated', async () => {
  const deaths = soak ? 300 : 6;
  const reference = new AtomicReference(zero, { value });
  const pool = testPool(worker, 2);
  for (let round = 0; round < deaths / 2; round++) {
    const [started, controller] = [new CountDownLatch(2), new AbortController()];
    const task = { handle: reference.handle, started: started.handle };
    const runs = [0, 1].map(() => pool.run(task, { name: 'churn', signal: controller.signal }));
    await Promise.race([started.waitAsync(), ...runs]);
    controller.abort();
    for (const { reason } of await Promise.allSettled(runs)) expect(reason.name).toBe('AbortError');
  }
  const { n, pad } = reference.get();
  expect(n).toBeGreaterThan(50 * deaths);
  expect(pad).toBe(String(n % 10).repeat(n % 50));
  for (let i = 0; i < 10_000; i++) reference.set({ n: 1, pad: '1' });
  expect(reference.stats().usedBytes).toBeLessThan(4096 * (deaths + 2));
});

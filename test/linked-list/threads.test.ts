import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { codecs, LazyList, LockFreeList, OptimisticList } from 'latchless';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';
import { keyOf } from './worker.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));

test.for([OptimisticList, LazyList, LockFreeList].map((List) => ({ List })))(
  '$List.name: a million adds and deletes over 100 keys from four threads leave memory flat',
  { timeout: soak ? 7_200_000 : 280_000 },
  async ({ List }) => {
    const seed = testSeed();
    const fixed = [-0.5, 49.5, 99.5];
    const list = List.from(fixed, { value: codecs.float64 });
    const pool = testPool(worker);
    const task = { kind: List.name, handle: list.handle, calls: soak ? 5_000_000 : 250_000 };
    const nets = await Promise.all([0, 1, 2, 3].map((id) => pool.run({ ...task, seed: seed + id }, { name: 'churn' })));

    const balance = nets.reduce((sum, net) => sum.map((count, key) => count + net[key]));
    expect(balance).toEqual(balance.map((_, key) => +list.has(key)));
    expect(list.size).toBe([...list].length);
    // The buffer never shrinks, so its length is the peak.
    expect(list.stats().committedBytes).toBeLessThanOrEqual(32_768);
    for (const key of balance.keys()) list.delete(key);
    expect(list.stats().usedBytes).toBeLessThanOrEqual(List.from(fixed).stats().usedBytes + 4 * 192);
  },
);

test.for([OptimisticList, LazyList, LockFreeList].map((List) => ({ List })))(
  '$List.name: long walks find every member while the nodes around it are freed and reused',
  async ({ List }) => {
    const seed = testSeed();
    const numbers = Array.from({ length: 300 }, (_, i) => i);
    const fixed = [...numbers, ...numbers.map(String).sort()];
    const list = List.from(fixed);
    const pool = testPool(worker);
    const task = { kind: List.name, handle: list.handle, fixed, calls: soak ? 100_000 : 1500 };
    await Promise.all([0, 1, 2].map((lane) => pool.run({ ...task, lane, seed: seed + lane }, { name: 'mingle' })));
    expect([...list]).toEqual(fixed);
  },
);

test('workers terminated in a LockFreeList lose nothing, block nobody and strand a bounded amount', async () => {
  const random = seededRandom(testSeed());
  const lanes = [0, 1];
  const deaths = soak ? 1000 : 8;
  const list = LockFreeList.from(lanes.map((lane) => keyOf(lane, 0)));
  const acks = new Int32Array(new SharedArrayBuffer(8));
  const before = list.stats().usedBytes;

  async function killInTurn(lane) {
    const pool = testPool(worker, 1);
    for (let death = 0; death < deaths; death++) {
      const [abort, target] = [new AbortController(), acks[lane] + 1 + random(500)];
      const task = pool.run({ handle: list.handle, lane, acks }, { name: 'toil', signal: abort.signal });
      const exited = once(pool.threads[0], 'exit');
      while (Atomics.load(acks, lane) < target) await Promise.race([task, setTimeout(1)]);
      abort.abort();
      await Promise.all([expect(task).rejects.toThrow(/aborted/), exited]);

      const [last, next] = [keyOf(lane, acks[lane]), keyOf(lane, acks[lane] + 1)];
      const own = [...list].filter((key) => key.startsWith(`lane ${lane} `));
      expect([[last], [last, next].sort(), [next]]).toContainEqual(own);
      list.add(last);
      list.delete(next);
    }
  }
  await Promise.all(lanes.map(killInTurn));

  // A hazard record and 38 nodes of up to 48 bytes.
  expect((list.stats().usedBytes - before) / (2 * deaths)).toBeLessThanOrEqual(192 + 38 * 48);
});

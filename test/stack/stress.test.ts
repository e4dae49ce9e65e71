import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { codecs, TreiberStack } from 'latchless';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));

test('each item comes off exactly once, and a drain has them in order', async () => {
  const random = seededRandom(testSeed());
  const count = soak ? 2_000_000 : 50_000;
  const stack = new TreiberStack({ value: codecs.int32 });
  const pool = testPool(worker, 4);
  const tasks = [0, 1, 2, 3].map((thread) => ({ handle: stack.handle, thread, count, seed: random(2 ** 31) }));
  const taken = await Promise.all(tasks.map((task) => pool.run(task, { name: 'mix' })));
  const all = Int32Array.from([...taken, stack.drain()].flat()).sort();
  expect([all.length, all.findIndex((item, i) => item !== i)]).toEqual([4 * count, -1]);
});

test('a terminated worker costs at most the item that it held, and the size stays exact', async () => {
  const random = seededRandom(testSeed());
  const deaths = soak ? 1000 : 12;
  const stack = new TreiberStack({ value: codecs.string });
  for (let i = 0; i < deaths + 10; i++) stack.push(`token ${i}`);
  const before = stack.stats().usedBytes;

  async function killInTurn(pool) {
    for (let i = 0; i < deaths / 2; i++) {
      const abort = new AbortController();
      const laps = new Int32Array(new SharedArrayBuffer(4));
      const task = pool.run({ handle: stack.handle, laps }, { name: 'juggle', signal: abort.signal });
      for (const target = 1 + random(5000); Atomics.load(laps, 0) < target; ) await Promise.race([task, setTimeout(1)]);
      const exited = once(pool.threads[0], 'exit');
      abort.abort();
      await Promise.all([expect(task).rejects.toThrow(/aborted/), exited]);
    }
  }
  await Promise.all([killInTurn(testPool(worker, 1)), killInTurn(testPool(worker, 1))]);

  // A hazard record and 35 nodes: half the manual's bound, because these workers' pushes use up their free lists.
  // One death in some hundreds falls between a refill and the next scan, and strands that allocation buffer too.
  expect(stack.stats().usedBytes - before).toBeLessThanOrEqual(deaths * (192 + 35 * 32) + 2 * 4096);
  const { size } = stack;
  const tokens = stack.drain();
  expect([tokens.length, new Set(tokens).size]).toEqual([size, size]);
  expect(size).toBeGreaterThanOrEqual(10);
});

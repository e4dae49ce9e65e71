import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { CopyOnWriteArrayList, CopyOnWriteArraySet, CopyOnWriteMap, codecs } from 'latchless';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const range = (length) => Array.from({ length }, (_, i) => i);
const ids = range(4);

test('contended writes are neither lost, doubled nor seen in part', async () => {
  const seed = testSeed();
  const rounds = soak ? 10_000 : 500;
  const list = new CopyOnWriteArrayList({ value: codecs.string });
  const set = new CopyOnWriteArraySet({ value: codecs.int32 });
  const map = CopyOnWriteMap.from([...ids, 'moves'].map((key) => [key, 0]));
  const handles = { list: list.handle, set: set.handle, map: map.handle };
  const pool = testPool(worker);
  const won = await Promise.all(
    ids.map((id) => pool.run({ handles, id, rounds, seed: seed + id }, { name: 'contend' })),
  );

  expect(won.flat().sort((a, b) => a - b)).toEqual(range(rounds));
  expect([...set]).toEqual(range(rounds));
  expect(map.get('moves')).toBe(4 * rounds);
  for (const id of ids) {
    const pairs = range(rounds / 10).flatMap((i) => [`${id} ${10 * i}`, `${id} ${10 * i}`]);
    expect([...list].filter((item) => item.startsWith(`${id} `))).toEqual(pairs);
  }
});

test('four threads can all remove from a full list', async () => {
  const list = new CopyOnWriteArrayList({ value: codecs.string, maxBytes: 2 ** 17 });
  const pool = testPool(worker);
  const task = { handle: list.handle, rounds: soak ? 200_000 : 3000 };
  const results = await Promise.all(ids.map(() => pool.run(task, { name: 'crowd' })));
  expect(results.reduce((sum, { refused }) => sum + refused, 0)).toBeGreaterThan(0);
  expect(list.length).toBe(results.reduce((sum, { added }) => sum + added, 0));
});

test('a worker that attaches in every task sees each write, and the growth of the buffer', async () => {
  const map = new CopyOnWriteMap({ key: codecs.int32, value: codecs.int32 });
  const pool = testPool(worker, 1);
  const lookUp = (key) => pool.run({ handle: map.handle, key }, { name: 'lookUp' });
  for (const round of [1, 2]) {
    for (let i = 0; i < 50; i++) expect(await lookUp(99_999)).toBe(round === 1 ? undefined : 1);
    map.update(() => range(100_000).map((key) => [key, round]));
    expect(await lookUp(99_999)).toBe(round);
  }
});

test('terminated writers leave whole versions and strand a bounded amount', async () => {
  const random = seededRandom(testSeed());
  const deaths = soak ? 1000 : 15;
  const list = CopyOnWriteArrayList.from(Array(500).fill(0), { value: codecs.int32 });
  const acks = new Int32Array(new SharedArrayBuffer(4));
  const before = list.stats().usedBytes;
  const pool = testPool(worker, 1);
  for (let death = 0; death < deaths; death++) {
    const abort = new AbortController();
    const target = acks[0] + 1 + random(50);
    const task = pool.run({ handle: list.handle, acks }, { name: 'toil', signal: abort.signal });
    while (Atomics.load(acks, 0) < target) await Promise.race([task, setTimeout(1)]);
    const exited = once(pool.threads[0], 'exit');
    abort.abort();
    await expect(task).rejects.toThrow(/aborted/);
    await exited;
    const values = [...new Set(list)];
    expect([[acks[0]], [acks[0] + 1]]).toContainEqual(values);
    acks[0] = values[0];
  }
  const settled = list.stats().usedBytes;
  // A hazard record, two versions, and a retired list of up to 8 KiB.
  expect((settled - before) / deaths).toBeLessThanOrEqual(192 + 2 * 2048 + 8192);
  for (let i = 0; i < 2000; i++) list.set(0, i);
  expect(list.stats().usedBytes).toBeLessThanOrEqual(settled + 2048 + 192);
});

import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { ConcurrentSortedMap } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';
import { ACCOUNTS, account, BATCH, batchOf, totalOf } from './transaction-worker.ts';

const worker = bundle(new URL('./transaction-worker.ts', import.meta.url));

test('terminated workers leave no transaction half done, and `recoverOnExit` gives back what they held', async () => {
  const random = seededRandom(testSeed());
  const [lanes, deaths] = [2, soak ? 60 : 6];
  const map = new ConcurrentSortedMap();
  const empty = map.stats().usedBytes;
  for (let n = 0; n < ACCOUNTS; n++) map.set(account(n), 0);
  const acks = new Int32Array(new SharedArrayBuffer(4 * lanes));
  onTestFinished(recoverOnExit(map));

  async function killInTurn(lane) {
    const pool = testPool(worker, 1);
    for (let death = 0; death < deaths / lanes; death++) {
      const abort = new AbortController();
      const target = Atomics.load(acks, lane) + 1 + random(8);
      const input = { handle: map.handle, acks, lane, seed: random(2 ** 30) };
      const task = pool.run(input, { name: 'bank', signal: abort.signal });
      while (Atomics.load(acks, lane) < target) await Promise.race([task, setTimeout(1)]);
      const exited = once(pool.threads[0], 'exit');
      abort.abort();
      await expect(task).rejects.toThrow(/aborted/);
      await exited;
      const generations = batchOf(map, lane).map(([, { generation }]) => generation - acks[lane]);
      expect([Array(BATCH).fill(0), Array(BATCH).fill(1)]).toContainEqual(generations);
      expect(map.transaction(totalOf)).toBe(0);
    }
  }
  await Promise.all(Array.from({ length: lanes }, (_, lane) => killInTurn(lane)));
  expect(map.size).toBe([...map].length);
  map.clear();
  // A real termination can land inside the release of one bitmap word. Unrecovered, a batch strands tens of kilobytes.
  expect(map.stats().usedBytes - empty).toBeLessThan(512 + 100 * deaths);
});

test('a writer that never rests neither starves slow transactions on other keys nor makes them run again', async () => {
  const { handle } = new ConcurrentSortedMap();
  const stop = new Int32Array(new SharedArrayBuffer(4));
  const pool = testPool(worker, 2);
  const count = soak ? 500 : 20;
  const hammering = pool.run({ handle, stop }, { name: 'hammer' });
  const runs = await pool.run({ handle, count }, { name: 'dawdle' });
  Atomics.store(stop, 0, 1);
  await hammering;
  expect([runs, ConcurrentSortedMap.attach(handle).get('cold')]).toEqual([count, count]);
});

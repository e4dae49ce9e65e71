import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { Broadcast } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const sharedInts = (length) => new Int32Array(new SharedArrayBuffer(4 * length));
const total = (counts) => counts.reduce((sum, count) => sum + count, 0);

/** Starts a blocking and an async subscriber. Gives a function that checks that they saw one order, and gives the end. */
async function startFollowers(pool, { handle }) {
  const ready = sharedInts(1);
  const following = Promise.all(
    [true, false].map((blocking) => pool.run({ handle, blocking, ready }, { name: 'follow' })),
  );
  while (Atomics.load(ready, 0) < 2) await Promise.race([following, setTimeout(1)]);
  return async () => {
    const [one, other] = await following;
    const order = new Map();
    for (const { seen } of [one, other]) {
      const last = [];
      for (const [position, id, number] of seen) {
        if (number <= last[id]) throw new Error(`Message ${number} of ${id} came after ${last[id]}`);
        if ((order.get(position) ?? `${id}:${number}`) !== `${id}:${number}`) throw new Error(`Two at ${position}`);
        order.set(position, `${id}:${number}`);
        last[id] = number;
      }
    }
    expect(one.end).toBe(other.end);
    return one.end;
  };
}

test('subscribers agree on one order, and count what they miss, up to a close among publishers', async () => {
  const pool = testPool(worker, 4);
  for (const capacity of [1, 7, 4096]) {
    const broadcast = new Broadcast({ capacity });
    const end = await startFollowers(pool, broadcast);
    const sent = sharedInts(2);
    const task = { handle: broadcast.handle, count: 2 ** 30, sent };
    const publishing = Promise.all([0, 1].map((id) => pool.run({ ...task, id }, { name: 'publish' })));
    while (Math.min(...sent) < (soak ? 300_000 : 3000)) await Promise.race([publishing, setTimeout(1)]);
    broadcast.close();
    await publishing;
    expect(await end()).toBe(total(sent));
  }
});

test('terminated publishers and subscribers cost the others nothing', async () => {
  const random = seededRandom(testSeed());
  const rounds = soak ? 60 : 3;
  const broadcast = new Broadcast({ capacity: 16, maxBytes: 2 ** 24 });
  onTestFinished(recoverOnExit(broadcast));
  const end = await startFollowers(testPool(worker, 2), broadcast);
  const sent = sharedInts(2 * rounds);
  const pools = [testPool(worker, 1), testPool(worker, 1)];
  for (let round = 0; round < rounds; round++) {
    const victims = pools.map(async (pool, lane) => {
      const [id, abort, target] = [2 * round + lane, new AbortController(), 200 + random(2000)];
      const toiling = pool.run({ handle: broadcast.handle, id, sent }, { name: 'toil', signal: abort.signal });
      while (Atomics.load(sent, id) < target) await Promise.race([toiling, setTimeout(1)]);
      const exit = once(pool.threads[0], 'exit');
      abort.abort();
      await Promise.all([exit, expect(toiling).rejects.toMatchObject({ name: 'AbortError' })]);
    });
    await Promise.all(victims);
  }
  for (let number = 1; number <= 16; number++) broadcast.publish({ id: 2 * rounds, number: 5 * number, text: '' });
  broadcast.close();
  // Each victim may have published one message that it did not live to count.
  const uncounted = (await end()) - 16 - total(sent);
  expect(uncounted).toBeGreaterThanOrEqual(0);
  expect(uncounted).toBeLessThanOrEqual(sent.length);
  // A termination inside the CAS itself can strand a message, of which the largest has 12 KB.
  expect(broadcast.stats().usedBytes).toBeLessThan(8192 + 4000 * rounds + 24_000);
});

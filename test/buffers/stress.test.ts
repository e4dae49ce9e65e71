import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { BoundedBuffer, codecs, errorCode, SpscBuffer } from 'latchless';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const sharedInts = (length) => new Int32Array(new SharedArrayBuffer(4 * length));
const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const codecOf = (text) => (text ? codecs.string : codecs.int32);

/** Checks that no item came twice or out of its producer's order. Gives the numbers that came, by producer. */
function arrivals(logs, producers) {
  const seen = times(producers, () => new Set());
  for (const log of logs) {
    const last = times(producers, () => -1);
    for (const item of log.subarray(1, 1 + log[0])) {
      const [producer, number] = [item >> 24, item & 0xffffff];
      if (number <= last[producer] || seen[producer].has(number))
        throw new Error(`Item ${number} of ${producer} is misplaced`);
      last[producer] = number;
      seen[producer].add(number);
    }
  }
  return seen;
}

test.for([
  { Buffer: BoundedBuffer, sides: 2, capacity: 1, text: false, count: 3000 },
  { Buffer: BoundedBuffer, sides: 3, capacity: 100, text: false, count: 50_000, maxBytes: 8192 },
  { Buffer: BoundedBuffer, sides: 2, capacity: 50, text: true, count: 30_000, maxBytes: 16_384 },
  { Buffer: SpscBuffer, sides: 1, capacity: 1, text: false, count: 3000 },
  { Buffer: SpscBuffer, sides: 1, capacity: 1000, text: false, count: 300_000 },
  { Buffer: SpscBuffer, sides: 1, capacity: 100, text: true, count: 30_000 },
])(
  '$Buffer.name of $capacity, $sides a side, text: $text: each item arrives once and in order, also across a close',
  async ({ Buffer, sides, capacity, text, count: usual, maxBytes }) => {
    const random = seededRandom(testSeed());
    const count = soak ? 30 * usual : usual;
    const pool = testPool(worker, 2 * sides);
    for (const closeEarly of [false, true]) {
      const buffer = new Buffer({ capacity, value: codecOf(text), maxBytes });
      const sent = sharedInts(sides);
      const logs = times(sides, () => sharedInts(1 + sides * count));
      const run = (name, task) => pool.run({ handle: buffer.handle, seed: random(2 ** 31), ...task }, { name });
      const consuming = Promise.all(logs.map((log) => run('consume', { log })));
      const producing = Promise.all(times(sides, (producer) => run('produce', { producer, count, text, sent })));
      if (closeEarly) while (Atomics.load(sent, 0) < 100) await Promise.race([producing, setTimeout(1)]);
      else await Promise.race([producing, consuming]);
      buffer.close();
      await Promise.all([producing, consuming]);
      expect(arrivals(logs, sides).map((numbers) => numbers.size)).toEqual([...sent]);
      if (!closeEarly) expect([...sent]).toEqual(times(sides, () => count));
    }
  },
);

test.for([
  { Buffer: BoundedBuffer, text: true, lanes: 2 },
  { Buffer: SpscBuffer, text: false, lanes: 1 },
])('$Buffer.name outlives workers that are terminated under load', async ({ Buffer, text, lanes }) => {
  const random = seededRandom(testSeed());
  const rounds = soak ? 60 : 5;
  const [capacity, count, largestBatch] = [64, 200_000, 11];
  const buffer = new Buffer({ capacity, value: codecOf(text) });
  const sent = sharedInts(rounds * lanes);
  const logs = times(rounds * lanes, () => sharedInts(1 + lanes * count + capacity));
  const pools = times(2 * lanes, () => testPool(worker, 1));

  for (let round = 0; round < rounds; round++) {
    const started = sharedInts(1);
    const victims = pools.map((pool, i) => {
      const id = round * lanes + (i >> 1);
      const abort = new AbortController();
      const task = { handle: buffer.handle, seed: random(2 ** 31), producer: id, count, text, sent, log: logs[id] };
      const ended = pool.run({ ...task, started, consuming: i % 2 === 1 }, { name: 'toil', signal: abort.signal });
      return { pool, abort, ended: ended.catch((error) => expect(error.name).toBe('AbortError')) };
    });
    while (Atomics.load(started, 0) < pools.length) await setTimeout(1);
    const target = 200 + random(2000);
    while (times(lanes, (lane) => Atomics.load(sent, round * lanes + lane)).some((n) => n < target))
      await setTimeout(1);
    const exits = victims.map(({ pool }) => once(pool.threads[0], 'exit'));
    for (const { abort } of victims) abort.abort();
    await Promise.all([...exits, ...victims.map(({ ended }) => ended)]);
  }

  const rest = buffer.drain().map(Number);
  const seen = arrivals([...logs, Int32Array.of(rest.length, ...rest)], rounds * lanes);
  let lost = 0;
  seen.forEach((numbers, producer) => {
    for (let i = 0; i < sent[producer]; i++) if (!numbers.delete(i)) lost++;
    // What is left was accepted in the call that its producer did not live to count.
    expect([...numbers].filter((number) => number >= sent[producer] + largestBatch)).toEqual([]);
  });
  expect(lost).toBeLessThanOrEqual(logs.length * largestBatch);
  expect(buffer.offerAll(times(capacity, () => (text ? 'item' : 1)))).toBe(capacity);
  // Within the manual's bound: a slot, the retired list and three segments, and the items of one call.
  expect(buffer.stats().usedBytes).toBeLessThan(16_384 + 2 * logs.length * 22_000);
});

test.for([BoundedBuffer, SpscBuffer].map((Buffer) => ({ Buffer })))(
  '$Buffer.name wakes blocked workers',
  async ({ Buffer }) => {
    const pool = testPool(worker, 2);
    const started = new BoundedBuffer({ capacity: 2 });
    const call = (buffer, method, ...args) =>
      pool.run({ handle: buffer.handle, method, args, started: started.handle }, { name: 'call' });
    const asleep = async (count) => {
      for (let i = 0; i < count; i++) await started.takeAsync();
      await setTimeout(20);
    };
    const [empty, full] = times(2, () => new Buffer({ capacity: 1, value: codecs.int32 }));
    full.put(1);

    const first = Promise.all([call(empty, 'take'), call(full, 'put', 2)]);
    await asleep(2);
    empty.put(full.take());
    expect(await first).toEqual([1, undefined]);

    const second = Promise.allSettled([call(empty, 'take'), call(full, 'put', 3)]);
    await asleep(2);
    empty.close();
    full.close();
    expect((await second).map(({ reason }) => errorCode(reason))).toEqual(['ERR_CLOSED', 'ERR_CLOSED']);
    expect(full.drain()).toEqual([2]);
  },
);

test('a worker that attached to an empty buffer reads all that it has grown to hold', async () => {
  const buffer = new BoundedBuffer({ capacity: 100_000, value: codecs.string });
  const log = sharedInts(100_002);
  const consuming = testPool(worker, 1).run({ handle: buffer.handle, seed: testSeed(), log }, { name: 'consume' });
  buffer.put('0');
  while (Atomics.load(log, 0) === 0) await Promise.race([consuming, setTimeout(1)]);
  expect(buffer.offerAll(times(100_000, (i) => `${i + 1}`))).toBe(100_000);
  buffer.close();
  await consuming;
  expect(arrivals([log], 1)[0].size).toBe(100_001);
});

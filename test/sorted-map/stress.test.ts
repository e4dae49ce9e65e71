import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { ConcurrentSortedMap, codecs } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';
import { keyOf, numberOf } from './worker.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const threads = 3;
const scale = soak ? 10 : 1;
const strings = (options) => new ConcurrentSortedMap({ key: codecs.string, value: codecs.string, ...options });

function onEach(name, taskOf) {
  const pool = testPool(worker, threads);
  return Promise.all(Array.from({ length: threads }, (_, thread) => pool.run(taskOf(thread), { name })));
}

test('every key that is added is polled exactly once', async () => {
  const map = new ConcurrentSortedMap({ key: codecs.int32, value: codecs.float64 });
  const empty = map.stats().usedBytes;
  const count = 6000 * scale;
  const polled = (await onEach('addAndPoll', (thread) => ({ handle: map.handle, thread, threads, count }))).flat();
  expect(
    Int32Array.from(polled)
      .sort()
      .findIndex((key, i) => key !== i),
  ).toBe(-1);
  expect([polled.length, map.size, map.stats().usedBytes]).toEqual([threads * count, 0, empty]);
});

test('ranges and neighbours see the keys that stay, while nodes split and merge around them', async () => {
  const stable = 8;
  const map = strings();
  for (let i = 0; i < stable; i++) map.set(keyOf(100 * i), `value ${100 * i}`);
  const seed = testSeed();
  await onEach('churnAndLook', (thread) => ({ handle: map.handle, seed: seed + thread, rounds: 40 * scale, stable }));
  expect([map.size, [...map].length]).toEqual([stable, stable]);
});

test.for([16_384, 1 << 19])('threads keep a map of %i bytes full, and then empty it together', async (maxBytes) => {
  const map = strings({ maxBytes });
  const task = { handle: map.handle, rounds: 100 * scale, arrived: new Int32Array(new SharedArrayBuffer(8)), threads };
  const seed = testSeed();
  const changes = await onEach('crowd', (thread) => ({ ...task, seed: seed + thread }));
  expect([changes.reduce((sum, change) => sum + change), map.size, map.first()]).toEqual([0, 0, undefined]);
});

test('terminated workers lose no write, and `recoverOnExit` gives back what they held', async () => {
  const random = seededRandom(testSeed());
  const [lanes, window, deaths] = [2, 300, soak ? 80 : 6];
  const map = strings();
  const empty = map.stats().usedBytes;
  const acks = new Int32Array(new SharedArrayBuffer(4 * lanes));
  onTestFinished(recoverOnExit(map));

  async function killInTurn(lane) {
    const pool = testPool(worker, 1);
    for (let death = 0; death < deaths / lanes; death++) {
      const abort = new AbortController();
      const target = Atomics.load(acks, lane) + 2 * window + 2 + random(2000);
      const task = pool.run({ handle: map.handle, acks, lane, lanes, window }, { name: 'slide', signal: abort.signal });
      while (Atomics.load(acks, lane) < target) await Promise.race([task, setTimeout(1)]);
      const exited = once(pool.threads[0], 'exit');
      abort.abort();
      await expect(task).rejects.toThrow(/aborted/);
      await exited;
      const own = [...map.keys()].map(numberOf).filter((n) => n % lanes === lane);
      const after = (steps) =>
        Array.from({ length: window + (steps % 2) }, (_, i) => ((steps >> 1) - window + i) * lanes + lane);
      expect([after(acks[lane]), after(acks[lane] + 1)]).toContainEqual(own);
    }
  }
  await Promise.all(Array.from({ length: lanes }, (_, lane) => killInTurn(lane)));
  expect(map.size).toBe([...map].length);
  map.clear();
  // A real termination can land inside the release of one bitmap word. Unrecovered, a death here strands kilobytes.
  expect(map.stats().usedBytes - empty).toBeLessThan(512 + 100 * deaths);
});

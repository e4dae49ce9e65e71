import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { ConcurrentHashMap, codecs } from 'latchless';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const LANES = 2;
/** Within the manual's bound for this map: a slot, blocks of up to 96 bytes, and two tables of 1 KiB. */
const BYTES_PER_DEATH = 192 + 39 * 96 + 2 * 1024;

// In the soak this also shows that threads can come and go without limit.
test.for([
  { strings: true, deaths: soak ? 5000 : 60 },
  { strings: false, deaths: soak ? 5000 : 20 },
])(
  '$deaths workers terminated under load lose nothing (string keys: $strings)',
  { timeout: soak ? 7_200_000 : 280_000 },
  async ({ strings, deaths }) => {
    const random = seededRandom(testSeed());
    const keyOf = (i) => (strings ? `key ${i}` : i);
    const map = new ConcurrentHashMap({ key: strings ? codecs.string : codecs.int32, value: codecs.string });
    const acks = new Int32Array(new SharedArrayBuffer(4 * (64 + LANES)));
    const empty = map.stats().usedBytes;
    let left = deaths;

    async function killInTurn(lane) {
      const pool = testPool(worker, 1);
      while (left-- > 0) {
        const abort = new AbortController();
        const target = Atomics.load(acks, 64 + lane) + 1 + random(100);
        const task = pool.run(
          { handle: map.handle, strings, lane, acks, seed: random(2 ** 31) },
          { name: 'toil', signal: abort.signal },
        );
        while (Atomics.load(acks, 64 + lane) < target) await Promise.race([task, setTimeout(1)]);
        const exited = once(pool.threads[0], 'exit');
        abort.abort();
        await expect(task).rejects.toThrow(/aborted/);
        await exited;
        for (let own = lane * 16; own < lane * 16 + 16; own++) {
          const versions = [acks[own], acks[own] + 1].map((v) => (v === 0 ? undefined : `${own} ${v} `.repeat(4)));
          expect(versions).toContain(map.get(keyOf(own)));
        }
        // A dead worker may have left a shared key behind, and the table is to stay small.
        for (const key of map.keys()) if (Number(String(key).replace('key ', '')) >= 64) map.delete(key);
        if (soak && left % 500 === 0) console.log(`${deaths - left} of ${deaths} terminations`);
      }
    }
    await Promise.all(Array.from({ length: LANES }, (_, lane) => killInTurn(lane)));

    map.clear();
    const churn = () => {
      for (let i = 0; i < 5000; i++) map.set(keyOf(i), 'churn').delete(keyOf(i));
      return map.stats().usedBytes;
    };
    const settled = churn();
    console.log(`${Math.round((settled - empty) / deaths)} bytes stranded per death`);
    expect((settled - empty) / deaths).toBeLessThanOrEqual(BYTES_PER_DEATH);
    expect(churn()).toBeLessThanOrEqual(settled);
    expect([...map]).toEqual([]);
  },
);

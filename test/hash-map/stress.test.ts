import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { MessageChannel } from 'node:worker_threads';
import { ConcurrentHashMap, ConcurrentHashSet, codecs, errorCode } from 'latchless';
import { describe, expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { soak } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const newGate = () => new Int32Array(new SharedArrayBuffer(12));
const range = (length) => Array.from({ length }, (_, i) => i);

function runAll(name, parties, task, gate = newGate()) {
  const pool = testPool(worker, parties);
  return Promise.all(range(parties).map((id) => pool.run({ ...task, gate, parties, id }, { name })));
}

describe.for([false, true])('string keys: %s', (strings) => {
  const key = strings ? codecs.string : codecs.int32;
  const keyOf = (i) => (strings ? `key ${i}` : i);

  test('no increment is lost while the table grows', async () => {
    const map = new ConcurrentHashMap({ key, value: codecs.int32 });
    const [keys, rounds] = soak ? [1_000_000, 5] : [20_000, 4];
    await runAll('increment', 4, { handle: map.handle, strings, keys, rounds });
    expect([map.size, ...new Set(map.values())]).toEqual([keys, 4 * rounds]);
  });

  test('putIfAbsent and add have one winner for each key', async () => {
    const map = new ConcurrentHashMap({ key });
    const set = new ConcurrentHashSet({ key });
    const keys = soak ? 2_000_000 : 30_000;
    const results = await runAll('race', 4, { handle: map.handle, setHandle: set.handle, strings, keys });
    expect(results.flatMap(({ won }) => won).length).toBe(keys);
    expect(results.every(({ won }, id) => won.every((i) => map.get(keyOf(i)) === id))).toBe(true);
    expect([results.reduce((sum, { added }) => sum + added, 0), set.size]).toEqual([keys, keys]);
  });

  test('iteration sees each stable key once while workers resize the table', async () => {
    const map = ConcurrentHashMap.from(
      range(200).map((i) => [keyOf(i), i]),
      { key, value: codecs.int32 },
    );
    const gate = newGate();
    const writers = runAll('swell', 2, { handle: map.handle, strings }, gate);
    try {
      while (Atomics.load(gate, 2) < (soak ? 2000 : 12)) {
        expect([...map.values()].filter((value) => value >= 0).sort((a, b) => a - b)).toEqual(range(200));
        await Promise.race([writers, setImmediate()]);
      }
    } finally {
      Atomics.store(gate, 1, 1);
      await writers;
    }
    expect(map.size).toBe(200);
  });
});

test('more readers than a full map has hazard records all get their answers', async () => {
  const map = new ConcurrentHashMap({ maxBytes: 16_384 });
  expect(() => range(1000).map((i) => map.set(`key ${i}`, 'x'.repeat(20)))).toThrow(/ERR_OUT_OF_MEMORY/);
  expect(await runAll('slide', 8, { handle: map.handle, strings: true })).toEqual(range(8).map(() => 20_000));
});

test('threads that hold old tables do not make a tiny map look full', async () => {
  const map = new ConcurrentHashMap({ key: codecs.int32, value: codecs.int32, maxBytes: 4096 }).set(0, 1);
  expect(await runAll('slide', 4, { handle: map.handle, writes: true })).toEqual(range(4).map(() => 20_000));
});

test('growth and writes are visible as soon as a message says so', async () => {
  const map = new ConcurrentHashMap({ key: codecs.string, value: codecs.int32 });
  const { port1, port2 } = new MessageChannel();
  const task = testPool(worker, 1).run({ handle: map.handle, port: port2 }, { name: 'follow', transferList: [port2] });
  expect(await once(port1, 'message')).toEqual([0]);
  for (let i = 0; i < 100_000; i++) map.set(`key ${i}`, i);
  const present = [];
  const replies = new Promise((resolve) =>
    port1.on('message', (key) => present.push(map.has(key)) === 2000 && resolve()),
  );
  port1.postMessage(100_000);
  expect(await task).toBe(100_000);
  await replies;
  port1.close();
  expect(present).not.toContain(false);
});

test('errors keep their code and cause on the way back through piscina', async () => {
  const pool = testPool(worker, 1);
  const map = new ConcurrentHashMap({ maxBytes: 4096 });
  const failure = (handle) => pool.run({ handle }, { name: 'overflow' }).catch((error) => error);
  expect(errorCode(await failure(map.handle))).toBe('ERR_OUT_OF_MEMORY');
  expect((await failure(map)).message).toMatch(/send its \.handle \[ERR_INVALID_HANDLE\]/);
});

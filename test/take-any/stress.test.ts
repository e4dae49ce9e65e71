import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { BoundedBuffer, Broadcast, codecs, share, takeAnyAsync, WorkQueue } from 'latchless';
import { recoverOnExit } from 'latchless/node';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';

const worker = bundle(new URL('./worker.ts', import.meta.url));
const sharedInts = (length) => new Int32Array(new SharedArrayBuffer(4 * length));

test.for([0, soak ? 30 : 2])('each item is taken once, but for one at each of %d terminations', async (deaths) => {
  const random = seededRandom(testSeed());
  const [ints, any] = [codecs.int32, undefined].map((value) => new BoundedBuffer({ capacity: 4, value }));
  const queue = new WorkQueue({ maxAttempts: Infinity });
  const sources = [ints, queue, any];
  onTestFinished(recoverOnExit(sources));
  const batch = soak ? 5000 : 600;
  const task = { shared: share(sources), seen: sharedInts(batch * (deaths + 1)), started: sharedInts(1) };
  const survivors = testPool(worker, 2);
  const taking = Promise.all([1, 2].map(() => survivors.run(task, { name: 'takeAll' })));
  const started = async (count) => {
    while (Atomics.load(task.started, 0) < count) await Promise.race([taking, setTimeout(1)]);
  };
  let sent = 0;
  const send = async () => {
    for (const end = sent + batch; sent < end; sent++) {
      if (random(30) === 0) await setTimeout(1);
      if (sent % 3 === 1) queue.add(sent);
      else await sources[sent % 3].putAsync(sent);
    }
  };

  await started(2);
  const victims = testPool(worker, 1);
  for (let death = 1; death <= deaths; death++) {
    const abort = new AbortController();
    const ended = expect(victims.run(task, { name: 'takeAll', signal: abort.signal })).rejects.toThrow();
    await started(2 + death);
    const exit = once(victims.threads[0], 'exit');
    await Promise.all([send(), setTimeout(random(20)).then(() => abort.abort()), ended, exit]);
  }
  await send();
  for (const source of sources) source.close();
  await taking;

  const wrong = [...task.seen].flatMap((count, item) => (count === 1 ? [] : [{ item, count }]));
  expect(wrong.length).toBeLessThanOrEqual(deaths);
  // A death loses an item of a buffer, and repeats one of a work queue.
  expect(wrong.filter(({ item, count }) => (item % 3 === 1 ? count < 1 : count > 1))).toEqual([]);
});

test('sources may come from another copy of the library', async () => {
  const other = await import(bundle(new URL('../../packages/latchless/src/index.ts', import.meta.url)));
  const [buffer, queue] = [new other.BoundedBuffer({ capacity: 1 }), new other.WorkQueue()];
  const broadcast = new other.Broadcast({ capacity: 1 });
  const sources = [buffer, queue, broadcast.subscribe(), new BoundedBuffer({ capacity: 1 })];
  const adds = [() => buffer.put([1]), () => queue.add([1]), () => Broadcast.attach(broadcast.handle).publish([1])];
  for (const [index, add] of adds.entries()) {
    const waiting = takeAnyAsync(sources);
    add();
    const { source, item } = await waiting;
    expect([source === sources[index], item.item ?? item]).toEqual([true, [1]]);
    item.done?.();
  }
  const ending = takeAnyAsync(sources);
  for (const each of [buffer, queue, broadcast, sources[3]]) each.close();
  await expect(ending).rejects.toMatchObject({ code: 'ERR_CLOSED' });
});

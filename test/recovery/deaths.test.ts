import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { recoverOnExit } from 'latchless/node';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { seededRandom } from '../support/random.ts';
import { soak, testSeed } from '../support/seed.ts';
import { audit, CALLS, create, emptied, handlesOf } from './workload.ts';

const BYTES_PER_DEATH = 100;

test('threads abandoned at random accesses lose no write, strand nothing, and slow nobody down', async () => {
  const deaths = soak ? 1_000_000 : 20_000;
  const { port1, port2: port } = new MessageChannel();
  const workerData = { deaths, seed: testSeed(), port };
  const worker = new Worker(bundle(new URL('./simulation.ts', import.meta.url)), { workerData, transferList: [port] });
  onTestFinished(() => worker.terminate());
  await once(worker, 'exit');
  const { stranded, records, accesses, time } = receiveMessageOnPort(port1).message;
  console.log(
    `${deaths} deaths: ${stranded} bytes stranded; calls take ${time.toFixed(2)}× their time in new structures`,
  );
  // In all, and not for each death: a table or segment may have another length than at first.
  expect(stranded).toBeLessThan(4096);
  expect(records).toBe(4);
  expect(accesses).toBeLessThan(1.2);
});

test('terminated workers lose no write, and `recoverOnExit` gives back what they held', async () => {
  const random = seededRandom(testSeed());
  const deaths = soak ? 10_000 : 40;
  const program = bundle(new URL('./worker.ts', import.meta.url));
  const lane = create();
  const empty = emptied(lane);
  onTestFinished(recoverOnExit({ map: lane.map, buffer: lane.buffer }));
  let worker: Worker;
  onTestFinished(() => worker.terminate());

  for (let death = 0; death < deaths; death++) {
    const target = Atomics.load(lane.acks, CALLS) + 1 + random(death % 10 === 0 ? 20_000 : 300);
    worker = new Worker(program, { workerData: { handles: handlesOf(lane), seed: random(2 ** 31) } });
    const exited = once(worker, 'exit');
    while (Atomics.load(lane.acks, CALLS) < target) await Promise.race([exited, setTimeout(1)]);
    await Promise.all([worker.terminate(), exited]);
    audit(lane);
  }
  const stranded = emptied(lane) - empty;
  console.log(`${deaths} terminations: ${stranded} bytes stranded`);
  expect(stranded / deaths).toBeLessThan(BYTES_PER_DEATH);
});

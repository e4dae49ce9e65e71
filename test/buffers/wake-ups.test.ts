import { setTimeout } from 'node:timers/promises';
import { BoundedBuffer, codecs } from 'latchless';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { testPool } from '../support/pool.ts';
import { soak } from '../support/seed.ts';

const worker = bundle(new URL('./idle-worker.ts', import.meta.url));

test('an item or a free place wakes one idle worker, not all', async () => {
  const [workers, items] = soak ? [32, 300] : [6, 40];
  const pool = testPool(worker, workers);
  for (const method of ['take', 'takeAsync', 'put', 'putAsync']) {
    const buffer = new BoundedBuffer({
      capacity: 1,
      value: method.endsWith('Async') ? undefined : codecs.int32,
    });
    const counts = new Int32Array(new SharedArrayBuffer(8));
    const task = { handle: buffer.handle, method, counts };
    const idling = Promise.all(Array.from({ length: workers }, () => pool.run(task, { name: 'idle' })));
    while (Atomics.load(counts, 0) < workers) await Promise.race([idling, setTimeout(1)]);
    for (let moved = 0; moved < items; await setTimeout(3)) {
      if (method.startsWith('put') ? buffer.poll() : buffer.offer(1)) moved++;
    }
    const wakeUps = Atomics.load(counts, 1);
    buffer.close();
    await idling;
    // Beside the one for each item, a worker may pass one on, or be served as its sleep runs out.
    expect(wakeUps, method).toBeGreaterThan(0);
    expect(wakeUps, method).toBeLessThan(2.5 * items);
  }
});

import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { ConcurrentHashMap } from 'latchless';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { soak, testSeed } from '../support/seed.ts';
import { subjects } from './overflow-subjects.ts';

const program = bundle(new URL('./overflow-worker.ts', import.meta.url));

test.for(Object.keys(subjects))('stack overflows leave nothing claimed, held or miscounted in %s', async (name) => {
  const workerData = { name, seed: testSeed(), rounds: soak ? 60 : 6 };
  const worker = new Worker(program, { workerData, resourceLimits: { stackSizeMb: 0.4 } });
  onTestFinished(() => worker.terminate());
  const [overflows] = await once(worker, 'message');
  expect(overflows).toBeGreaterThan(100);
});

test('a memo whose recursion overflowed goes on working', () => {
  const memo = new ConcurrentHashMap();
  const sum = (n) => n && memo.computeIfAbsent(n, () => n + sum(n - 1));
  expect(() => sum(100_000)).toThrow(RangeError);
  for (let n = 500; n <= 100_000; n += 500) expect(sum(n)).toBe((n * (n + 1)) / 2);
  expect(memo.size).toBe(100_000);
  memo.clear();
  expect(memo.size).toBe(0);
});

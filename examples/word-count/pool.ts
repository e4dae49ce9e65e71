// Counts with a pool, one way or the other. It runs as a process of its own, so that its peak memory is its own.
import { availableParallelism } from 'node:os';
import { AtomicInteger, ConcurrentHashMap, codecs } from 'latchless';
import { Piscina } from 'piscina';
import type { Task } from './worker.ts';

export interface Job extends Omit<Task, 'next'> {
  way: 'shared' | 'merged';
}

export interface Outcome {
  counts: [string, number][];
  milliseconds: number;
  peakMiB: number;
}

const threads = Math.max(2, availableParallelism());
const pool = new Piscina({
  filename: new URL('./worker.js', import.meta.url).href,
  minThreads: threads,
  maxThreads: threads,
});
const inEveryWorker = <T>(name: string, task: object): Promise<T[]> =>
  Promise.all(Array.from({ length: threads }, () => pool.run(task, { name })));

async function shared(task: Task): Promise<Iterable<[string, number]>> {
  const counts = new ConcurrentHashMap({ key: codecs.string, value: codecs.float64, initialCapacity: 20_000 });
  await inEveryWorker('countShared', { ...task, counts: counts.handle });
  return counts;
}

async function merged(task: Task): Promise<Iterable<[string, number]>> {
  const counts = new Map<string, number>();
  for (const part of await inEveryWorker<Map<string, number>>('countAlone', task)) {
    for (const [word, count] of part) counts.set(word, (counts.get(word) ?? 0) + count);
  }
  return counts;
}

process.once('message', async ({ way, files, unit }: Job) => {
  const next = new AtomicInteger(0);
  await inEveryWorker('countAlone', { files: [], next: new AtomicInteger(0).handle }); // starts the threads
  const progress = setInterval(() => process.send?.(Math.min(next.get(), files.length)), 100);
  const start = performance.now();
  const counts = await { shared, merged }[way]({ files, unit, next: next.handle });
  const measured = { milliseconds: performance.now() - start, peakMiB: process.resourceUsage().maxRSS / 1024 };
  clearInterval(progress);
  process.send?.({ ...measured, counts: [...counts] } satisfies Outcome, () => process.exit());
});

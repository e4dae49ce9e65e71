import { atomicInteger, atomicLong, atomicReference, longAdder } from '../contenders/counter/atomics.ts';
import { locks } from '../contenders/counter/locks.ts';
import { rawAdd, spinLock } from '../contenders/counter/raw.ts';
import { java } from '../contenders/java.ts';
import { type Case, defineCase } from '../harness/types.ts';
import type { Chart } from '../report/chart.ts';
import { counter } from '../workloads/counter.ts';

const atomics = [atomicInteger, atomicLong, longAdder, atomicReference];

const groups = {
  atomics: [...atomics, rawAdd, ...atomics.map(({ name }) => java(name))],
  locks: [...locks, spinLock, java('ReentrantLock')],
};

export const cases: Case[] = Object.entries(groups).flatMap(([group, contenders]) => {
  const common = { group, workload: counter, params: {}, contenders };
  return [
    defineCase({ ...common, name: `${group}/uncontended`, threads: 'solo' }),
    defineCase({ ...common, name: `${group}/contended`, threads: [2] }),
  ];
});

export const charts: Record<string, Chart> = {
  atomics: {
    title: 'Atomics and locks',
    shows: ({ name, threads }) => threads <= 2 && /^(atomics|locks)\//.test(name),
  },
};

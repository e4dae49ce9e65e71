import { java } from '../contenders/java.ts';
import { copyOnWriteList, plainArray } from '../contenders/list/array.ts';
import { linkedLists } from '../contenders/list/linked.ts';
import { mutexList } from '../contenders/list/mutex.ts';
import { gains, type Target } from '../harness/targets.ts';
import { type Case, defineCase } from '../harness/types.ts';
import type { Chart } from '../report/chart.ts';
import { append, iterate } from '../workloads/array-list.ts';
import { sortedSet } from '../workloads/sorted-set.ts';

const javaList = java('CopyOnWriteArrayList');

export const cases: Case[] = [
  ...[16, 256, 4096].flatMap((members) =>
    [0, 10, 50].map((writes) =>
      defineCase({
        name: `list/${members}/${writes}-writes`,
        group: 'list',
        workload: sortedSet,
        params: { members, writes },
        threads: [2],
        pace: 0.5,
        quick: true,
        // Java's only concurrent sorted set is a skip list, whose walks are logarithmic: one row a size shows the gap.
        contenders: [...linkedLists, mutexList, ...(writes === 10 ? [java('ConcurrentSkipListSet')] : [])],
      }),
    ),
  ),
  defineCase({
    name: 'copy-on-write/iterate',
    group: 'copy-on-write',
    workload: iterate,
    params: { value: 'string', length: 1000 },
    threads: 'solo',
    contenders: [copyOnWriteList, plainArray, javaList],
  }),
  defineCase({
    name: 'copy-on-write/append',
    group: 'copy-on-write',
    workload: append,
    params: { value: 'float64', length: 20_000 },
    threads: 1,
    fresh: true,
    rounds: 3,
    patience: 2,
    contenders: [copyOnWriteList, javaList],
  }),
];

export const targets: Target[] = linkedLists.map(({ name }) =>
  gains(`${name}, 256 members, 10% writes`, ['list/256/10-writes', 2], name, 2),
);

export const charts: Record<string, Chart> = {
  lists: {
    title: 'Sorted sets',
    shows: ({ name, threads }) => threads === 2 && /^list\/\d+\/[15]0-writes$/.test(name),
  },
};

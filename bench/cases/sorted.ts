/* ConcurrentSortedMap and ConcurrentSortedSet. */
import { java } from '../contenders/java.ts';
import { bank, counting, iterating, sortedMap, sortedSet } from '../contenders/sorted/latchless.ts';
import { lmdbBank } from '../contenders/sorted/lmdb.ts';
import { faster, gains, type Target } from '../harness/targets.ts';
import { type Case, defineCase } from '../harness/types.ts';
import { figuresTable, type Table } from '../report/tables.ts';
import { growth } from '../workloads/growth.ts';
import { mapMix } from '../workloads/map.ts';
import type { MapParams, Mix } from '../workloads/map-script.ts';
import { countKeys, priorityQueue, type RangeSubject, rangeScan, type ScanParams } from '../workloads/sorted.ts';
import { transfer } from '../workloads/transfer.ts';

const skipList = java('ConcurrentSkipListMap');
const ints = { key: 'int32', value: 'int32', entries: 100_000 } as const;
const strings = { key: 'string', value: 'float64', entries: 100_000 } as const;
const million = { ...ints, entries: 1_000_000 };
const overwrite: Mix = [90, 0, 0, 10];

function mixCase(name: string, data: MapParams, mix: Mix, patience = 1): Case {
  const common = { group: 'sorted', workload: mapMix, threads: [2], leadIn: true, contenders: [sortedMap, skipList] };
  return defineCase({ ...common, name: `sorted/${name}`, params: { ...data, mix }, patience });
}

function growthCase(name: string, params: MapParams): Case {
  const common = { group: 'sorted-growth', workload: growth, threads: 1, fresh: true, rounds: 1, patience: 2 };
  return defineCase({ ...common, name: `sorted/growth/${name}`, params, contenders: [sortedMap] });
}

export const cases: Case[] = [
  mixCase('int32/90-10', ints, overwrite),
  mixCase('string/90-10', strings, overwrite),
  mixCase('long-string/90-10', { ...strings, key: 'long-string' }, overwrite),
  mixCase('int32/10-40-40-10', ints, [10, 40, 40, 10]),
  mixCase('int32/1m', million, overwrite, 3),
  ...[ints, strings].map((data) =>
    defineCase<ScanParams, RangeSubject>({
      name: `sorted/${data.key}/range-100`,
      group: 'sorted',
      workload: rangeScan,
      params: { ...data, length: 100 },
      threads: [2],
      contenders: [sortedMap, skipList],
    }),
  ),
  defineCase({
    name: 'sorted/priority-queue',
    group: 'priority-queue',
    workload: priorityQueue,
    params: { entries: 10_000 },
    threads: [1, 2],
    contenders: [sortedSet, java('PriorityBlockingQueue'), java('ConcurrentSkipListSet')],
  }),
  defineCase({
    name: 'sorted/transfer',
    group: 'transfer',
    workload: transfer,
    params: { accounts: 100_000 },
    threads: [1, 2],
    // The check after each round reads every account.
    leadIn: true,
    contenders: [bank, lmdbBank],
  }),
  defineCase({
    name: 'sorted/count',
    group: 'sorted-count',
    workload: countKeys,
    params: { entries: 100_000 },
    threads: 1,
    contenders: [counting, iterating],
  }),
  growthCase('100k', ints),
  growthCase('1m', million),
];

const tenfold = { against: 'that of 100,000', relation: '≤', unit: '×', slow: true } as const;

export const targets: Target[] = [
  faster('Sorted map, int32 keys, 10% writes', ['sorted/int32/90-10', 2], 'latchless', 1, skipList.name),
  faster('Sorted map, string keys, 10% writes', ['sorted/string/90-10', 2], 'latchless', 0.7, skipList.name),
  faster('Sorted map, a transfer between two of 100,000 accounts', ['sorted/transfer', 1], 'latchless', 1.5, 'lmdb'),
  faster('Sorted map, counting 100,000 keys', ['sorted/count', 1], 'count', 20, 'iterating'),
  gains('Sorted map, ranges of int32 keys', ['sorted/int32/range-100', 2], 'latchless', 1.5),
  gains('Sorted map, ranges of string keys', ['sorted/string/range-100', 2], 'latchless', 2),
  gains('Sorted map, keys that share a long start', ['sorted/long-string/90-10', 2], 'latchless', 2),
  gains('Sorted set as a priority queue', ['sorted/priority-queue', 1], 'latchless', 1.5),
  {
    work: 'Sorted set as a priority queue, two threads',
    against: 'one thread',
    relation: '≥',
    bound: 1,
    unit: '×',
    measure: (read) => read('sorted/priority-queue', 'latchless', 2) / read('sorted/priority-queue', 'latchless', 1),
  },
  {
    ...tenfold,
    work: 'Sorted map of a million keys, the time of a call',
    bound: 2,
    measure: (read) => read('sorted/int32/90-10', 'latchless', 2) / read('sorted/int32/1m', 'latchless', 2),
  },
  {
    ...tenfold,
    work: 'Sorted map of a million keys, its memory',
    bound: 12,
    measure: (read) =>
      (10 * read('sorted/growth/1m', 'latchless', 1, 'bytesPerEntry')) /
      read('sorted/growth/100k', 'latchless', 1, 'bytesPerEntry'),
  },
];

export const tables: Record<string, Table> = {
  'sorted-growth': figuresTable([
    { heading: 'Millions of inserts a second', metric: 'rate', scale: 1e-6 },
    { heading: 'Bytes per entry', metric: 'bytesPerEntry' },
  ]),
};

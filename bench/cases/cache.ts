/* ConcurrentCache. */
import { byteCache, cacheAsMap, cacheOfKeys, sharedPages } from '../contenders/cache/latchless.ts';
import { lruOfKeys, privatePages } from '../contenders/cache/lru-cache.ts';
import { hashMap } from '../contenders/map/latchless.ts';
import { faster, gains, type Target } from '../harness/targets.ts';
import { type Case, type Contender, defineCase } from '../harness/types.ts';
import { figuresTable, type Table } from '../report/tables.ts';
import { readThrough, replayTrace, type TraceParams } from '../workloads/cache.ts';
import { type Bounds, evictingSets, largeWrites, longestCalls, recoveryFromLoad } from '../workloads/cache-upkeep.ts';
import { mapMix } from '../workloads/map.ts';
import type { MapParams } from '../workloads/map-script.ts';
import { isRecorded, type KeySet, plainS3Fifo } from '../workloads/traces.ts';

const OURS = cacheOfKeys.name;
const s3Fifo: Contender<TraceParams, KeySet> = { name: 'S3-FIFO', open: (_, { entries }) => plainS3Fifo(entries) };

const traces: TraceParams[] = [
  { trace: 'web07', entries: 300 },
  { trace: 'web07', entries: 3000 },
  { trace: 'orm-busy', entries: 1250 },
  { trace: 'orm-busy', entries: 5000 },
  { trace: 'zipf', entries: 1000 },
].filter(({ trace }) => trace === 'zipf' || isRecorded(trace));
const nameOf = ({ trace, entries }: TraceParams): string => `cache/trace/${trace}-${entries}`;

function hitCase(name: string, data: MapParams, ...more: ReturnType<typeof cacheAsMap>[]): Case {
  return defineCase({
    name: `cache/hit/${name}`,
    group: 'cache-hits',
    workload: mapMix,
    params: { ...data, mix: [100, 0, 0, 0] },
    threads: [2],
    leadIn: true,
    contenders: [cacheAsMap(OURS), ...more, hashMap],
  });
}

/** Each holds about a million entries. */
const millions: Record<string, Bounds> = { entries: { maxEntries: 1_000_000 }, bytes: { maxBytes: 112 << 20 } };
const once = { threads: 1, fresh: true, rounds: 1, patience: 3, contenders: [byteCache] };

const upkeep: Case[] = [
  defineCase({
    name: 'cache/evicting-set',
    group: 'cache-writes',
    workload: evictingSets,
    params: { maxEntries: 10_000 },
    threads: [1, 2],
    contenders: [byteCache],
  }),
  defineCase({
    name: 'cache/large-writes',
    group: 'cache-writes',
    workload: largeWrites,
    params: { maxBytes: 16 << 20 },
    threads: [1, 2, 16],
    pace: 2,
    patience: 2,
    contenders: [byteCache],
  }),
  ...Object.entries(millions).map(([bound, params]) =>
    defineCase({ ...once, name: `cache/longest-call/${bound}`, group: 'cache-pauses', workload: longestCalls, params }),
  ),
  ...[2000, 2_000_000].map((maxEntries) =>
    defineCase({
      ...once,
      name: `cache/recovery/${maxEntries}`,
      group: 'cache-recovery',
      workload: recoveryFromLoad,
      params: { maxEntries },
    }),
  ),
];

export const cases: Case[] = [
  hitCase('string', { key: 'string', value: 'float64', entries: 100_000 }, cacheAsMap(`${OURS}-ttl`, 3_600_000)),
  hitCase('objects-1k', { key: 'string', value: 'object', entries: 1000 }),
  // The map keeps these in its table, where an entry of a cache has no room.
  hitCase('int32', { key: 'int32', value: 'int32', entries: 100_000 }),
  ...[0, 50].map((loadMicros) =>
    defineCase({
      name: `cache/read-through/load-${loadMicros}us`,
      group: 'cache-read-through',
      workload: readThrough,
      params: { totalBytes: 16 << 20, loadMicros },
      threads: [2],
      contenders: [sharedPages, privatePages],
    }),
  ),
  ...traces.map((params) =>
    defineCase({
      name: nameOf(params),
      group: 'cache-traces',
      workload: replayTrace,
      params,
      threads: 1,
      fresh: true,
      rounds: 1,
      contenders: [cacheOfKeys, lruOfKeys, s3Fifo],
    }),
  ),
  ...upkeep,
];

function hitsBeside(params: TraceParams, peer: string, bound: number): Target {
  const hits = (read: Parameters<Target['measure']>[0], contender: string): number =>
    read(nameOf(params), contender, 1, 'hitPercent');
  return {
    work: `Cache hit ratio of ${params.trace}-${params.entries}`,
    family: `Cache hit ratio beside ${peer}`,
    against: `over ${peer}`,
    relation: '≥',
    bound,
    unit: ' points',
    slow: true,
    measure: (read) => hits(read, OURS) - hits(read, peer),
  };
}

function under25Milliseconds(work: string, name: string, metric: string): Target {
  const measure: Target['measure'] = (read) => read(name, OURS, 1, metric);
  return { work, against: 'a call', relation: '≤', bound: 25, unit: ' ms', slow: true, measure };
}

function largeWriters(threads: number): Target {
  return {
    work: `Large values into a cache, ${threads} threads`,
    family: 'Large values into a cache, from several threads',
    against: 'one thread',
    relation: '≥',
    bound: 0.5,
    unit: '×',
    slow: true,
    measure: (read) => read('cache/large-writes', OURS, threads) / read('cache/large-writes', OURS, 1),
  };
}

export const targets: Target[] = [
  { ...faster('A cache hit, string keys', ['cache/hit/string', 2], OURS, 0.7, hashMap.name), against: "the map's get" },
  gains('A set that evicts from the cache', ['cache/evicting-set', 1], OURS, 1.5),
  ...traces.map((params) => hitsBeside(params, lruOfKeys.name, 0)),
  ...traces.map((params) => hitsBeside(params, s3Fifo.name, -1)),
  ...Object.keys(millions).map((bound) =>
    under25Milliseconds(`A cache of a million, full by ${bound}`, `cache/longest-call/${bound}`, 'longest'),
  ),
  under25Milliseconds('Recovering a cache of two million', 'cache/recovery/2000000', 'busy'),
  ...[2, 16].map(largeWriters),
];

const hitColumn = { heading: 'Hits (%)', metric: 'hitPercent' };

export const tables: Record<string, Table> = {
  'cache-read-through': figuresTable([{ heading: 'Millions a second', metric: 'rate', scale: 1e-6 }, hitColumn]),
  'cache-traces': figuresTable([hitColumn]),
  'cache-writes': figuresTable([{ heading: 'Thousands a second', metric: 'rate', scale: 1e-3 }]),
  'cache-pauses': figuresTable([
    { heading: 'All read (ms)', metric: 'allRead' },
    { heading: 'A value of 1 MB (ms)', metric: 'largeValue' },
    { heading: 'All expired (ms)', metric: 'allExpired' },
    { heading: "The table's copy (ms)", metric: 'copy' },
  ]),
  'cache-recovery': figuresTable([{ heading: 'Busy (ms)', metric: 'busy' }]),
};

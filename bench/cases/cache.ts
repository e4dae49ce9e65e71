/* ConcurrentCache. */
import { cacheAsMap, cacheOfKeys, sharedPages } from '../contenders/cache/latchless.ts';
import { lruOfKeys, privatePages } from '../contenders/cache/lru-cache.ts';
import { hashMap } from '../contenders/map/latchless.ts';
import { faster, type Target } from '../harness/targets.ts';
import { type Case, type Contender, defineCase } from '../harness/types.ts';
import { figuresTable, type Table } from '../report/tables.ts';
import { readThrough, replayTrace, type TraceParams } from '../workloads/cache.ts';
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

export const targets: Target[] = [
  { ...faster('A cache hit, string keys', ['cache/hit/string', 2], OURS, 0.7, hashMap.name), against: "the map's get" },
  ...traces.map((params) => hitsBeside(params, lruOfKeys.name, 0)),
  ...traces.map((params) => hitsBeside(params, s3Fifo.name, -1)),
];

const hitColumn = { heading: 'Hits (%)', metric: 'hitPercent' };

export const tables: Record<string, Table> = {
  'cache-read-through': figuresTable([{ heading: 'Millions a second', metric: 'rate', scale: 1e-6 }, hitColumn]),
  'cache-traces': figuresTable([hitColumn]),
};

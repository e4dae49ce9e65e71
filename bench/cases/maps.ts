import { java } from '../contenders/java.ts';
import { copyOnWriteMap } from '../contenders/map/copy-on-write.ts';
import { hashMap, hashMapBatches, hashMapMixed } from '../contenders/map/latchless.ts';
import { batchedMessages, messages } from '../contenders/map/messages.ts';
import { nativeMap } from '../contenders/map/native.ts';
import { shareableMap } from '../contenders/map/shared-memory-datastructures.ts';
import { sharedmap } from '../contenders/map/sharedmap.ts';
import { type Case, defineCase, type JavaContender } from '../harness/types.ts';
import type { Chart } from '../report/chart.ts';
import { figuresTable, type Table } from '../report/tables.ts';
import { growth } from '../workloads/growth.ts';
import { grows, type MapContender, mapMix } from '../workloads/map.ts';
import { freshKeys, scan } from '../workloads/map-reads.ts';
import type { MapParams, Mix } from '../workloads/map-script.ts';

type Contenders = (MapContender | JavaContender)[];
type Settings = Partial<Pick<Case, 'group' | 'threads' | 'rounds' | 'patience'>>;

const javaMap = java('ConcurrentHashMap');
/** Those that can hold millions of entries within the time of a run. */
const large: Contenders = [hashMap, nativeMap, javaMap];
const usual: Contenders = [...large, sharedmap];
const all: Contenders = [...usual, hashMapMixed, shareableMap, messages, batchedMessages];

const strings = { key: 'string', value: 'float64', entries: 100_000 } as const;
const ints = { key: 'int32', value: 'int32', entries: 100_000 } as const;
const overwrite: Mix = [90, 0, 0, 10];
const readOnly: Mix = [100, 0, 0, 0];
const headline: Settings = { group: 'map', threads: [1, 2] };
const solo: Settings = { group: 'map-get', threads: 'solo' };

function mixCase(name: string, data: MapParams, mix: Mix, contenders: Contenders, settings?: Settings): Case {
  const common = { group: 'map-mixes', workload: mapMix, threads: [2], fresh: grows(mix), leadIn: !grows(mix) };
  return defineCase({ ...common, name: `map/${name}`, params: { ...data, mix }, contenders, ...settings });
}

function growthCase(name: string, params: MapParams, contenders: Contenders, settings?: Settings): Case {
  const common = { group: 'growth', workload: growth, threads: 1, fresh: true, rounds: 3, patience: 2 };
  return defineCase({ ...common, name: `growth/${name}`, params, contenders, ...settings });
}

export const cases: Case[] = [
  mixCase('string/90-10', strings, overwrite, [...all, java('same-keys')], headline),
  mixCase('int32/90-10', ints, overwrite, all, headline),
  mixCase('string/read-only', strings, readOnly, [...usual, shareableMap, hashMapBatches], {
    ...headline,
    threads: [2],
  }),
  mixCase('int32/read-only', ints, readOnly, [...usual, shareableMap], headline),
  ...[strings, ints].flatMap((data) => [
    mixCase(`${data.key}/98-1-1-0`, data, [98, 1, 1, 0], usual),
    mixCase(`${data.key}/10-40-40-10`, data, [10, 40, 40, 10], usual),
    mixCase(`${data.key}/5-80-5-10`, { ...data, entries: 1000 }, [5, 80, 5, 10], usual, { patience: 2 }),
    mixCase(`${data.key}/zipf`, { ...data, zipf: true }, overwrite, usual),
    mixCase(`${data.key}/1k`, { ...data, entries: 1000 }, overwrite, usual),
    mixCase(`${data.key}/1m`, { ...data, entries: 1_000_000 }, overwrite, large, { patience: 2 }),
  ]),
  mixCase('long-string/90-10', { ...strings, key: 'long-string' }, overwrite, large),
  defineCase({
    name: 'map/string/fresh-keys',
    group: 'map-mixes',
    workload: freshKeys,
    params: { ...strings, mix: readOnly },
    threads: [2],
    leadIn: true,
    contenders: large,
  }),
  ...[strings, ints].map((params) =>
    defineCase({
      name: `map/iterate/${params.key}`,
      group: 'map-iterate',
      workload: scan,
      params,
      threads: 1,
      contenders: [hashMap, nativeMap],
    }),
  ),
  mixCase('string/string-values', { ...strings, value: 'string' }, overwrite, usual),
  mixCase('string/object-values', { ...strings, value: 'object' }, overwrite, usual),
  mixCase('get/string-1k', { ...strings, entries: 1000 }, readOnly, [hashMap, nativeMap, copyOnWriteMap], solo),
  mixCase('get/int32-1k', { ...ints, entries: 1000 }, readOnly, [hashMap, nativeMap, copyOnWriteMap], solo),
  mixCase('get/int32-100k', ints, readOnly, [hashMap, nativeMap, hashMapMixed], solo),
  mixCase('get/int32-1m', { ...ints, entries: 1_000_000 }, readOnly, [hashMap, nativeMap], { ...solo, patience: 2 }),
  mixCase('get/int32-10m', { ...ints, entries: 10_000_000 }, readOnly, [hashMap, nativeMap], { ...solo, patience: 8 }),
  growthCase('string-100k', strings, [...usual, shareableMap]),
  growthCase('int32-1m', { ...ints, entries: 1_000_000 }, large, { threads: [1, 2] }),
  growthCase('int32-10m', { ...ints, entries: 10_000_000 }, large, { rounds: 1, patience: 8 }),
];

export const tables: Record<string, Table> = {
  growth: figuresTable([
    { heading: 'Millions a second', metric: 'rate', scale: 1e-6 },
    { heading: 'Bytes per entry', metric: 'bytesPerEntry' },
    { heading: '99.9% (µs)', metric: 'p999Micros' },
    { heading: 'Worst (ms)', metric: 'worstMicros', scale: 1e-3 },
  ]),
};

export const charts: Record<string, Chart> = {
  maps: {
    title: 'Maps of 100,000 keys',
    shows: ({ name, threads }) => threads === 2 && /^map\/(string|int32)\/(90-10|10-40-40-10)$/.test(name),
  },
};

import { java } from '../contenders/java.ts';
import { nativeMap } from '../contenders/map/native.ts';
import { defineCase } from '../harness/types.ts';
import { type MapContender, mapMix } from '../workloads/map.ts';

function faulty(name: string, fault: Partial<Map<unknown, unknown>>): MapContender {
  return { name, open: () => Object.assign(new Map(), fault) };
}

export const trial = defineCase({
  name: 'trial',
  group: 'map',
  workload: mapMix,
  params: { key: 'int32', value: 'int32', entries: 100, mix: [10, 40, 40, 10] },
  threads: 1,
  contenders: [
    nativeMap,
    faulty('hangs', { get: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0) }),
    faulty('misreads', { get: () => 0 }),
    faulty('never-deletes', { delete: () => true }),
    faulty('throws', { get: () => JSON.parse('') }),
    java('ConcurrentHashMap'),
  ],
});

import { ConcurrentCache, type ConcurrentCacheHandle, codecs } from 'latchless';
import type { Contender } from '../../harness/types.ts';
import type { ReadThrough, ReadThroughParams, TraceParams } from '../../workloads/cache.ts';
import type { Bounds, ByteCache } from '../../workloads/cache-upkeep.ts';
import type { Key } from '../../workloads/data.ts';
import type { MapContender } from '../../workloads/map.ts';
import type { KeySet } from '../../workloads/traces.ts';
import { codecFor } from '../codecs.ts';

const ours = { name: 'ConcurrentCache', ours: true };

/** With room for every key, so that each `get` is a hit. */
export const cacheAsMap = (name: string, ttl?: number): MapContender<ConcurrentCacheHandle<Key, unknown>> => ({
  ...ours,
  name,
  create: ({ key, value, entries }) =>
    new ConcurrentCache({ key: codecFor<Key>(key), value: codecFor(value), maxEntries: 2 * entries, ttl }).handle,
  open: (handle) => ConcurrentCache.attach(handle),
});

export const cacheOfKeys: Contender<TraceParams, KeySet> = {
  ...ours,
  open: (_, { entries }) => new ConcurrentCache({ key: codecs.int32, value: codecs.int32, maxEntries: entries }),
};

export const byteCache: Contender<Bounds, ByteCache, ConcurrentCacheHandle<number, Uint8Array>> = {
  ...ours,
  create: (bounds) => new ConcurrentCache({ key: codecs.int32, value: codecs.bytes, ...bounds }).handle,
  open: (handle) => ConcurrentCache.attach(handle),
};

/** One for all threads. Its bookkeeping counts against the memory. */
export const sharedPages: Contender<ReadThroughParams, ReadThrough, ConcurrentCacheHandle<string, string>> = {
  ...ours,
  create: ({ totalBytes }) =>
    new ConcurrentCache({ key: codecs.string, value: codecs.string, maxBytes: totalBytes }).handle,
  open(handle) {
    const cache = ConcurrentCache.attach(handle);
    return (key, load) => cache.getOrLoad(key, load);
  },
};

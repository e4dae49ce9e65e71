import { LRUCache } from 'lru-cache';
import type { Contender } from '../../harness/types.ts';
import { type ReadThrough, type ReadThroughParams, type TraceParams, VALUE_LENGTH } from '../../workloads/cache.ts';
import type { KeySet } from '../../workloads/traces.ts';

/** What V8 needs beside a value's characters: two string headers, the key, a slot of a `Map` and the links. */
const ENTRY_BYTES = 100;

export const lruOfKeys: Contender<TraceParams, KeySet> = {
  name: 'lru-cache',
  open: (_, { entries }) => new LRUCache<number, number>({ max: entries }),
};

/** One for each thread, with that thread's share of the memory. A hit copies nothing. */
export const privatePages: Contender<ReadThroughParams, ReadThrough> = {
  name: 'lru-cache',
  open(_, { totalBytes }, { threads }) {
    const cache = new LRUCache<string, string>({
      max: Math.floor(totalBytes / threads / (VALUE_LENGTH + ENTRY_BYTES)),
    });
    return (key, load) => {
      const found = cache.get(key);
      if (found !== undefined) return found;
      const page = load(key);
      cache.set(key, page);
      return page;
    };
  },
};

import {
  ConcurrentSortedMap,
  type ConcurrentSortedMapHandle,
  ConcurrentSortedSet,
  type ConcurrentSortedSetHandle,
  codecs,
} from 'latchless';
import type { Contender } from '../../harness/types.ts';
import type { Key } from '../../workloads/data.ts';
import type { MapParams } from '../../workloads/map-script.ts';
import type { Counter, Job, JobQueue, RangeSubject, SizeParams } from '../../workloads/sorted.ts';
import type { Bank, BankParams } from '../../workloads/transfer.ts';
import { codecFor } from '../codecs.ts';

export const sortedMap: Contender<MapParams, RangeSubject, ConcurrentSortedMapHandle<Key, unknown>> = {
  name: 'latchless',
  ours: true,
  create: ({ key, value }) => new ConcurrentSortedMap({ key: codecFor<Key>(key), value: codecFor(value) }).handle,
  open: (handle) => ConcurrentSortedMap.attach(handle),
};

export const sortedSet: Contender<SizeParams, JobQueue, ConcurrentSortedSetHandle<Job>> = {
  name: 'latchless',
  ours: true,
  create: () => new ConcurrentSortedSet({ key: codecs.tuple(codecs.float64, codecs.int32) }).handle,
  open: (handle) => ConcurrentSortedSet.attach(handle),
};

type IntMapHandle = ConcurrentSortedMapHandle<number, number>;

const createIntMap = (): IntMapHandle => new ConcurrentSortedMap({ key: codecs.int32, value: codecs.int32 }).handle;

export const bank: Contender<BankParams, Bank, IntMapHandle> = {
  name: 'latchless',
  ours: true,
  create: createIntMap,
  open: (handle) => ConcurrentSortedMap.attach(handle),
};

export const counting: Contender<SizeParams, Counter, IntMapHandle> = {
  name: 'count',
  ours: true,
  create: createIntMap,
  open: (handle) => ConcurrentSortedMap.attach(handle),
};

export const iterating: Contender<SizeParams, Counter, IntMapHandle> = {
  name: 'iterating',
  ours: true,
  create: createIntMap,
  open(handle) {
    const map = ConcurrentSortedMap.attach(handle);
    return {
      set: (key, value) => map.set(key, value),
      count() {
        let count = 0;
        for (const _ of map.keys()) count++;
        return count;
      },
    };
  },
};

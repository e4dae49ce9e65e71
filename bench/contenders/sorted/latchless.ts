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
import type { Job, JobQueue, QueueParams, RangeSubject } from '../../workloads/sorted.ts';
import { codecFor } from '../codecs.ts';

export const sortedMap: Contender<MapParams, RangeSubject, ConcurrentSortedMapHandle<Key, unknown>> = {
  name: 'latchless',
  ours: true,
  create: ({ key, value }) => new ConcurrentSortedMap({ key: codecFor<Key>(key), value: codecFor(value) }).handle,
  open: (handle) => ConcurrentSortedMap.attach(handle),
};

export const sortedSet: Contender<QueueParams, JobQueue, ConcurrentSortedSetHandle<Job>> = {
  name: 'latchless',
  ours: true,
  create: () => new ConcurrentSortedSet({ key: codecs.tuple(codecs.float64, codecs.int32) }).handle,
  open: (handle) => ConcurrentSortedSet.attach(handle),
};

import { CopyOnWriteMap } from 'latchless';
import type { Key } from '../../workloads/data.ts';
import type { MapContender } from '../../workloads/map.ts';
import { codecFor } from '../codecs.ts';

export const copyOnWriteMap: MapContender<CopyOnWriteMap<Key, unknown>['handle']> = {
  name: 'CopyOnWriteMap',
  ours: true,
  create: ({ key, value }) => new CopyOnWriteMap({ key: codecFor<Key>(key), value: codecFor(value) }).handle,
  open: (handle) => CopyOnWriteMap.attach(handle),
};

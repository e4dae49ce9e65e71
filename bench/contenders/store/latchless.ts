import { ConcurrentHashMap, type ConcurrentHashMapHandle, codecs } from 'latchless';
import type { StoreContender } from '../../workloads/store.ts';
import { codecFor } from '../codecs.ts';

export const hashMapStore: StoreContender<ConcurrentHashMapHandle<string, unknown>> = {
  name: 'latchless',
  ours: true,
  create: ({ value }) => new ConcurrentHashMap({ key: codecs.string, value: codecFor(value) }).handle,
  open: (handle) => ConcurrentHashMap.attach(handle),
};

import { CopyOnWriteArrayList } from 'latchless';
import type { ListContender } from '../../workloads/array-list.ts';
import { codecFor } from '../codecs.ts';

export const copyOnWriteList: ListContender<CopyOnWriteArrayList<unknown>['handle']> = {
  name: 'CopyOnWriteArrayList',
  ours: true,
  create: ({ value }) => new CopyOnWriteArrayList({ value: codecFor(value) }).handle,
  open: (handle) => CopyOnWriteArrayList.attach(handle),
};

/** Neither shared nor frozen. */
export const plainArray: ListContender = { name: 'Array', open: () => [] };

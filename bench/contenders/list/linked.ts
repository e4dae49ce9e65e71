import { codecs, LazyList, LockFreeList, OptimisticList } from 'latchless';
import type { SetContender, SetSubject } from '../../workloads/sorted-set.ts';

interface ListClass<Handle> {
  new (options: { value: typeof codecs.int32 }): { handle: Handle };
  attach(handle: NoInfer<Handle>): SetSubject;
}

function linked<Handle>(name: string, List: ListClass<Handle>): SetContender<Handle> {
  return {
    name,
    ours: true,
    create: () => new List({ value: codecs.int32 }).handle,
    open: (handle) => List.attach(handle),
  };
}

export const linkedLists: SetContender[] = [
  linked('OptimisticList', OptimisticList<number>),
  linked('LazyList', LazyList<number>),
  linked('LockFreeList', LockFreeList<number>),
];

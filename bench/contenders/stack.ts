import { codecs, TreiberStack } from 'latchless';
import type { Contender } from '../harness/types.ts';
import type { StackSubject } from '../workloads/stack.ts';

export const treiberStack: Contender<object, StackSubject, TreiberStack<number>['handle']> = {
  name: 'TreiberStack',
  ours: true,
  create: () => new TreiberStack({ value: codecs.int32 }).handle,
  open: (handle) => TreiberStack.attach(handle),
};

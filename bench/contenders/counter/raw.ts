import type { CounterContender } from '../../workloads/counter.ts';

export const sharedWords = (): Int32Array => new Int32Array(new SharedArrayBuffer(8));

/** Returns the new count, as `incrementAndGet` does. */
export const rawAdd: CounterContender<Int32Array> = {
  name: 'Atomics.add',
  create: sharedWords,
  open: (words) => ({ increment: () => (Atomics.add(words, 0, 1) + 1) | 0, read: () => Atomics.load(words, 0) }),
};

/** The least that a lock can do: one atomic operation to take it and one to release it, around a plain increment. */
export const spinLock: CounterContender<Int32Array> = {
  name: 'two-atomics',
  create: sharedWords,
  open: (words) => ({
    increment() {
      while (Atomics.compareExchange(words, 1, 0, 1) !== 0);
      (words[0] as number)++;
      Atomics.store(words, 1, 0);
    },
    read: () => words[0] as number,
  }),
};

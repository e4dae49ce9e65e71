import { Mutex, ReentrantLock } from 'latchless';
import type { CounterContender } from '../../workloads/counter.ts';
import { sharedWords } from './raw.ts';

interface LockClass<Handle> {
  new (): { handle: Handle };
  attach(handle: NoInfer<Handle>): { lock(): { unlock(): void } };
}

/** A plain increment under the lock. */
function locked<Handle>(name: string, Lock: LockClass<Handle>): CounterContender<[Handle, Int32Array]> {
  return {
    name,
    ours: true,
    create: () => [new Lock().handle, sharedWords()],
    open([handle, words]) {
      const lock = Lock.attach(handle);
      return {
        increment() {
          const guard = lock.lock();
          (words[0] as number)++;
          guard.unlock();
        },
        read: () => words[0] as number,
      };
    },
  };
}

export const locks: CounterContender[] = [locked('Mutex', Mutex), locked('ReentrantLock', ReentrantLock)];

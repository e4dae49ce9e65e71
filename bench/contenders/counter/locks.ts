import { KeyedMutex, Mutex, ReentrantLock } from 'latchless';
import type { CounterContender } from '../../workloads/counter.ts';
import { sharedWords } from './raw.ts';

/** A plain increment under the lock. */
function locked<Handle>(
  name: string,
  create: () => { handle: Handle },
  attach: (handle: Handle) => { lock(): { unlock(): void } },
): CounterContender<[Handle, Int32Array]> {
  return {
    name,
    ours: true,
    create: () => [create().handle, sharedWords()],
    open([handle, words]) {
      const lock = attach(handle);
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

/** Each lock makes the key's entry, and each unlock removes it, as with keys that are all different. */
function oneKey(handle: KeyedMutex['handle']): { lock(): { unlock(): void } } {
  const keyed = KeyedMutex.attach(handle);
  return { lock: () => keyed.lock('account 1234') };
}

export const locks: CounterContender[] = [
  locked('Mutex', () => new Mutex(), Mutex.attach),
  locked('ReentrantLock', () => new ReentrantLock(), ReentrantLock.attach),
  locked('KeyedMutex', () => new KeyedMutex(), oneKey),
];

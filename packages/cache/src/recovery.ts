/* What `recoverOnExit` does for a cache. */
import { ANONYMOUS, openHandle, Region } from '@latchless/core';
import { KIND, type Settings } from './open.ts';
import { isLoad, LOAD_OWNER } from './storage/entry.ts';
import { Evictor } from './storage/evictor.ts';
import { Storage } from './storage/storage.ts';

/** A function that gives back all that a thread had in the cache, its loads too. That thread must have exited. */
export function recoveryOf(handle: unknown): (owner: number) => void {
  const { memory, handle: opened } = openHandle<Settings>(KIND, handle);
  const storage = new Storage(new Region(memory), opened.details.maxEntries, false);
  const evictor = new Evictor(storage);
  return (owner) => {
    if (owner === ANONYMOUS) return;
    storage.region.recover(owner);
    storage.withShield((shield) => {
      if (storage.counters.mayBeLoading(owner)) {
        evictor.sweeper.sweepAll(shield, (entry) =>
          isLoad(memory, entry) && memory.read(entry + LOAD_OWNER) === owner ? 'remove' : 'keep',
        );
      }
      evictor.afterDeath(shield);
    });
    storage.wakeAllWaiters();
  };
}

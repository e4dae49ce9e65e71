/* What `recoverOnExit` does for a cache. Its time does not grow with the number of entries. */
import { ANONYMOUS, openHandle, Region } from '@latchless/core';
import { KIND, type Settings } from './open.ts';
import { Evictor } from './storage/evictor.ts';
import { Storage } from './storage/storage.ts';

/** A function that gives back all that a thread had in the cache, its loads too. That thread must have exited. */
export function recoveryOf(handle: unknown): (owner: number) => void {
  const { memory, handle: opened } = openHandle<Settings>(KIND, handle);
  const storage = new Storage(new Region(memory), opened.details, false);
  const evictor = new Evictor(storage);
  return (owner) => {
    if (owner === ANONYMOUS) return;
    storage.region.recover(owner);
    storage.loaders.recover(owner);
    storage.withShield((shield) => evictor.afterDeath(shield));
    // Abandoned loads only take room now. In a large table, later calls sweep those that this does not reach.
    if (storage.counters.notes() > 0) evictor.sweeper.circle(false);
    storage.wakeAllWaiters();
  };
}

/* What `recoverOnExit` does for a cache. */
import { ANONYMOUS, openHandle, Region } from '@latchless/core';
import { KIND, type Settings } from './open.ts';
import { isLoad, LOAD_OWNER } from './storage/entry.ts';
import { Evictor } from './storage/evictor.ts';
import { Shelves } from './storage/shelves.ts';

/** A function that gives back all that a thread had in the cache, its loads too. That thread must have exited. */
export function recoveryOf(handle: unknown): (owner: number) => void {
  const { memory, handle: opened } = openHandle<Settings>(KIND, handle);
  const shelves = new Shelves(new Region(memory), opened.details.maxEntries, false);
  const evictor = new Evictor(shelves);
  return (owner) => {
    if (owner === ANONYMOUS) return;
    shelves.region.recover(owner);
    shelves.shielded((shield) => {
      if (shelves.counters.mayBeLoading(owner)) {
        evictor.sweeper.pass(shield, (entry) =>
          isLoad(memory, entry) && memory.read(entry + LOAD_OWNER) === owner ? 'remove' : 'keep',
        );
      }
      evictor.afterDeath(shield);
    });
  };
}

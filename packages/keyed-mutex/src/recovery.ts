/* What `recoverOnExit` does for a `KeyedMutex`. */
import { ANONYMOUS, openHandle, Region } from '@latchless/core';
import { OWNER_SHIFT } from '@latchless/locks/parts';
import type { Recovery } from '@latchless/locks/recovery';
import { KIND } from './layout.ts';
import { LockTable } from './lock-table.ts';

/** Frees the keys and the memory that a thread had. It reads no key, so it needs no codec, and it needs no room. */
export function recoveryOf(handle: unknown): Recovery {
  const locks = new LockTable(new Region(openHandle(KIND, handle).memory), false);
  return (owner) => {
    if (owner === ANONYMOUS) return;
    locks.region.recover(owner);
    locks.sweep(owner << OWNER_SHIFT);
  };
}

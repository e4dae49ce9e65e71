/* Finds how to recover each structure from a dead thread. It uses only handles, which any copy of the library reads. */
import { recoveryOf as barrierRecovery } from '@latchless/barrier/recovery';
import { recoveryOf as cacheRecovery } from '@latchless/cache/recovery';
import { type Handle, openHandle, Region, show } from '@latchless/core';
import { findIn, hasId, isPlain, isStructure, replaceIn } from '@latchless/core/internals';
import { recoveryOf as executorRecovery } from '@latchless/executor/recovery';
import { recoveryOf as keyedRecovery } from '@latchless/keyed-mutex/recovery';
import { recoveryOf as lockRecovery, type Recovery } from '@latchless/locks/recovery';
import { recoveryOf as queueRecovery } from '@latchless/work-queue/recovery';

/** The kinds in which a dead thread can hold more than memory: a lock, a lease, a load or a place at a barrier. */
const OWN_RECOVERY: Readonly<Record<string, (handle: never) => Recovery>> = {
  ConcurrentCache: cacheRecovery,
  WorkQueue: queueRecovery,
  CyclicBarrier: barrierRecovery,
  Executor: executorRecovery,
  KeyedMutex: keyedRecovery,
  Mutex: lockRecovery,
  ReentrantLock: lockRecovery,
  ReadWriteLock: lockRecovery,
};

/** The recoveries of the structures in `things`, one for each buffer in which a thread can hold anything. */
export function recoveriesOf(things: readonly unknown[]): Recovery[] {
  const byBuffer = new Map<number, Recovery | undefined>();
  for (const handle of things.flatMap(handlesIn)) {
    const { memory } = openHandle(handle.latchless, handle);
    if (byBuffer.has(memory.id)) continue;
    const region = memory.buffer.growable && !OWN_RECOVERY[handle.latchless] ? new Region(memory) : undefined;
    byBuffer.set(
      memory.id,
      region ? (owner) => region.recover(owner) : OWN_RECOVERY[handle.latchless]?.(handle as never),
    );
  }
  return [...byBuffer.values()].filter((recovery) => recovery !== undefined);
}

function handlesIn(thing: unknown): Handle[] {
  const handles: Handle[] = [];
  const searched = new Set<object>();
  replaceIn('recoverOnExit', thing, (holder) => {
    if (isPlain(holder)) return undefined;
    // Nothing is copied here, so an instance is as good as any container, and may lead back to what holds it.
    for (const { object } of findIn(holder, hasId, searched)) {
      if (isStructure(object)) handles.push(wholeOf(object.handle));
    }
    return holder;
  });
  if (handles.length > 0) return handles;
  const hint = 'lock' in Object(thing) && 'tryLock' in Object(thing) ? '; pass the whole ReadWriteLock' : '';
  throw new TypeError(`recoverOnExit takes structures, and objects that hold some, not ${show(thing)}${hint}`);
}

/** For a field of an `AtomicStruct`, the handle of the struct, whose buffer it shares. */
function wholeOf(handle: Handle): Handle {
  const { details } = handle as { details?: { field?: number } };
  return details?.field === undefined ? handle : { ...handle, latchless: 'AtomicStruct' };
}

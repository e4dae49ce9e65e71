/*
 * An update callback runs again whenever what it updates has changed meanwhile. One that makes that change itself
 * would run for ever, so the write is refused. Structures are told apart by buffer id, since a callback may reach the
 * same structure through another `attach`, or another copy of the library.
 */

import { threadState } from '../base/thread.ts';
import type { Memory } from '../memory/memory.ts';
import { type Encoded, identicalKeys } from '../values/encoded.ts';

/** The updates whose callbacks are running in this thread: the first `depth` of each array, outermost first. */
interface Updates {
  depth: number;
  readonly ids: number[];
  readonly parts: Encoded[];
}

const updates: Updates = /* @__PURE__ */ threadState('updates', () => ({ depth: 0, ids: [], parts: [] }));

/** Calls `callback` with `part` (a key, an index, or `null` for the whole) marked as being updated. */
export function whileUpdating<A, R>(memory: Memory, part: Encoded, callback: (argument: A) => R, argument: A): R {
  refuseReentry(memory, part);
  const { depth } = updates;
  updates.ids[depth] = memory.id;
  updates.parts[depth] = part;
  updates.depth = depth + 1;
  try {
    return callback(argument);
  } finally {
    // No calls here: after a stack overflow they would overflow too.
    updates.depth = depth;
    updates.parts[depth] = null;
  }
}

/** Call before a write to `part`, or with `undefined` before a write to every part. */
export function refuseReentry(memory: Memory, part: Encoded | undefined): void {
  if (updates.depth !== 0) findReentry(memory.id, part);
}

/** Whether this thread is in an update callback of the structure. */
export function isUpdating(memory: Memory): boolean {
  return updates.ids.some((id, i) => i < updates.depth && id === memory.id);
}

function findReentry(id: number, part: Encoded | undefined): void {
  const { depth, ids, parts } = updates;
  for (let i = 0; i < depth; i++) {
    if (ids[i] === id && (part === undefined || identicalKeys(parts[i] as Encoded, part))) {
      throw new TypeError('An update callback wrote to the very thing it is updating; return the new value instead');
    }
  }
}

/*
 * An update callback runs again whenever what it updates has changed meanwhile. One that makes that change itself
 * would run for ever, so the write is refused. Structures are told apart by buffer id, since a callback may reach the
 * same structure through another `attach`.
 */

import type { Memory } from '../memory/memory.ts';
import { type Atom, identicalAtoms } from '../values/atom.ts';

/** The updates whose callbacks are running in this thread, outermost first. */
const ids: number[] = [];
const parts: Atom[] = [];
/** Their number, which every write reads: a plain variable is measurably quicker than the length. */
let depth = 0;

/** Marks `part` (a key, an index, or `null` for the whole) as being updated. Call `endUpdate` in a `finally`. */
export function beginUpdate(memory: Memory, part: Atom): void {
  refuseReentry(memory, part);
  depth = ids.push(memory.id);
  parts.push(part);
}

export function endUpdate(): void {
  ids.pop();
  depth = ids.length;
  parts.pop();
}

/** Call before a write to `part`, or with `undefined` before a write to every part. */
export function refuseReentry(memory: Memory, part: Atom | undefined): void {
  if (depth !== 0) findReentry(memory.id, part);
}

function findReentry(id: number, part: Atom | undefined): void {
  for (let i = 0; i < ids.length; i++) {
    if (ids[i] === id && (part === undefined || identicalAtoms(parts[i] as Atom, part))) {
      throw new TypeError('An update callback wrote to the very thing it is updating; return the new value instead');
    }
  }
}

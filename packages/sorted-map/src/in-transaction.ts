/*
 * A transaction's callback must not use its map but through `tx`: it would see neither its snapshot nor its own writes,
 * and by changing what it has read it would run for ever. Maps are told apart by buffer id, since the callback may
 * reach the same one through another `attach`, or another copy of the library.
 */
import type { Memory } from '@latchless/core';
import { threadState } from '@latchless/core/internals';

/** The maps whose transactions' callbacks are running in this thread: the first `depth` ids, outermost first. */
interface Running {
  depth: number;
  readonly ids: number[];
}

const running: Running = /* @__PURE__ */ threadState('sortedTransactions', () => ({ depth: 0, ids: [] }));

/** Calls `callback` with the map closed to this thread. */
export function whileInTransaction<A, R>(memory: Memory, callback: (argument: A) => R, argument: A): R {
  const { depth } = running;
  running.ids[depth] = memory.id;
  running.depth = depth + 1;
  try {
    return callback(argument);
  } finally {
    running.depth = depth;
  }
}

/** Call before any use of the map. */
export function refuseInTransaction(memory: Memory): void {
  if (running.depth !== 0) findTransaction(memory.id);
}

function findTransaction(id: number): void {
  if (running.ids.lastIndexOf(id, running.depth - 1) < 0) return;
  throw new TypeError('The callback of a transaction used the sorted map or set itself; use its argument, tx, instead');
}

import { Attachment, type Memory } from '@latchless/core';
import { DIED, OWNER, READERS, STATE } from './layout.ts';

/** What `attach` passed to a constructor that takes no arguments, if it was `attach` that called. */
export function attached(kind: string, given: unknown): Attachment | undefined {
  if (given === undefined || given instanceof Attachment) return given;
  throw new TypeError(`${kind} takes no arguments; pass a handle to ${kind}.attach`);
}

/** The exclusive side of a lock, for `console.log`. */
export function describeLock(memory: Memory): { locked: boolean; ownerDied: boolean } {
  const word = memory.load(STATE);
  return { locked: (word & OWNER) !== 0 && (word & READERS) === 0, ownerDied: (word & DIED) !== 0 };
}

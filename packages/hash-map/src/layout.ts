/* What the map keeps in the table's states, and in its entries. */
import { type Address, BODY } from '@latchless/core';
import { FROZEN } from '@latchless/table';

/** In a state: it refers to a collision list (bucket.ts). */
export const COLLISIONS = 2;
/** In a state: it refers to a pair (pair.ts). It is both high bits, so that the state stays a small integer in V8. */
export const PAIR: number = -0x40000000;

/** Within an entry. */
export const CELL = BODY;
export const KEY = BODY + 1;
/** In a cell: it is final, because its entry is about to be unlinked. */
export const SEALED = 1;

/** The block that a live state refers to: an entry, a collision list or a pair. */
export function bucketOf(state: number): Address {
  return (state & ~(PAIR | COLLISIONS | FROZEN)) as Address;
}

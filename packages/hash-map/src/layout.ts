/* What the map keeps in the table's states, and in its entries. */
import { type Address, BODY } from '@latchless/core';
import { FROZEN } from '@latchless/table';

/** In a state that refers to a bucket: it is a group, or a pair. Both high bits, so that the state stays a small integer. */
export const GROUP = 2;
export const PAIR: number = -0x40000000;

/** Within an entry. */
export const CELL = BODY;
export const KEY = BODY + 1;
/** In a cell: it is final, because its entry is about to be unlinked. */
export const SEALED = 1;

export function bucketOf(state: number): Address {
  return (state & ~(PAIR | GROUP | FROZEN)) as Address;
}

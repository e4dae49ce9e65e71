import { ROOT, tuning } from '@latchless/core';

/* The table has the first eight words of its region's root. */

/** The current table. */
export const TABLE = ROOT;
/** Immutable: the two words of the hash seed, and the capacity below which the table does not shrink. */
export const SEED = ROOT + 1;
export const MIN_CAPACITY = ROOT + 3;
/** Above 0 while the reserve is kept wider than the table needs (reserve.ts). */
export const WIDENED = ROOT + 4;

/* The words of a table's head. The one at BODY lists its pages, for reclamation. */

/** 0; then perhaps a ticket, which is odd and counts inserts in its other bits (resizer.ts); and last its successor. */
export const NEXT = 3;
export const TICKET = 1;
export const ONE_INSERT = 2;
/** A ticket that has reached this has lost count. */
export const LAST_TICKET = 0x7fffffff;
/** The next chunk to hand out in a migration. */
export const CURSOR = 4;
/** The slots that have a hash; those claimed since the migration are an estimate in large tables. */
export const CLAIMS = 5;
/** Immutable: the number of slots, a power of two. */
export const CAPACITY = 6;
/** Immutable: the position at which its highest block ends. */
export const TOP = 7;
/** The slot of hash 0, which elsewhere means "unclaimed". */
export const ZERO_SLOT = 8;
/** Hints: 1 once a thread has taken on the successor; the searches for room for one that have begun, and ended. */
export const ELECTED = 10;
export const SEARCHES = 11;
export const SEARCHES_ENDED = 12;
/** The words that the heap must keep free of entries while this table is current. */
export const RESERVED = 13;
/** Immutable, from here on: the position of each page's first slot. */
export const DIRECTORY = 15;

/** In a page: a bit for each of its chunks that a migration has copied. */
export const COPIED = 14;
export const SLOTS = 16;

/** A slot is its hash and then its state. */
export const STATE = 1;
/** A state that has never held anything. No state returns to it. */
export const UNUSED = 0;
/** A state whose key was deleted. */
export const DELETED = 4;
/** In a state: it is final, because the table is being migrated. */
export const FROZEN = 1;

/** Whether a state holds something. */
export function isLive(state: number): boolean {
  return (state & ~(DELETED | FROZEN)) !== 0;
}

/** Both are powers of two. */
export interface Shape {
  readonly capacity: number;
  readonly pageSlots: number;
}

/** The shape with the smallest pages that let the directory fit a block of their length. They fit small holes. */
export function pagedShape(capacity: number): Shape {
  const root = 1 << ((31 - Math.clz32(capacity)) >> 1);
  return { capacity, pageSlots: Math.min(capacity, Math.max(tuning.smallestPage, root)) };
}

export function shapesOf(capacity: number): Shape[] {
  const paged = pagedShape(capacity);
  return capacity > tuning.largestSinglePage ? [paged] : [{ capacity, pageSlots: capacity }, paged];
}

/** The length of each of a table's blocks. */
export function pageWords({ pageSlots }: Shape): number {
  return SLOTS + 2 * pageSlots;
}

/** The pages and the head. A table's only page is its head too. */
export function blocksOf({ capacity, pageSlots }: Shape): number {
  return capacity === pageSlots ? 1 : capacity / pageSlots + 1;
}

/** What a claim for `hash` adds to CLAIMS. Large tables count one hash in 16, so that inserts seldom share a word. */
export function claimWeight(capacity: number, hash: number): number {
  return capacity <= 2048 ? 1 : (hash & 15) === 0 ? 16 : 0;
}

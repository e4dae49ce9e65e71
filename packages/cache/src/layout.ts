/* The cache's words in the root of its region, a cache line for each way of using them. The table has the first eight. */
import { LINE, ROOT } from '@latchless/core';

/** Seldom written. The block of the counters (storage/counters.ts). */
export const COUNTERS = ROOT + 8;
/** The block of the ghosts, or `NIL`, and the number of entries that they are laid out for (policy/ghosts.ts). */
export const GHOSTS = ROOT + 9;
export const GHOST_SPAN = ROOT + 10;
/** 1 once an entry has had an expiry (storage/hand.ts). */
export const TIMED = ROOT + 11;
/** The longest block that is worth seeking, or 0 for any (storage/unpublished blocks.ts). */
export const LONGEST = ROOT + 12;
/** The number of entries at which the table could not grow, or 0; and its capacity when last measured (storage/budget.ts). */
export const CEILING = ROOT + 13;
export const MEASURED_CAPACITY = ROOT + 14;
/** Immutable: the words of the longest entry that the cache could hold. */
export const LARGEST = ROOT + 15;

/** Written by every insert. Four words for each queue (policy/queue.ts). */
export const SMALL_QUEUE = ROOT + LINE;
export const MAIN_QUEUE = ROOT + LINE + 4;
/** The small queue's share of the cache, and the words of its entries (policy/policy.ts). */
export const SMALL_SHARE = ROOT + LINE + 8;
export const SMALL_WEIGHT = ROOT + LINE + 9;
/** The words in use, those taken since that was measured, and the inserts until CEILING lapses (storage/budget.ts). */
export const USED = ROOT + LINE + 10;
export const TAKEN = ROOT + LINE + 11;
export const CEILING_LEFT = ROOT + LINE + 12;
/** The id of the latest load (claims.ts). */
export const LAST_LOAD = ROOT + LINE + 13;

/** Where the sweep has got to, the time that it has been paid for, and two 64-bit notes (storage/hand.ts). */
export const HAND = ROOT + 2 * LINE;
export const SPENT = ROOT + 2 * LINE + 1;
export const SOONEST = ROOT + 2 * LINE + 2;

/** A line of words on which callers wait for loads. */
export const GATES = ROOT + 3 * LINE;

/** The hazards that the cache uses. The table has 0 and 4. */
export const NEWER_HAZARD = 1;
export const OLDER_HAZARD = 2;
export const SEGMENT_HAZARD = 3;

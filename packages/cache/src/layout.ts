/*
 * The cache's words in the root of its region, grouped into cache lines by who writes them.
 * The table has the first eight.
 */
import { LINE, ROOT } from '@latchless/core';

/** Seldom written. The block of the counters (storage/counters.ts). */
export const COUNTERS = ROOT + 8;
/** The block of the ghosts, or `NIL`, and the number of entries that they are laid out for (policy/ghosts.ts). */
export const GHOSTS = ROOT + 9;
export const GHOST_SPAN = ROOT + 10;
/** 1 once an entry has had an expiry (storage/hand.ts). */
export const ANY_EXPIRY = ROOT + 11;
/** How far the table's reserve has been emptied (storage/evacuator.ts). */
export const EVACUATED = ROOT + 12;
/** The number of entries at which the table last failed to grow, or 0 (storage/budget.ts). */
export const CEILING = ROOT + 13;
/** The table's capacity when USED was last measured. */
export const MEASURED_CAPACITY = ROOT + 14;
/** Immutable: the words of the longest entry that the cache could hold. */
export const LARGEST = ROOT + 15;

/** Written by every insert. Four words for each queue (policy/queue.ts). */
export const SMALL_QUEUE = ROOT + LINE;
export const MAIN_QUEUE = ROOT + LINE + 4;
/** The small queue's share of the cache, and the words of its entries (policy/policy.ts). */
export const SMALL_SHARE = ROOT + LINE + 8;
export const SMALL_WEIGHT = ROOT + LINE + 9;
/** The words in use, those written since that was measured, and the inserts until CEILING is lifted. */
export const USED = ROOT + LINE + 10;
export const WRITTEN = ROOT + LINE + 11;
export const CEILING_LEFT = ROOT + LINE + 12;
/** The id of the latest load (claims.ts). */
export const LAST_LOAD = ROOT + LINE + 13;

/** The position of the sweep for expired entries (storage/hand.ts). */
export const HAND = ROOT + 2 * LINE;
/** The time up to which the sweep has used its allowance of work (storage/sweeper.ts). */
export const SWEEP_CLOCK = ROOT + 2 * LINE + 1;
/** Two 64-bit words: the soonest expiries of this lap of the hand and of the last. */
export const SOONEST = ROOT + 2 * LINE + 2;
/** The queue of the failures, if the cache keeps any (failures.ts). */
export const FAILURE_QUEUE = ROOT + 2 * LINE + 6;
/** For the small queue and the main one, the position up to which it is to be renewed (policy/policy.ts). */
export const RENEW_UNTIL = ROOT + 2 * LINE + 10;

/** A cache line of event counts. A caller waits for a load on the one that its key's hash picks. */
export const LOAD_EVENTS = ROOT + 3 * LINE;

/** The first record of a thread that loads (storage/loaders.ts). */
export const FIRST_LOADER: number = ROOT + 4 * LINE;

/** The hazards that the cache uses. The table has 0 and 4. */
export const NEWER_HAZARD = 1;
export const OLDER_HAZARD = 2;
export const SEGMENT_HAZARD = 3;

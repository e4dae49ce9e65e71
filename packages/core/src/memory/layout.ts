/*
 * Where things lie in a shared buffer, in 32-bit words.
 *
 *   every buffer   0 SIGNATURE   1 KIND   2-3 ID          written once, before the handle exists
 *   fixed buffer   4… the structure's own words (FIXED_START)
 *   region         4 RESERVE   5 MORE_RECORDS   6 HAND_OVER   7 LONGEST   8 CLAIMED    the heap's and the shields'
 *                  16-95   ROOT: five cache lines for the structure
 *                  96-223  four hazard records
 *                  224…    the heap
 */

/** Changes whenever the meaning of any shared word does, in any structure. */
export const LAYOUT_VERSION = 7;

export const SIGNATURE = 0;
export const KIND = 1;
export const ID = 2;
export const FIXED_START = 4;

export const RESERVE = 4;
export const MORE_RECORDS = 5;
export const HAND_OVER = 6;
export const LONGEST = 7;
export const CLAIMED = 8;

/** Words in a cache line. Regions are aligned to it; fixed buffers need not be. */
export const LINE = 16;
export const ROOT = 16;
export const FIRST_RECORD = 96;
/** Two cache lines, because processors fetch them in pairs. */
export const RECORD_WORDS = 32;
export const HEAP_START = 224;

/**
 * The position of a block: a multiple of 4 from `HEAP_START` up to 2^30. That leaves bits 0, 1, 30 and 31 for tags,
 * and the multiples of 4 below `HEAP_START` for sentinels.
 */
export type Address = number & { readonly brand: 'Address' };

/** No block. */
export const NIL = 0 as Address;

/** A block is its length in words, a link that belongs to reclamation, and its owner's words from `BODY` on. */
export const BLOCK_WORDS = 0;
export const BLOCK_LINK = 1;
export const BODY = 2;

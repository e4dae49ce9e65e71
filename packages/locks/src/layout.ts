/*
 * A lock's words. The algorithm is in state.ts and readers.ts.
 *
 *   STATE     oooooooo oooooooo oooooooo oooodrhs   owner, DIED, READERS, HUNGRY, SLEEPERS
 *   HOLDS     a reentrant owner's holds beyond the first   plain, belongs to the owner; 0 while free
 *   EVENTS    the event count that all waiters sleep on
 *   DEATHS    counts recoveries, for the waiters of conditions
 *   TICKETS   numbers the threads that have no id of their own
 *
 * A read-write lock goes on with its reader slots, a cache line each, of which the first SLOTS are in use.
 *
 *   slot + 0  oooooooo oooooooo oooooooo oooo000s   owner, SLEEPERS; 0 while free
 *   slot + 1  the owner's holds beyond the first    plain, belongs to the owner; 0 while free
 */
import { FIXED_START, LINE } from '@latchless/core';

export const STATE = FIXED_START;
/** From a word with an owner to the count of that owner's further holds. */
export const NESTED = 1;
export const HOLDS = STATE + NESTED;
export const EVENTS = STATE + 2;
export const DEATHS = STATE + 3;
export const TICKETS = STATE + 4;
export const LOCK_WORDS = 5;

export const SLOTS = STATE + LOCK_WORDS;
export const FIRST_SLOT = 2 * LINE;
export const SLOT_WORDS = LINE;

/** Whoever ends the hold or claim in this word must signal EVENTS. */
export const SLEEPERS = 1;
/** Somebody has waited long. Without an owner: the lock is kept for those who have. */
export const HUNGRY = 2;
/** Readers may be inside. With an owner: that writer has a claim, and does not hold the lock yet. */
export const READERS = 4;
/** An exclusive holder died, and no later one has unlocked. */
export const DIED = 8;
export const OWNER_SHIFT = 4;
export const OWNER = -1 << OWNER_SHIFT;

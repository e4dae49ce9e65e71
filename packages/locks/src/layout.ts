/*
 * A lock's words. The algorithm is in state.ts and readers.ts.
 *
 *   STATE           oooooooo oooooooo oooooooo oooodrvs   owner, DIED, READERS, STARVING (v), SLEEPERS
 *   HOLDS           a reentrant owner's holds beyond the first; 0 while free. Only the owner accesses it, plainly
 *   EVENTS          the event count that waiters sleep on
 *   EVENTS + GATE   where blocked threads sleep until it is their turn for that (turnstile.ts)
 *   DEATHS          counts recoveries, for the waiters of conditions
 *   TICKETS         numbers the threads that have no id of their own
 *
 * A read-write lock goes on with its reader records, a cache line each.
 *
 *   EXTRA_RECORDS   the number of records beyond the first
 *   record + 0      oooooooo oooooooo oooooooo oooo000s   owner, SLEEPERS; 0 while free
 *   record + 1      the owner's holds beyond the first, as in HOLDS
 */
import { FIXED_START, LINE } from '@latchless/core';

export const STATE = FIXED_START;
/** The offset from a word with an owner to the count of that owner's further holds. */
export const NESTED = 1;
export const HOLDS = STATE + NESTED;
export const EVENTS = STATE + 2;
/** The offset from an event count to the gate of its turnstile. */
export const GATE = 1;
export const DEATHS = STATE + 4;
export const TICKETS = STATE + 5;
export const LOCK_WORDS = 6;

export const EXTRA_RECORDS = STATE + LOCK_WORDS;
export const FIRST_RECORD = 2 * LINE;
export const RECORD_WORDS = LINE;

/** Whoever ends the hold or claim in this word must signal EVENTS. */
export const SLEEPERS = 1;
/** A waiter is starving. In a word with no owner: the lock is reserved for starving waiters. */
export const STARVING = 2;
/** Readers may be inside. With an owner: that writer has a claim, and does not hold the lock yet. */
export const READERS = 4;
/** An exclusive holder died, and no later one has unlocked. */
export const DIED = 8;
export const OWNER_SHIFT = 4;
export const OWNER = -1 << OWNER_SHIFT;

/*
 * When a table is replaced, and by what. These are functions of numbers only; resizer.ts acts on them.
 *
 *                                 due       urgent    remedy
 *   entries                       5/8       3/4       twice the size
 *   entries and deleted slots     3/4       7/8       the same size, which drops the deleted ones (twice, if half are entries)
 *   entries                       below 1/16          smaller
 *
 * Every probe is an atomic load, so tables are kept emptier than usual.
 */
import { tuning } from '@latchless/core';

const GROW_AT = 0.625;
const FULL_AT = 0.75;
const CLEAN_AT = 0.75;
const CLOGGED_AT = 0.875;

/**
 * `due`: one elected thread prepares a successor while the others go on inserting, which saves them from each
 * allocating one. `urgent`: nobody inserts before there is one, and the map is full if there is no room for it.
 */
export type Pressure = 'none' | 'due' | 'urgent';
export type Remedy = 'grow' | 'clean';

/** The smallest capacity that takes `entries` with no pressure. */
export function capacityFor(entries: number): number {
  let capacity = tuning.smallestTable;
  while (growthPoint(capacity) < entries) capacity *= 2;
  return capacity;
}

export function pressureOfEntries(capacity: number, entries: number): Pressure {
  return entries < growthPoint(capacity) ? 'none' : entries < capacity * FULL_AT ? 'due' : 'urgent';
}

/** `claims` counts the slots of entries and of deleted keys. */
export function pressureOfClaims(capacity: number, claims: number): Pressure {
  return claims < capacity * CLEAN_AT ? 'none' : claims < capacity * CLOGGED_AT ? 'due' : 'urgent';
}

/** Whether the share of live slots that a sample found is too close to a limit for `remediesFor` to go by. */
export function needsExactShare(pressure: Pressure, live: number): boolean {
  return pressure === 'urgent' && live >= GROW_AT;
}

/** What to try, in order, under a pressure of claims, given the share of slots that are live. */
export function remediesFor(pressure: Pressure, live: number): readonly Remedy[] {
  if (live < 0.5) return ['clean'];
  // Well under the threshold that brought us here, or the successor would need replacing at once.
  return live < (pressure === 'urgent' ? (FULL_AT + CLOGGED_AT) / 2 : GROW_AT) ? ['grow', 'clean'] : ['grow'];
}

export function isSparse(capacity: number, entries: number): boolean {
  return entries < shrinkingPoint(capacity);
}

/**
 * The capacity for a sparse table to shrink to, or the present one. `underWay` bounds the inserts that the count may
 * miss.
 */
export function shrunkCapacity(capacity: number, least: number, entries: number, underWay: number): number {
  let shrunk = least;
  while (shrunk < capacity && shrunk < (entries + underWay) * tuning.shrunkSlotsPerEntry) shrunk *= 2;
  return shrunk;
}

/** The inserts that one thread may make before it counts the entries again: a 16th of the way to a threshold. */
export function insertCredit(capacity: number, entries: number): number {
  return ((entries < growthPoint(capacity) ? growthPoint(capacity) : capacity * FULL_AT) - entries) >> 4;
}

/** The same for deletes. */
export function deleteCredit(capacity: number, entries: number): number {
  return Math.abs(entries - shrinkingPoint(capacity)) >> 4;
}

function growthPoint(capacity: number): number {
  return Math.floor(capacity * GROW_AT);
}

function shrinkingPoint(capacity: number): number {
  return capacity >> tuning.sparseBits;
}

/*
 * The order of members, which comes from the values themselves:
 *
 *   numbers and bigints by magnitude (1 just before 1n)   <   NaN   <   strings by UTF-16 code units
 */

import { type Memory, readEncoded } from '@latchless/core';
import { compareStoredString, isStoredString } from '@latchless/core/encoding';

/** A member as its codec encodes it. -0 has become 0. */
export type Key = number | bigint | string;

/** Negative, zero or positive as `a` comes before, is, or comes after `b`. */
export function compareKeys(a: Key, b: Key): number {
  const byKind = Number(typeof a === 'string') - Number(typeof b === 'string');
  if (byKind !== 0) return byKind;
  if (a < b) return -1;
  if (a > b) return 1;
  return tieBreak(a) - tieBreak(b);
}

/** `compareKeys` with the first key in shared memory. A stored string is compared in place. */
export function compareStored(memory: Memory, at: number, key: Key): number {
  if (isStoredString(memory, at)) return typeof key === 'string' ? compareStoredString(memory, at, key) : 1;
  const stored = readEncoded(memory, at) as Key;
  // Numbers get a comparison of their own, which the compiler can keep to doubles.
  if (typeof stored === 'number' && typeof key === 'number' && stored < key) return -1;
  return compareKeys(stored, key);
}

function tieBreak(key: Key): number {
  return Number.isNaN(key) ? 2 : typeof key === 'bigint' ? 1 : 0;
}

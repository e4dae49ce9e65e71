/*
 * The order of members, which comes from the values themselves:
 *
 *   numbers and bigints by magnitude (1 just before 1n)   <   NaN   <   strings by UTF-16 code units
 */

import { type Memory, readEncoded } from '@latchless/core';
import { compareStoredString, isStoredNumber, isStoredString, storedLong } from '@latchless/core/encoding';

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
  return compareKeys(readEncoded(memory, at) as Key, key);
}

/**
 * True only if the stored key comes before `key`. It may be given garbage, so it reads no more than the length of
 * `key`, and gives false for what would have to be copied out: a key in parts, or a bigint of more than 64 bits.
 */
export function isSurelyBefore(memory: Memory, at: number, key: Key): boolean {
  if (isStoredNumber(memory, at)) return typeof key === 'string' || memory.readDouble(at + 1) < key;
  if (isStoredString(memory, at)) return typeof key === 'string' && compareStoredString(memory, at, key) < 0;
  const long = storedLong(memory, at);
  return long !== undefined && (typeof key === 'string' || long < key);
}

function tieBreak(key: Key): number {
  return Number.isNaN(key) ? 2 : typeof key === 'bigint' ? 1 : 0;
}

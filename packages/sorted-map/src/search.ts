/*
 * Searching a node whose keys have one word: `count` entries of two words, from position `first` on. Both functions
 * give the position of the first entry that is not below `key`, or else of the last.
 */
import { SIGN } from './key.ts';

type Words = Readonly<Int32Array>;

/** For 1 to 7 entries. */
export function nearestOfFew(words: Words, first: number, count: number, key: number): number {
  let entry = first;
  for (let left = count; left > 1 && isBelow(words, entry, key); left--) entry += 2;
  return entry;
}

/** For 8 to 64 entries, always in the same steps, so that the processor has no branch to guess wrong. */
export function nearestOfMany(words: Words, first: number, count: number, key: number): number {
  // One key of each eighth first. No read waits for another, so their cache misses overlap.
  let passed = 0;
  for (let i = count; i < 8 * count; i = (i + count) | 0) {
    passed = (passed + isBelow(words, first + ((i >> 3) << 1) - 2, key)) | 0;
  }
  // Then the eight entries from the start of that eighth, or the last eight.
  const start = Math.imul(passed, count) >> 3;
  const beyond = (start + 8 - count) | 0;
  let entry = (first + 2 * (start - (beyond & ~(beyond >> 31)))) | 0;
  entry = (entry + (isBelow(words, entry + 6, key) << 3)) | 0;
  entry = (entry + (isBelow(words, entry + 2, key) << 2)) | 0;
  return (entry + (isBelow(words, entry, key) << 1)) | 0;
}

function isBelow(words: Words, at: number, key: number): number {
  return +(((words[at | 0] as number) ^ SIGN) < key);
}

/*
 * A short key and a small value in one immutable block, so that a read touches one block and not two.
 *
 *   pair   | length, link | value … | key … |                  with a number first, both lie at known places
 *
 * A pair has no cell: the state that refers to it serves as one, and every write replaces the whole pair. It is never
 * in a collision list. A value that fits inline is better off in an entry, which can be overwritten without allocation.
 */
import {
  BODY,
  type Encoded,
  encodedWords,
  inlineWord,
  type Memory,
  NIL,
  readEncoded,
  type Shield,
  writeEncoded,
} from '@latchless/core';
import { isStoredNumber, SCALAR_WORDS, storedWords } from '@latchless/core/encoding';
import type { PackedKey } from '@latchless/table';
import { bucketOf, PAIR } from './layout.ts';

const VALUE = BODY;
/** Beyond this, copying a key costs more than a cache miss, and so does reading the value. */
const MOST_WORDS = 40;

/** Whether a state, in a table of buckets, refers to a pair. */
export function isPair(state: number): boolean {
  return state < 0;
}

/** The state that refers to a new, unpublished pair; or 0 if they belong in an entry, or need one to be cut. */
export function newPair(shield: Shield, key: PackedKey, value: Encoded): number {
  if (inlineWord(value) !== 0) return 0;
  const words = encodedWords(value) + key.count;
  if (words > MOST_WORDS) return 0;
  const pair = shield.allocateIfEasy(words);
  if (pair === NIL) return 0;
  key.writeTo(shield.memory, writeEncoded(shield.memory, pair + VALUE, value));
  return pair | PAIR;
}

/** The position of the key of a protected pair. */
export function pairKey(memory: Memory, state: number): number {
  const value = bucketOf(state) + VALUE;
  return value + (isStoredNumber(memory, value) ? SCALAR_WORDS : storedWords(memory, value));
}

/** The value of a protected pair. */
export function pairValue(memory: Memory, state: number): Encoded {
  return readEncoded(memory, bucketOf(state) + VALUE);
}

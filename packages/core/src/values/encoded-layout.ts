/*
 * Encoded values in shared memory, written and read with plain accesses: a header word, `length << 4 | tag`, then the
 * payload.
 *
 *   CONSTANT       length 0, 1, 2: null, false, true
 *   NUMBER, LONG   two words: a double, a bigint that fits 64 bits
 *   BYTES          `length` bytes
 *   LONG_BYTES     the flags of a vector or else 0, then `length` bytes. In their own block they are 8-byte aligned
 *   STRING, HUGE   `length` code units (see text-copies.ts); tag + WIDE if they take 16 bits. HUGE is a bigint in hex
 *   FIELDS         encoded values one after another, `length` words in all
 *   SERIALIZED     `count << 2 | flags`, that many words, and then the parts as encoded values: `length` words in all
 *   BARE           the `length` words of a typed value that has no parts
 *   IN_PARTS       stands for a value that has been cut up, because no gap was long enough for it (parts.ts)
 *
 * Padding is zero and NaN has one bit pattern, so equal keys are stored as the same words.
 */

import { type Encoded, Serialized, TYPED } from './encoded.ts';

export const CONSTANT = 0;
export const NUMBER = 1;
export const LONG = 2;
export const BYTES = 3;
export const FIELDS = 4;
export const SERIALIZED = 5;
export const BARE = 6;
export const LONG_BYTES = 7;
export const STRING = 8;
export const HUGE = 10;
export const IN_PARTS = 12;
export const WIDE = 1;
export const TAG_BITS = 15;

/** The most code units or bytes that a header can count. */
export const MAX_LENGTH = 0xfffffff;
/** The most that a number, a boolean or a 64-bit integer takes. */
export const SCALAR_WORDS = 3;
/** From this length on, bytes are worth a word that aligns them. */
export const MANY_BYTES = 64;
/** From this length on, a string is copied out to be compared. */
export const LONG_TEXT = 48;

export function bareHeader(count: number): number {
  return (count << 4) | BARE;
}

/** The error for words that no codec could have written. */
export function damaged(): RangeError {
  return new RangeError('Shared memory is corrupt: a stored value cannot be read');
}

/** Whether the encoded value is a struct, tuple or array with no parts. */
export function isBareEncoded(encoded: Encoded): encoded is Serialized & { readonly flags: typeof TYPED } {
  return encoded instanceof Serialized && isBare(encoded);
}

export function isBare({ flags, parts }: Serialized): boolean {
  return flags === TYPED && parts.length === 0;
}

export function isLong(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

/* The bits of a word that holds a value or refers to a block. values/word.ts has the whole picture. */
import { type Address, HEAP_START, NIL } from './layout.ts';

export type Word = number;

/** Free for the structure's own use, such as Harris's mark on the link of a deleted node. */
export const MARK = 1;
/** The word holds its value itself. */
export const INLINE = 2;
export const ADDRESS_BITS = 0x3ffffffc;

/** The block that a word refers to, or `NIL`. */
export function blockOf(word: Word): Address {
  const address = word & ADDRESS_BITS;
  return (word & INLINE) === 0 && address >= HEAP_START ? (address as Address) : NIL;
}

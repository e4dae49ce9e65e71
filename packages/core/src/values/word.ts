/*
 * Any value as one 32-bit word, so that one CAS can publish it.
 *
 *   pppppppp pppppppp pppppppp pppppp1m   inline: an integer of magnitude below 2^29, null, false or true
 *   00aaaaaa aaaaaaaa aaaaaaaa aaaaaa0m   the address of an immutable block that holds an encoded value, or a sentinel
 *
 * Bit 0 (m) is the structure's own and is ignored here. 0 is "no value".
 */

import { BODY, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { ADDRESS_BITS, blockOf, INLINE, type Word } from '../memory/tags.ts';
import type { Shield } from '../reclamation/shield.ts';
import { allocateEncoded } from './blocks.ts';
import type { Encoded } from './encoded.ts';
import { readEncoded } from './read-encoded.ts';

const NULL_PAYLOAD = -0x20000000;
const FALSE_PAYLOAD = -0x1fffffff;
const TRUE_PAYLOAD = -0x1ffffffe;
const MAX_PAYLOAD = 0x1fffffff;

/** The inline word of an encoded value, or 0 if it needs a block. */
export function inlineWord(encoded: Encoded): Word {
  if (typeof encoded === 'number') {
    const fits =
      (encoded | 0) === encoded && encoded > TRUE_PAYLOAD && encoded <= MAX_PAYLOAD && !Object.is(encoded, -0);
    return fits ? (encoded << 2) | INLINE : 0;
  }
  if (encoded === null) return (NULL_PAYLOAD << 2) | INLINE;
  return typeof encoded === 'boolean' ? ((encoded ? TRUE_PAYLOAD : FALSE_PAYLOAD) << 2) | INLINE : 0;
}

/** The encoded value of a word that has the `INLINE` bit. */
export function inlineValue(word: Word): Encoded {
  const payload = word >> 2;
  if (payload > TRUE_PAYLOAD) return payload;
  return payload === NULL_PAYLOAD ? null : payload === TRUE_PAYLOAD;
}

/** A word for `encoded`. If it needs a block, the shield allocates one, unpublished. Throws `OutOfMemoryError`. */
export function storeWord(shield: Shield, encoded: Encoded): Word {
  return inlineWord(encoded) || allocateEncoded(shield, BODY, encoded);
}

/** The encoded value of a word whose block, if any, is protected or owned. */
export function loadWord(memory: Memory, word: Word): Encoded {
  return word & INLINE ? inlineValue(word) : readEncoded(memory, (word & ADDRESS_BITS) + BODY);
}

/** Frees the unpublished block, if any, of a word. */
export function freeWord(shield: Shield, word: Word): void {
  const block = blockOf(word);
  if (block !== NIL) shield.free(block);
}

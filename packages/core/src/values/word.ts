/*
 * Any value as one 32-bit word, so that one CAS can publish it.
 *
 *   pppppppp pppppppp pppppppp pppppp1m   inline: an integer of magnitude below 2^29, null, false or true
 *   00aaaaaa aaaaaaaa aaaaaaaa aaaaaa0m   the address of an immutable block that holds an atom, or a sentinel
 *
 * Bit 0 (m) is the structure's own and is ignored here. 0 is "no value".
 */

import { type Address, BODY, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { ADDRESS_BITS, blockOf, INLINE, type Word } from '../memory/tags.ts';
import type { Shield } from '../reclamation/shield.ts';
import type { Atom } from './atom.ts';
import { readAtom } from './read-atom.ts';
import { atomWords, writeAtom } from './write-atom.ts';

const NULL_PAYLOAD = -0x20000000;
const FALSE_PAYLOAD = -0x1fffffff;
const TRUE_PAYLOAD = -0x1ffffffe;
const MAX_PAYLOAD = 0x1fffffff;

/** The inline word of an atom, or 0 if it needs a block. */
export function inlineWord(atom: Atom): Word {
  if (typeof atom === 'number') {
    const fits = (atom | 0) === atom && atom > TRUE_PAYLOAD && atom <= MAX_PAYLOAD && !Object.is(atom, -0);
    return fits ? (atom << 2) | INLINE : 0;
  }
  if (atom === null) return (NULL_PAYLOAD << 2) | INLINE;
  return typeof atom === 'boolean' ? ((atom ? TRUE_PAYLOAD : FALSE_PAYLOAD) << 2) | INLINE : 0;
}

/** The atom of a word that has the `INLINE` bit. */
export function inlineAtom(word: Word): Atom {
  const payload = word >> 2;
  if (payload > TRUE_PAYLOAD) return payload;
  return payload === NULL_PAYLOAD ? null : payload === TRUE_PAYLOAD;
}

/** A word for `atom`, whose block, if any, is a draft. Throws `OutOfMemoryError`. */
export function storeWord(shield: Shield, atom: Atom): Word {
  return inlineWord(atom) || storeBlock(shield, atom);
}

/** The atom of a word whose block, if any, is protected or owned. */
export function loadWord(memory: Memory, word: Word): Atom {
  return word & INLINE ? inlineAtom(word) : readAtom(memory, (word & ADDRESS_BITS) + BODY);
}

/** Frees the draft, if any, of a word. */
export function freeWord(shield: Shield, word: Word): void {
  const block = blockOf(word);
  if (block !== NIL) shield.free(block);
}

function storeBlock(shield: Shield, atom: Atom): Address {
  const block = shield.allocate(atomWords(atom));
  writeAtom(shield.memory, block + BODY, atom);
  return block;
}

/*
 * New blocks that end in data of any length, in one piece if there is a gap for that, and otherwise in parts
 * (parts.ts). The words from `BODY` up to `offset` are the caller's. Both functions throw `OutOfMemoryError`.
 */
import { hasParts } from '../heap/parts.ts';
import { type Address, BODY } from '../memory/layout.ts';
import type { Shield } from '../reclamation/shield.ts';
import type { Encoded } from './encoded.ts';
import { fillParts, STUB_WORDS, scratchFor } from './parts.ts';
import { encodedWords, writeEncoded } from './write-encoded.ts';

/** An unpublished block in which `readEncoded` finds `encoded` at `offset`. */
export function allocateEncoded(shield: Shield, offset: number, encoded: Encoded): Address {
  const { memory } = shield;
  const count = encodedWords(encoded);
  const block = shield.allocateOrCut(offset - BODY, count, STUB_WORDS);
  if (hasParts(memory, block)) fillParts(memory, block, offset, wordsOf(encoded, count), 0, count);
  else writeEncoded(memory, block + offset, encoded);
  return block;
}

/** An unpublished block that has, at `offset`, `count` words of `source` from index `from` on, or their stub. */
export function allocateWords(
  shield: Shield,
  offset: number,
  source: Int32Array,
  from: number,
  count: number,
): Address {
  const { memory } = shield;
  const block = shield.allocateOrCut(offset - BODY, count, STUB_WORDS);
  if (hasParts(memory, block)) fillParts(memory, block, offset, source, from, count);
  else memory.writeInts(block + offset, source, from, count);
  return block;
}

function wordsOf(encoded: Encoded, count: number): Int32Array {
  const scratch = scratchFor(count);
  writeEncoded(scratch, 0, encoded);
  return scratch.words;
}

/*
 * The key of the call in progress, in a table of buckets: how it is hashed, compared and written.
 *
 * Reading a string's code units is slow, and a second pass over them keeps the processor from overlapping cache misses.
 * So the words that a short string or a number is hashed from are kept, and serve to compare and to write it too. They
 * are good until the next `hashKey`; no user code runs in between.
 */
import {
  type Atom,
  atomWords,
  type Memory,
  PACKED_UNITS,
  packAtom,
  packingRoom,
  storedEquals,
  tuning,
  writeAtom,
} from '@latchless/core';
import { sip } from './hash.ts';

const packed: Int32Array = /* @__PURE__ */ packingRoom();
/** The words in `packed`, or 0 if the key is not of a kind to be packed. */
let count = 0;

/** Never 0. */
export function hashKey(key: Atom, seed0: number, seed1: number): number {
  count = packAtom(key, packed);
  const hash = count !== 0 ? sip(packed, count, seed0, seed1) : hashSpelled(spell(key), seed0, seed1);
  return hash & tuning.hashMask || 1;
}

export function keyEquals(memory: Memory, at: number, key: Atom): boolean {
  return count !== 0 ? memory.matches(at, packed, count) : storedEquals(memory, at, key);
}

export function keyWords(key: Atom): number {
  return count || atomWords(key);
}

export function writeKey(memory: Memory, at: number, key: Atom): void {
  if (count !== 0) memory.writeInts(at, packed, 0, count);
  else writeAtom(memory, at, key);
}

/** Piece by piece, each followed by the hash so far. That extra word also sets these messages apart from packed keys. */
function hashSpelled(text: string, seed0: number, seed1: number): number {
  let hash = 0;
  for (let from = 0; from < text.length; from += PACKED_UNITS - 2) {
    const words = packAtom(text.slice(from, from + PACKED_UNITS - 2), packed);
    packed[words] = hash;
    hash = sip(packed, words + 1, seed0, seed1);
  }
  return hash;
}

/** A text that no other key of the same codec has. */
function spell(key: Atom): string {
  if (typeof key === 'string') return `${key.length}"${key}`;
  if (typeof key === 'bigint') return `${key.toString(16)}n`;
  if (Array.isArray(key)) return `[${key.map(spell).join()}]`;
  if (!(key instanceof Uint8Array)) return String(key);
  let text = `${key.length}"`;
  for (let i = 0; i < key.length; i += 4096)
    text += Reflect.apply(String.fromCharCode, null, key.subarray(i, i + 4096));
  return text;
}

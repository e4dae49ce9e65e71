/*
 * An entry: a key with its value, or with the load that will give it one. Once it is published, only its policy word
 * changes (policy/policy.ts).
 *
 *   value    | length, link | OLDER, flags | policy word | expiry, if TIMED | key … | value … |
 *   load     | length, link | OLDER, flags | owner       | deadline         | key … | chain, id |
 *   in parts | length, link | PARTS        | policy word | OLDER, flags | value length | expiry, if TIMED | key … |
 *   part     | length, the next part | some of the value … |
 *
 * A value for which the heap has no gap long enough is cut into parts that fit the gaps. So a large value needs no more
 * evictions than its size, wherever the other entries lie. OLDER is another entry with the same hash (directory.ts).
 * Some flag is always set, which tells that word from PARTS, an address.
 */
import {
  type Address,
  BLOCK_WORDS,
  BODY,
  type Encoded,
  Memory,
  NIL,
  readEncoded,
  WITH_PARTS,
  writeEncoded,
} from '@latchless/core';
import { storedWords } from '@latchless/core/encoding';
import { BLOCK_LINK } from '@latchless/core/internals';

export const PARTS = BODY;
export const POLICY_WORD = BODY + 1;
export const LOAD_OWNER = BODY + 1;

/* In an entry in parts, FLAGS and the words after it lie PARTS_SHIFT further on. */
export const PARTS_SHIFT = 2;
export const FLAGS = BODY;
const VALUE_WORDS = BODY + 1;
export const EXPIRY = BODY + 2;

/** The flags: the entry is a value and not a load; it has an expiry or a deadline. */
export const HAS_VALUE = 1;
export const TIMED = 2;
export const FLAG_BITS = 3;

/** The words after the key of a load. */
export const LOAD_WORDS = 2;

/** Where the key lies in an entry with these flags. */
export function keyOffset(flags: number): number {
  return flags & TIMED ? EXPIRY + 2 : EXPIRY;
}

/* The functions below take a protected entry, or an unpublished block that has its PARTS or its flags. */

export function hasParts(memory: Memory, entry: number): boolean {
  return (memory.read(entry + FLAGS) & FLAG_BITS) === 0;
}

/** The position from which FLAGS, EXPIRY and the key are counted. */
export function baseOf(memory: Memory, entry: number): number {
  return hasParts(memory, entry) ? entry + PARTS_SHIFT : entry;
}

export function keyOf(memory: Memory, entry: number): number {
  const base = baseOf(memory, entry);
  return base + keyOffset(memory.read(base + FLAGS));
}

export function afterKey(memory: Memory, entry: number): number {
  const key = keyOf(memory, entry);
  return key + storedWords(memory, key);
}

export function olderOf(memory: Memory, entry: number): Address {
  return (memory.read(baseOf(memory, entry) + FLAGS) & ~FLAG_BITS) as Address;
}

export function setOlder(memory: Memory, entry: number, older: Address): void {
  const at = baseOf(memory, entry) + FLAGS;
  memory.write(at, memory.read(at) | older);
}

export function isLoad(memory: Memory, entry: number): boolean {
  return (memory.read(entry + FLAGS) & FLAG_BITS) === TIMED;
}

/** The chain of a load (claims.ts). */
export function chainOf(memory: Memory, load: number): number {
  return memory.read(afterKey(memory, load));
}

export function loadIdOf(memory: Memory, load: number): number {
  return memory.read(afterKey(memory, load) + 1);
}

/** When a value expires, or a load may be taken over. */
export function expiryOf(memory: Memory, entry: number): number {
  const base = baseOf(memory, entry);
  return memory.read(base + FLAGS) & TIMED ? memory.readDouble(base + EXPIRY) : Infinity;
}

/** The words that the entry takes, and one for its hash in an eviction queue. */
export function weightOf(memory: Memory, entry: number): number {
  const own = memory.read(entry + BLOCK_WORDS) + 1;
  return hasParts(memory, entry) ? own + memory.read(entry + PARTS_SHIFT + VALUE_WORDS) : own;
}

/** Whether it or any of its parts has a word at the positions from `start` up to `end`. */
export function overlaps(memory: Memory, entry: number, start: number, end: number): boolean {
  let next = hasParts(memory, entry) ? memory.read(entry + PARTS) : NIL;
  for (
    let block = entry;
    block >= end || block + memory.read(block + BLOCK_WORDS) <= start;
    next = memory.read(block + BLOCK_LINK)
  ) {
    if (next === NIL) return false;
    block = next;
  }
  return true;
}

/** The entry as `Shield.publish` retires it: with its parts, if it has any. */
export function blocksOf(memory: Memory, entry: number): number {
  return hasParts(memory, entry) ? entry | WITH_PARTS : entry;
}

/** The value of an entry that is not a load. `at` is the position after its key. */
export function valueIn(memory: Memory, entry: number, at: number): Encoded {
  return hasParts(memory, entry) ? readParts(memory, entry) : readEncoded(memory, at);
}

/** Fills the parts of an unpublished entry with a value of `words`. */
export function writeParts(memory: Memory, entry: number, value: Encoded, words: number): void {
  memory.write(entry + PARTS_SHIFT + VALUE_WORDS, words);
  const scratch = scratchFor(words);
  writeEncoded(scratch.memory, SCRATCH_START, value);
  eachPart(memory, entry, words, (at, from, count) => memory.writeInts(at, scratch.words, from, count));
}

function readParts(memory: Memory, entry: number): Encoded {
  const words = memory.read(entry + PARTS_SHIFT + VALUE_WORDS);
  const scratch = scratchFor(words);
  eachPart(memory, entry, words, (at, from, count) => memory.readInts(at, scratch.words, from, count));
  return readEncoded(scratch.memory, SCRATCH_START);
}

function eachPart(
  memory: Memory,
  entry: number,
  words: number,
  copy: (at: number, from: number, count: number) => void,
): void {
  let done = 0;
  for (let part = memory.read(entry + PARTS); done < words; part = memory.read(part + BLOCK_LINK)) {
    const count = Math.min(words - done, memory.read(part + BLOCK_WORDS) - BODY);
    copy(part + BODY, SCRATCH_START + done, count);
    done += count;
  }
}

/** Private memory in which a value is in one piece. Its first words stand for a buffer's header. */
interface Scratch {
  readonly memory: Memory;
  readonly words: Int32Array;
}

const SCRATCH_START = 4;
/** A scratch buffer of up to 1 MiB is kept for the next value. */
const KEPT_WORDS = 0x40000;
let kept: Scratch | undefined;

function scratchFor(count: number): Scratch {
  const needed = SCRATCH_START + count;
  if (kept !== undefined && kept.words.length >= needed) return kept;
  const words = new Int32Array(needed > KEPT_WORDS ? needed : 1 << (32 - Math.clz32(needed - 1)));
  const scratch = { memory: new Memory(words.buffer as never), words };
  if (needed <= KEPT_WORDS) kept = scratch;
  return scratch;
}

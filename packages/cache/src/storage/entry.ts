/*
 * An entry: a key with its value, or with a note. Once it is published, only its policy word changes.
 *
 *   value    | length, link | OLDER, flags | policy word | expiry, if TIMED | key … | value … |
 *   load     | length, link | OLDER, flags | owner       | deadline | chain, id, loader, waiters | key … |
 *   failure  | length, link | OLDER, flags | position    | expiry           | key … | error … |
 *   result   | length, link | OLDER, flags | waiters     | time of writing  | key … | value … |
 *
 * A note is a load that is running (claims.ts), the error of one that has failed (failures.ts), or the result of one
 * that others have waited for (results.ts). Notes are not counted as entries, and the policy knows nothing of them.
 *
 * OLDER is another entry with the same hash (directory.ts).
 *
 * If no long enough gap is at hand, the key and what follows it, the contents, are cut into parts that fit the gaps
 * (core's values/parts.ts). So a large entry needs no more evictions than its size, wherever the others lie.
 */
import {
  type Address,
  BLOCK_WORDS,
  BODY,
  blockWords,
  type Encoded,
  type Memory,
  NIL,
  readEncoded,
} from '@latchless/core';
import { hasParts, joinParts, STUB_WORDS, storedWords, wordsInParts } from '@latchless/core/encoding';

export const FLAGS = BODY;
/** The policy word of a value (policy/policy.ts), and the word that a note has in its place. */
export const POLICY_WORD = BODY + 1;
export const EXPIRY = BODY + 2;
const CHAIN = EXPIRY + 2;
const LOAD_ID = CHAIN + 1;
const LOADER = CHAIN + 2;
const WAITERS = CHAIN + 3;

/** The flags: the entry is a value and not a note; it has a time. */
export const HAS_VALUE = 1;
export const TIMED = 2;
/** The flags of each kind of note. No address has the two top bits. */
export const LOAD: number = TIMED;
export const FAILURE: number = TIMED | (1 << 30);
export const RESULT: number = TIMED | (1 << 31);
const ALL_FLAGS = HAS_VALUE | FAILURE | RESULT;

/** What a load says. */
export interface Load {
  /** Its thread, and that thread's record (loaders.ts). */
  readonly owner: number;
  readonly loader: number;
  readonly id: number;
  readonly chain: number;
  /** When a waiter may take it over. */
  readonly deadline: number;
  /** The callers for whom its result must be kept. */
  readonly waiters: number;
}

/** Where the key lies in an entry with these flags. */
export function keyOffset(flags: number): number {
  return flags === LOAD ? WAITERS + 1 : flags & TIMED ? EXPIRY + 2 : EXPIRY;
}

/** The weight of an entry of `words` in one piece. */
export function weightFor(words: number): number {
  return blockWords(words - BODY) + 1;
}

/* The functions below take a protected entry, or an unpublished block that has its flags. */

export function flagsOf(memory: Memory, entry: number): number {
  return memory.read(entry + FLAGS) & ALL_FLAGS;
}

export function isNote(memory: Memory, entry: number): boolean {
  return (flagsOf(memory, entry) & HAS_VALUE) === 0;
}

export function olderOf(memory: Memory, entry: number): Address {
  return (memory.read(entry + FLAGS) & ~ALL_FLAGS) as Address;
}

export function setOlder(memory: Memory, entry: number, older: Address): void {
  const at = entry + FLAGS;
  memory.write(at, memory.read(at) | older);
}

/** When a value or a failure expires, a load may be taken over, or a result was written. */
export function expiryOf(memory: Memory, entry: number): number {
  return memory.read(entry + FLAGS) & TIMED ? memory.readDouble(entry + EXPIRY) : Infinity;
}

/** What `entry` says, if it is a load. It may be `NIL`. */
export function loadIn(memory: Memory, entry: number): Load | undefined {
  if (entry === NIL || flagsOf(memory, entry) !== LOAD) return undefined;
  return {
    owner: memory.read(entry + POLICY_WORD),
    loader: memory.read(entry + LOADER),
    id: memory.read(entry + LOAD_ID),
    chain: memory.read(entry + CHAIN),
    deadline: memory.readDouble(entry + EXPIRY),
    waiters: memory.read(entry + WAITERS),
  };
}

/** Fills in what only a load has, in an unpublished entry. */
export function writeLoad(memory: Memory, entry: number, load: Load): void {
  memory.writePair(entry + CHAIN, load.chain, load.id);
  memory.writePair(entry + LOADER, load.loader, load.waiters);
}

/** About the words that the entry takes, and one for its hash in an eviction queue. */
export function weightOf(memory: Memory, entry: number): number {
  if (!hasParts(memory, entry)) return memory.read(entry + BLOCK_WORDS) + 1;
  const key = keyOf(memory, entry);
  return weightFor(key - entry + STUB_WORDS + wordsInParts(memory, key));
}

/** The position of the key, or of the stub of the contents if they are in parts. */
export function keyOf(memory: Memory, entry: number): number {
  return entry + keyOffset(flagsOf(memory, entry));
}

export function keyIn(memory: Memory, entry: number): Encoded {
  const key = keyOf(memory, entry);
  if (!hasParts(memory, entry)) return readEncoded(memory, key);
  return readEncoded(joinParts(memory, key, storedWords(joinParts(memory, key, 1), 0)), 0);
}

/** What follows the key of an entry that is not a load. */
export function valueIn(memory: Memory, entry: number): Encoded {
  const key = keyOf(memory, entry);
  if (!hasParts(memory, entry)) return readEncoded(memory, key + storedWords(memory, key));
  const contents = joinParts(memory, key);
  return readEncoded(contents, storedWords(contents, 0));
}

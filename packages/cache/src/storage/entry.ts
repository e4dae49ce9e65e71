/*
 * An entry: a key with its value, or with the load that will give it one. Only the mark changes after it is published.
 *
 *   value    | length, link | NIL   | MARK | OLDER, flags | expiry, if EXPIRES | key … | value … |
 *   in parts | length, link | PARTS | MARK | OLDER, flags | expiry, if EXPIRES | key … | the value's length |
 *   load     | length, link | id    | owner | OLDER, flags | deadline          | key … | chain |
 *   part     | length, the next part | some of the value … |
 *
 * A value for which the heap has no room in one piece is cut into parts that fit the gaps. So a large value needs no
 * more evictions than its size, wherever the other entries lie. MARK is the policy's, and OLDER the directory's.
 */
import {
  type Address,
  type Atom,
  BLOCK_LINK,
  BLOCK_WORDS,
  BODY,
  Memory,
  NIL,
  readAtom,
  storedWords,
  WITH_PARTS,
  writeAtom,
} from '@latchless/core';

export const PARTS = BODY;
export const LOAD_ID = BODY;
export const MARK = BODY + 1;
export const LOAD_OWNER = BODY + 1;
export const FLAGS = BODY + 2;
export const EXPIRY = BODY + 3;

export const EXPIRES = 1;
export const LOADING = 2;

/** Where the key lies in an entry with these flags. */
export function keyOffset(flags: number): number {
  return flags & (EXPIRES | LOADING) ? EXPIRY + 2 : EXPIRY;
}

/* The functions below take a protected entry. */

export function keyOf(memory: Memory, entry: number): number {
  return entry + keyOffset(memory.read(entry + FLAGS));
}

export function afterKey(memory: Memory, entry: number): number {
  const key = keyOf(memory, entry);
  return key + storedWords(memory, key);
}

export function olderOf(memory: Memory, entry: number): Address {
  return (memory.read(entry + FLAGS) & ~(EXPIRES | LOADING)) as Address;
}

export function isLoad(memory: Memory, entry: number): boolean {
  return (memory.read(entry + FLAGS) & LOADING) !== 0;
}

/** The chain of a load (claims.ts). */
export function chainOf(memory: Memory, load: number): number {
  return memory.read(afterKey(memory, load));
}

/** When a value expires, or a load may be taken over. */
export function expiryOf(memory: Memory, entry: number): number {
  return memory.read(entry + FLAGS) & (EXPIRES | LOADING) ? memory.readDouble(entry + EXPIRY) : Infinity;
}

function hasParts(memory: Memory, entry: number): boolean {
  return memory.read(entry + PARTS) !== NIL && !isLoad(memory, entry);
}

/** The words that it takes, and one for its place in a queue. */
export function weightOf(memory: Memory, entry: number): number {
  const own = memory.read(entry + BLOCK_WORDS) + 1;
  return hasParts(memory, entry) ? own + memory.read(afterKey(memory, entry)) : own;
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

/** What to retire with it. */
export function blocksOf(memory: Memory, entry: number): number {
  return hasParts(memory, entry) ? entry | WITH_PARTS : entry;
}

/** The value of an entry that is no load. `at` is the position after its key. */
export function valueIn(memory: Memory, entry: number, at: number): Atom {
  return memory.read(entry + PARTS) === NIL ? readAtom(memory, at) : readParts(memory, entry, memory.read(at));
}

/** Fills the parts of a draft with a value of `words`. */
export function writeParts(memory: Memory, entry: number, value: Atom, words: number): void {
  const room = roomFor(words);
  writeAtom(room.memory, ROOM_START, value);
  eachPart(memory, entry, words, (at, from, count) => memory.writeInts(at, room.words, from, count));
}

function readParts(memory: Memory, entry: number, words: number): Atom {
  const room = roomFor(words);
  eachPart(memory, entry, words, (at, from, count) => memory.readInts(at, room.words, from, count));
  return readAtom(room.memory, ROOM_START);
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
    copy(part + BODY, ROOM_START + done, count);
    done += count;
  }
}

/** Private memory in which a value is in one piece. Its first words stand for a buffer's header. */
interface Room {
  readonly memory: Memory;
  readonly words: Int32Array;
}

const ROOM_START = 4;
/** Room of up to 1 MiB is kept for the next value. */
const KEPT_WORDS = 0x40000;
let kept: Room | undefined;

function roomFor(count: number): Room {
  const needed = ROOM_START + count;
  if (kept !== undefined && kept.words.length >= needed) return kept;
  const words = new Int32Array(needed > KEPT_WORDS ? needed : 1 << (32 - Math.clz32(needed - 1)));
  const room = { memory: new Memory(words.buffer as never), words };
  if (needed <= KEPT_WORDS) kept = room;
  return room;
}

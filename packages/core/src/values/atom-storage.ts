/*
 * Atoms in shared memory, written and read with plain accesses: a header word, `length << 4 | tag`, then the payload.
 *
 *   CONSTANT       length 0, 1, 2: null, false, true
 *   NUMBER, LONG   two words: a double, a bigint that fits 64 bits
 *   BYTES          `length` bytes
 *   LONG_BYTES     the flags of a vector or else 0, then `length` bytes. In a block of its own they are aligned to 8 bytes
 *   STRING, HUGE   `length` code units (see text-copies.ts); tag + WIDE if they take 16 bits. HUGE is a bigint in hex
 *   FIELDS         atoms one after another, `length` words in all
 *   SERIALIZED     `count << 2 | flags`, that many words, and then the parts as atoms: `length` words in all
 *   BARE           the `length` words of a typed value that has no parts
 *
 * Padding is zero and NaN has one bit pattern, so equal keys are stored as the same words.
 */

import type { Memory } from '../memory/memory.ts';
import { type Atom, identicalAtoms, NO_PARTS, Serialized, TYPED, VECTOR } from './atom.ts';
import { bytesIn, bytesOut } from './byte-copies.ts';
import type { Room } from './room.ts';
import { isNarrow, narrowIn, narrowOut, wideIn, wideOut } from './text-copies.ts';
import { packText, textEquals, textWords, unitAt } from './text-storage.ts';

const CONSTANT = 0;
const NUMBER = 1;
const LONG = 2;
const BYTES = 3;
const FIELDS = 4;
const SERIALIZED = 5;
const BARE = 6;
const LONG_BYTES = 7;
const STRING = 8;
const HUGE = 10;
const WIDE = 1;
const TAG_BITS = 15;

/** The most code units or bytes that a header can count. */
const MAX_LENGTH = 0xfffffff;
/** The most that a number, a boolean or a 64-bit integer takes. */
export const SCALAR_WORDS = 3;
/** From this length on, bytes are worth a word that aligns them. */
const MANY_BYTES = 64;
/** From this length on, a string is copied out to be compared. */
const LONG_TEXT = 48;

/** The long string that `atomWords` last measured, so that `writeAtom` need not search it for wide units again. */
let measured = '';
let measuredNarrow = true;

/** What atoms are written to: shared memory, or a `KeyRoom`. */
export type Sink = Pick<Memory, 'write' | 'writeDouble' | 'writeInts' | 'writeWith'>;

/** The words that `writeAtom` will write. Throws a `RangeError` if the atom is too long to be stored at all. */
export function atomWords(atom: Atom): number {
  if (typeof atom === 'number') return SCALAR_WORDS;
  if (typeof atom !== 'string') return otherWords(atom);
  const narrow = isNarrow(atom);
  if (atom.length >= LONG_TEXT) {
    measured = atom;
    measuredNarrow = narrow;
  }
  return 1 + textWords(checkLength(atom.length), narrow);
}

function otherWords(atom: Exclude<Atom, number | string>): number {
  if (atom instanceof Serialized) {
    if (atom.flags & VECTOR) return bytesWords(atom.parts[0] as Uint8Array, atom.flags);
    return 1 + checkLength(atom.count + (isBare(atom) ? 0 : 1 + allWords(atom.parts)));
  }
  if (atom instanceof Uint8Array) return bytesWords(atom, 0);
  if (typeof atom === 'bigint') return isLong(atom) ? SCALAR_WORDS : atomWords(atom.toString(16));
  return atom === null || typeof atom === 'boolean' ? 1 : 1 + checkLength(allWords(atom));
}

function bytesWords({ length }: Uint8Array, flags: number): number {
  return (flags === 0 && length < MANY_BYTES ? 1 : 2) + textWords(checkLength(length), true);
}

function allWords(atoms: readonly Atom[]): number {
  let words = 0;
  for (let i = 0; i < atoms.length; i++) words += atomWords(atoms[i] as Atom);
  return words;
}

/** Writes into memory that the thread owns, and gives the position after the atom. */
export function writeAtom(sink: Sink, at: number, atom: Atom): number {
  if (typeof atom === 'string') return writeText(sink, at, STRING, atom);
  if (typeof atom !== 'number') return writeOther(sink, at, atom);
  sink.write(at, NUMBER);
  writeNumber(sink, at + 1, atom);
  return at + SCALAR_WORDS;
}

/** The two words of a double. */
export function writeNumber(sink: Sink, at: number, value: number): void {
  if (Number.isNaN(value)) writePair(sink, at, 0, 0x7ff80000);
  else sink.writeDouble(at, value);
}

export function bareHeader(count: number): number {
  return (count << 4) | BARE;
}

function writeOther(sink: Sink, at: number, atom: Exclude<Atom, number | string>): number {
  if (atom instanceof Serialized) {
    if (atom.flags & VECTOR) return writeBytes(sink, at, atom.parts[0] as Uint8Array, atom.flags);
    const { start, count } = atom;
    const { words } = atom.room;
    if (isBare(atom)) {
      sink.writeInts(at + 1, words, start, count);
      return close(sink, at, BARE, at + 1 + count);
    }
    sink.write(at + 1, (count << 2) | atom.flags);
    sink.writeInts(at + 2, words, start, count);
    return close(sink, at, SERIALIZED, writeAll(sink, at + 2 + count, atom.parts));
  }
  if (atom instanceof Uint8Array) return writeBytes(sink, at, atom, 0);
  if (typeof atom === 'bigint') {
    if (!isLong(atom)) return writeText(sink, at, HUGE, atom.toString(16));
    sink.write(at, LONG);
    writePair(sink, at + 1, Number(BigInt.asIntN(32, atom)), Number(atom >> 32n));
    return at + SCALAR_WORDS;
  }
  if (atom !== null && typeof atom !== 'boolean') return close(sink, at, FIELDS, writeAll(sink, at + 1, atom));
  sink.write(at, ((atom === null ? 0 : atom ? 2 : 1) << 4) | CONSTANT);
  return at + 1;
}

function writeBytes(sink: Sink, at: number, bytes: Uint8Array, flags: number): number {
  const { length } = bytes;
  const short = flags === 0 && length < MANY_BYTES;
  const first = at + (short ? 1 : 2);
  const end = first + textWords(length, true);
  sink.write(end - 1, 0);
  sink.write(at, (length << 4) | (short ? BYTES : LONG_BYTES));
  if (!short) sink.write(at + 1, flags);
  sink.writeWith(first, length, bytes, bytesIn);
  return end;
}

function writeAll(sink: Sink, at: number, atoms: readonly Atom[]): number {
  let end = at;
  for (let i = 0; i < atoms.length; i++) end = writeAtom(sink, end, atoms[i] as Atom);
  return end;
}

function writeText(sink: Sink, at: number, tag: number, text: string): number {
  const { length } = text;
  const known = length >= LONG_TEXT && text === measured;
  const narrow = known ? measuredNarrow : isNarrow(text);
  if (known) measured = '';
  const end = at + 1 + textWords(length, narrow);
  sink.write(end - 1, 0);
  sink.write(at, (length << 4) | (narrow ? tag : tag | WIDE));
  if (narrow) sink.writeWith(at + 1, length, text, narrowIn);
  else sink.writeWith(at + 1, 2 * length, text, wideIn);
  return end;
}

/** Writes the header of the words up to `end`. */
function close(sink: Sink, at: number, tag: number, end: number): number {
  sink.write(at, ((end - at - 1) << 4) | tag);
  return end;
}

function writePair(sink: Sink, at: number, low: number, high: number): void {
  sink.write(at, low);
  sink.write(at + 1, high);
}

/** As `writeAtom`, but faster, for a string and a room with `2 + text.length / 2` words from `at` on. */
export function packString(room: Room, at: number, text: string): number {
  const narrow = packText(text, room, at + 1);
  room.words[at] = (text.length << 4) | (narrow ? STRING : STRING | WIDE);
  return at + 1 + textWords(text.length, narrow);
}

/** A private copy of the stored atom. */
export function readAtom(memory: Memory, at: number): Atom {
  const header = memory.read(at);
  if (header === NUMBER) return memory.readDouble(at + 1);
  const tag = header & TAG_BITS;
  const length = header >>> 4;
  return tag === STRING ? memory.readWith(at + 1, length, narrowOut) : readOther(memory, at + 1, tag, length);
}

function readOther(memory: Memory, at: number, tag: number, length: number): Atom {
  switch (tag) {
    case BARE:
      return readSerialized(memory, at, length, TYPED, NO_PARTS);
    case SERIALIZED: {
      const count = memory.read(at) >>> 2;
      return readSerialized(memory, at + 1, count, memory.read(at) & 3, readAll(memory, at + 1 + count, at + length));
    }
    case STRING | WIDE:
      return memory.readWith(at, 2 * length, wideOut);
    case BYTES:
      return memory.readWith(at, length, bytesOut);
    case LONG_BYTES: {
      const flags = memory.read(at);
      const bytes = memory.readWith(at + 1, length, bytesOut);
      return flags === 0 ? bytes : new Serialized(0, flags, [bytes]);
    }
    case CONSTANT:
      return length === 0 ? null : length === 2;
    case LONG:
      return (BigInt(memory.read(at + 1)) << 32n) | BigInt(memory.read(at) >>> 0);
    case FIELDS:
      return readAll(memory, at, at + length);
    case HUGE: {
      const hex = memory.readWith(at, length, narrowOut);
      if (!/^-?[\da-f]+$/.test(hex)) throw damaged();
      return hex[0] === '-' ? -BigInt(`0x${hex.slice(1)}`) : BigInt(`0x${hex}`);
    }
    default:
      throw damaged();
  }
}

function readSerialized(memory: Memory, at: number, count: number, flags: number, parts: readonly Atom[]): Serialized {
  // Refuses a damaged count before room is taken for it.
  memory.read(at + count - 1);
  const atom = new Serialized(count, flags, parts);
  memory.readInts(at, atom.room.words, atom.start, count);
  return atom;
}

function readAll(memory: Memory, at: number, end: number): Atom[] {
  let atoms: Atom[] | undefined;
  let next = at;
  while (next < end) {
    const words = storedWords(memory, next);
    if (next + words > end) break;
    const atom = readAtom(memory, next);
    // A first `push` would make room for 17.
    if (atoms === undefined) atoms = [atom];
    else atoms.push(atom);
    next += words;
  }
  if (next !== end) throw damaged();
  return atoms ?? [];
}

/** The error for words that no codec could have written. */
export function damaged(): RangeError {
  return new RangeError('Shared memory is corrupt: a stored value cannot be read');
}

/** The words that the stored atom at `at` takes. */
export function storedWords(memory: Memory, at: number): number {
  const header = memory.read(at);
  const tag = header & TAG_BITS;
  if (tag < BYTES) return tag === CONSTANT ? 1 : SCALAR_WORDS;
  const length = header >>> 4;
  if (tag === LONG_BYTES) return 2 + textWords(length, true);
  return 1 + (tag > BYTES && tag < STRING ? length : textWords(length, tag !== (STRING | WIDE)));
}

/** Whether the stored atom is identical to `atom`. Short strings and bare atoms are compared in place. */
export function storedEquals(memory: Memory, at: number, atom: Atom): boolean {
  if (isBareAtom(atom)) return storedBareEquals(memory, at, atom);
  if (typeof atom !== 'string') return identicalAtoms(readAtom(memory, at), atom);
  const header = memory.read(at);
  if (header >>> 4 !== atom.length || (header & TAG_BITS & ~WIDE) !== STRING) return false;
  return atom.length < LONG_TEXT
    ? textEquals(memory, at + 1, atom, (header & WIDE) === 0)
    : readAtom(memory, at) === atom;
}

/** Whether the stored atom is a number, and so takes `SCALAR_WORDS`. */
export function isStoredNumber(memory: Memory, at: number): boolean {
  return memory.read(at) === NUMBER;
}

/** Whether the stored atom is a string. */
export function isStoredString(memory: Memory, at: number): boolean {
  return (memory.read(at) & TAG_BITS & ~WIDE) === STRING;
}

/** Negative, zero or positive as the stored string comes before, is, or comes after `text`, by code units. */
export function compareStoredString(memory: Memory, at: number, text: string): number {
  const header = memory.read(at);
  const common = Math.min(header >>> 4, text.length);
  for (let i = 0; i < common; i++) {
    const difference = unitAt(memory, at + 1, i, (header & WIDE) === 0) - text.charCodeAt(i);
    if (difference !== 0) return difference;
  }
  return (header >>> 4) - text.length;
}

function storedBareEquals(memory: Memory, at: number, { room, start, count }: Serialized): boolean {
  if (memory.read(at) !== bareHeader(count)) return false;
  for (let i = 0; i < count; i++) if (memory.read(at + 1 + i) !== room.words[start + i]) return false;
  return true;
}

/** Whether the atom is a struct, tuple or array with no parts. */
export function isBareAtom(atom: Atom): atom is Serialized & { readonly flags: typeof TYPED } {
  return atom instanceof Serialized && isBare(atom);
}

function isBare({ flags, parts }: Serialized): boolean {
  return flags === TYPED && parts.length === 0;
}

export function isLong(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

function checkLength(length: number): number {
  if (length > MAX_LENGTH) throw new RangeError(`A value of length ${length} is over the limit of ${MAX_LENGTH}`);
  return length;
}

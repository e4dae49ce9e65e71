/*
 * Atoms in shared memory, written and read with plain accesses: a header word, `length << 4 | tag`, then the payload.
 *
 *   CONSTANT                  length 0, 1, 2: null, false, true
 *   NUMBER, LONG              two words: a double, a bigint that fits 64 bits
 *   STRING, SERIALIZED, HUGE  `length` code units (see text-storage.ts); tag + WIDE if they take 16 bits. HUGE is hex
 *   BYTES                     `length` bytes
 *   FIELDS                    atoms one after another, `length` words in all
 */

import type { Memory } from '../memory/memory.ts';
import { type Atom, identicalAtoms, Serialized } from './atom.ts';
import {
  isNarrow,
  PACKED_UNITS,
  packNarrow,
  packWide,
  readText,
  textEquals,
  textWords,
  unitAt,
  writeText,
} from './text-storage.ts';

const CONSTANT = 0;
const NUMBER = 1;
const LONG = 2;
const BYTES = 3;
const FIELDS = 4;
const STRING = 8;
const SERIALIZED = 10;
const HUGE = 12;
const WIDE = 1;
const TAG_BITS = 15;

/** The most code units or bytes that a header can count. */
const MAX_LENGTH = 0xfffffff;
/** The most that a number, a boolean or a 64-bit integer takes. */
export const SCALAR_WORDS = 3;

const scratch: DataView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** The words that `writeAtom` will write. Throws a `RangeError` if the atom is too long to be stored at all. */
export function atomWords(atom: Atom): number {
  if (typeof atom === 'number') return SCALAR_WORDS;
  if (typeof atom === 'string') return 1 + textWords(checkLength(atom.length), isNarrow(atom));
  if (typeof atom === 'bigint') return isLong(atom) ? SCALAR_WORDS : atomWords(atom.toString(16));
  if (atom === null || typeof atom === 'boolean') return 1;
  if (atom instanceof Serialized) return atomWords(atom.text);
  if (atom instanceof Uint8Array) return 1 + textWords(checkLength(atom.length), true);
  let words = 0;
  for (const field of atom) words += atomWords(field);
  return 1 + checkLength(words);
}

/** Writes into memory that the thread owns, and gives the position after the atom. */
export function writeAtom(memory: Memory, at: number, atom: Atom): number {
  if (typeof atom === 'number') {
    memory.write(at, NUMBER);
    // NaN has many bit patterns, and a key must have one.
    if (Number.isNaN(atom)) {
      memory.write(at + 1, 0);
      memory.write(at + 2, 0x7ff80000);
    } else memory.writeDouble(at + 1, atom);
    return at + SCALAR_WORDS;
  }
  if (typeof atom === 'string') return writeTagged(memory, at, STRING, atom);
  if (typeof atom === 'bigint') {
    if (!isLong(atom)) return writeTagged(memory, at, HUGE, atom.toString(16));
    memory.write(at, LONG);
    memory.write(at + 1, Number(BigInt.asIntN(32, atom)));
    memory.write(at + 2, Number(atom >> 32n));
    return at + SCALAR_WORDS;
  }
  if (atom === null || typeof atom === 'boolean') {
    memory.write(at, ((atom === null ? 0 : atom ? 2 : 1) << 4) | CONSTANT);
    return at + 1;
  }
  if (atom instanceof Serialized) return writeTagged(memory, at, SERIALIZED, atom.text);
  if (atom instanceof Uint8Array) {
    memory.write(at + textWords(atom.length, true), 0);
    memory.write(at, (atom.length << 4) | BYTES);
    memory.writeBytes(at + 1, atom);
    return at + 1 + textWords(atom.length, true);
  }
  let end = at + 1;
  for (const field of atom) end = writeAtom(memory, end, field);
  memory.write(at, ((end - at - 1) << 4) | FIELDS);
  return end;
}

/**
 * Puts the words of a short string or a number in a `packingRoom`, as `writeAtom` would store them, and gives their
 * number. Gives 0 for any other atom, and for NaN, which has many bit patterns.
 */
export function packAtom(atom: Atom, room: Int32Array): number {
  if (typeof atom !== 'string') return typeof atom === 'number' && !Number.isNaN(atom) ? packNumber(atom, room) : 0;
  const { length } = atom;
  if (length > PACKED_UNITS) return 0;
  const narrow = packNarrow(atom, 0, length, room);
  if (!narrow) packWide(atom, 0, length, room);
  room[0] = (length << 4) | (narrow ? STRING : STRING | WIDE);
  return 1 + textWords(length, narrow);
}

export function readAtom(memory: Memory, at: number): Atom {
  const header = memory.read(at);
  return header === NUMBER ? memory.readDouble(at + 1) : readOther(memory, at + 1, header & TAG_BITS, header >>> 4);
}

/** The words that the stored atom at `at` takes. */
export function storedWords(memory: Memory, at: number): number {
  const header = memory.read(at);
  const tag = header & TAG_BITS;
  if (tag < BYTES) return tag === CONSTANT ? 1 : SCALAR_WORDS;
  return 1 + (tag === FIELDS ? header >>> 4 : textWords(header >>> 4, tag === BYTES || (tag & WIDE) === 0));
}

/** Whether the stored atom is identical to `atom`. Strings are compared in place. */
export function storedEquals(memory: Memory, at: number, atom: Atom): boolean {
  if (typeof atom !== 'string') return identicalAtoms(readAtom(memory, at), atom);
  const header = memory.read(at);
  if (header >>> 4 !== atom.length || (header & TAG_BITS & ~WIDE) !== STRING) return false;
  return textEquals(memory, at + 1, atom, (header & WIDE) === 0);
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

function readOther(memory: Memory, at: number, tag: number, length: number): Atom {
  if (tag >= STRING) {
    const text = readText(memory, at, length, (tag & WIDE) === 0);
    if (tag < SERIALIZED) return text;
    if (tag < HUGE) return new Serialized(text);
    return text[0] === '-' ? -BigInt(`0x${text.slice(1)}`) : BigInt(`0x${text}`);
  }
  if (tag === CONSTANT) return length === 0 ? null : length === 2;
  if (tag === LONG) return (BigInt(memory.read(at + 1)) << 32n) | BigInt(memory.read(at) >>> 0);
  if (tag === BYTES) {
    const bytes = new Uint8Array(length);
    memory.readBytes(at, bytes);
    return bytes;
  }
  const fields: Atom[] = [];
  for (let next = at; next < at + length; next += storedWords(memory, next)) fields.push(readAtom(memory, next));
  return fields;
}

function packNumber(value: number, room: Int32Array): number {
  scratch.setFloat64(0, value, true);
  room[0] = NUMBER;
  room[1] = scratch.getInt32(0, true);
  room[2] = scratch.getInt32(4, true);
  return SCALAR_WORDS;
}

function isLong(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

function checkLength(length: number): number {
  if (length > MAX_LENGTH) throw new RangeError(`A value of length ${length} is over the limit of ${MAX_LENGTH}`);
  return length;
}

function writeTagged(memory: Memory, at: number, tag: number, text: string): number {
  const narrow = isNarrow(text);
  memory.write(at, (text.length << 4) | (narrow ? tag : tag | WIDE));
  writeText(memory, at + 1, text, narrow);
  return at + 1 + textWords(text.length, narrow);
}

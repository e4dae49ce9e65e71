/* Encoded values in shared memory, copied out or compared in place. The layout is in encoded-layout.ts. */
import type { Memory } from '../memory/memory.ts';
import { bytesBetween, bytesIn, bytesOut } from './byte-copies.ts';
import { type Encoded, identicalEncoded, MANY_WORDS, NO_PARTS, Serialized, TYPED } from './encoded.ts';
import {
  BARE,
  BYTES,
  bareHeader,
  CONSTANT,
  damaged,
  FIELDS,
  HUGE,
  IN_PARTS,
  isBareEncoded,
  LONG,
  LONG_BYTES,
  LONG_TEXT,
  NUMBER,
  SCALAR_WORDS,
  SERIALIZED,
  STRING,
  TAG_BITS,
  WIDE,
} from './encoded-layout.ts';
import { joinParts } from './parts.ts';
import { narrowOut, wideOut } from './text-copies.ts';
import { textEquals, textWords, unitAt } from './text-storage.ts';

/** A private copy of the stored value. */
export function readEncoded(memory: Memory, at: number): Encoded {
  const header = memory.read(at);
  if (header === NUMBER) return memory.readDouble(at + 1);
  const tag = header & TAG_BITS;
  const length = header >>> 4;
  return tag === STRING ? memory.readWith(at + 1, length, narrowOut) : readOther(memory, at + 1, tag, length);
}

function readOther(memory: Memory, at: number, tag: number, length: number): Encoded {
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
      return readLong(memory, at);
    case FIELDS:
      return readAll(memory, at, at + length);
    case HUGE: {
      const hex = memory.readWith(at, length, narrowOut);
      if (!/^-?[\da-f]+$/.test(hex)) throw damaged();
      return hex[0] === '-' ? -BigInt(`0x${hex.slice(1)}`) : BigInt(`0x${hex}`);
    }
    case IN_PARTS:
      return readEncoded(joinParts(memory, at - 1), 0);
    default:
      throw damaged();
  }
}

function readLong(memory: Memory, at: number): bigint {
  return (BigInt(memory.read(at + 1)) << 32n) | BigInt(memory.read(at) >>> 0);
}

function readSerialized(
  memory: Memory,
  at: number,
  count: number,
  flags: number,
  parts: readonly Encoded[],
): Serialized {
  // Refuses a damaged count before room is taken for it.
  memory.read(at + count - 1);
  const encoded = new Serialized(count, flags, parts);
  if (count < MANY_WORDS) memory.readInts(at, encoded.storage.words, encoded.start, count);
  else bytesIn(encoded.storage.bytes, 4 * encoded.start, memory.readWith(at, 4 * count, bytesBetween));
  return encoded;
}

function readAll(memory: Memory, at: number, end: number): Encoded[] {
  let encodedValues: Encoded[] | undefined;
  let next = at;
  while (next < end) {
    const words = storedWords(memory, next);
    if (next + words > end) break;
    const encoded = readEncoded(memory, next);
    // A first `push` would make room for 17.
    if (encodedValues === undefined) encodedValues = [encoded];
    else encodedValues.push(encoded);
    next += words;
  }
  if (next !== end) throw damaged();
  return encodedValues ?? [];
}

/** The words that the stored value at `at` takes. It must not be in parts. */
export function storedWords(memory: Memory, at: number): number {
  const header = memory.read(at);
  const tag = header & TAG_BITS;
  if (tag < BYTES) return tag === CONSTANT ? 1 : SCALAR_WORDS;
  const length = header >>> 4;
  if (tag === LONG_BYTES) return 2 + textWords(length, true);
  return 1 + (tag > BYTES && tag < STRING ? length : textWords(length, tag !== (STRING | WIDE)));
}

/** Whether the stored value is identical to `encoded`. Short strings and bare values are compared in place. */
export function storedEquals(memory: Memory, at: number, encoded: Encoded): boolean {
  if (memory.read(at) === IN_PARTS) return storedEquals(joinParts(memory, at), 0, encoded);
  if (isBareEncoded(encoded)) return storedBareEquals(memory, at, encoded);
  if (typeof encoded !== 'string') return identicalEncoded(readEncoded(memory, at), encoded);
  const header = memory.read(at);
  if (header >>> 4 !== encoded.length || (header & TAG_BITS & ~WIDE) !== STRING) return false;
  return encoded.length < LONG_TEXT
    ? textEquals(memory, at + 1, encoded, (header & WIDE) === 0)
    : readEncoded(memory, at) === encoded;
}

/** Whether the stored value is a number, and so takes `SCALAR_WORDS`. */
export function isStoredNumber(memory: Memory, at: number): boolean {
  return memory.read(at) === NUMBER;
}

/** The stored value, if it is a bigint that fits 64 bits. */
export function storedLong(memory: Memory, at: number): bigint | undefined {
  return memory.read(at) === LONG ? readLong(memory, at + 1) : undefined;
}

/** Whether the stored encoded value is a string in one piece. */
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

function storedBareEquals(memory: Memory, at: number, { storage, start, count }: Serialized): boolean {
  if (memory.read(at) !== bareHeader(count)) return false;
  for (let i = 0; i < count; i++) if (memory.read(at + 1 + i) !== storage.words[start + i]) return false;
  return true;
}

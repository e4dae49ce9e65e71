/* Encoded values into shared memory. The layout is in encoded-layout.ts. */
import type { Memory } from '../memory/memory.ts';
import { bytesBetween, bytesIn } from './byte-copies.ts';
import { type Encoded, MANY_WORDS, Serialized, VECTOR } from './encoded.ts';
import {
  BARE,
  BYTES,
  CONSTANT,
  FIELDS,
  HUGE,
  isBare,
  isLong,
  LONG,
  LONG_BYTES,
  LONG_TEXT,
  MANY_BYTES,
  MAX_LENGTH,
  NUMBER,
  SCALAR_WORDS,
  SERIALIZED,
  STRING,
  WIDE,
} from './encoded-layout.ts';
import type { PrivateBuffer } from './private-buffer.ts';
import { isNarrow, narrowIn, wideIn } from './text-copies.ts';
import { packText, textWords } from './text-storage.ts';

/**
 * The long string that `encodedWords` last measured, so that `writeEncoded` need not search it for wide units again.
 */
let measured = '';
let measuredNarrow = true;

/** What encoded values are written to: shared memory, or a `KeyBuffer`. */
export type Sink = Pick<Memory, 'write' | 'writeDouble' | 'writeInts' | 'writeWith'>;

/** The words that `writeEncoded` will write. Throws a `RangeError` if the value is too long to be stored at all. */
export function encodedWords(encoded: Encoded): number {
  if (typeof encoded === 'number') return SCALAR_WORDS;
  if (typeof encoded !== 'string') return otherWords(encoded);
  const narrow = isNarrow(encoded);
  if (encoded.length >= LONG_TEXT) {
    measured = encoded;
    measuredNarrow = narrow;
  }
  return 1 + textWords(checkLength(encoded.length), narrow);
}

function otherWords(encoded: Exclude<Encoded, number | string>): number {
  if (encoded instanceof Serialized) {
    if (encoded.flags & VECTOR) return bytesWords(encoded.parts[0] as Uint8Array, encoded.flags);
    return 1 + checkLength(encoded.count + (isBare(encoded) ? 0 : 1 + allWords(encoded.parts)));
  }
  if (encoded instanceof Uint8Array) return bytesWords(encoded, 0);
  if (typeof encoded === 'bigint') return isLong(encoded) ? SCALAR_WORDS : encodedWords(encoded.toString(16));
  return encoded === null || typeof encoded === 'boolean' ? 1 : 1 + checkLength(allWords(encoded));
}

function bytesWords({ length }: Uint8Array, flags: number): number {
  return (flags === 0 && length < MANY_BYTES ? 1 : 2) + textWords(checkLength(length), true);
}

function allWords(encodedValues: readonly Encoded[]): number {
  let words = 0;
  for (let i = 0; i < encodedValues.length; i++) words += encodedWords(encodedValues[i] as Encoded);
  return words;
}

/** Writes into memory that the thread owns, and gives the position after the value. */
export function writeEncoded(sink: Sink, at: number, encoded: Encoded): number {
  if (typeof encoded === 'string') return writeText(sink, at, STRING, encoded);
  if (typeof encoded !== 'number') return writeOther(sink, at, encoded);
  sink.write(at, NUMBER);
  writeNumber(sink, at + 1, encoded);
  return at + SCALAR_WORDS;
}

/** The two words of a double. */
export function writeNumber(sink: Sink, at: number, value: number): void {
  if (Number.isNaN(value)) writePair(sink, at, 0, 0x7ff80000);
  else sink.writeDouble(at, value);
}

function writeOther(sink: Sink, at: number, encoded: Exclude<Encoded, number | string>): number {
  if (encoded instanceof Serialized) {
    if (encoded.flags & VECTOR) return writeBytes(sink, at, encoded.parts[0] as Uint8Array, encoded.flags);
    const { count } = encoded;
    if (isBare(encoded)) {
      writeWords(sink, at + 1, encoded);
      return close(sink, at, BARE, at + 1 + count);
    }
    sink.write(at + 1, (count << 2) | encoded.flags);
    writeWords(sink, at + 2, encoded);
    return close(sink, at, SERIALIZED, writeAll(sink, at + 2 + count, encoded.parts));
  }
  if (encoded instanceof Uint8Array) return writeBytes(sink, at, encoded, 0);
  if (typeof encoded === 'bigint') {
    if (!isLong(encoded)) return writeText(sink, at, HUGE, encoded.toString(16));
    sink.write(at, LONG);
    writePair(sink, at + 1, Number(BigInt.asIntN(32, encoded)), Number(encoded >> 32n));
    return at + SCALAR_WORDS;
  }
  if (encoded !== null && typeof encoded !== 'boolean') return close(sink, at, FIELDS, writeAll(sink, at + 1, encoded));
  sink.write(at, ((encoded === null ? 0 : encoded ? 2 : 1) << 4) | CONSTANT);
  return at + 1;
}

function writeWords(sink: Sink, at: number, { storage, start, count }: Serialized): void {
  if (count < MANY_WORDS) sink.writeInts(at, storage.words, start, count);
  else sink.writeWith(at, 4 * count, bytesBetween(storage.bytes, 4 * start, 4 * (start + count)), bytesIn);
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

function writeAll(sink: Sink, at: number, encodedValues: readonly Encoded[]): number {
  let end = at;
  for (let i = 0; i < encodedValues.length; i++) end = writeEncoded(sink, end, encodedValues[i] as Encoded);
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

/** As `writeEncoded`, but faster, for a string and a buffer with `2 + text.length / 2` words from `at` on. */
export function packString(storage: PrivateBuffer, at: number, text: string): number {
  const narrow = packText(text, storage, at + 1);
  storage.words[at] = (text.length << 4) | (narrow ? STRING : STRING | WIDE);
  return at + 1 + textWords(text.length, narrow);
}

function checkLength(length: number): number {
  if (length > MAX_LENGTH) throw new RangeError(`A value of length ${length} is over the limit of ${MAX_LENGTH}`);
  return length;
}

/* Atoms into shared memory. The layout is in atom-layout.ts. */
import type { Memory } from '../memory/memory.ts';
import { type Atom, MANY_WORDS, Serialized, VECTOR } from './atom.ts';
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
} from './atom-layout.ts';
import { bytesBetween, bytesIn } from './byte-copies.ts';
import type { Room } from './room.ts';
import { isNarrow, narrowIn, wideIn } from './text-copies.ts';
import { packText, textWords } from './text-storage.ts';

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

function writeOther(sink: Sink, at: number, atom: Exclude<Atom, number | string>): number {
  if (atom instanceof Serialized) {
    if (atom.flags & VECTOR) return writeBytes(sink, at, atom.parts[0] as Uint8Array, atom.flags);
    const { count } = atom;
    if (isBare(atom)) {
      writeWords(sink, at + 1, atom);
      return close(sink, at, BARE, at + 1 + count);
    }
    sink.write(at + 1, (count << 2) | atom.flags);
    writeWords(sink, at + 2, atom);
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

function writeWords(sink: Sink, at: number, { room, start, count }: Serialized): void {
  if (count < MANY_WORDS) sink.writeInts(at, room.words, start, count);
  else sink.writeWith(at, 4 * count, bytesBetween(room.bytes, 4 * start, 4 * (start + count)), bytesIn);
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

function checkLength(length: number): number {
  if (length > MAX_LENGTH) throw new RangeError(`A value of length ${length} is over the limit of ${MAX_LENGTH}`);
  return length;
}

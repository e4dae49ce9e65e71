/*
 * Strings into and out of a byte view of shared memory: a byte for each code unit (narrow), or two, the low one first
 * (wide). Unlike UTF-8 this keeps lone surrogates, and compares with a string in place.
 *
 * `Buffer` does each in one call. Elsewhere the web's encoders do what they can do exactly, in a private buffer since
 * they may refuse shared memory. Where even those are missing, as in an AudioWorklet, the language itself has to do.
 */
import { bytesIn, STAGE_BYTES, stage } from './byte-copies.ts';
import { natives, nativeWrites } from './natives.ts';

/** Below these lengths, calling into the runtime costs more than it saves. */
const SHORTEST_NATIVE_WRITE = 24;
const SHORTEST_NATIVE_READ = 17;
const SHORTEST_ENCODED = 384;
/** V8 makes a longer slice refer to the whole string, and is then slow to compare it. */
const LONGEST_COPIED_SLICE = 12;
/** Well within every engine's limit on arguments. */
const MOST_ARGUMENTS = 4096;

/** `String`, for units that are read from within an array's bounds. */
type Strings = { fromCharCode(...units: (number | undefined)[]): string };

interface WebEncoders {
  readonly encoder: { encodeInto(text: string, target: Uint8Array): { read: number; written: number } };
  readonly utf8: { decode(bytes: Uint8Array): string };
  readonly utf16: { decode(units: Uint16Array): string };
}

let encoders: WebEncoders | false | undefined;

function webEncoders(): WebEncoders | false {
  try {
    encoders ??= {
      encoder: new TextEncoder(),
      utf8: new TextDecoder('utf-8', { ignoreBOM: true }),
      utf16: new TextDecoder('utf-16le', { ignoreBOM: true }),
    };
  } catch {
    encoders = false;
  }
  return encoders;
}

/** Whether every code unit is below 256. For a string that the engine keeps so, this takes constant time. */
export function isNarrow(text: string): boolean {
  if (text.length > 8) return !/[\u0100-\uffff]/.test(text);
  let all = 0;
  for (let i = 0; i < text.length; i++) all |= text.charCodeAt(i);
  return all < 256;
}

export function narrowIn(target: Uint8Array, start: number, text: string): void {
  const { length } = text;
  if (nativeWrites !== undefined && length >= SHORTEST_NATIVE_WRITE)
    nativeWrites.latin1Write.call(target, text, start, length);
  else {
    const done = length < SHORTEST_ENCODED ? 0 : asciiIn(target, start, text);
    for (let i = done; i < length; i++) target[start + i] = text.charCodeAt(i);
  }
}

/** Writes pieces for as long as they are ASCII, which is its own UTF-8, and gives their length. */
function asciiIn(target: Uint8Array, start: number, text: string): number {
  const web = webEncoders();
  let done = 0;
  while (web && done < text.length) {
    const piece = text.slice(done, done + STAGE_BYTES);
    const staging = stage().subarray(start % 8, (start % 8) + piece.length);
    if (web.encoder.encodeInto(piece, staging).read !== piece.length) break;
    target.set(staging, start + done);
    done += piece.length;
  }
  return done;
}

export function wideIn(target: Uint8Array, start: number, text: string): void {
  const { length } = text;
  if (nativeWrites !== undefined && length >= SHORTEST_NATIVE_WRITE)
    nativeWrites.ucs2Write.call(target, text, start, 2 * length);
  else {
    const units = new Uint16Array(target.buffer, start, length);
    for (let i = 0; i < length; i++) units[i] = text.charCodeAt(i);
  }
}

export function narrowOut(source: Uint8Array, start: number, end: number): string {
  if (end - start < SHORTEST_NATIVE_READ) return shortOut(source, start, end);
  if (natives !== undefined) return natives.latin1Slice.call(source, start, end);
  let text = '';
  if (end - start < SHORTEST_ENCODED) {
    for (let at = start; at < end; at += 16) text += shortOut(source, at, Math.min(end, at + 16));
  } else for (let at = start; at < end; at += STAGE_BYTES) text += narrowPiece(stagePiece(source, at, end));
  return text;
}

export function wideOut(source: Uint8Array, start: number, end: number): string {
  if (natives !== undefined) return natives.ucs2Slice.call(source, start, end);
  let text = '';
  for (let at = start; at < end; at += STAGE_BYTES) {
    const { buffer, byteOffset, length } = stagePiece(source, at, end);
    text += widePiece(new Uint16Array(buffer, byteOffset, length / 2));
  }
  return text;
}

/** Up to 16 units. */
function shortOut(source: Uint8Array, at: number, end: number): string {
  const length = end - at;
  if (length > LONGEST_COPIED_SLICE) return fourWords(source, at, length);
  const text = wholeWords(source, at, length);
  return length === text.length ? text : text.slice(0, length);
}

// biome-ignore format: a line for each word
function wholeWords(b: Uint8Array, at: number, length: number): string {
  if (length <= 4) return length === 0 ? '' : (String as Strings).fromCharCode(b[at], b[at + 1], b[at + 2], b[at + 3]);
  if (length <= 8) {
    return (String as Strings).fromCharCode(
      b[at], b[at + 1], b[at + 2], b[at + 3],
      b[at + 4], b[at + 5], b[at + 6], b[at + 7]);
  }
  return (String as Strings).fromCharCode(
    b[at], b[at + 1], b[at + 2], b[at + 3],
    b[at + 4], b[at + 5], b[at + 6], b[at + 7],
    b[at + 8], b[at + 9], b[at + 10], b[at + 11]);
}

// biome-ignore format: a line for each word
function fourWords(bytes: Uint8Array, at: number, length: number): string {
  const a = bytes[at], b = bytes[at + 1], c = bytes[at + 2], d = bytes[at + 3];
  const e = bytes[at + 4], f = bytes[at + 5], g = bytes[at + 6], h = bytes[at + 7];
  const i = bytes[at + 8], j = bytes[at + 9], k = bytes[at + 10], l = bytes[at + 11];
  const m = bytes[at + 12], n = bytes[at + 13], o = bytes[at + 14], p = bytes[at + 15];
  if (length === 13) return (String as Strings).fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m);
  if (length === 14) return (String as Strings).fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n);
  if (length === 15) return (String as Strings).fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o);
  return (String as Strings).fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p);
}

function stagePiece(source: Uint8Array, at: number, end: number): Uint8Array {
  const piece = source.subarray(at, Math.min(end, at + STAGE_BYTES));
  bytesIn(stage(), at % 8, piece);
  return stage().subarray(at % 8, (at % 8) + piece.length);
}

/** The web's "latin1" is windows-1252, so what is not ASCII is widened. */
function narrowPiece(bytes: Uint8Array): string {
  const web = webEncoders();
  if (!web) return fromUnits(bytes);
  return isAscii(bytes) ? web.utf8.decode(bytes) : web.utf16.decode(new Uint16Array(bytes));
}

/** For bytes that start a word. */
function isAscii(bytes: Uint8Array): boolean {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  let all = 0;
  for (let i = 0; i < words.length; i++) all |= words[i] as number;
  for (let i = 4 * words.length; i < bytes.length; i++) all |= bytes[i] as number;
  return (all & 0x80808080) === 0;
}

/** A decoder turns a lone surrogate into U+FFFD. */
function widePiece(units: Uint16Array): string {
  const web = units.length >= SHORTEST_ENCODED && webEncoders();
  const text = web ? web.utf16.decode(units) : '\ufffd';
  return text.includes('\ufffd') ? fromUnits(units) : text;
}

function fromUnits(units: Uint8Array | Uint16Array): string {
  let text = '';
  for (let i = 0; i < units.length; i += MOST_ARGUMENTS) {
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(i, i + MOST_ARGUMENTS));
  }
  return text;
}

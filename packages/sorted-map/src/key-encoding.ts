/*
 * Encodes numbers, bigints, strings and bytes as bytes that sort as they do. No encoding is a prefix of another of its
 * type, so a tuple is simply its fields one after another.
 *
 *   double   its 8 bytes, with the sign flipped, and all the others too if it is negative
 *   text     each unit, then 00:   0 and 1 → 01 01 and 01 02    up to 7f (bytes: ff) → itself
 *                                  up to 7eff → 80+high low     the rest → ff high low
 *   number   NUMERIC, the double, 00
 *   bigint   NUMERIC, the greatest double that is not above it, 01, its signed length, its bytes (flipped if negative)
 */
import { narrowOut } from '@latchless/core/encoding';
import { type Key, SIGN } from './key.ts';

/** The first byte of a key whose codec takes more than one type. */
export const NUMERIC = 1;
export const TEXTUAL = 2;

export const END = 0;
const ESCAPE = 1;
/** The code units for one call of `fromCharCode`: well within every engine's limit on arguments. */
const PIECE = 4096;

/** The plain start of the string that is being decoded. */
const plain: DataView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(PIECE));
const plainBytes: Uint8Array = /* @__PURE__ */ (() => new Uint8Array(plain.buffer))();
const HIGH_BITS = 0x80808080 | 0;

const scratch: DataView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

export function putDouble(key: Key, value: number): void {
  scratch.setFloat64(0, value);
  putScratch(key);
}

export function takeDouble(key: Key): number {
  const high = key.takeWord();
  const flip = ~high >> 31;
  scratch.setInt32(0, high ^ (flip | SIGN));
  scratch.setInt32(4, key.takeWord() ^ flip);
  return scratch.getFloat64(0);
}

/** `codecs.bigint64` encodes a value that fits 32 bits as a number, so both types arrive here. */
export function putLong(key: Key, value: number | bigint): void {
  const small = typeof value === 'number';
  key.putWord((small ? value >> 31 : Number(value >> 32n)) ^ SIGN);
  key.putWord(small ? value : Number(BigInt.asIntN(32, value)));
}

export function takeLong(key: Key): number | bigint {
  const high = key.takeWord() ^ SIGN;
  const low = key.takeWord();
  return high === low >> 31 ? low : (BigInt(high) << 32n) | BigInt(low >>> 0);
}

export function putNumeric(key: Key, value: number | bigint): void {
  key.put(NUMERIC);
  const nearest = Number(value);
  scratch.setFloat64(0, nearest);
  if (nearest > value) scratch.setBigInt64(0, scratch.getBigInt64(0) + (nearest > 0 ? -1n : 1n));
  putScratch(key);
  key.put(typeof value === 'number' ? 0 : 1);
  if (typeof value === 'number') return;
  const flip = value < 0n ? -1 : 0;
  const digits = (value < 0n ? -value : value).toString(16);
  key.putWord(((digits.length + 1) >> 1) ^ flip ^ SIGN);
  for (let end = 2 - (digits.length & 1); end <= digits.length; end += 2) {
    key.put((Number.parseInt(digits.substring(end - 2, end), 16) ^ flip) & 0xff);
  }
}

/** For a caller that has taken `NUMERIC`. */
export function takeNumeric(key: Key): number | bigint {
  const value = takeDouble(key);
  if (key.take() === 0) return value;
  const signedLength = key.takeWord() ^ SIGN;
  const flip = signedLength >> 31;
  let digits = '0x';
  for (let left = signedLength ^ flip; left > 0; left--) {
    digits += ((key.take() ^ flip) & 0xff).toString(16).padStart(2, '0');
  }
  return flip === 0 ? BigInt(digits) : -BigInt(digits);
}

/** Puts no `END`, so that what it puts starts every longer string that starts with `text`. */
export function putString(key: Key, text: string): void {
  let i = 0;
  for (; i + 4 <= text.length; i += 4) {
    const first = text.charCodeAt(i);
    const second = text.charCodeAt(i + 1);
    const third = text.charCodeAt(i + 2);
    const fourth = text.charCodeAt(i + 3);
    const unusual = (first | second | third | fourth) >> 7;
    if (unusual !== 0 || ((first - 2) | (second - 2) | (third - 2) | (fourth - 2)) < 0) break;
    key.putWord((first << 24) | (second << 16) | (third << 8) | fourth);
  }
  for (; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) putByte(key, unit);
    else {
      if (unit >= 0x7f00) key.put(0xff);
      key.put(unit >= 0x7f00 ? unit >> 8 : 0x80 + (unit >> 8));
      key.put(unit & 0xff);
    }
  }
}

export function takeString(key: Key): string {
  const text = narrowOut(plainBytes, 0, takePlain(key));
  const lead = key.take();
  return lead === END ? text : text + takeUnits(key, lead);
}

/** Takes the bytes from 2 to 7f, which stand for themselves, into `plain`, four at a time. Gives their number. */
function takePlain(key: Key): number {
  for (let length = 0; length < PIECE; length += 4) {
    const word = key.takeWord();
    plain.setInt32(length, word);
    // The high bit of each byte that is above 7f or below 2.
    const unusual = (word | ~((word | HIGH_BITS) - 0x02020202)) & HIGH_BITS;
    if (unusual === 0) continue;
    const usual = Math.clz32(unusual) >> 3;
    key.giveBack(4 - usual);
    return length + usual;
  }
  return PIECE;
}

/** The rest of a string, for a caller that has taken its `first` byte. */
function takeUnits(key: Key, first: number): string {
  let text = '';
  let units: number[] = [];
  for (let lead = first; lead !== END; lead = key.take()) {
    if (lead < 0x80) units.push(lead === ESCAPE ? key.take() - 1 : lead);
    else units.push(((lead === 0xff ? key.take() : lead - 0x80) << 8) | key.take());
    if (units.length < PIECE) continue;
    text += String.fromCharCode.apply(null, units);
    units = [];
  }
  return text + String.fromCharCode.apply(null, units);
}

/** Puts no `END` either. */
export function putBytes(key: Key, bytes: Uint8Array): void {
  for (let i = 0; i < bytes.length; i++) putByte(key, bytes[i] as number);
}

export function takeBytes(key: Key): Uint8Array {
  const bytes: number[] = [];
  for (let lead = key.take(); lead !== END; lead = key.take()) bytes.push(lead === ESCAPE ? key.take() - 1 : lead);
  return new Uint8Array(bytes);
}

function putByte(key: Key, byte: number): void {
  if (byte <= ESCAPE) key.put(ESCAPE);
  key.put(byte <= ESCAPE ? byte + 1 : byte);
}

function putScratch(key: Key): void {
  const high = scratch.getInt32(0);
  const flip = high >> 31;
  key.putWord(high ^ (flip | SIGN));
  key.putWord(scratch.getInt32(4) ^ flip);
}

/*
 * Seeded hashes. A 32-bit key is permuted, so its hash is the key and never collides. Any other key goes through
 * HalfSipHash-1-3 (Aumasson and Bernstein), a keyed function with no known collisions that hold for every seed.
 */
import { type Atom, tuning } from '@latchless/core';

/** Odd, hence invertible modulo 2^32. The first two are from Wellons's hash-prospector. */
const FIRST = 0x7feb352d;
const SECOND = 0x846ca68b | 0;
const THIRD = 0x9e3779b1 | 0;
const FIRST_INVERSE = 0x1d69e2a5;
const SECOND_INVERSE = 0x43021123;
const THIRD_INVERSE = 0x0e8b2f51;

export function permute(key: number, seed0: number, seed1: number): number {
  if (tuning.hashMask !== -1) return key | 0;
  let bits = Math.imul(key ^ seed0, FIRST);
  bits = Math.imul((bits ^ (bits >>> 16)) + seed1, SECOND);
  return Math.imul(bits ^ (bits >>> 16), THIRD);
}

export function unpermute(hash: number, seed0: number, seed1: number): number {
  if (tuning.hashMask !== -1) return hash;
  let bits = Math.imul(hash, THIRD_INVERSE);
  bits = Math.imul(bits ^ (bits >>> 16), SECOND_INVERSE) - seed1;
  return Math.imul(bits ^ (bits >>> 16), FIRST_INVERSE) ^ seed0;
}

/** How a message is cut into words. It also goes into the key, so the forms cannot collide by construction. */
const NARROW = 0;
const WIDE = 1;
const DOUBLE = 2;
const SPELLED = 3;

const halves: Int32Array = /* @__PURE__ */ new Int32Array(2);
const double: Float64Array = /* @__PURE__ */ (() => new Float64Array(halves.buffer))();

/** Never 0. */
export function hashKey(key: Atom, seed0: number, seed1: number): number {
  const hash = typeof key === 'string' ? sip(key, NARROW, seed0, seed1) : hashOther(key, seed0, seed1);
  return hash & tuning.hashMask || 1;
}

function hashOther(key: Atom, seed0: number, seed1: number): number {
  if (typeof key !== 'number' || Number.isNaN(key)) return sip(spell(key), SPELLED, seed0, seed1);
  double[0] = key;
  return sip('', DOUBLE, seed0, seed1);
}

/** A text that no other key of the same codec has. */
function spell(key: Atom): string {
  if (typeof key === 'string') return `${key.length}"${key}`;
  if (typeof key === 'bigint') return `${key.toString(16)}n`;
  if (Array.isArray(key)) return `[${key.map(spell).join()}]`;
  if (!(key instanceof Uint8Array)) return String(key);
  let text = `${key.length}"`;
  for (let i = 0; i < key.length; i += 4096)
    text += Reflect.apply(String.fromCharCode, null, key.subarray(i, i + 4096));
  return text;
}

function sip(text: string, form: number, seed0: number, seed1: number): number {
  const { length } = text;
  const whole = form === NARROW ? length >> 2 : form === DOUBLE ? 2 : length >> 1;
  let v0 = seed0;
  let v1 = seed1 ^ (form << 8);
  let v2 = v0 ^ 0x6c796765;
  let v3 = v1 ^ 0x74656462;
  let units = 0;
  // One round for each whole word, one for the tail with the length, and three to finish.
  for (let round = 0; round < whole + 4; round++) {
    let word = 0;
    if (round < whole) {
      if (form === NARROW) {
        const a = text.charCodeAt(4 * round);
        const b = text.charCodeAt(4 * round + 1);
        const c = text.charCodeAt(4 * round + 2);
        const d = text.charCodeAt(4 * round + 3);
        units |= a | b | c | d;
        word = a | (b << 8) | (c << 16) | (d << 24);
      } else if (form === DOUBLE) word = halves[round] as number;
      else word = text.charCodeAt(2 * round) | (text.charCodeAt(2 * round + 1) << 16);
    } else if (round === whole) {
      word = length << 24;
      for (let i = form === NARROW ? 4 * whole : 2 * whole, shift = 0; i < length; i++, shift += 8) {
        const unit = text.charCodeAt(i);
        units |= unit;
        word |= unit << shift;
      }
      if (form === NARROW && units > 0xff) return sip(text, WIDE, seed0, seed1);
    } else if (round === whole + 1) v2 ^= 0xff;
    v3 ^= word;
    v0 = (v0 + v1) | 0;
    v1 = ((v1 << 5) | (v1 >>> 27)) ^ v0;
    v0 = (v0 << 16) | (v0 >>> 16);
    v2 = (v2 + v3) | 0;
    v3 = ((v3 << 8) | (v3 >>> 24)) ^ v2;
    v0 = (v0 + v3) | 0;
    v3 = ((v3 << 7) | (v3 >>> 25)) ^ v0;
    v2 = (v2 + v1) | 0;
    v1 = ((v1 << 13) | (v1 >>> 19)) ^ v2;
    v2 = (v2 << 16) | (v2 >>> 16);
    v0 ^= word;
  }
  return v1 ^ v3;
}

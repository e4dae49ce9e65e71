/*
 * A digest is a 32-bit hash on which equal values agree (equal.ts), so that a search can skip most values unread.
 *
 * Equality ignores the order of properties and of `Map` and `Set` entries, so their digests are summed. Values with
 * equal digests are still compared, so a collision costs only that comparison, and the hash needs no seed.
 */
import { tuning } from '../base/tuning.ts';
import { type Encoded, Serialized } from '../values/encoded.ts';
import { KeyBuffer } from '../values/key-buffer.ts';
import { contentsOf } from './deserialize.ts';
import { double, halves } from './format.ts';
import { isList, stateOf } from './state.ts';

/** From this length on, a string is read by a bulk copy. */
const LONG_TEXT = 48;

/** Scratch space for reading long strings and bytes by the word. */
let scratch: KeyBuffer | undefined;

/** The same for any two encoded values that `equalEncoded` accepts. Runs no user code. */
export function digestOf(encoded: Encoded): number {
  return digest(encoded, undefined) & tuning.hashMask;
}

/** For a decoded value. `known` has the digests so far, so that an object reached by many paths is visited once. */
export function digest(value: unknown, known: Map<object, number> | undefined): number {
  if (typeof value === 'string') return digestText(value);
  if (typeof value === 'number') return digestNumber(value);
  if (typeof value === 'bigint') return mix(digestNumber(Number(value)), Number(BigInt.asIntN(32, value)));
  if (typeof value !== 'object' || value === null) return digestText(String(value));
  if (value instanceof Serialized) return digest(contentsOf(value), new Map());
  const bits = known?.get(value) ?? digestObject(value, known);
  known?.set(value, bits);
  return bits;
}

function digestObject(value: object, known: Map<object, number> | undefined): number {
  if (value instanceof Uint8Array) return digestWords(value);
  let bits = 0;
  if (isList(value)) {
    for (let i = 0; i < value.length; i++) bits = mix(bits + 1, digest(value[i], known));
    return bits;
  }
  const state = stateOf(value);
  if (state !== undefined) return digest(state, known);
  const entries = value instanceof Map || value instanceof Set ? value.entries() : Object.entries(value);
  for (const [key, item] of entries) bits = (bits + mix(mix(1, digest(key, known)), digest(item, known))) | 0;
  return bits;
}

function digestText(text: string): number {
  if (text.length >= LONG_TEXT) return digestWords(text);
  let bits = text.length;
  for (let i = 0; i < text.length; i++) bits = mix(bits, text.charCodeAt(i));
  return bits;
}

function digestWords(value: string | Uint8Array): number {
  scratch ??= new KeyBuffer();
  const end = scratch.pack(value);
  const { words } = scratch;
  let bits = 0;
  for (let i = 0; i < end; i++) bits = mix(bits, words[i] as number);
  return bits;
}

function digestNumber(value: number): number {
  if ((value | 0) === value || Number.isNaN(value)) return value | 0;
  double[0] = value;
  return mix(mix(1, halves[0] as number), halves[1] as number);
}

function mix(bits: number, word: number): number {
  const product = Math.imul(bits ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

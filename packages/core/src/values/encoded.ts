/*
 * An encoded value is a value that its codec has checked, in the form from which it is stored.
 *
 * It is private and immutable, and storing or comparing it runs no user code. So a structure encodes before it enters a
 * shield and decodes after it has left, and one storage layer serves every codec. The one exception is the result of
 * `Coder.borrow`, whose bytes are still the caller's, and whose words are still its writer's.
 */

import { copyInts } from '../memory/copy.ts';
import { PrivateBuffer } from './private-buffer.ts';

/** An array is a compound key, or encoded values that a structure keeps together. */
export type Encoded = number | string | bigint | boolean | null | Uint8Array | Serialized | readonly Encoded[];

/** The words are the fields of a struct, tuple or array, which their codec tells apart. */
export const TYPED = 1;
/** Some object appears twice. */
export const SHARING = 2;

/** A typed array by itself: no words, and its bytes as the one part. The bits above this one say its class. */
export const VECTOR = 4;
export const VECTOR_WIDTH = 3;

export const NO_PARTS: readonly Encoded[] = [];

/** From this many words on, a bulk copy beats a loop. */
export const MANY_WORDS = 128;

const SLAB_WORDS = 0x4000;
let slab: PrivateBuffer | undefined;
let slabUsed = 0;

/** Takes the next `count` words of the slab. A large value gets its own buffer, rather than waste the slab's rest. */
function storageFor(count: number): PrivateBuffer {
  if (slab === undefined || slabUsed + count > SLAB_WORDS) {
    if (count > SLAB_WORDS / 4) return new PrivateBuffer(count);
    slab = new PrivateBuffer(SLAB_WORDS);
    slabUsed = 0;
  }
  slabUsed += count;
  return slab;
}

/**
 * An object, as the words that are stored for it (codecs/format.ts) and the long strings and bytes that they refer to.
 */
export class Serialized {
  /** Making a typed array takes longer than decoding a record, so many values share one: the slab. */
  readonly storage: PrivateBuffer;
  readonly start: number;
  readonly count: number;
  readonly flags: number;
  readonly parts: readonly Encoded[];
  /** Whether `storage` is a writer's, which will use it for the next value. */
  readonly isLent: boolean;

  /** Takes `count` words, which the caller fills; or is `lent` a buffer that starts with them. */
  constructor(count: number, flags: number, parts: readonly Encoded[], lent?: PrivateBuffer) {
    this.isLent = lent !== undefined;
    this.storage = lent ?? storageFor(count);
    this.start = this.storage === slab ? slabUsed - count : 0;
    this.count = count;
    this.flags = flags;
    this.parts = parts;
  }

  /** Fills the words from `source`. */
  fill(source: Int32Array, from: number): this {
    const { storage, start, count } = this;
    if (count < MANY_WORDS) copyInts(source, from, storage.words, start, count);
    else storage.words.set(source.subarray(from, from + count), start);
    return this;
  }
}

/** Whether two encoded values decode to the very same thing: 0 is not -0 here, and the order of properties counts. */
export function identicalEncoded(a: Encoded, b: Encoded): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  if (a instanceof Serialized) return b instanceof Serialized && sameWords(a, b) && identicalEncoded(a.parts, b.parts);
  if (a instanceof Uint8Array) return b instanceof Uint8Array && sameBytes(a, b);
  if (!Array.isArray(b) || a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!identicalEncoded(a[i] as Encoded, b[i])) return false;
  return true;
}

function sameWords(a: Serialized, b: Serialized): boolean {
  if (a.count !== b.count || a.flags !== b.flags) return false;
  for (let i = 0; i < a.count; i++) if (a.storage.words[a.start + i] !== b.storage.words[b.start + i]) return false;
  return true;
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  let i = 0;
  if (a.length >= 4 * MANY_WORDS && ((a.byteOffset | b.byteOffset) & 3) === 0) {
    const left = new Int32Array(a.buffer, a.byteOffset, a.length >>> 2);
    const right = new Int32Array(b.buffer, b.byteOffset, left.length);
    for (let word = 0; word < left.length; word++) if (left[word] !== right[word]) return false;
    i = 4 * left.length;
  }
  for (; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** A copy that shares no bytes or lent words. Decoding takes over the bytes, so decode a copy to keep the original. */
export function copyEncoded(encoded: Encoded): Encoded {
  if (typeof encoded !== 'object' || !mayChange(encoded)) return encoded;
  if (encoded instanceof Uint8Array) return new Uint8Array(encoded);
  if (!(encoded instanceof Serialized)) return (encoded as Encoded[]).map(copyEncoded);
  return new Serialized(encoded.count, encoded.flags, encoded.parts.map(copyEncoded)).fill(
    encoded.storage.words,
    encoded.start,
  );
}

function mayChange(encoded: Encoded): boolean {
  if (typeof encoded !== 'object' || encoded === null) return false;
  if (encoded instanceof Serialized)
    return encoded.isLent || (encoded.parts.length !== 0 && encoded.parts.some(mayChange));
  return encoded instanceof Uint8Array || encoded.some(mayChange);
}

/**
 * As `identicalEncoded`, for two keys of one codec. It keeps the rest of this file out of the bundles of small classes.
 */
export function identicalKeys(a: Encoded, b: Encoded): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  const [left, right] = [a as Encoded[], b as Encoded[]];
  return left.length === right.length && left.every((field, i) => identicalKeys(field, right[i] as Encoded));
}

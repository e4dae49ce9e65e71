import { builtin } from '../base/builtin.ts';
import { OutOfMemoryError } from '../base/errors.ts';
import { type Encoded, NO_PARTS, Serialized } from '../values/encoded.ts';
import { isLong } from '../values/encoded-layout.ts';
import { PrivateBuffer } from '../values/private-buffer.ts';
import { packText, textWords } from '../values/text-storage.ts';
import { encodedWords } from '../values/write-encoded.ts';
import {
  DOUBLE,
  double,
  FALSE,
  halves,
  isSmall,
  LONG,
  MAX_NUMBER,
  NULL,
  PART,
  TAG_WIDTH,
  TEXT,
  TRUE,
} from './format.ts';

/** A longer string is a part. */
const MOST_INLINE = 256;
/** Copying this many bytes takes about as long as making sure that a property has no getter. */
const BYTES_PER_LOOK = 128;
/** The longest typed array that an engine keeps among its other objects, where it is quick to make. */
const MOST_CHEAP = 64;
const FIRST_WORDS = 256;
/** A buffer of more words than this is not kept for the next value. */
const MOST_KEPT = 0x40000;

/** The words of the last writer that finished. One that starts meanwhile, in a getter, makes its own. */
let lastStorage: PrivateBuffer | undefined;

/** The bytes under a view, in an array whose length cannot grow: the view's own, unless copying them is quicker. */
export function bytesOf(view: ArrayBufferView, isBytes: boolean): Uint8Array {
  // Each of these getters takes about as long as copying 200 bytes.
  const { byteLength } = view;
  if (byteLength === 0) return noBytes(view);
  if (isBytes && byteLength <= MOST_CHEAP) return new Uint8Array(view as Uint8Array);
  return new Uint8Array(view.buffer, view.byteOffset, byteLength);
}

/** A view whose buffer was transferred, or shrunk from under it, looks empty. Its methods know better. */
function noBytes(view: ArrayBufferView): Uint8Array {
  try {
    // The `byteLength` of such a `DataView` has thrown already.
    if ((view as Uint8Array)[Symbol.toStringTag] !== ('DataView' as string)) Uint8Array.prototype.at.call(view, 0);
  } catch (cause) {
    throw new TypeError('A typed array cannot be stored once its buffer is detached or shrunk', { cause });
  }
  return new Uint8Array(0);
}

let isProxy: ((value: unknown) => boolean) | undefined;

/** Whether reading `object[key]`, and looking at what it gives, runs no user code. Browsers cannot tell a proxy. */
function isPlainData(object: object, key: string | number): boolean {
  isProxy ??= builtin('node:util')?.types.isProxy ?? (() => false);
  const property = isProxy(object) ? undefined : Object.getOwnPropertyDescriptor(object, key);
  return property !== undefined && Object.hasOwn(property, 'value') && !isProxy(property.value);
}

/** Collects the words and parts of one value (format.ts). */
export class Writer {
  /** How many bytes of the parts are still the caller's. */
  borrowed = 0;
  /** The number of words so far. */
  end = 0;
  /** That of the value's structure. The writer gives up on a value that has outgrown it. */
  readonly maxBytes: number;
  /** The least that the parts will take. */
  private partBytes = 0;
  private storage: PrivateBuffer;
  private words: Int32Array;
  private parts: Encoded[] | undefined = undefined;
  /** The parts before this index are private. */
  private settled = 0;
  private looks = 0;

  constructor(maxBytes: number) {
    this.maxBytes = maxBytes;
    this.storage = lastStorage ?? new PrivateBuffer(FIRST_WORDS);
    this.words = this.storage.words;
    lastStorage = undefined;
  }

  word(word: number): void {
    if (this.end === this.words.length) this.grow();
    this.words[this.end++] = word;
  }

  all(list: readonly number[]): void {
    while (this.end + list.length > this.words.length) this.grow();
    const { words, end } = this;
    for (let i = 0; i < list.length; i++) words[end + i] = list[i] as number;
    this.end = end + list.length;
  }

  tagged(tag: number, number: number): void {
    this.word(tagWord(tag, number));
  }

  /** Replaces the word at `at`, once its number is known. */
  retag(at: number, tag: number, number: number): void {
    this.words[at] = tagWord(tag, number);
  }

  number(value: number): void {
    if (isSmall(value)) this.word((value << 1) | 1);
    else this.double(DOUBLE, value);
  }

  double(tag: number, value: number): void {
    double[0] = value;
    if (Number.isNaN(value)) this.triple(tag, 0, 0x7ff80000);
    else this.triple(tag, halves[0] as number, halves[1] as number);
  }

  string(value: string): void {
    const { length } = value;
    if (length > MOST_INLINE) {
      this.part(PART, value);
      return;
    }
    if (this.end + 2 + (length >> 1) >= this.words.length) this.grow();
    const { end } = this;
    const narrow = packText(value, this.storage, end + 1);
    this.words[end] = ((2 * length + (narrow ? 0 : 1)) << TAG_WIDTH) | TEXT;
    this.end = end + 1 + textWords(length, narrow);
  }

  /** Any private encoded value. */
  encoded(encoded: Encoded): void {
    if (typeof encoded === 'number') this.number(encoded);
    else if (typeof encoded === 'string') this.string(encoded);
    else if (typeof encoded === 'boolean') this.word(encoded ? TRUE : FALSE);
    else if (encoded === null) this.word(NULL);
    else if (typeof encoded === 'bigint' && isLong(encoded)) {
      this.triple(LONG, Number(BigInt.asIntN(32, encoded)), Number(encoded >> 32n));
    } else {
      this.settle();
      this.part(PART, encoded);
    }
  }

  /** Bytes from `bytesOf`. They stay the caller's until `settle`. */
  bytes(word: number, bytes: Uint8Array): void {
    const index = this.part(word, bytes);
    if (this.borrowed === 0) this.settled = index;
    this.borrowed += bytes.length;
  }

  /** Call this before reading `object[key]` while bytes are borrowed: a getter might change them. */
  beforeReading(object: object, key: string | number): void {
    const worthLooking = ++this.looks * BYTES_PER_LOOK < this.borrowed;
    if (!worthLooking || !isPlainData(object, key)) this.settle();
  }

  /** Throws `OutOfMemoryError` if the value cannot fit with so many more words. */
  checkRoom(words: number): void {
    checkFits(4 * (this.end + words) + this.partBytes, this.maxBytes);
  }

  /** Copies the borrowed bytes. */
  settle(): void {
    if (this.borrowed === 0) return;
    const parts = this.checkBorrowed();
    for (let i = this.settled; i < parts.length; i++) {
      const part = parts[i];
      if (part instanceof Uint8Array) parts[i] = new Uint8Array(part);
    }
    this.borrowed = 0;
    this.looks = 0;
  }

  /** The encoded value, which refers to the caller's bytes, and to this writer's words, only if it may `borrow`. */
  finish(flags: number, borrow: boolean): Serialized {
    this.checkRoom(0);
    if (!borrow) this.settle();
    else if (this.borrowed !== 0) this.checkBorrowed();
    if (this.words.length <= MOST_KEPT) lastStorage = this.storage;
    const parts = this.parts ?? NO_PARTS;
    return borrow
      ? new Serialized(this.end, flags, parts, this.storage)
      : new Serialized(this.end, flags, parts).fill(this.words, 0);
  }

  /** In a browser, the trap of a proxy is the one piece of user code that can run unnoticed. */
  private checkBorrowed(): Encoded[] {
    const parts = this.parts as Encoded[];
    let bytes = 0;
    for (let i = this.settled; i < parts.length; i++) {
      const part = parts[i];
      if (part instanceof Uint8Array) bytes += part.length;
    }
    if (bytes !== this.borrowed) throw new TypeError('A typed array was detached or shrunk while it was being stored');
    return parts;
  }

  private triple(tag: number, low: number, high: number): void {
    const { end } = this;
    if (end + 3 > this.words.length) this.grow();
    const { words } = this;
    words[end] = tag;
    words[end + 1] = low;
    words[end + 2] = high;
    this.end = end + 3;
  }

  private part(word: number, encoded: Encoded): number {
    this.word(word);
    this.partBytes += leastBytes(encoded);
    this.checkRoom(0);
    if (this.parts !== undefined) return this.parts.push(encoded) - 1;
    this.parts = [encoded];
    return 0;
  }

  private grow(): void {
    this.checkRoom(0);
    if (this.end > 2 * MAX_NUMBER) throw tooLarge();
    this.storage = new PrivateBuffer(2 * this.words.length);
    this.storage.words.set(this.words);
    this.words = this.storage.words;
  }
}

/** Throws `OutOfMemoryError` for a value that takes at least `bytes`, if its whole structure has fewer. */
export function checkFits(bytes: number, maxBytes: number): void {
  if (bytes > maxBytes) throw noRoom(maxBytes);
}

function noRoom(maxBytes: number): OutOfMemoryError {
  return new OutOfMemoryError(`No room for a value that is larger than maxBytes (${maxBytes}): raise maxBytes`);
}

/** No more than a part will take. It does not read a string to learn how wide it is. */
function leastBytes(part: Encoded): number {
  if (typeof part === 'string' || part instanceof Uint8Array) return part.length;
  if (!(part instanceof Serialized)) return 4 * encodedWords(part);
  let bytes = 4 * part.count;
  for (const inner of part.parts) bytes += leastBytes(inner);
  return bytes;
}

function tagWord(tag: number, number: number): number {
  if (number > MAX_NUMBER) throw tooLarge();
  return (number << TAG_WIDTH) | tag;
}

function tooLarge(): RangeError {
  return new RangeError(`A value is over the limit of 1 GiB, or of ${MAX_NUMBER} items`);
}

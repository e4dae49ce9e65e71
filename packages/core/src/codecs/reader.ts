import type { Encoded, Serialized } from '../values/encoded.ts';
import { damaged } from '../values/encoded-layout.ts';
import { natives } from '../values/natives.ts';
import { narrowOut, wideOut } from '../values/text-copies.ts';
import { textWords } from '../values/text-storage.ts';
import { CONSTANT, CONSTANTS, DOUBLE, LONG, PART, TAG_BITS, TAG_WIDTH, TEXT } from './format.ts';

/** Small, since a slice keeps its whole window alive. */
const WINDOW_BYTES = 768;
/** A string up to this long is not worth a new window. */
const LONGEST_COPIED = 12;

/** Goes through the words and parts of one value (format.ts), and throws rather than go past their end. */
export class Reader {
  readonly words: Int32Array;
  at: number;
  private readonly end: number;
  private readonly parts: readonly Encoded[];
  private nextPart = 0;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  /** The bytes from `windowStart` on as a string, of which narrow strings are slices: one bulk copy serves many. */
  private window = '';
  private windowStart = 0;

  constructor({ storage, start, count, parts }: Serialized) {
    this.words = storage.words;
    this.bytes = storage.bytes;
    this.view = storage.view;
    this.at = start;
    this.end = start + count;
    this.parts = parts;
  }

  get done(): boolean {
    return this.at === this.end;
  }

  word(): number {
    if (this.at >= this.end) throw damaged();
    return this.words[this.at++] as number;
  }

  /** Gives `count` back if that many words are left, so that a damaged count reserves nothing. */
  check(count: number): number {
    if (count < 0 || count > this.end - this.at) throw damaged();
    return count;
  }

  /** Passes over the next word if it is `word`. */
  skip(word: number): boolean {
    if (this.at >= this.end || this.words[this.at] !== word) return false;
    this.at++;
    return true;
  }

  double(): number {
    const { at } = this;
    this.at += this.check(2);
    return this.view.getFloat64(4 * at, true);
  }

  string(length: number, narrow: boolean): string {
    const start = 4 * this.at;
    this.at += this.check(textWords(length, narrow));
    if (!narrow) return wideOut(this.bytes, start, start + 2 * length);
    if (start + length > this.windowStart + this.window.length) {
      if (length <= LONGEST_COPIED || natives === undefined) return narrowOut(this.bytes, start, start + length);
      this.window = narrowOut(this.bytes, start, Math.min(4 * this.end, start + length + WINDOW_BYTES));
      this.windowStart = start;
    }
    return this.window.slice(start - this.windowStart, start - this.windowStart + length);
  }

  part(): Encoded {
    if (this.nextPart >= this.parts.length) throw damaged();
    return this.parts[this.nextPart++] as Encoded;
  }

  /** What `Writer.encoded` wrote, of which `word` is the first. */
  encoded(word: number): Encoded | undefined {
    if (word & 1) return word >> 1;
    switch (word & TAG_BITS) {
      case TEXT:
        return this.string(word >>> (TAG_WIDTH + 1), (word & (1 << TAG_WIDTH)) === 0);
      case DOUBLE:
        return this.double();
      case CONSTANT:
        if (word >>> TAG_WIDTH >= CONSTANTS.length) throw damaged();
        return CONSTANTS[word >>> TAG_WIDTH];
      case LONG:
        return BigInt(this.word() >>> 0) | (BigInt(this.word()) << 32n);
      case PART:
        return this.part();
      default:
        throw damaged();
    }
  }

  /** Gives `value` back if it was made of all the words and parts. */
  finish<T>(value: T): T {
    if (!this.done || this.nextPart !== this.parts.length) throw damaged();
    return value;
  }
}

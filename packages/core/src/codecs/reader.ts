import type { Atom, Serialized } from '../values/atom.ts';
import { damaged } from '../values/atom-storage.ts';
import { CONSTANT, CONSTANTS, DOUBLE, double, halves, LONG, PART, TAG_BITS, TAG_WIDTH, TEXT } from './format.ts';

/** Goes through the words and parts of one value (format.ts), and throws rather than go past their end. */
export class Reader {
  readonly words: Int32Array;
  at: number;
  private readonly end: number;
  private readonly parts: readonly Atom[];
  private nextPart = 0;
  private text = '';
  private textAt = 0;

  constructor({ words, start, count, parts }: Serialized) {
    this.words = words;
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
    this.check(2);
    halves[0] = this.words[this.at] as number;
    halves[1] = this.words[this.at + 1] as number;
    this.at += 2;
    return double[0] as number;
  }

  string(length: number): string {
    if (length > this.text.length - this.textAt) {
      const text = this.part();
      if (typeof text !== 'string' || length > text.length) throw damaged();
      this.text = text;
      this.textAt = 0;
    }
    this.textAt += length;
    return this.text.slice(this.textAt - length, this.textAt);
  }

  part(): Atom {
    if (this.nextPart >= this.parts.length) throw damaged();
    return this.parts[this.nextPart++] as Atom;
  }

  /** What `Writer.atom` wrote, of which `word` is the first. */
  atom(word: number): Atom | undefined {
    if (word & 1) return word >> 1;
    switch (word & TAG_BITS) {
      case TEXT:
        return this.string(word >>> TAG_WIDTH);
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

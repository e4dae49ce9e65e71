/*
 * A key as the tree sees it: bytes that sort as the key does (key-encoding.ts), packed big-endian into words, and
 * followed by endless zeros. Keys of every type are thus compared in one way, a word at a time.
 */

/** The most words of a key that lie in a node. */
export const MOST_INLINE = 7;
/** Engines keep a typed array of this length on their own heap, where it is cheap to make. */
const FIRST_WORDS = 16;
/** An array that grew beyond this for one long key is not kept for the next. */
const KEPT_WORDS = 4096;

/** Flipping this bit makes a signed comparison of two words an unsigned one. */
export const SIGN = -0x80000000;

/** Before every key, a key, or after every key. */
export type Edge = -1 | 0 | 1;

/** What `Key.toText` gives. */
export type KeyText = string;

/** A private, reusable buffer for one key. */
export class Key {
  /** Valid up to `length`, and up to `MOST_INLINE` in any case. */
  words: Int32Array = new Int32Array(FIRST_WORDS);
  /** The number of words in the key. Any after them count as zero. */
  length = 0;
  edge: Edge;
  /** The bytes put or taken so far. */
  private position = 0;

  constructor(edge: Edge = 0) {
    this.edge = edge;
  }

  /** Begins a key, for `put` and `putWord` to continue and `finish` to end. */
  begin(): void {
    if (this.words.length > KEPT_WORDS) this.words = new Int32Array(FIRST_WORDS);
    this.edge = 0;
    this.position = 0;
  }

  put(byte: number): void {
    const at = this.position >> 2;
    const used = this.position++ & 3;
    if (used !== 0) (this.words[at] as number) |= byte << (24 - 8 * used);
    else this.reserve(at + 1)[at] = byte << 24;
  }

  putWord(word: number): void {
    const at = this.position >> 2;
    const shift = (this.position & 3) << 3;
    const words = this.reserve(at + 2);
    this.position += 4;
    if (shift === 0) words[at] = word;
    else {
      (words[at] as number) |= word >>> shift;
      words[at + 1] = word << (32 - shift);
    }
  }

  finish(): void {
    this.cut((this.position + 3) >> 2);
  }

  /** Makes a key of one word. It zeroes no others, since a map with such keys never reads them. */
  setWord(word: number): void {
    this.words[0] = word;
    this.beginReading(1);
  }

  /** Turns the bytes that were put into the least key above all that start with them. */
  finishAbove(): void {
    const { words } = this;
    for (let at = this.position - 1; at >= 0; at--) {
      const shift = 24 - 8 * (at & 3);
      const upTo = (words[at >> 2] as number) >>> shift;
      if ((upTo & 0xff) === 0xff) continue;
      words[at >> 2] = (upTo + 1) << shift;
      this.cut((at >> 2) + 1);
      return;
    }
    this.edge = 1;
  }

  /** Makes the first `length` of `words` the key, and has `take` start from its first byte. */
  beginReading(length: number): void {
    this.edge = 0;
    this.length = length;
    this.position = 0;
  }

  take(): number {
    const at = this.position++;
    return (this.word(at >> 2) >>> (24 - 8 * (at & 3))) & 0xff;
  }

  takeWord(): number {
    const at = this.position >> 2;
    const shift = (this.position & 3) << 3;
    this.position += 4;
    return shift === 0 ? this.word(at) : (this.word(at) << shift) | (this.word(at + 1) >>> (32 - shift));
  }

  /** Undoes the taking of `count` bytes. */
  giveBack(count: number): void {
    this.position -= count;
  }

  word(index: number): number {
    return index < this.length ? (this.words[index] as number) : 0;
  }

  /** `words`, grown to at least `count`. */
  reserve(count: number): Int32Array {
    if (count > this.words.length) {
      const words = new Int32Array(2 * count);
      words.set(this.words);
      this.words = words;
    }
    return this.words;
  }

  /** Negative, zero or positive as this key comes before, is, or comes after `other`. */
  compare(other: Key): number {
    if (this.edge !== 0 || other.edge !== 0) return this.edge - other.edge;
    const at = this.common(other);
    return (this.word(at) >>> 0) - (other.word(at) >>> 0);
  }

  /** Drops the words that are not needed to stay above `lower`. */
  shortenAbove(lower: Key): void {
    this.cut(this.common(lower) + 1);
  }

  copyFrom(other: Key): void {
    const words = this.reserve(other.length);
    for (let i = 0; i < other.length; i++) words[i] = other.words[i] as number;
    this.cut(other.length);
    this.edge = other.edge;
  }

  /** A copy that `<` puts in the keys' order and a `Map` can look up: two code units to a word. Not for an edge. */
  toText(): KeyText {
    let end = this.length;
    while (end > 0 && this.words[end - 1] === 0) end--;
    let text = '';
    for (let i = 0; i < end; i++)
      text += String.fromCharCode((this.words[i] as number) >>> 16, this.words[i] as number);
    return text;
  }

  fromText(text: KeyText): void {
    const length = text.length >> 1;
    this.begin();
    const words = this.reserve(length);
    for (let i = 0; i < length; i++) words[i] = (text.charCodeAt(2 * i) << 16) | text.charCodeAt(2 * i + 1);
    this.cut(length);
  }

  /** The number of leading words that two keys share. */
  common(other: Key): number {
    const end = Math.max(this.length, other.length);
    let at = 0;
    while (at < end && this.word(at) === other.word(at)) at++;
    return at;
  }

  /** Ends the key after `length` words, less any trailing zero words. */
  private cut(length: number): void {
    const { words } = this;
    let end = length;
    while (end > 0 && words[end - 1] === 0) end--;
    this.length = end;
    for (; end < MOST_INLINE; end++) words[end] = 0;
  }
}

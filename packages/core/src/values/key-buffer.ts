import { copyInts } from '../memory/copy.ts';
import { STAGE_BYTES, stage } from './byte-copies.ts';
import type { Encoded } from './encoded.ts';
import { STRING } from './encoded-layout.ts';
import { nativeWrites } from './natives.ts';
import { PrivateBuffer } from './private-buffer.ts';
import { isNarrow, narrowIn } from './text-copies.ts';
import { encodedWords, packString, type Sink, writeEncoded } from './write-encoded.ts';

/** A buffer of more words than this is not kept for later keys. */
const MOST_KEPT = 0x10000;
/** Fewer keys than this do not pay for calls into the runtime. */
const FEWEST_JOINED = 8;

let staged: DataView | undefined;

/** A private, reusable buffer for the stored form of keys. Two keys are equal exactly if their words are. */
export class KeyBuffer implements Sink {
  private storage: PrivateBuffer = new PrivateBuffer(128);
  /** Read it after `pack`, which replaces it if the key does not fit. */
  words: Int32Array = this.storage.words;

  /** Puts into `words`, from `at` on, what `writeEncoded` would store. Keeps the words before, and gives the end. */
  pack(key: Encoded, at = 0): number {
    const { length } = this.words;
    const fits = typeof key === 'string' && at + 2 + (key.length >> 1) < length && length <= MOST_KEPT;
    return fits ? packString(this.storage, at, key) : this.packAny(key, at);
  }

  /** Packs `count` keys from `from` on one after another. The nth then lies from `bounds[n]` up to `bounds[n + 1]`. */
  packAll(keys: readonly Encoded[], from: number, count: number, bounds: Int32Array): void {
    bounds[0] = 0;
    const text = count < FEWEST_JOINED ? undefined : joinNarrow(keys, from, count);
    if (text !== undefined) this.packJoined(text, keys as readonly string[], from, count, bounds);
    else for (let i = 0; i < count; i++) bounds[i + 1] = this.pack(keys[from + i] as Encoded, bounds[i]);
  }

  write(at: number, value: number): void {
    this.words[at] = value;
  }

  writeDouble(at: number, value: number): void {
    this.storage.view.setFloat64(at * 4, value, true);
  }

  writeInts(at: number, source: Int32Array | Uint32Array, from: number, count: number): void {
    copyInts(source, from, this.words, at, count);
  }

  writeWith<S>(
    at: number,
    _bytes: number,
    source: S,
    copy: (target: Uint8Array, start: number, source: S) => void,
  ): void {
    copy(this.storage.bytes, at * 4, source);
  }

  private packAny(key: Encoded, at: number): number {
    const needed = at + encodedWords(key);
    const { length } = this.words;
    if (needed > length || (at === 0 && length > MOST_KEPT && length > 8 * needed)) this.renew(needed, at);
    return writeEncoded(this, at, key);
  }

  /** One bulk copy reads all the strings, where a loop over their units would cost 1 to 2 ns for each. */
  private packJoined(text: string, keys: readonly string[], from: number, count: number, bounds: Int32Array): void {
    const needed = (text.length >> 2) + 2 * count;
    if (needed > this.words.length || this.words.length > MOST_KEPT) this.renew(needed, 0);
    narrowIn(stage(), 0, text);
    staged ??= new DataView(stage().buffer);
    const view = staged;
    const { words } = this;
    for (let i = 0, at = 0, start = 0; i < count; i++) {
      const { length } = keys[from + i] as string;
      const end = (start + length) | 0;
      let word = (length << 4) | STRING;
      for (; start < end; start = (start + 4) | 0) {
        words[at++] = word;
        word = view.getInt32(start, true);
      }
      // The last word may reach into the next key.
      words[at++] = word & (-1 >>> (-length << 3));
      bounds[i + 1] = at;
      start = end;
    }
  }

  private renew(needed: number, kept: number): void {
    const storage = new PrivateBuffer(2 * needed + 128);
    storage.words.set(this.words.subarray(0, kept));
    this.storage = storage;
    this.words = storage.words;
  }
}

/** The keys as one string, if they are narrow strings that fit on the stage and the runtime copies in bulk. */
function joinNarrow(keys: readonly Encoded[], from: number, count: number): string | undefined {
  if (nativeWrites === undefined) return undefined;
  let text = '';
  for (let i = from; i < from + count; i++) {
    const key = keys[i];
    if (typeof key !== 'string' || text.length + key.length > STAGE_BYTES) return undefined;
    text += key;
  }
  return isNarrow(text) ? text : undefined;
}

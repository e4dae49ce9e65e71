import { copyInts } from '../memory/copy.ts';
import type { Atom } from './atom.ts';
import { atomWords, packAtom, type Sink, writeAtom } from './atom-storage.ts';
import { natives } from './natives.ts';
import { PACKED_UNITS } from './text-storage.ts';

/** The longest string that is packed unit by unit. */
const MOST_PACKED: number = natives === undefined ? PACKED_UNITS : 36;
/** Room beyond this is not kept for later keys. */
const MOST_KEPT = 0x10000;

/** Private, reusable room for the stored form of keys. Two keys are equal exactly if their words are. */
export class KeyRoom implements Sink {
  /** Read it after `pack`, which replaces it if the key does not fit. */
  words: Int32Array = new Int32Array(256);
  private bytes: Uint8Array = new Uint8Array(this.words.buffer);
  private view: DataView = new DataView(this.words.buffer);

  /** Puts into `words`, from `at` on, what `writeAtom` would store. Keeps the words before, and gives the end. */
  pack(key: Atom, at = 0): number {
    const short = typeof key === 'string' ? key.length <= MOST_PACKED : typeof key === 'number';
    return (short && at + PACKED_UNITS < this.words.length && packAtom(key, this.words, at)) || this.packAny(key, at);
  }

  write(at: number, value: number): void {
    this.words[at] = value;
  }

  writeDouble(at: number, value: number): void {
    this.view.setFloat64(at * 4, value, true);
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
    copy(this.bytes, at * 4, source);
  }

  private packAny(key: Atom, at: number): number {
    const needed = at + atomWords(key) + PACKED_UNITS;
    const { length } = this.words;
    if (needed > length || (at === 0 && length > MOST_KEPT && length > 8 * needed)) {
      const words = new Int32Array(2 * needed);
      words.set(this.words.subarray(0, at));
      this.words = words;
      this.bytes = new Uint8Array(words.buffer);
      this.view = new DataView(words.buffer);
    }
    return writeAtom(this, at, key);
  }
}

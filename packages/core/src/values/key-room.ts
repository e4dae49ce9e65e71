import { copyInts } from '../memory/copy.ts';
import type { Atom } from './atom.ts';
import { Room } from './room.ts';
import { atomWords, packString, type Sink, writeAtom } from './write-atom.ts';

/** Room beyond this is not kept for later keys. */
const MOST_KEPT = 0x10000;

/** Private, reusable room for the stored form of keys. Two keys are equal exactly if their words are. */
export class KeyRoom implements Sink {
  private room: Room = new Room(128);
  /** Read it after `pack`, which replaces it if the key does not fit. */
  words: Int32Array = this.room.words;

  /** Puts into `words`, from `at` on, what `writeAtom` would store. Keeps the words before, and gives the end. */
  pack(key: Atom, at = 0): number {
    const { length } = this.words;
    const fits = typeof key === 'string' && at + 2 + (key.length >> 1) < length && length <= MOST_KEPT;
    return fits ? packString(this.room, at, key) : this.packAny(key, at);
  }

  write(at: number, value: number): void {
    this.words[at] = value;
  }

  writeDouble(at: number, value: number): void {
    this.room.view.setFloat64(at * 4, value, true);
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
    copy(this.room.bytes, at * 4, source);
  }

  private packAny(key: Atom, at: number): number {
    const needed = at + atomWords(key);
    const { length } = this.words;
    if (needed > length || (at === 0 && length > MOST_KEPT && length > 8 * needed)) {
      this.room = new Room(2 * needed + 128);
      this.room.words.set(this.words.subarray(0, at));
      this.words = this.room.words;
    }
    return writeAtom(this, at, key);
  }
}

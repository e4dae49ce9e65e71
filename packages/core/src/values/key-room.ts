import { natives } from '../memory/host.ts';
import type { Memory } from '../memory/memory.ts';
import type { Atom } from './atom.ts';
import { atomWords, packAtom, writeAtom } from './atom-storage.ts';
import { isNarrow, textWords } from './text-storage.ts';

/** Private, reusable room for the stored form of a key. Two keys are equal exactly if their words are. */
export class KeyRoom {
  /** Read it after `pack`, which replaces it if the key does not fit. */
  words: Int32Array = new Int32Array(256);
  private bytes: Uint8Array = new Uint8Array(this.words.buffer);

  /** Puts into `words`, from `at` on, what `writeAtom` would store. Keeps the words before, and gives the end. */
  pack(key: Atom, at = 0): number {
    if (at === 0 && (typeof key !== 'string' || key.length < 32)) {
      const count = packAtom(key, this.words);
      if (count !== 0) return count;
    }
    const end = at + atomWords(key);
    if (end > this.words.length) {
      const words = new Int32Array(2 * end);
      words.set(this.words);
      this.words = words;
      this.bytes = new Uint8Array(words.buffer);
    }
    const { words, bytes } = this;
    if (typeof key === 'string' && key.length >= 32 && natives && isNarrow(key)) {
      words[at] = (key.length << 4) | 8;
      words[at + textWords(key.length, true)] = 0;
      natives.latin1Write.call(bytes, key, at * 4 + 4, key.length);
      return end;
    }
    const sink = {
      write: (to: number, word: number) => words.fill(word, to, to + 1),
      writeDouble: (to: number, value: number) => new DataView(words.buffer).setFloat64(to * 4, value, true),
      writeBytes: (to: number, source: Uint8Array) => bytes.set(source, to * 4),
      writeInts: (to: number, source: Int32Array, from: number, count: number) =>
        words.set(source.subarray(from, from + count), to),
    };
    return writeAtom(sink as unknown as Memory, at, key);
  }
}

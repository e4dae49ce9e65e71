/* Stored strings (text-copies.ts) as words, from the low end: four units to a word if narrow, else two. */
import type { Memory } from '../memory/memory.ts';
import { nativeWrites } from './natives.ts';
import type { PrivateBuffer } from './private-buffer.ts';
import { isNarrow, narrowIn, wideIn } from './text-copies.ts';

export function textWords(length: number, narrow: boolean): number {
  return narrow ? (length + 3) >> 2 : (length + 1) >> 1;
}

/** The longest text that is packed unit by unit. */
const MOST_PACKED: number = nativeWrites === undefined ? 384 : 40;

/** Packs a text into `storage` from word `at` on, and may write one word more. Says whether it is narrow. */
export function packText(text: string, storage: PrivateBuffer, at: number): boolean {
  if (text.length > MOST_PACKED) return packLong(text, storage, at);
  const narrow = packNarrow(text, storage.words, at);
  if (!narrow) packWide(text, storage.words, at);
  return narrow;
}

function packLong(text: string, { words, bytes }: PrivateBuffer, at: number): boolean {
  // This also starts the cache misses of the later lines, which the calls below would meet one by one.
  const sample = text.charCodeAt(text.length >> 1) | text.charCodeAt(text.length - 1);
  const narrow = sample < 256 && isNarrow(text);
  words[at + textWords(text.length, narrow) - 1] = 0;
  if (narrow) narrowIn(bytes, 4 * at, text);
  else wideIn(bytes, 4 * at, text);
  return narrow;
}

/** False if the units are not all narrow. */
function packNarrow(text: string, storage: Int32Array, at: number): boolean {
  const end = text.length;
  let units = 0;
  let next = at;
  let i = 0;
  for (; i + 4 <= end; i += 4) {
    const first = text.charCodeAt(i);
    const second = text.charCodeAt(i + 1);
    const third = text.charCodeAt(i + 2);
    const fourth = text.charCodeAt(i + 3);
    units |= first | second | third | fourth;
    storage[next++] = first | (second << 8) | (third << 16) | (fourth << 24);
  }
  let tail = 0;
  for (let shift = 0; i < end; i++, shift += 8) {
    const unit = text.charCodeAt(i);
    units |= unit;
    tail |= unit << shift;
  }
  storage[next] = tail;
  return units < 256;
}

function packWide(text: string, storage: Int32Array, at: number): void {
  for (let i = 0, next = at; i < text.length; i += 2) {
    storage[next++] = text.charCodeAt(i) | (i + 1 < text.length ? text.charCodeAt(i + 1) << 16 : 0);
  }
}

/** Code unit `index` of the text at `at`. */
export function unitAt(memory: Memory, at: number, index: number, narrow: boolean): number {
  return narrow
    ? (memory.read(at + (index >> 2)) >>> ((index & 3) << 3)) & 0xff
    : (memory.read(at + (index >> 1)) >>> ((index & 1) << 4)) & 0xffff;
}

/** Whether the stored text, which has the same length, is `text`. */
export function textEquals(memory: Memory, at: number, text: string, narrow: boolean): boolean {
  const { length } = text;
  let i = 0;
  if (narrow) {
    for (; i + 4 <= length; i += 4) {
      const word = memory.read(at + (i >> 2));
      const low = (word & 0xff) ^ text.charCodeAt(i);
      const second = ((word >> 8) & 0xff) ^ text.charCodeAt(i + 1);
      const third = ((word >> 16) & 0xff) ^ text.charCodeAt(i + 2);
      if ((low | second | third | ((word >>> 24) ^ text.charCodeAt(i + 3))) !== 0) return false;
    }
  }
  for (; i < length; i++) if (unitAt(memory, at, i, narrow) !== text.charCodeAt(i)) return false;
  return true;
}

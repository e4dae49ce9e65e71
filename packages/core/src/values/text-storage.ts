/*
 * Strings in shared memory, as code units packed into words from the low end: four to a word if all are below 256
 * (narrow), else two (wide). Unlike UTF-8 this keeps lone surrogates, and compares with a string in place.
 */
import type { Memory } from '../memory/memory.ts';

/** Beyond this, joining pieces costs more than one call with many arguments. */
const SHORT = 12;
/** Well within every engine's limit on arguments. */
const PIECE = 4096;

export function isNarrow(text: string): boolean {
  if (text.length > 12) return !/[\u0100-\uffff]/.test(text);
  let all = 0;
  for (let i = 0; i < text.length; i++) all |= text.charCodeAt(i);
  return all < 256;
}

export function textWords(length: number, narrow: boolean): number {
  return narrow ? (length + 3) >> 2 : (length + 1) >> 1;
}

/** The longest text that fits a `packingRoom`. */
export const PACKED_UNITS = 128;

/** Private room for a header word and a packed text. */
export function packingRoom(): Int32Array {
  return new Int32Array(1 + PACKED_UNITS / 2);
}

const piece: Int32Array = /* @__PURE__ */ packingRoom();

/** Packs the units from `from` up to `end` into `room`, after its header word. False if they are not all narrow. */
export function packNarrow(text: string, from: number, end: number, room: Int32Array): boolean {
  let units = 0;
  let next = 1;
  let i = from;
  for (; i + 4 <= end; i += 4) {
    const first = text.charCodeAt(i);
    const second = text.charCodeAt(i + 1);
    const third = text.charCodeAt(i + 2);
    const fourth = text.charCodeAt(i + 3);
    units |= first | second | third | fourth;
    room[next++] = first | (second << 8) | (third << 16) | (fourth << 24);
  }
  let tail = 0;
  for (let shift = 0; i < end; i++, shift += 8) {
    const unit = text.charCodeAt(i);
    units |= unit;
    tail |= unit << shift;
  }
  room[next] = tail;
  return units < 256;
}

export function packWide(text: string, from: number, end: number, room: Int32Array): void {
  for (let i = from, next = 1; i < end; i += 2) {
    room[next++] = text.charCodeAt(i) | (i + 1 < end ? text.charCodeAt(i + 1) << 16 : 0);
  }
}

export function writeText(memory: Memory, at: number, text: string, narrow: boolean): void {
  for (let from = 0; from < text.length; from += PACKED_UNITS) {
    const end = Math.min(text.length, from + PACKED_UNITS);
    if (narrow) packNarrow(text, from, end, piece);
    else packWide(text, from, end, piece);
    memory.writeInts(at + textWords(from, narrow), piece, 1, textWords(end - from, narrow));
  }
}

/** Code unit `index` of the text at `at`. */
export function unitAt(memory: Memory, at: number, index: number, narrow: boolean): number {
  return narrow
    ? (memory.read(at + (index >> 2)) >>> ((index & 3) << 3)) & 0xff
    : (memory.read(at + (index >> 1)) >>> ((index & 1) << 4)) & 0xffff;
}

export function readText(memory: Memory, at: number, length: number, narrow: boolean): string {
  let text = '';
  if (narrow && length <= SHORT) {
    for (let i = 0; i < length; i += 4) {
      const word = memory.read(at + (i >> 2));
      text += String.fromCharCode(word & 0xff, (word >> 8) & 0xff, (word >> 16) & 0xff, word >>> 24);
    }
    return text.slice(0, length);
  }
  for (let from = 0; from < length; from += PIECE) {
    const units = new Array<number>(Math.min(PIECE, length - from));
    let i = 0;
    for (; narrow && i + 4 <= units.length; i += 4) {
      const word = memory.read(at + ((from + i) >> 2));
      units[i] = word & 0xff;
      units[i + 1] = (word >> 8) & 0xff;
      units[i + 2] = (word >> 16) & 0xff;
      units[i + 3] = word >>> 24;
    }
    for (; i < units.length; i++) units[i] = unitAt(memory, at, from + i, narrow);
    text += String.fromCharCode.apply(null, units);
  }
  return text;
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

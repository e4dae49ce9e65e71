/*
 * One version of a collection: an immutable block that holds every item and refers to no other block.
 *
 *   | SERIAL (two words) | COUNT | TAIL_WORDS | a cell for each item | padding | tail |
 *
 *   cell   pppppppp pppppppp pppppppp pppppp10   the item itself, as an inline word
 *          oooooooo oooooooo oooooooo oooooo00   the tail offset of its encoded value
 *          oooooooo oooooooo oooooooo oooooo01   the tail offset of its digest, which its encoded value follows
 *
 * The tail holds the items that do not fit in a cell, in the order of their cells and with no gaps. So the next version
 * is two stretches of this one with the new items between them. A map's keys and values alternate. Every access is
 * plain, because a thread either owns the version or has protected it. One that found no gap lies in parts, and is read
 * and written by way of private memory (versions.ts).
 */
import {
  type Address,
  BODY,
  type Encoded,
  encodedWords,
  inlineWord,
  type Memory,
  readEncoded,
  writeEncoded,
} from '@latchless/core';
import { digestOf, equalEncoded, INLINE, inlineValue, storedEquals } from '@latchless/core/encoding';

const SERIAL = BODY;
const COUNT = BODY + 2;
const TAIL_WORDS = BODY + 3;
const CELLS = BODY + 4;
const DIGESTED = 1;

/** Below this many words, a loop is faster than a call into the engine. */
const SHORT_RUN = 32;

/** An encoded value with its size and digest, which are worked out once, before the write enters its shield. */
export interface Item {
  readonly encoded: Encoded;
  /** Its cell if it is inline, else 0. */
  readonly inline: number;
  /** Strings and objects have one if they may be searched for. */
  readonly digest: number | undefined;
  /** The words that it takes in the tail. */
  readonly words: number;
}

/** A change: the items from `start` up to `end` give way to `items`. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly items: readonly Item[];
}

export function itemOf(encoded: Encoded, searchable = true): Item {
  const inline = inlineWord(encoded);
  if (inline !== 0) return { encoded, inline, digest: undefined, words: 0 };
  const words = encodedWords(encoded);
  const digested = searchable && (typeof encoded === 'string' || typeof encoded === 'object');
  return { encoded, inline, digest: digested ? digestOf(encoded) : undefined, words: digested ? words + 1 : words };
}

/** The length of the body of a version without items. */
export const EMPTY_WORDS = 4;

export function writeHeader(memory: Memory, version: Address, serial: number, count: number, tailWords: number): void {
  memory.write(version + SERIAL, serial | 0);
  memory.write(version + SERIAL + 1, Math.floor(serial / 2 ** 32));
  memory.write(version + COUNT, count);
  memory.write(version + TAIL_WORDS, tailWords);
}

/** A view of one version's block. It may be used only while the block is protected. */
export class Version {
  /** One more than that of the version before. */
  readonly serial: number;
  readonly count: number;
  private readonly memory: Memory;
  private readonly cells: number;
  private readonly tail: number;
  private readonly tailWords: number;

  constructor(memory: Memory, block: Address) {
    this.memory = memory;
    this.serial = (memory.read(block + SERIAL) >>> 0) + memory.read(block + SERIAL + 1) * 2 ** 32;
    this.count = memory.read(block + COUNT);
    this.cells = block + CELLS;
    this.tail = this.cells + padded(this.count);
    this.tailWords = memory.read(block + TAIL_WORDS);
  }

  encoded(index: number): Encoded {
    const cell = this.memory.read(this.cells + index);
    return cell & INLINE ? inlineValue(cell) : readEncoded(this.memory, this.tail + (cell >>> 2) + (cell & DIGESTED));
  }

  encodedValues(): Encoded[] {
    // Starting with `null` makes V8 store the array the same way for every codec, so its readers stay monomorphic.
    const encodedValues: Encoded[] = [null];
    encodedValues.pop();
    for (let i = 0; i < this.count; i++) encodedValues.push(this.encoded(i));
    return encodedValues;
  }

  /** The first index of `from`, `from + step`, … whose item equals `wanted`, or -1. */
  find(wanted: Item, from: number, step: number): number {
    const { memory, cells, tail, count } = this;
    const { encoded, inline, digest } = wanted;
    // 0 is inline and -0 is not, yet they are equal.
    if (inline !== 0 && encoded !== 0) {
      for (let i = from; i >= 0 && i < count; i += step) if (memory.read(cells + i) === inline) return i;
      return -1;
    }
    for (let i = from; i >= 0 && i < count; i += step) {
      const cell = memory.read(cells + i);
      if ((cell & DIGESTED) === 0) {
        if (digest === undefined && equalEncoded(this.encoded(i), encoded)) return i;
      } else if (memory.read(tail + (cell >>> 2)) === digest) {
        if (storedEquals(memory, tail + (cell >>> 2) + 1, encoded) || equalEncoded(this.encoded(i), encoded)) return i;
      }
    }
    return -1;
  }

  /** The length of the body of the version that `splice` makes of this one. */
  wordsAfter({ start, end, items }: Splice): number {
    const count = this.count - (end - start) + items.length;
    const kept = this.tailWords - (this.offsetFrom(end) - this.offsetFrom(start));
    return items.reduce((sum, item) => sum + item.words, EMPTY_WORDS + padded(count) + kept);
  }

  /** Writes that version into a block of `memory` that the thread owns. */
  writeNext(memory: Memory, block: Address, { start, end, items }: Splice): void {
    const count = this.count - (end - start) + items.length;
    const tail = block + CELLS + padded(count);
    let cell = block + CELLS + start;
    let offset = this.offsetFrom(start);
    copyRun(memory, block + CELLS, this.memory, this.cells, start);
    copyRun(memory, tail, this.memory, this.tail, offset);
    for (const { encoded, inline, digest, words } of items) {
      memory.write(cell++, inline || (offset << 2) | (digest === undefined ? 0 : DIGESTED));
      if (digest !== undefined) memory.write(tail + offset, digest);
      if (inline === 0) writeEncoded(memory, tail + offset + (digest === undefined ? 0 : 1), encoded);
      offset += words;
    }
    const rest = this.offsetFrom(end);
    const shift = (offset - rest) << 2;
    for (let i = end; i < this.count; i++) {
      const old = this.memory.read(this.cells + i);
      memory.write(cell++, old & INLINE ? old : (old + shift) | 0);
    }
    copyRun(memory, tail + offset, this.memory, this.tail + rest, this.tailWords - rest);
    writeHeader(memory, block, this.serial + 1, count, offset + this.tailWords - rest);
  }

  /** Where the tail of the items from `index` on begins. */
  private offsetFrom(index: number): number {
    for (let i = this.tailWords === 0 ? this.count : index; i < this.count; i++) {
      const cell = this.memory.read(this.cells + i);
      if ((cell & INLINE) === 0) return cell >>> 2;
    }
    return this.tailWords;
  }
}

/** Tails start at even positions, for the sake of `copyRun`. */
function padded(count: number): number {
  return count + (count & 1);
}

/** V8 copies shared memory byte by byte unless both ends are aligned alike to 8 bytes. */
function copyRun(target: Memory, to: number, source: Memory, from: number, words: number): void {
  if (target === source && words >= SHORT_RUN && ((to ^ from) & 1) === 0) target.copy(to, from, words);
  else for (let i = 0; i < words; i++) target.write(to + i, source.read(from + i));
}

/*
 * Where things lie. All the nodes of a map have one size, so the room that one leaves fits any other.
 *
 *   root    TOP, CAPACITY | OWED | BALLAST…           each on cache lines of its own
 *   node    COUNT  LEVEL  entry  entry  …             LEVEL is 0 in a leaf
 *   entry   the key's first words  [its tail]  word   in a leaf the word is the value; elsewhere it is a link to a child
 *   tail    TAIL_LENGTH  the key's other words        only for a key that is longer than the entry holds
 *
 * In an inner node, the key of an entry is the least that its child may hold. That of entry 0 means nothing.
 */
import { type Address, BODY, LINE, MARK, type Memory, ROOT, tuning } from '@latchless/core';
import { MOST_INLINE } from './key.ts';

/** The link to the root node, or `NIL` in an empty map. It is never frozen. */
export const TOP = ROOT;
const CAPACITY = ROOT + 1;
/** These two are room.ts's. */
export const OWED = ROOT + LINE;
export const BALLAST = ROOT + 2 * LINE;

export const COUNT = BODY;
export const LEVEL = BODY + 1;
export const ENTRIES = BODY + 2;

export const TAIL_LENGTH = BODY;
export const TAIL_WORDS = BODY + 1;

/** On a link: it will never change again. */
export const FROZEN = MARK;

const MOST_NODE_WORDS = 256;
const FEWEST_ENTRIES = 4;
/** A small region has room for about this many nodes. */
const FEWEST_NODES = 48;

/** The measures of one map's nodes. */
export class Layout {
  /** The words of a key that lie in its entry. */
  readonly width: number;
  /** Whether keys may be longer than that. The address of the tail, or `NIL`, then follows them. */
  readonly tailed: boolean;
  /** The words of an entry: an even number, because V8 copies shared memory quickly only between like alignments. */
  readonly stride: number;
  readonly capacity: number;
  /** The words of a node's block. */
  readonly nodeWords: number;

  /** `maxWords` is given for a new region, and left out for one that holds a map. */
  constructor(memory: Memory, keyWords: number, maxWords?: number) {
    this.tailed = keyWords > MOST_INLINE;
    this.width = this.tailed ? MOST_INLINE - 1 : Math.max(1, keyWords);
    this.stride = (this.width + 2) & ~1;
    if (maxWords !== undefined) {
      const fitting = Math.floor((Math.min(MOST_NODE_WORDS, maxWords / FEWEST_NODES) - ENTRIES) / this.stride);
      memory.write(CAPACITY, Math.min(tuning.nodeEntries, Math.max(FEWEST_ENTRIES, fitting)));
    }
    this.capacity = memory.read(CAPACITY);
    this.nodeWords = (ENTRIES + this.capacity * this.stride + 3) & ~3;
  }

  entry(node: Address, index: number): number {
    return node + ENTRIES + index * this.stride;
  }

  /** Where an entry's value or link lies. */
  word(node: Address, index: number): number {
    return node + ENTRIES + (index + 1) * this.stride - 1;
  }
}

/*
 * The layout in shared memory. All the nodes of a map have one size, so the hole that one leaves fits any other.
 *
 *   root     TOP, CAPACITY, PRIORITY | SHORTAGE | RESERVE…   each on cache lines of its own
 *   node     COUNT  LEVEL  [SKIPPED  STEM…]  entry  entry …  LEVEL is 0 in a leaf; stem.ts explains the next two
 *   entry    the key's first words  [suffix]  word           the word is a leaf's value, or else a link to a child
 *   suffix   SUFFIX_LENGTH  the key's other words            a block, only for a key longer than the entry holds
 *
 * In an inner node, the key of an entry is the least that its child may hold. Entry 0 has no key. Its first
 * word says whether the node is sealed: made by a transaction, with every link frozen from the start.
 */
import { type Address, BODY, LINE, MARK, type Memory, ROOT, tuning } from '@latchless/core';
import { MOST_INLINE } from './key.ts';

/** The link to the root node, or `NIL` in an empty map. It is never frozen. */
export const TOP = ROOT;
const CAPACITY = ROOT + 1;
/** The request of a transaction that keeps losing, or 0 (priority.ts). */
export const PRIORITY = ROOT + 2;
/** Whether memory has run out, and the addresses of the emergency reserve's blocks (allocator.ts). */
export const SHORTAGE = ROOT + LINE;
export const RESERVE = ROOT + 2 * LINE;

export const COUNT = BODY;
export const LEVEL = BODY + 1;
export const ENTRIES = BODY + 2;
/** Where keys may have suffixes, these come first, and the entries after them. */
export const SKIPPED = ENTRIES;
export const STEM = ENTRIES + 1;

export const SUFFIX_LENGTH = BODY;
export const SUFFIX_WORDS = BODY + 1;

/** On a link: it will never change again. */
export const FROZEN = MARK;

const MOST_NODE_WORDS = 256;
const FEWEST_ENTRIES = 4;
/** In a small region, nodes are made smaller, so that about this many fit. */
const FEWEST_NODES = 48;

/** The dimensions of one map's nodes. */
export class Layout {
  /** The words of a key that lie in its entry. */
  readonly width: number;
  /** Whether keys may be longer than that. The address of the suffix, or `NIL`, then follows them. */
  readonly hasSuffixes: boolean;
  /** The words of an entry: an even number, because V8 copies shared memory quickly only if aligned alike. */
  readonly stride: number;
  /** The words of a node before its first entry. */
  readonly header: number;
  readonly capacity: number;
  /** A node with no more entries than this is merged with a sibling. */
  readonly sparse: number;
  /** The words of a node's block. */
  readonly nodeWords: number;

  /** `maxWords` is given for a new region, and left out for one that already holds a map. */
  constructor(memory: Memory, keyWords: number, maxWords?: number) {
    this.hasSuffixes = keyWords > MOST_INLINE;
    this.width = this.hasSuffixes ? MOST_INLINE - 1 : Math.max(1, keyWords);
    this.stride = (this.width + 2) & ~1;
    this.header = ENTRIES + (this.hasSuffixes ? this.stride : 0);
    if (maxWords !== undefined) {
      const fitting = Math.floor((Math.min(MOST_NODE_WORDS, maxWords / FEWEST_NODES) - this.header) / this.stride);
      memory.write(CAPACITY, Math.min(tuning.nodeEntries, Math.max(FEWEST_ENTRIES, fitting)));
    }
    this.capacity = memory.read(CAPACITY);
    this.sparse = Math.floor(this.capacity / 3);
    this.nodeWords = (this.header + this.capacity * this.stride + 3) & ~3;
  }

  entry(node: Address, index: number): number {
    return node + this.header + index * this.stride;
  }

  /** How many words of their keys the entries of a protected node skip. */
  skipped(memory: Memory, node: Address): number {
    return this.hasSuffixes ? memory.read(node + SKIPPED) : 0;
  }

  /** Where a protected node has the first words of an entry's key. */
  keyStart(memory: Memory, node: Address, index: number): number {
    return this.skipped(memory, node) === 0 ? this.entry(node, index) : node + STEM;
  }

  /** Where an inner node has 1 if it is sealed, and 0 if not. */
  seal(node: Address): number {
    return this.entry(node, 0);
  }

  /** Where an entry's value or link lies. */
  word(node: Address, index: number): number {
    return node + this.header + (index + 1) * this.stride - 1;
  }
}

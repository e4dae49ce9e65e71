/* The entries of a node that is being rebuilt, in private memory. They may be too many for one node, and skip nothing. */
import { type Address, type Memory, NIL, type Word } from '@latchless/core';
import type { Key } from './key.ts';
import { COUNT, FROZEN, type Layout, LEVEL, SKIPPED, STEM } from './layout.ts';

/** Twice the largest node, as a literal that bundlers can drop. Single calls rebuild one node at a time, and share it. */
const SHARED_WORDS: Int32Array = /* @__PURE__ */ new Int32Array(512);

/** Freezes a link, and gives the child that it leads to for good. Not for a sealed node (S6 in tree.ts). */
export function freeze(memory: Memory, link: number): Address {
  return (memory.or(link, FROZEN) & ~FROZEN) as Address;
}

export class NodeBuilder {
  count = 0;
  level = 0;
  private readonly memory: Memory;
  private readonly layout: Layout;
  private readonly seals: boolean;
  /** A link may have FROZEN set here, which means nothing. */
  private words: Int32Array;

  /** A transaction has a builder for each level, and those may seal the nodes that they store (rewriter.ts). */
  constructor(memory: Memory, layout: Layout, user: 'single calls' | 'transactions') {
    this.memory = memory;
    this.layout = layout;
    this.seals = user === 'transactions' && !layout.hasSuffixes;
    this.words = user === 'transactions' ? new Int32Array(layout.nodeWords) : SHARED_WORDS;
  }

  begin(level: number): void {
    this.level = level;
    this.count = 0;
  }

  /** Adds the entries of a protected node, or those from `first` up to `end`, and freezes their links. */
  append(node: Address, first = 0, end: number = this.memory.read(node + COUNT)): void {
    if (end <= first) return;
    const { memory, layout } = this;
    const { stride } = layout;
    const start = this.count * stride;
    const words = this.grow(end - first);
    let from = layout.entry(node, first);
    const isConstant = this.level === 0 || memory.read(layout.seal(node)) !== 0;
    if (isConstant) memory.readInts(from, words, start, (end - first) * stride);
    else {
      for (let to = start; to < this.count * stride; ) {
        for (let i = 1; i < stride; i++) words[to++] = memory.read(from++);
        words[to++] = freeze(memory, from++);
      }
    }
    if (layout.skipped(memory, node) === 0) return;
    for (let to = start; to < this.count * stride; to += stride) memory.readInts(node + STEM, words, to, layout.width);
  }

  /** Opens a gap for an entry. */
  insert(index: number): void {
    const { stride } = this.layout;
    const end = this.count * stride;
    const words = this.grow(1);
    if (index * stride < end) words.copyWithin((index + 1) * stride, index * stride, end);
  }

  remove(index: number): void {
    const { stride } = this.layout;
    this.words.copyWithin(index * stride, (index + 1) * stride, this.count-- * stride);
  }

  word(index: number): Word {
    const word = this.words[(index + 1) * this.layout.stride - 1] as number;
    return this.level === 0 ? word : word & ~FROZEN;
  }

  setWord(index: number, word: Word): void {
    this.words[(index + 1) * this.layout.stride - 1] = word;
  }

  /** Copies the first words of an entry's key, and gives its suffix. */
  key(index: number, key: Key): Address {
    const { width, stride } = this.layout;
    for (let i = 0; i < width; i++) key.words[i] = this.words[index * stride + i] as number;
    key.beginReading(width);
    return this.suffix(index);
  }

  suffix(index: number): Address {
    const { width, stride, hasSuffixes } = this.layout;
    return hasSuffixes ? (this.words[index * stride + width] as Address) : NIL;
  }

  setKey(index: number, key: Key, suffix: Address): void {
    const { width, stride, hasSuffixes } = this.layout;
    for (let i = 0; i < width; i++) this.words[index * stride + i] = key.word(i);
    if (hasSuffixes) this.words[index * stride + width] = suffix;
  }

  /** Fills the unpublished block `node` with the entries from `from` up to `to`, and gives it back. */
  store(node: Address, from: number, to: number): Address {
    const { memory } = this;
    const { stride } = this.layout;
    memory.write(node + COUNT, to - from);
    memory.write(node + LEVEL, this.level);
    if (this.layout.hasSuffixes) memory.write(node + SKIPPED, 0);
    if (this.level > 0) this.markLinks(from, to, this.seals ? FROZEN : 0);
    memory.writeInts(this.layout.entry(node, 0), this.words, from * stride, (to - from) * stride);
    if (this.level > 0) memory.write(this.layout.seal(node), this.seals ? 1 : 0);
    return node;
  }

  private markLinks(from: number, to: number, mark: number): void {
    const { words } = this;
    const { stride } = this.layout;
    for (let at = (from + 1) * stride - 1; at < to * stride; at += stride) {
      words[at] = ((words[at] as number) & ~FROZEN) | mark;
    }
  }

  /** Counts `added` more entries, and gives words with room for them. */
  private grow(added: number): Int32Array {
    this.count += added;
    const needed = this.count * this.layout.stride;
    if (needed > this.words.length) {
      const words = new Int32Array(2 * needed);
      words.set(this.words);
      this.words = words;
    }
    return this.words;
  }
}

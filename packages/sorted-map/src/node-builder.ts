/* The entries of a node that is being rebuilt, in private memory. They may be too many for one node. */
import { type Address, type Memory, NIL, type Word } from '@latchless/core';
import type { Key } from './key.ts';
import { COUNT, ENTRIES, FROZEN, type Layout, LEVEL } from './layout.ts';

/** Twice the largest node, as a literal that bundlers can drop. A thread rebuilds one node at a time. */
const words: Int32Array = /* @__PURE__ */ new Int32Array(512);

/** Freezes a link, and gives the child that it leads to for good. */
export function freeze(memory: Memory, link: number): Address {
  return (memory.or(link, FROZEN) & ~FROZEN) as Address;
}

export class NodeBuilder {
  count = 0;
  level = 0;
  private readonly memory: Memory;
  private readonly layout: Layout;

  constructor(memory: Memory, layout: Layout) {
    this.memory = memory;
    this.layout = layout;
  }

  begin(level: number): void {
    this.level = level;
    this.count = 0;
  }

  /** Adds the entries of a protected node, and freezes its links. */
  append(node: Address): void {
    const { memory } = this;
    const { stride } = this.layout;
    const count = memory.read(node + COUNT);
    const start = this.count * stride;
    this.count += count;
    if (this.level === 0) {
      memory.readInts(node + ENTRIES, words, start, count * stride);
      return;
    }
    for (let from = node + ENTRIES, to = start; to < this.count * stride; ) {
      for (let i = 1; i < stride; i++) words[to++] = memory.read(from++);
      words[to++] = freeze(memory, from++);
    }
  }

  /** Opens a gap for an entry. */
  insert(index: number): void {
    const { stride } = this.layout;
    words.copyWithin((index + 1) * stride, index * stride, this.count++ * stride);
  }

  remove(index: number): void {
    const { stride } = this.layout;
    words.copyWithin(index * stride, (index + 1) * stride, this.count-- * stride);
  }

  word(index: number): Word {
    return words[(index + 1) * this.layout.stride - 1] as number;
  }

  setWord(index: number, word: Word): void {
    words[(index + 1) * this.layout.stride - 1] = word;
  }

  /** Copies the first words of an entry's key, and gives its suffix. */
  key(index: number, key: Key): Address {
    const { width, stride } = this.layout;
    for (let i = 0; i < width; i++) key.words[i] = words[index * stride + i] as number;
    key.beginReading(width);
    return this.suffix(index);
  }

  suffix(index: number): Address {
    const { width, stride, hasSuffixes } = this.layout;
    return hasSuffixes ? (words[index * stride + width] as Address) : NIL;
  }

  setKey(index: number, key: Key, suffix: Address): void {
    const { width, stride, hasSuffixes } = this.layout;
    for (let i = 0; i < width; i++) words[index * stride + i] = key.word(i);
    if (hasSuffixes) words[index * stride + width] = suffix;
  }

  /** Fills the unpublished block `node` with the entries from `from` up to `to`, and gives it back. */
  store(node: Address, from: number, to: number): Address {
    const { memory } = this;
    const { stride } = this.layout;
    memory.write(node + COUNT, to - from);
    memory.write(node + LEVEL, this.level);
    memory.writeInts(node + ENTRIES, words, from * stride, (to - from) * stride);
    return node;
  }
}

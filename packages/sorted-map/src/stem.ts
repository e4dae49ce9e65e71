/*
 * Nodes whose keys all start alike, as URLs do. Each entry would hold the same words, and every step of a search would
 * have to protect and read a suffix. So the node holds those words once, as its STEM, and each entry holds the words
 * from SKIPPED on, which is where the keys begin to differ. This is the prefix truncation of Bayer and Unterauer,
 * "Prefix B-Trees" (1977), but the suffixes stay whole, so an entry can move to any node with no new block.
 *
 *   keys      a b c d 1 x     a b c d 2 y              with two words to an entry
 *   plain     SKIPPED 0                  | a b, ─▶ c d 1 x | a b, ─▶ c d 2 y |
 *   stemmed   SKIPPED 4   STEM a b       | 1 x, ─▶ c d 1 x | 2 y, ─▶ c d 2 y |
 *
 * Invariant: the keys of a node agree in their first SKIPPED words, which is 0 or at least as many as an entry holds.
 * Entry 0 of an inner node has no key.
 */
import type { Address, Memory, Shield } from '@latchless/core';
import type { Allocator } from './allocator.ts';
import { Key } from './key.ts';
import { type Layout, SKIPPED, STEM } from './layout.ts';
import type { NodeBuilder } from './node-builder.ts';
import type { Path } from './path.ts';

export class Stemmer {
  private readonly memory: Memory;
  private readonly layout: Layout;
  private readonly path: Path;
  private readonly allocator: Allocator;
  private readonly least: Key = new Key();
  private readonly other: Key = new Key();

  constructor(memory: Memory, layout: Layout, path: Path, allocator: Allocator) {
    this.memory = memory;
    this.layout = layout;
    this.path = path;
    this.allocator = allocator;
  }

  /** An unpublished node of the entries from `from` up to `to`, with a stem if it can. Uses the path's free hazard. */
  store(shield: Shield, builder: NodeBuilder, from: number, to: number): Address {
    const node = builder.store(this.allocator.node(shield), from, to);
    // A stale path may yet be published: that of an empty map, which has filled and emptied again.
    if (this.layout.hasSuffixes && !this.addStem(shield, builder, node, from, to)) builder.store(node, from, to);
    return node;
  }

  /** Puts in an entry of an unpublished node the words of `key` that it should hold. */
  writeKey(node: Address, index: number, key: Key): void {
    const { memory, layout } = this;
    const entry = layout.entry(node, index);
    const skipped = layout.skipped(memory, node);
    for (let i = 0; i < layout.width; i++) memory.write(entry + i, key.word(skipped + i));
  }

  /** False if the path goes stale, which may leave the node half changed. */
  private addStem(shield: Shield, builder: NodeBuilder, node: Address, from: number, to: number): boolean {
    const { memory, path, least, other } = this;
    const { width } = this.layout;
    const first = builder.level > 0 ? from + 1 : from;
    if (to - first < 2) return true;
    const [leastSuffix, greatestSuffix] = [builder.key(first, least), builder.key(to - 1, other)];
    if (least.common(other) < width) return true;
    // Harmless if dropped: where the greatest key has zeros the least has too, so the stem is at most too short.
    if (!path.suffix(shield, leastSuffix, least)) return false;
    if (!path.suffix(shield, greatestSuffix, other)) return false;
    const skipped = least.common(other);
    memory.write(node + SKIPPED, skipped);
    memory.writeInts(node + STEM, least.words, 0, width);
    for (let index = first; index < to; index++) {
      if (!path.suffix(shield, builder.key(index, other), other, skipped + width)) return false;
      this.writeKey(node, index - from, other);
    }
    return true;
  }
}

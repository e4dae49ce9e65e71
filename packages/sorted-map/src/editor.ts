/*
 * Changing the tree. Every change copies the nodes from the end of a path (path.ts) up to its head, and swaps the copy
 * in at the path's link with one CAS. Usually that is one leaf.
 *
 * A split, a merge or the removal of a node changes its parent too. If the parent holds the path's link, the attempt
 * freezes that link and fails, so that the next descent finds its head one level higher. No thread has to help with a
 * frozen link: one that writes below it copies the longer path for its own change, and the copy has no frozen links.
 *
 * Each method that gives a boolean gives false if the caller must descend again.
 */
import {
  type Address,
  blockOf,
  type Encoded,
  inlineWord,
  type Memory,
  MOST_REPLACED,
  NIL,
  type Shield,
  storeWord,
  type Word,
} from '@latchless/core';
import { freeWord } from '@latchless/core/encoding';
import type { Allocator } from './allocator.ts';
import type { Key } from './key.ts';
import { COUNT, ENTRIES, type Layout, LEVEL, TOP } from './layout.ts';
import { freeze, NodeBuilder } from './node-builder.ts';
import type { Path } from './path.ts';
import type { Priority } from './priority.ts';
import { Separator } from './separator.ts';
import { Stemmer } from './stem.ts';

export class Editor {
  /** The value that failed attempts of this call have stored, or 0. A large one is thus copied once. */
  stored: Word = 0;
  /**
   * The highest node that the last change left with fewer entries: its level, and how many it has. They are fields,
   * which the next change overwrites, because returning both would allocate in every delete.
   */
  shrunkLevel = 0;
  shrunkCount = 0;
  private readonly memory: Memory;
  private readonly layout: Layout;
  private readonly path: Path;
  private readonly allocator: Allocator;
  private readonly priority: Priority;
  private readonly builder: NodeBuilder;
  private readonly stemmer: Stemmer;
  /** What replaces the node that is being copied: nothing, `left`, or both with `separator` between them. */
  private left: Address = NIL;
  private right: Address = NIL;
  private readonly separator: Separator;
  /** The first `dropped` are the blocks, other than the nodes of the path, that the attempt makes unreachable. */
  private readonly blocks: Address[] = [];
  private dropped = 0;

  constructor(memory: Memory, layout: Layout, path: Path, allocator: Allocator, priority: Priority) {
    this.memory = memory;
    this.layout = layout;
    this.path = path;
    this.allocator = allocator;
    this.priority = priority;
    this.builder = new NodeBuilder(memory, layout, 'single calls');
    this.stemmer = new Stemmer(memory, layout, path, allocator);
    this.separator = new Separator(path, allocator);
  }

  /** Gives entry `index` of the leaf at the end of the path another value. */
  overwrite(shield: Shield, leaf: Address, index: number, value: Encoded): boolean {
    const { memory, layout } = this;
    this.begin(shield, inlineWord(value) === 0);
    const copy = this.copyLeaf(shield, leaf, index, 1, 1);
    memory.write(layout.word(copy, index), this.store(shield, value));
    this.drop(blockOf(memory.read(layout.word(leaf, index))));
    return this.commit(shield, this.path.depth, 0);
  }

  /** Adds an entry at `index` of the leaf at the end of the path, or to an empty map if `leaf` is `NIL`. */
  insert(shield: Shield, leaf: Address, index: number, key: Key, value: Encoded): boolean {
    const { memory, layout, path } = this;
    const needsLeaf = leaf === NIL || memory.read(leaf + COUNT) === layout.capacity;
    if (needsLeaf && !this.mayChangeParent(path.depth)) return false;
    this.begin(shield, needsLeaf || inlineWord(value) === 0 || key.length > layout.width);
    if (needsLeaf || !path.fitsStem) return this.insertByRebuilding(shield, leaf, index, key, value);
    // The node comes first, before a smaller block can split the only hole that fits it.
    const copy = this.copyLeaf(shield, leaf, index, 0, 1);
    const entry = layout.entry(copy, index);
    this.stemmer.writeKey(copy, index, key);
    if (layout.hasSuffixes) memory.write(entry + layout.width, this.allocator.suffix(shield, key));
    memory.write(entry + layout.stride - 1, this.store(shield, value));
    return this.commit(shield, path.depth, 1);
  }

  /** Removes entry `index` of the leaf at the end of the path. */
  remove(shield: Shield, leaf: Address, index: number): boolean {
    const { memory, layout, path } = this;
    const count = memory.read(leaf + COUNT);
    if (count === 1 && !this.mayChangeParent(path.depth)) return false;
    this.begin(shield, false);
    if (count > 1) this.copyLeaf(shield, leaf, index, 1, 0);
    this.drop(blockOf(memory.read(layout.word(leaf, index))));
    if (layout.hasSuffixes) this.drop(memory.read(layout.entry(leaf, index) + layout.width) as Address);
    this.shrunkLevel = 0;
    this.shrunkCount = count - 1;
    return this.commit(shield, path.depth, -1);
  }

  /** Merges the node at the end of the path with `sibling`, child `index` of their parent. All three are protected. */
  merge(shield: Shield, node: Address, sibling: Address, index: number): boolean {
    const { memory, path, builder, separator } = this;
    const depth = path.depth - 1;
    if (!this.mayChangeParent(path.depth)) return false;
    this.begin(shield, false);
    const level = memory.read(node + LEVEL);
    const parent = path.nodes[depth] as Address;
    builder.begin(level + 1);
    builder.append(parent);
    if (builder.word(index) !== sibling) return false;
    const second = Math.max(index, path.indexes[depth] as number);
    separator.readFrom(builder, second);
    builder.begin(level);
    builder.append(second === index ? node : sibling);
    const seam = builder.count;
    builder.append(second === index ? sibling : node);
    if (level > 0) separator.writeTo(builder, seam);
    else this.drop(separator.suffix);
    this.drop(sibling);
    const merged = this.stemmer.store(shield, builder, 0, builder.count);
    if (!path.protect(shield, parent)) return false;
    builder.begin(level + 1);
    builder.append(parent);
    builder.setWord(second - 1, merged);
    this.removeEntry(second);
    this.build(shield, depth);
    return this.commit(shield, depth, 0);
  }

  /** Replaces a root that has one child by that child. */
  collapse(shield: Shield, root: Address): boolean {
    this.begin(shield, false);
    this.builder.begin(this.memory.read(root + LEVEL));
    this.builder.append(root);
    this.build(shield, 0);
    // Harmless if ignored: a root with one child is valid, and the next change that copies it collapses it.
    return this.commit(shield, 0, 0);
  }

  /** Frees the stored value, for a call whose next attempt will store a different one. */
  freeStoredValue(shield: Shield): void {
    freeWord(shield, this.stored);
    this.stored = 0;
  }

  private begin(shield: Shield, grows: boolean): void {
    if (this.path.link === TOP) this.priority.giveWay();
    this.allocator.beginAttempt(shield, grows, blockOf(this.stored) !== NIL);
    this.left = this.right = NIL;
    this.dropped = 0;
  }

  /** Inserts into a full leaf, which splits; into one that needs another stem; or into an empty map. */
  private insertByRebuilding(shield: Shield, leaf: Address, index: number, key: Key, value: Encoded): boolean {
    const { path, builder } = this;
    builder.begin(0);
    if (leaf !== NIL) builder.append(leaf);
    builder.insert(index);
    builder.setKey(index, key, this.allocator.suffix(shield, key));
    builder.setWord(index, this.store(shield, value));
    // A key at either end splits the leaf unevenly, so that keys added in order leave nearly full leaves.
    const few = Math.max(1, builder.count >> 3);
    const half = index === 0 ? few : index === builder.count - 1 ? builder.count - few : builder.count >> 1;
    // Harmless if dropped: `build` fails here only on a stale path, on which `commit` fails too.
    return this.build(shield, path.depth, half) && this.commit(shield, path.depth, 1);
  }

  /** Makes `left` a copy of a leaf that lacks `removed` entries at `index`, and has a gap for `added` ones there. */
  private copyLeaf(shield: Shield, leaf: Address, index: number, removed: number, added: number): Address {
    const { memory, layout } = this;
    const count = memory.read(leaf + COUNT);
    const copy = this.allocator.node(shield);
    const before = removed === added ? count : index;
    const after = count - before - removed;
    memory.write(copy + COUNT, count - removed + added);
    memory.write(copy + LEVEL, 0);
    const leading = layout.header - ENTRIES + before * layout.stride;
    if (leading > 0) memory.copy(copy + ENTRIES, leaf + ENTRIES, leading);
    if (after > 0)
      memory.copy(layout.entry(copy, index + added), layout.entry(leaf, index + removed), after * layout.stride);
    this.left = copy;
    return copy;
  }

  private store(shield: Shield, value: Encoded): Word {
    this.stored ||= storeWord(shield, value);
    return this.stored;
  }

  /** Notes a block to retire if the attempt succeeds. */
  private drop(block: Address): void {
    if (block !== NIL) this.blocks[this.dropped++] = block;
  }

  /** Whether the parent of the node at `depth`, if any, is below the link. If not, freezes the link so that it is. */
  private mayChangeParent(depth: number): boolean {
    const { path } = this;
    if (depth === 0 || depth > path.headDepth) return true;
    freeze(this.memory, path.link);
    return false;
  }

  private removeEntry(index: number): void {
    this.builder.remove(index);
    this.shrunkLevel = this.builder.level;
    this.shrunkCount = this.builder.count;
  }

  /**
   * Makes the builder's entries replace the node at `depth`. If they need two nodes, the left one gets `half`. It can
   * fail only if they need two nodes or none.
   */
  private build(shield: Shield, depth: number, half: number = this.builder.count >> 1): boolean {
    const { builder, stemmer } = this;
    const splits = builder.count > this.layout.capacity;
    if ((splits || builder.count === 0) && !this.mayChangeParent(depth)) return false;
    this.left = this.right = NIL;
    if (splits) {
      // Harmless if dropped: on a stale path the CAS fails, so the wrong separator is never published.
      if (!this.separator.split(shield, builder, half)) return false;
      this.left = stemmer.store(shield, builder, 0, half);
      this.right = stemmer.store(shield, builder, half, builder.count);
    } else if (depth === 0 && builder.level > 0 && builder.count === 1) {
      this.left = builder.word(0) as Address;
      // The only child becomes the root. It may have one child too, so the shrinker is told to look.
      this.shrunkLevel = builder.level - 1;
      this.shrunkCount = 1;
    } else if (builder.count > 0) this.left = stemmer.store(shield, builder, 0, builder.count);
    return true;
  }

  /** Copies the rest of the path around what replaces the node at `from`, and swaps the copy in. */
  private commit(shield: Shield, from: number, delta: number): boolean {
    const { path, builder } = this;
    for (let depth = from - 1; depth >= path.headDepth; depth--) {
      const parent = path.nodes[depth] as Address;
      if (!path.protect(shield, parent)) return false;
      builder.begin(path.rootLevel - depth);
      builder.append(parent);
      this.replaceChild(path.indexes[depth] as number);
      // Harmless if dropped: `build` fails here only after freezing the path's link, so the CAS would fail too.
      if (!this.build(shield, depth)) return false;
    }
    if (this.right !== NIL) {
      builder.begin(path.rootLevel + 1);
      builder.insert(0);
      this.replaceChild(0);
      this.left = builder.store(this.allocator.node(shield), 0, 2);
    }
    return this.publish(shield, delta);
  }

  private replaceChild(index: number): void {
    const { builder } = this;
    if (this.left === NIL) {
      // Without its first child, a node has no use for the key of its second.
      if (builder.count > 1) this.drop(builder.suffix(Math.max(index, 1)));
      this.removeEntry(index);
      return;
    }
    builder.setWord(index, this.left);
    if (this.right === NIL) return;
    builder.insert(index + 1);
    this.separator.writeTo(builder, index + 1);
    builder.setWord(index + 1, this.right);
  }

  private publish(shield: Shield, delta: number): boolean {
    const { path, blocks } = this;
    for (let depth = path.headDepth + 1; depth <= path.depth; depth++) this.drop(path.nodes[depth] as Address);
    const noted = Math.min(this.dropped, MOST_REPLACED - 1);
    for (let i = 0; i < noted; i++) shield.alsoReplace(blocks[i] as Address);
    if (!shield.publish(path.link, path.head, this.left, path.head, delta)) return false;
    // Only a change that spans five levels or more replaces more than the journal can note.
    for (let i = noted; i < this.dropped; i++) shield.retire(blocks[i] as Address);
    this.stored = 0;
    this.allocator.lastReplaced = path.head;
    return true;
  }
}

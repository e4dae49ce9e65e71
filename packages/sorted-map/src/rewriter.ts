/*
 * Committing a transaction: copying the nodes between the root and the leaves that it writes, and swapping the root.
 *
 * It goes through the tree from left to right, with a run of entries for each level. To open a node is to take its
 * entry out of the run above and add its own entries, changed, to the run of its level. To close a run is to store it
 * as evenly filled nodes, as many as it needs or none, and to add their entries to the run above. A run is closed at
 * the first node that has no writes, unless it is sparse and takes that node in. So a flood of keys splits nodes, and a
 * mass of deletes merges them, in the one pass.
 *
 * In a run, even the first entry has a separator, which it owns: the key of the entry that led to its node. A run of
 * leaf entries keeps that apart, in `low`. A node that goes leaves its range to the one before it.
 *
 * The new inner nodes are sealed, since the next commit will probably copy them again, and would otherwise have to
 * freeze each link with an atomic access. A single write below a sealed node copies it once, unsealed. But every
 * commit restarts a search that has passed only sealed nodes, so where keys can be long, and searches slow, none are.
 */
import {
  type Address,
  BLOCK_WORDS,
  BODY,
  blockOf,
  type Memory,
  MOST_REPLACED,
  NIL,
  type Shield,
  WITH_LIST,
  type Word,
} from '@latchless/core';
import type { Allocator } from './allocator.ts';
import { Key } from './key.ts';
import { COUNT, type Layout, LEVEL, TOP } from './layout.ts';
import { NodeBuilder } from './node-builder.ts';
import { type Path, STALE } from './path.ts';
import { Separator } from './separator.ts';
import { Stemmer } from './stem.ts';
import type { Write } from './write-set.ts';

/** Ends an attempt, from any depth, once the root has been swapped. */
const SWAPPED: Error = /* @__PURE__ */ new Error('The root was swapped');

/** A commit with more writes than this leaves long lists, private and shared, which are not kept for later ones. */
const FEW_WRITES = 256;

export class Rewriter {
  private readonly memory: Memory;
  private readonly layout: Layout;
  private readonly path: Path;
  private readonly allocator: Allocator;
  private readonly stemmer: Stemmer;
  private runs: NodeBuilder[] = [];
  /** The key of the write in hand. */
  private readonly key: Key = new Key();
  /** That of the node which is being opened or stored. */
  private readonly separator: Separator;
  private readonly low: Separator;
  /** Of the attempt in progress. The writes before `next` have been made. */
  private root: Address = NIL;
  private writes: readonly Write[] = [];
  private words: readonly Word[] = [];
  private next = 0;
  private delta = 0;
  /** The blocks that the attempt makes unreachable. Some may be its own. */
  private dropped: Address[] = [];

  constructor(memory: Memory, layout: Layout, path: Path, allocator: Allocator) {
    this.memory = memory;
    this.layout = layout;
    this.path = path;
    this.allocator = allocator;
    this.stemmer = new Stemmer(memory, layout, path, allocator);
    this.separator = new Separator(path, allocator);
    this.low = new Separator(path, allocator);
  }

  /**
   * Makes the sorted `writes`, whose values are stored in `words` (0 to delete), unless the kept `root` has been swapped.
   * Throws `OutOfMemoryError`.
   */
  replace(shield: Shield, root: Address, writes: readonly Write[], words: readonly Word[]): boolean {
    this.root = root;
    this.writes = writes;
    this.words = words;
    this.next = this.delta = 0;
    for (const run of this.runs) run.begin(run.level);
    try {
      return this.publish(shield, this.copyTree(shield));
    } catch (error) {
      if (error === SWAPPED) return false;
      throw error;
    } finally {
      this.writes = this.words = [];
      this.dropped = [];
      if (writes.length > FEW_WRITES) this.runs = [];
    }
  }

  /** Gives the new root, which is always a new node, or `NIL`. */
  private copyTree(shield: Shield): Address {
    const { root } = this;
    let level = root === NIL ? 0 : this.memory.read(root + LEVEL);
    this.separator.suffix = NIL;
    this.open(shield, root, level, this.writes.length);
    // An only child becomes the root.
    for (; level > 0 && this.run(level).count === 1; level--) this.openEntry(shield, level, 0, this.next);
    do this.close(shield, level++);
    while (this.run(level).count > 1);
    const top = this.run(level);
    if (top.count === 0) return NIL;
    this.drop(top.suffix(0));
    return top.word(0) as Address;
  }

  /** Opens the node that entry `index` of the run at `level` leads to. */
  private openEntry(shield: Shield, level: number, index: number, end: number): void {
    const run = this.run(level);
    const node = run.word(index) as Address;
    this.separator.readFrom(run, index);
    run.remove(index);
    this.open(shield, node, level - 1, end);
  }

  /** Opens a node, and makes the writes up to `end` below it. */
  private open(shield: Shield, node: Address, level: number, end: number): void {
    this.visit(shield, node);
    if (level === 0) this.openLeaf(shield, node, end);
    else this.openInner(shield, node, level, end);
    this.drop(node);
  }

  private openInner(shield: Shield, node: Address, level: number, end: number): void {
    const run = this.run(level);
    const count = this.memory.read(node + COUNT);
    for (let index = 0; index < count; ) {
      if (index > 0) this.visit(shield, node);
      const nextWritten = this.next < end ? this.rank(shield, node, 1, this.next) - 1 : count;
      const opened = this.isSparse(level - 1) ? index : nextWritten;
      if (opened > index) this.close(shield, level - 1);
      const first = run.count;
      run.append(node, index, Math.min(opened + 1, count));
      if (index === 0) this.separator.writeTo(run, first);
      if (opened === count) return;
      this.openEntry(shield, level, run.count - 1, this.endOfChild(shield, node, opened, end));
      index = opened + 1;
    }
    const isSparse = this.isSparse(level - 1);
    this.close(shield, level - 1);
    if (!isSparse || run.count < 2) return;
    // With no sibling after it, a sparse node joins the one before.
    this.openEntry(shield, level, run.count - 2, end);
    this.openEntry(shield, level, run.count - 1, end);
    this.close(shield, level - 1);
  }

  /** `leaf` is `NIL` in an empty map. */
  private openLeaf(shield: Shield, leaf: Address, end: number): void {
    const { separator, low } = this;
    const run = this.run(0);
    const beginsRun = run.count === 0;
    let index = 0;
    for (; this.next < end; this.next++) {
      const rank = this.rank(shield, leaf, index, this.next);
      run.append(leaf, index, rank);
      index = rank;
      this.write(shield, run, leaf !== NIL && this.path.matched, this.words[this.next] as Word);
    }
    if (leaf !== NIL) run.append(leaf, index);
    if (beginsRun && run.count > 0) {
      low.key.copyFrom(separator.key);
      low.suffix = separator.suffix;
    } else this.drop(separator.suffix);
  }

  /** Makes the write in hand at the end of the run, whose last entry has its key if that `isPresent`. */
  private write(shield: Shield, run: NodeBuilder, isPresent: boolean, word: Word): void {
    const index = isPresent ? run.count - 1 : run.count;
    if (isPresent) this.drop(blockOf(run.word(index)));
    else if (word !== 0) {
      run.insert(index);
      run.setKey(index, this.key, this.allocator.suffix(shield, this.key));
      this.delta++;
    }
    if (word !== 0) run.setWord(index, word);
    else if (isPresent) {
      this.drop(run.suffix(index));
      run.remove(index);
      this.delta--;
    }
  }

  private close(shield: Shield, level: number): void {
    const run = this.run(level);
    const above = this.run(level + 1);
    for (let left = Math.ceil(run.count / this.layout.capacity), first = 0; left > 0; left--) {
      const end = first + Math.ceil((run.count - first) / left);
      const separator = level === 0 && first === 0 ? this.low : this.separator;
      if (separator !== this.low && !separator.split(shield, run, first)) throw SWAPPED;
      above.insert(above.count);
      separator.writeTo(above, above.count - 1);
      above.setWord(above.count - 1, this.stemmer.store(shield, run, first, end));
      first = end;
    }
    run.begin(level);
  }

  /** The first write, up to `end`, that belongs past child `index` of a protected node. */
  private endOfChild(shield: Shield, node: Address, index: number, end: number): number {
    let low = this.next;
    for (let high = end; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.rank(shield, node, 1, middle) <= index + 1) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Takes a write in hand, and gives how many entries of a protected node are not past its key; at least `from`. */
  private rank(shield: Shield, node: Address, from: number, write: number): number {
    this.key.fromText((this.writes[write] as Write).text);
    const rank = node === NIL ? 0 : this.path.rank(shield, node, from, this.key, true);
    if (rank === STALE) throw SWAPPED;
    return rank;
  }

  private visit(shield: Shield, node: Address): void {
    if (!this.path.visit(shield, this.root, node)) throw SWAPPED;
  }

  private run(level: number): NodeBuilder {
    const { runs, layout } = this;
    while (runs.length <= level) {
      const run = new NodeBuilder(this.memory, layout, 'transactions');
      run.begin(runs.length);
      runs.push(run);
    }
    return runs[level] as NodeBuilder;
  }

  private isSparse(level: number): boolean {
    const { count } = this.run(level);
    return count > 0 && count <= this.layout.sparse;
  }

  private drop(block: Address): void {
    if (block !== NIL) this.dropped.push(block);
  }

  private publish(shield: Shield, newRoot: Address): boolean {
    const { dropped } = this;
    if (dropped.length > MOST_REPLACED) shield.alsoReplace(this.listDropped(shield) | WITH_LIST);
    else for (const block of dropped) shield.alsoReplace(block);
    if (!shield.publish(TOP, this.root, newRoot, NIL, this.delta)) return false;
    // The next scan would keep all those blocks on this record's free list, where other threads may not reach them.
    if (this.writes.length > FEW_WRITES) shield.collect();
    return true;
  }

  /** Lists the dropped blocks in a chain of unpublished ones. Those have a node's size, so any hole of one will do. */
  private listDropped(shield: Shield): Address {
    const { memory, dropped } = this;
    let list = NIL;
    for (let listed = 0; listed < dropped.length; ) {
      const block = this.allocator.node(shield);
      const end = block + memory.read(block + BLOCK_WORDS);
      memory.write(block + BODY, list);
      for (let at = block + BODY + 1; at < end; at++) memory.write(at, dropped[listed++] ?? NIL);
      list = block;
    }
    return list;
  }
}

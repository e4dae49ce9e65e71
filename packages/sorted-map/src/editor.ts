/*
 * Changing the tree. Every change copies the nodes from the end of a path (path.ts) up to its head, and swaps the copy in
 * at the link with one CAS. Usually that is one leaf.
 *
 * A split, a merge or the removal of a node changes its parent too. If that is the holder, the attempt freezes the link
 * and fails; the next descent then finds its head one level higher. A frozen link asks nothing of other threads: one that
 * writes below it copies the longer path for its own change, which leaves no link of the copy frozen.
 *
 * Each method that gives a boolean gives false if the caller is to descend again.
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
import { Key } from './key.ts';
import { COUNT, ENTRIES, type Layout, LEVEL, TAIL_LENGTH, TAIL_WORDS } from './layout.ts';
import type { Path } from './path.ts';
import type { Room } from './room.ts';
import { freeze, Rows } from './rows.ts';

export class Editor {
  /** The value that failed attempts of this call have stored, or 0. A large one is thus copied once. */
  stored: Word = 0;
  /** The highest node that the last change left with fewer entries: its level, and how many it has. */
  shrunkLevel = 0;
  shrunkCount = 0;
  private readonly memory: Memory;
  private readonly layout: Layout;
  private readonly path: Path;
  private readonly room: Room;
  private readonly rows: Rows;
  /** What takes the place of the node in hand: nothing, `left`, or both with a separator between them. */
  private left: Address = NIL;
  private right: Address = NIL;
  private readonly separator: Key = new Key();
  private separatorTail: Address = NIL;
  private readonly belowSeparator: Key = new Key();
  /** The first `dropped` are the blocks, other than the nodes of the path, that the attempt makes unreachable. */
  private readonly blocks: Address[] = [];
  private dropped = 0;

  constructor(memory: Memory, layout: Layout, path: Path, room: Room) {
    this.memory = memory;
    this.layout = layout;
    this.path = path;
    this.room = room;
    this.rows = new Rows(memory, layout);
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
    if (leaf === NIL || memory.read(leaf + COUNT) === layout.capacity)
      return this.grow(shield, leaf, index, key, value);
    this.begin(shield, inlineWord(value) === 0 || key.length > layout.width);
    // The node comes first, before a smaller block can spoil the only hole that fits it.
    const entry = layout.entry(this.copyLeaf(shield, leaf, index, 0, 1), index);
    for (let i = 0; i < layout.width; i++) memory.write(entry + i, key.words[i] as number);
    if (layout.tailed) memory.write(entry + layout.width, this.storeTail(shield, key));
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
    if (layout.tailed) this.drop(memory.read(layout.entry(leaf, index) + layout.width) as Address);
    this.shrunkLevel = 0;
    this.shrunkCount = count - 1;
    return this.commit(shield, path.depth, -1);
  }

  /** Joins the node at the end of the path and its kept `sibling`, which is child `index` of their parent. */
  merge(shield: Shield, node: Address, sibling: Address, index: number): boolean {
    const { memory, path, rows, separator } = this;
    const depth = path.depth - 1;
    if (!this.mayChangeParent(path.depth)) return false;
    this.begin(shield, false);
    const level = memory.read(node + LEVEL);
    if (!this.loadParent(shield, depth, level + 1) || rows.word(index) !== sibling) return false;
    const second = Math.max(index, path.indexes[depth] as number);
    const tail = rows.key(second, separator);
    rows.begin(level);
    rows.append(second === index ? node : sibling);
    const seam = rows.count;
    rows.append(second === index ? sibling : node);
    if (level > 0) rows.setKey(seam, separator, tail);
    else this.drop(tail);
    this.drop(sibling);
    const merged = rows.store(this.room.node(shield), 0, rows.count);
    rows.begin(level + 1);
    rows.append(path.nodes[depth] as Address);
    rows.setWord(second - 1, merged);
    this.removeRow(second);
    return this.build(shield, depth) && this.commit(shield, depth, 0);
  }

  /** Replaces a root that has one child by that child. */
  collapse(shield: Shield, root: Address): boolean {
    this.begin(shield, false);
    this.rows.begin(this.memory.read(root + LEVEL));
    this.rows.append(root);
    return this.build(shield, 0) && this.commit(shield, 0, 0);
  }

  /** Frees the stored value, for a call whose next attempt has another. */
  unstore(shield: Shield): void {
    freeWord(shield, this.stored);
    this.stored = 0;
  }

  private begin(shield: Shield, grows: boolean): void {
    this.room.admit(shield, grows, blockOf(this.stored) !== NIL);
    this.left = this.right = NIL;
    this.dropped = 0;
  }

  /** The insert that needs one more leaf. */
  private grow(shield: Shield, leaf: Address, index: number, key: Key, value: Encoded): boolean {
    const { path, rows } = this;
    if (!this.mayChangeParent(path.depth)) return false;
    this.begin(shield, true);
    rows.begin(0);
    if (leaf !== NIL) rows.append(leaf);
    rows.insert(index);
    rows.setKey(index, key, this.storeTail(shield, key));
    rows.setWord(index, this.store(shield, value));
    // Keys that come in order leave the leaves behind them nearly full.
    const few = Math.max(1, rows.count >> 3);
    const half = index === 0 ? few : index === rows.count - 1 ? rows.count - few : rows.count >> 1;
    return this.build(shield, path.depth, half) && this.commit(shield, path.depth, 1);
  }

  /** Makes `left` a copy of a leaf that lacks `removed` entries at `index`, and has room for `added` ones there. */
  private copyLeaf(shield: Shield, leaf: Address, index: number, removed: number, added: number): Address {
    const { memory, layout } = this;
    const count = memory.read(leaf + COUNT);
    const copy = this.room.node(shield);
    const before = removed === added ? count : index;
    const after = count - before - removed;
    memory.write(copy + COUNT, count - removed + added);
    memory.write(copy + LEVEL, 0);
    if (before > 0) memory.copy(copy + ENTRIES, leaf + ENTRIES, before * layout.stride);
    if (after > 0)
      memory.copy(layout.entry(copy, index + added), layout.entry(leaf, index + removed), after * layout.stride);
    this.left = copy;
    return copy;
  }

  private store(shield: Shield, value: Encoded): Word {
    this.stored ||= storeWord(shield, value);
    return this.stored;
  }

  private storeTail(shield: Shield, key: Key): Address {
    const length = key.length - this.layout.width;
    if (length <= 0) return NIL;
    const tail = this.room.block(shield, 1 + length);
    this.memory.write(tail + TAIL_LENGTH, length);
    this.memory.writeInts(tail + TAIL_WORDS, key.words, this.layout.width, length);
    return tail;
  }

  private drop(block: Address): void {
    if (block !== NIL) this.blocks[this.dropped++] = block;
  }

  /** Whether the parent of the node at `depth`, if it has one, is below the link. If not, it will be next time. */
  private mayChangeParent(depth: number): boolean {
    const { path } = this;
    if (depth === 0 || depth > path.headDepth) return true;
    freeze(this.memory, path.link);
    return false;
  }

  private loadParent(shield: Shield, depth: number, level: number): boolean {
    const parent = this.path.nodes[depth] as Address;
    if (!this.path.guard(shield, parent)) return false;
    this.rows.begin(level);
    this.rows.append(parent);
    return true;
  }

  private removeRow(index: number): void {
    this.rows.remove(index);
    this.shrunkLevel = this.rows.level;
    this.shrunkCount = this.rows.count;
  }

  /** Makes of the rows what replaces the node at `depth`. If they are too many, `half` of them go to the left. */
  private build(shield: Shield, depth: number, half: number = this.rows.count >> 1): boolean {
    const { rows, room } = this;
    const splits = rows.count > this.layout.capacity;
    if ((splits || rows.count === 0) && !this.mayChangeParent(depth)) return false;
    this.left = this.right = NIL;
    if (splits) {
      if (!this.separate(shield, half)) return false;
      this.left = rows.store(room.node(shield), 0, half);
      this.right = rows.store(room.node(shield), half, rows.count);
    } else if (depth === 0 && rows.level > 0 && rows.count === 1) {
      this.left = rows.word(0) as Address;
      // The new root may have one child too.
      this.shrunkLevel = rows.level - 1;
      this.shrunkCount = 1;
    } else if (rows.count > 0) this.left = rows.store(room.node(shield), 0, rows.count);
    return true;
  }

  /** Finds the separator before row `index`. An inner node gives up its own; between leaves it is a new, short key. */
  private separate(shield: Shield, index: number): boolean {
    const { path, rows, separator, belowSeparator } = this;
    this.separatorTail = rows.key(index, separator);
    if (rows.level > 0) return true;
    const lowerTail = rows.key(index - 1, belowSeparator);
    if (!path.tail(shield, this.separatorTail, separator) || !path.tail(shield, lowerTail, belowSeparator))
      return false;
    separator.shortenAbove(belowSeparator);
    this.separatorTail = this.storeTail(shield, separator);
    return true;
  }

  /** Copies the rest of the path around what replaces the node at `from`, and swaps the copy in. */
  private commit(shield: Shield, from: number, delta: number): boolean {
    const { path, rows } = this;
    for (let depth = from - 1; depth >= path.headDepth; depth--) {
      if (!this.loadParent(shield, depth, path.rootLevel - depth)) return false;
      this.replaceChild(path.indexes[depth] as number);
      if (!this.build(shield, depth)) return false;
    }
    if (this.right !== NIL) {
      rows.begin(path.rootLevel + 1);
      rows.insert(0);
      this.replaceChild(0);
      this.left = rows.store(this.room.node(shield), 0, 2);
    }
    return this.publish(shield, delta);
  }

  private replaceChild(index: number): void {
    const { rows } = this;
    if (this.left === NIL) {
      // Without its first child, a node has no use for the key of its second.
      if (rows.count > 1) this.drop(rows.tail(Math.max(index, 1)));
      this.removeRow(index);
      return;
    }
    rows.setWord(index, this.left);
    if (this.right === NIL) return;
    rows.insert(index + 1);
    rows.setKey(index + 1, this.separator, this.separatorTail);
    rows.setWord(index + 1, this.right);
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
    this.room.vacated = path.head;
    return true;
  }
}

/*
 * The delayed batches in the order of their due times: a B+ tree of immutable nodes, whose entries count the items
 * below them. An insert copies one path (Driscoll, Sarnak, Sleator and Tarjan, "Making Data Structures Persistent",
 * 1989). A removal copies nothing, so it works in a full queue: batches leave only at the front, and GONE counts them.
 *
 *   node    | IS_LEAF | LENGTH | entry | entry | … |
 *   entry   | DUE (a double) | COUNT | CHILD: a node, or in a leaf the first node of a batch | ID of that batch |
 *
 * Invariants
 *   Y1  The live items are the last `size` of the tree. So a descent counts from the right, and stops short of the
 *       entries whose items have all gone. Their children have been retired.
 *   Y2  A node is retired by the CAS that ends the operation which replaces it, or which removes its last item.
 *   Y3  Only the nodes on the leftmost path lose entries, so the others are at least half full.
 *   Y4  An inner entry's DUE is the earliest below it, or earlier in the first live entry. Equal times keep their order.
 *
 * Every method takes the value of OPERATION under which `root` and `size` hold, and gives `undefined` if that changes.
 */
import { type Address, BODY, type Memory, NIL, type Shield, tuning } from '@latchless/core';
import { END_HAZARD } from './layout.ts';
import { holdDuring } from './operation-word.ts';

const IS_LEAF = BODY;
const LENGTH = BODY + 1;
const ENTRIES = BODY + 2;

const DUE = 0;
const COUNT = 2;
const CHILD = 3;
const ID = 4;
const ENTRY_WORDS = 5;
/** A longer node gets room for the most entries, and a shorter one for a power of two. */
const SHORT_LENGTH = 16;

/** A time before all others, which leads a search to the first live entry. */
const FIRST: number = -Infinity;

export interface Entry {
  readonly due: number;
  readonly count: number;
  readonly child: Address;
  readonly id: number;
}

export interface Contents {
  readonly root: Address;
  readonly size: number;
}

/** The first live batch, and the nodes that have no other. */
export interface Front extends Entry {
  readonly emptied: readonly Address[];
}

/** An unpublished tree, and the nodes of the old one that it does not share. */
export interface Insertion {
  readonly root: Address;
  readonly replaced: readonly Address[];
}

/** One level of a descent: `live` items lie in `node`, and `after` of them to the right of the entry `at`. */
interface Level {
  readonly node: Address;
  readonly live: number;
  readonly at: number;
  readonly after: number;
}

export class DelayTree {
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** For a tree that is not empty. */
  front(shield: Shield, word: number, contents: Contents): Front | undefined {
    const { memory } = this;
    const path = this.descend(shield, word, contents, FIRST);
    if (path === undefined) return undefined;
    const { at } = path.at(-1) as Level;
    const count = memory.read(at + COUNT);
    const emptied = path.filter(({ live }) => live === count).map(({ node }) => node);
    const child = memory.read(at + CHILD) as Address;
    return { due: memory.readDouble(at + DUE), count, child, id: memory.read(at + ID), emptied };
  }

  /** The number of items that are due at `time`, in a tree whose first is. */
  countDue(shield: Shield, word: number, contents: Contents, time: number): number | undefined {
    return this.descend(shield, word, contents, time)?.reduce((due, { after }) => due - after, contents.size);
  }

  /** Copies the tree with one more batch, and lists its new blocks in `made`. Throws `OutOfMemoryError`. */
  insert(shield: Shield, word: number, contents: Contents, batch: Entry, made: Address[]): Insertion | undefined {
    const { memory } = this;
    const path = contents.size === 0 ? [] : this.descend(shield, word, contents, batch.due);
    if (path === undefined) return undefined;
    let entries: readonly Entry[] = [batch];
    // Levels at the top that have one live entry are left out of the copy.
    const top = path.findIndex((level, i) => level.live !== path[i + 1]?.live);
    for (let i = path.length - 1; i >= Math.max(top, 0); i--) {
      const level = path[i] as Level;
      if (!holdDuring(shield, word, END_HAZARD, level.node)) return undefined;
      entries = this.split(shield, this.copyWith(shield, level, entries, made), made);
    }
    let root = (entries[0] as Entry).child;
    if (path.length === 0 || entries.length > 1) {
      root = this.allocate(shield, path.length === 0, entries.length, made);
      writeEntries(memory, root + ENTRIES, entries);
    }
    return { root, replaced: path.map(({ node }) => node) };
  }

  /** The way to the last live batch that is due by `time`, or else to the first. Its leaf is left protected. */
  private descend(shield: Shield, word: number, { root, size }: Contents, time: number): Level[] | undefined {
    const { memory } = this;
    const path: Level[] = [];
    for (let node = root, live = size; holdDuring(shield, word, END_HAZARD, node); ) {
      const level = this.search(node, live, time);
      path.push(level);
      if (memory.read(node + IS_LEAF) !== 0) return path;
      live = Math.min(live - level.after, memory.read(level.at + COUNT));
      node = memory.read(level.at + CHILD) as Address;
    }
    return undefined;
  }

  private search(node: Address, live: number, time: number): Level {
    const { memory } = this;
    let after = 0;
    for (let at = this.endOf(node) - ENTRY_WORDS; ; at -= ENTRY_WORDS) {
      const count = memory.read(at + COUNT);
      if (after + count >= live || (time !== FIRST && memory.readDouble(at + DUE) <= time))
        return { node, live, at, after };
      after += count;
    }
  }

  /** A copy of the live entries, with `entries` beside the one that was found in a leaf, and elsewhere in its place. */
  private copyWith(shield: Shield, { node, live, at }: Level, entries: readonly Entry[], made: Address[]): Address {
    const { memory } = this;
    const isLeaf = memory.read(node + IS_LEAF) !== 0;
    const first = this.search(node, live, FIRST);
    const cut = isLeaf && memory.readDouble(at + DUE) <= (entries[0] as Entry).due ? at + ENTRY_WORDS : at;
    const resume = isLeaf ? cut : at + ENTRY_WORDS;
    const [before, after] = [cut - first.at, this.endOf(node) - resume];
    const copy = this.allocate(shield, isLeaf, (before + after) / ENTRY_WORDS + entries.length, made);
    memory.copy(copy + ENTRIES, first.at, before);
    if (before > 0) memory.write(copy + ENTRIES + COUNT, live - first.after);
    memory.copy(writeEntries(memory, copy + ENTRIES + before, entries), resume, after);
    return copy;
  }

  /** The entries that a parent needs for the newest block: one, or two for its halves if it is too long. */
  private split(shield: Shield, node: Address, made: Address[]): Entry[] {
    const { memory } = this;
    const length = memory.read(node + LENGTH);
    if (length <= tuning.delayEntries) return [this.entryFor(node)];
    const part = (from: number, to: number): Entry => {
      const half = this.allocate(shield, memory.read(node + IS_LEAF) !== 0, to - from, made);
      memory.copy(half + ENTRIES, node + ENTRIES + from * ENTRY_WORDS, (to - from) * ENTRY_WORDS);
      return this.entryFor(half);
    };
    made.pop();
    const middle = (length + 1) >> 1;
    const halves = [part(0, middle), part(middle, length)];
    shield.free(node);
    return halves;
  }

  private entryFor(node: Address): Entry {
    const { memory } = this;
    const end = this.endOf(node);
    let count = 0;
    for (let at = node + ENTRIES; at < end; at += ENTRY_WORDS) count += memory.read(at + COUNT);
    return { due: memory.readDouble(node + ENTRIES + DUE), count, child: node, id: NIL };
  }

  private endOf(node: Address): number {
    return node + ENTRIES + this.memory.read(node + LENGTH) * ENTRY_WORDS;
  }

  private allocate(shield: Shield, isLeaf: boolean, length: number, made: Address[]): Address {
    // With few sizes, a copy can take the place of an earlier one, and leaves no gaps that every add must search past.
    const capacity = length > SHORT_LENGTH ? tuning.delayEntries + 1 : 1 << (32 - Math.clz32(length - 1));
    const node = shield.allocate(ENTRIES - BODY + capacity * ENTRY_WORDS);
    made.push(node);
    this.memory.write(node + IS_LEAF, Number(isLeaf));
    this.memory.write(node + LENGTH, length);
    return node;
  }
}

/** Gives the position after them. */
function writeEntries(memory: Memory, start: number, entries: readonly Entry[]): number {
  let at = start;
  for (const { due, count, child, id } of entries) {
    memory.writeDouble(at + DUE, due);
    memory.write(at + COUNT, count);
    memory.write(at + CHILD, child);
    memory.write(at + ID, id);
    at += ENTRY_WORDS;
  }
  return at;
}

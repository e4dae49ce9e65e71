/*
 * The path from the root to a node, and the hazards that keep it readable.
 *
 *   … ──▶ holder ──link──▶ head ══▶ … ══▶ node       ══▶ is frozen; usually there is none, and the head is the node
 *
 * The path's link is the last one on the way that was not frozen. The holder is the node that it lies in, and the head
 * is the node that it leads to. While the link is unchanged, the holder is in the tree (S3 in tree.ts), and so is all
 * that frozen links lead to from the head. One load of the link thus validates a hazard on any of those nodes, or on a
 * suffix or value of theirs, and a reader gets past a stopped writer without writing anything. Once the link has
 * changed the path is stale: methods then give false, `undefined` or STALE, and the caller must descend again.
 *
 * The holder, the head and the node take three of the hazards 0 to 3. The fourth is free for `protect`, and hazard 4 is
 * for `keep`, which lasts from one descent to the next, or for the root of a transaction's snapshot.
 *
 * A thread reuses one Path for all its calls on a map, and each descent overwrites the fields. Returning a new object
 * would allocate in every lookup.
 */
import {
  type Address,
  blockOf,
  type Encoded,
  loadWord,
  type Memory,
  NIL,
  type Region,
  Shield,
  type Word,
} from '@latchless/core';
import { hasParts, joinParts } from '@latchless/core/encoding';
import { lower } from '@latchless/core/internals';
import { refuseInTransaction } from './in-transaction.ts';
import { type Key, MOST_INLINE, SIGN } from './key.ts';
import { COUNT, ENTRIES, FROZEN, type Layout, LEVEL, STEM, SUFFIX_LENGTH, SUFFIX_WORDS, TOP } from './layout.ts';
import { freeze } from './node-builder.ts';
import { nearestOfFew, nearestOfMany } from './search.ts';

/** In place of a position: the link has changed, so descend again. */
export const STALE = -1;

const KEPT = 4;
/** More words than any key has. */
const WHOLE = 0x3fffffff;

const afterStem: Int32Array = /* @__PURE__ */ new Int32Array(MOST_INLINE);

/**
 * Asks a descent for a fence key: the boundary between its leaf and the next one, or with `reverse` the previous one.
 * The fence key is the least that the later of the two leaves may hold.
 */
export interface Fence {
  /** Its `edge` is set if there is no leaf on that side. */
  readonly key: Key;
  reverse: boolean;
}

export class Path {
  /** The nodes from the root on, and the entry that was followed in each. */
  readonly nodes: Address[] = [];
  readonly indexes: number[] = [];
  /** Where the node and the head are among `nodes`. */
  depth = 0;
  headDepth = 0;
  rootLevel = 0;
  /** Where the link lies, and what it held. */
  link: number = TOP;
  head: Address = NIL;
  /** Whether the last `rank` found an equal key. */
  matched = false;
  /** Whether that key could be an entry of the node, which it cannot if it starts otherwise than the stem says. */
  fitsStem = true;
  /** Whether a descent freezes every link that it follows, as those of a transaction do. */
  freezes = false;
  private freeHazard = 1;
  /** The root that was seen last, and whether hazard 0 has held it since `enter`. */
  private root: Address = NIL;
  private rootHeld = false;
  private readonly memory: Memory;
  private readonly layout: Layout;
  private readonly shield: Shield;
  private readonly mayPin: boolean;

  /** An idle pin holds back whatever its hazards last protected, so only a map whose `blocksAreSmall` may pin. */
  constructor({ memory, heap, roomy }: Region, layout: Layout, blocksAreSmall: boolean) {
    this.memory = memory;
    this.layout = layout;
    this.shield = new Shield(memory, heap);
    this.mayPin = roomy && blocksAreSmall;
  }

  /** Begins an operation. The root seldom changes, so the step that claims a hazard record also sets its hazard. */
  enter(): Shield {
    refuseInTransaction(this.memory);
    this.rootHeld = true;
    this.shield.enter(this.root);
    return this.shield;
  }

  /**
   * Finds and protects the node at `level` whose range holds `key` or, unless `inclusive`, the keys just before `key`.
   * Gives the root if the tree is lower than that, and `NIL` if it is empty. The node's parent stays protected too,
   * until the free hazard is next used.
   */
  descend(shield: Shield, key: Key, inclusive: boolean, level: number, fence?: Fence): Address {
    for (;;) {
      const node = this.tryDescend(shield, key, inclusive, level, fence);
      if (node !== STALE) return node as Address;
    }
  }

  /**
   * The fast path of `get`, for keys of one word. Gives the value's word, 0 if the key is absent, or `STALE` at a link
   * that changes. It notes only as much of the path as `value` needs.
   */
  findShortKey(shield: Shield, key: Key): Word {
    const { memory } = this;
    let node = this.start(shield);
    if (node === NIL) return 0;
    if (this.mayPin) shield.pin();
    const first = (key.words[0] as number) ^ SIGN;
    // The masks are as in `tryDescend`, but hazard 0 stays with the root for the pin, and hazard 4 stands in for it.
    for (let level = memory.read(node + LEVEL), anchors = 1, own = 1; ; level--) {
      const free = this.chooseFreeHazard(1 | anchors | own);
      const from = +(level > 0);
      const at = node + ENTRIES + 2 * this.rankWord(node, from, memory.read(node + COUNT) - from, first, true) - 1;
      if (level === 0) return this.matched ? memory.read(at) : 0;
      const word = memory.load(at);
      node = (word & ~FROZEN) as Address;
      if (word === node) {
        this.link = at;
        this.head = node;
        anchors = own | free;
      }
      if (!this.protect(shield, node)) return STALE;
      own = free;
    }
  }

  /** How many entries of the node come before `key`, or are `key` if `inclusive`; at least `from`. Or `STALE`. */
  rank(shield: Shield, node: Address, from: number, key: Key, inclusive: boolean): number {
    const { memory, layout } = this;
    const count = memory.read(node + COUNT);
    this.matched = false;
    this.fitsStem = true;
    if (key.edge !== 0) return key.edge < 0 ? from : count;
    if (layout.stride === 2) return this.rankWord(node, from, count - from, (key.words[0] as number) ^ SIGN, inclusive);
    const skipped = layout.skipped(memory, node);
    const { width, stride } = layout;
    const words = skipped === 0 ? key.words : wordsFrom(key, skipped);
    const entries = layout.entry(node, 0);
    let low = from;
    for (let high = count; low < high; ) {
      const middle = (low + high) >> 1;
      const entry = entries + middle * stride;
      const order =
        compareWords(memory, entry, words, 0, width) || this.compareRest(shield, node, entry, key, skipped, WHOLE);
      if (order === undefined) return STALE;
      if (order === 0) {
        this.matched = true;
        return inclusive ? middle + 1 : middle;
      }
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    if (skipped === 0) return low;
    // The search took it for granted that the key starts as the node's do. If not, it lies before or after them all.
    const order = this.compareRest(shield, node, layout.entry(node, count - 1), key, skipped, skipped);
    this.fitsStem = order === 0;
    return order === undefined ? STALE : order === 0 ? low : order < 0 ? count : from;
  }

  /** Begins to read, with no hazard of their own, the children of the node. False if the path is stale. */
  speculate(shield: Shield): boolean {
    shield.speculate(this.freeHazard);
    return this.isValid();
  }

  /** Whether those reads were sound. */
  confirm(shield: Shield): boolean {
    return shield.confirm(this.freeHazard, NIL);
  }

  /** Protects a block below the head until the next call of any other method. */
  protect(shield: Shield, block: Address): boolean {
    shield.hold(this.freeHazard, block);
    return this.isValid();
  }

  /** Protects a block below the head until the next `keep`, through any number of descents. */
  keep(shield: Shield, block: Address): boolean {
    shield.hold(KEPT, block);
    return this.isValid();
  }

  /** Gives the root, protected as by `keep`; or `NIL`. */
  keepRoot(shield: Shield): Address {
    return shield.protect(KEPT, TOP) as Address;
  }

  /** Ends the path at `node`, to which frozen links lead from the kept `root`, and protects it. */
  visit(shield: Shield, root: Address, node: Address): boolean {
    this.link = TOP;
    this.head = root;
    this.freeHazard = 2;
    shield.hold(1, node);
    return this.isValid();
  }

  /** Reads a value of the node. Its block is protected by `protect`, or by `keep` if `kept`. */
  value(shield: Shield, word: Word, kept = false): Encoded | undefined {
    const block = blockOf(word);
    const safe = block === NIL || (kept ? this.keep(shield, block) : this.protect(shield, block));
    return safe ? loadWord(this.memory, word) : undefined;
  }

  /** Copies the key of an entry of the node. */
  key(shield: Shield, node: Address, index: number, key: Key): boolean {
    const { memory, layout } = this;
    const { width, hasSuffixes } = layout;
    const { words } = key;
    const start = layout.keyStart(memory, node, index);
    const source = memory.lend(start, width, 1);
    for (let i = 0; i < width; i++) words[i] = source[start + i] as number;
    key.beginReading(width);
    return !hasSuffixes || this.suffix(shield, memory.read(layout.entry(node, index) + width) as Address, key);
  }

  /** Appends the suffix, if there is one, to a key that has its first words. It leaves out those from `end` on. */
  suffix(shield: Shield, suffix: Address, key: Key, end: number = WHOLE): boolean {
    if (suffix === NIL) return true;
    if (!this.protect(shield, suffix)) return false;
    const { width } = this.layout;
    const length = lower(this.memory.read(suffix + SUFFIX_LENGTH), end - width);
    const source = this.holderOf(suffix);
    source.readInts(source === this.memory ? suffix + SUFFIX_WORDS : 0, key.reserve(width + length), width, length);
    key.beginReading(width + length);
    return true;
  }

  /** `rank` for keys of one word, among `count` entries. */
  private rankWord(node: Address, from: number, count: number, key: number, inclusive: boolean): number {
    if (count === 0) return from;
    const first = (node + ENTRIES + 2 * from) | 0;
    const words = this.memory.lend(first, count, 2);
    const entry = count < 8 ? nearestOfFew(words, first, count, key) : nearestOfMany(words, first, count, key);
    const word = (words[entry] as number) ^ SIGN;
    this.matched = word === key;
    return ((entry - node - ENTRIES) >> 1) + (inclusive ? +(word <= key) : +(word < key));
  }

  /** Makes the lowest hazard that is not in the mask `taken` the free one, and gives its bit. */
  private chooseFreeHazard(taken: number): number {
    const free = ~taken & (taken + 1);
    this.freeHazard = 31 - Math.clz32(free);
    return free;
  }

  private isValid(): boolean {
    return this.memory.load(this.link) === this.head;
  }

  /** Starts a path at the root, and gives it, protected by hazard 0; or `NIL`. */
  private start(shield: Shield): Address {
    let node = this.memory.load(TOP) as Address;
    if (node !== this.root || !this.rootHeld) node = shield.protectSeen(0, TOP, node) as Address;
    this.root = node;
    this.rootHeld = false;
    this.link = TOP;
    this.head = node;
    return node;
  }

  private tryDescend(shield: Shield, key: Key, inclusive: boolean, level: number, fence: Fence | undefined): number {
    const { memory, layout } = this;
    let node = this.start(shield);
    this.depth = this.headDepth = 0;
    if (node === NIL) return NIL;
    this.rootLevel = memory.read(node + LEVEL);
    if (fence !== undefined) fence.key.edge = fence.reverse ? -1 : 1;
    // Masks of hazards: those of the holder and the head, and that of the node.
    let anchors = 1;
    let own = 1;
    for (let depth = 0; ; depth++) {
      const free = this.chooseFreeHazard(anchors | own);
      this.nodes[depth] = node;
      if (this.rootLevel - depth <= level) {
        this.depth = depth;
        return node;
      }
      const rank = this.rank(shield, node, 1, key, inclusive);
      if (rank === STALE || (fence !== undefined && !this.noteFence(shield, node, rank, fence))) return STALE;
      this.indexes[depth] = rank - 1;
      const link = layout.word(node, rank - 1);
      // The load keeps this write out of sealed nodes (S6 in tree.ts), and spares other readers' caches.
      if (this.freezes && (memory.load(link) & FROZEN) === 0) freeze(memory, link);
      const word = shield.protect(this.freeHazard, link);
      node = (word & ~FROZEN) as Address;
      if (word === node) {
        this.link = link;
        this.head = node;
        this.headDepth = depth + 1;
        anchors = own | free;
      } else if (!this.isValid()) return STALE;
      own = free;
    }
  }

  private noteFence(shield: Shield, node: Address, rank: number, { key, reverse }: Fence): boolean {
    const index = reverse ? rank - 1 : rank;
    return index === 0 || index === this.memory.read(node + COUNT) || this.key(shield, node, index, key);
  }

  /** The order of an entry against a key by its stem and its suffix, up to word `end`; or `undefined` if stale. */
  private compareRest(
    shield: Shield,
    node: Address,
    entry: number,
    key: Key,
    skipped: number,
    end: number,
  ): number | undefined {
    const { memory } = this;
    const { width, hasSuffixes } = this.layout;
    let order = skipped === 0 ? 0 : compareWords(memory, node + STEM, key.words, 0, width);
    if (order !== 0 || !hasSuffixes) return order;
    const suffix = memory.read(entry + width) as Address;
    // No key ends in a zero word, so of two that start alike the longer is the greater.
    if (suffix === NIL) return key.length > width ? -1 : 0;
    if (!this.protect(shield, suffix)) return undefined;
    const stored = width + memory.read(suffix + SUFFIX_LENGTH);
    const source = this.holderOf(suffix);
    const common = lower(lower(stored, key.length), end);
    order = compareWords(source, source === memory ? suffix + SUFFIX_WORDS : 0, key.words, width, common - width);
    return order || (common === end ? 0 : stored - key.length);
  }

  /** Where a protected suffix has its words. If they are in parts, that is private memory, from position 0 on. */
  private holderOf(suffix: Address): Memory {
    return hasParts(this.memory, suffix) ? joinParts(this.memory, suffix + SUFFIX_WORDS) : this.memory;
  }
}

/** The order of `count` words of memory from `at` on against those of `words` from `from` on. */
function compareWords(memory: Memory, at: number, words: Int32Array, from: number, count: number): number {
  const source = memory.lend(at, count, 1);
  for (let i = 0; i < count; i++) {
    const word = source[(at + i) | 0] as number;
    const other = words[(from + i) | 0] as number;
    if (word !== other) return (word ^ SIGN) < (other ^ SIGN) ? -1 : 1;
  }
  return 0;
}

/** The words of `key` that an entry would hold if it skipped `skipped`, until the next call. */
function wordsFrom(key: Key, skipped: number): Int32Array {
  for (let i = 0; i < MOST_INLINE; i++) afterStem[i] = key.word(skipped + i);
  return afterStem;
}

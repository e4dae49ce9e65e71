/*
 * Reading: one key, a key's neighbour, and a batch of a range. Nothing here writes to the tree or allocates in it.
 *
 * A neighbour may lie in the next leaf. The reader then keeps the first leaf protected, finds the second by the fence
 * key between them, and descends once more to see that the first is still in the tree. If so, it has been all along (S1
 * in tree.ts). So when the reader saw the second leaf, the two met at the fence (S4), with no key in between.
 */
import {
  type Address,
  BLOCK_WORDS,
  blockOf,
  type Coder,
  type Encoded,
  loadWord,
  type Memory,
  NIL,
  type Region,
  type Shield,
} from '@latchless/core';
import { Key, SIGN } from './key.ts';
import { COUNT, Layout } from './layout.ts';
import type { Order, Place } from './order.ts';
import { OwnWrites } from './own-writes.ts';
import { type Fence, Path, STALE } from './path.ts';
import { Prefetcher } from './prefetcher.ts';

export type Entry = readonly [key: Encoded, value: Encoded];

/** One end of a range. */
export interface Bound {
  readonly key: Key;
  inclusive: boolean;
}

/** What is left of a range. It refers to nothing in shared memory. */
export interface Cursor {
  readonly from: Bound;
  readonly to: Bound;
  readonly reverse: boolean;
  done: boolean;
}

/** A batch ends once its keys, or its values, have this many words, so that little is copied ahead of its use. */
const BATCH_WORDS = 4096;
/** Each batch of a walk may have this many times the entries of the one before. */
export const BATCH_GROWTH = 4;

const SMALL_KINDS: readonly string[] = ['int32', 'uint32', 'float32', 'float64', 'bigint64', 'boolean'];

export class Reader {
  readonly region: Region;
  readonly memory: Memory;
  readonly order: Order;
  readonly ownWrites: OwnWrites;
  readonly layout: Layout;
  readonly path: Path;
  /** The key of the call in progress. */
  protected readonly key: Key = new Key();
  /** The entry that the last `find` or `seek` came to. Returning it with the leaf would allocate in every call. */
  protected index = 0;
  private readonly hasShortKeys: boolean;
  private readonly prefetcher: Prefetcher;
  private readonly loaded: Key = new Key();
  private readonly fence: Fence = { key: new Key(), reverse: false };

  constructor(region: Region, order: Order, values: Coder, isNew: boolean) {
    this.region = region;
    this.memory = region.memory;
    this.order = order;
    this.ownWrites = new OwnWrites(region.memory);
    this.layout = new Layout(region.memory, order.words, isNew ? region.heap.maxWords : undefined);
    this.prefetcher = new Prefetcher(region.memory, this.layout);
    this.hasShortKeys = order.words <= 1 && !order.mixesTypes;
    this.path = new Path(region, this.layout, SMALL_KINDS.includes(values.kind));
  }

  /** The value of `key`. If it is not `wanted`, `true` stands for it. */
  get(key: Encoded, wanted: boolean): Encoded | undefined {
    this.order.encode(key, this.key);
    const shield = this.path.enter();
    try {
      const word = this.hasShortKeys ? this.path.findShortKey(shield, this.key) : STALE;
      if (word === 0) return undefined;
      const value = word === STALE ? undefined : !wanted || this.path.value(shield, word);
      return value === undefined ? this.search(shield, key, wanted) : value;
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** As `get`, under the caller's shield, and always by `Path.descend`. */
  getShielded(shield: Shield, key: Encoded, wanted: boolean): Encoded | undefined {
    this.order.encode(key, this.key);
    return this.search(shield, key, wanted);
  }

  /** Refuses a key, or the start of one, that is of another type than the map's. A lookup does so. */
  checkType(key: Encoded): void {
    if (this.order.mixesTypes) this.get(key, false);
  }

  /** The first entry from `place` on, or with no `place` from the start, in the direction that `reverse` gives. */
  neighbour(place: Place | undefined, reverse: boolean): Entry | undefined {
    const { path, fence } = this;
    const key = place?.start;
    const inclusive = place === undefined || place.inclusive;
    this.setStart(place, reverse);
    const shield = this.path.enter();
    try {
      for (;;) {
        const leaf = this.seek(shield, this.key, inclusive, reverse, key === undefined ? undefined : fence);
        if (leaf === NIL) return undefined;
        if (key !== undefined && !this.checkTypes(shield, leaf, key)) continue;
        const inLeaf = this.isInside(leaf);
        if (!inLeaf && fence.key.edge !== 0) return undefined;
        // Harmless if dropped: the leaf is protected already, and a scan reads `keep`'s hazard after the others.
        const entry = inLeaf
          ? this.entryAt(shield, leaf)
          : path.keep(shield, leaf) && this.across(shield, leaf, inclusive);
        if (entry) return entry;
      }
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /**
   * Copies up to `most` entries of one leaf to the start of `keys` and `values`, moves the cursor past them, and gives
   * their number. That may be 0 before the range has ended, and what lies past it in the arrays means nothing.
   */
  collect(cursor: Cursor, most: number, keys: Encoded[], values: Encoded[] | undefined): number {
    const shield = this.path.enter();
    try {
      return this.collectShielded(shield, cursor, most, keys, values);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** As `collect`, under the caller's shield. */
  collectShielded(
    shield: Shield,
    cursor: Cursor,
    most: number,
    keys: Encoded[],
    values: Encoded[] | undefined,
  ): number {
    const { from, to, reverse } = cursor;
    const leaf = this.seek(shield, from.key, from.inclusive, reverse, this.fence);
    cursor.done = leaf === NIL;
    const end = leaf === NIL ? STALE : this.path.rank(shield, leaf, 0, to.key, to.inclusive !== reverse);
    if (end === STALE) return 0;
    const inLeaf = reverse ? this.index + 1 - end : end - this.index;
    const step = reverse ? -1 : 1;
    const wanted = Math.min(most, inLeaf) | 0;
    // The first key comes before the values, so that a leaf which is replaced while they are read still gives an entry.
    let count = wanted > 0 && this.copyKeys(shield, leaf, step, 0, 1, keys) > 0 ? wanted : 0;
    if (values !== undefined) count = this.copyValues(shield, leaf, step, count, values);
    if (count > 1) count = this.copyKeys(shield, leaf, step, 1, count, keys);
    if (count > 0) this.resumeAfter(cursor, keys[count - 1] as Encoded);
    if (count < inLeaf) return count;
    const fence = this.fence.key;
    cursor.done = end !== (reverse ? 0 : this.memory.read(leaf + COUNT)) || fence.edge !== 0;
    // The leaf's range may have grown past the fence since that was read.
    if (!cursor.done && (reverse ? fence.compare(from.key) <= 0 : fence.compare(from.key) > 0)) {
      from.key.copyFrom(fence);
      from.inclusive = !reverse;
    }
    return count;
  }

  /** Moves the cursor, forward or back, to just past `key`. */
  resumeAfter({ from }: Cursor, key: Encoded): void {
    this.order.encode(key, from.key);
    from.inclusive = false;
  }

  /** Makes `place` the key of the call, or if there is none, the edge from which a walk in that direction starts. */
  protected setStart(place: Place | undefined, reverse: boolean): void {
    if (place === undefined) this.key.edge = reverse ? 1 : -1;
    else this.order.encodePlace(place, this.key);
  }

  /** The leaf for the key of the call, or `NIL`. The key is or belongs at `index`. `key` is for checking its type. */
  protected find(shield: Shield, key: Encoded): Address {
    for (;;) {
      const leaf = this.seek(shield, this.key, true, false, undefined);
      if (leaf === NIL || this.checkTypes(shield, leaf, key)) return leaf;
    }
  }

  /** The leaf where a walk from `key` starts, or `NIL`. It starts at `index`, which may lie just outside the leaf. */
  protected seek(shield: Shield, key: Key, inclusive: boolean, reverse: boolean, fence: Fence | undefined): Address {
    const { path } = this;
    if (fence !== undefined) fence.reverse = reverse;
    for (;;) {
      const leaf = path.descend(shield, key, inclusive || !reverse, 0, fence);
      if (fence !== undefined && leaf !== NIL) this.prefetcher.node(leaf);
      const rank = leaf === NIL ? 0 : path.rank(shield, leaf, 0, key, inclusive === reverse);
      this.index = reverse ? rank - 1 : rank;
      if (rank !== STALE) return leaf;
    }
  }

  /** Here and below, `undefined` or false means that the path has gone stale. */
  protected keyAt(shield: Shield, leaf: Address, index: number): Encoded | undefined {
    const { loaded } = this;
    return this.path.key(shield, leaf, index, loaded) ? this.order.decode(loaded) : undefined;
  }

  protected entryAt(shield: Shield, leaf: Address): Entry | undefined {
    const key = this.keyAt(shield, leaf, this.index);
    const value = key === undefined ? key : this.valueAt(shield, leaf, this.index);
    return value === undefined ? undefined : [key as Encoded, value];
  }

  private search(shield: Shield, key: Encoded, wanted: boolean): Encoded | undefined {
    for (;;) {
      const leaf = this.find(shield, key);
      if (leaf === NIL || !this.path.matched) return undefined;
      const value = !wanted || this.valueAt(shield, leaf, this.index);
      if (value !== undefined) return value;
    }
  }

  private valueAt(shield: Shield, leaf: Address, index: number): Encoded | undefined {
    return this.path.value(shield, this.memory.read(this.layout.word(leaf, index)));
  }

  private isInside(leaf: Address): boolean {
    return this.index >= 0 && this.index < this.memory.read(leaf + COUNT);
  }

  /** Throws unless `key` is of the type that the leaf's keys, and therefore all the map's, have. */
  private checkTypes(shield: Shield, leaf: Address, key: Encoded): boolean {
    const { order, memory } = this;
    if (!order.mixesTypes) return true;
    if (order.surelySameType(this.key.word(0), memory.read(this.layout.keyStart(memory, leaf, 0)))) return true;
    const present = this.keyAt(shield, leaf, 0);
    if (present !== undefined) order.checkTypes(key, present);
    return present !== undefined;
  }

  /** The nearest entry beyond the fence of `leaf`, which `path.keep` has protected. */
  private across(shield: Shield, leaf: Address, inclusive: boolean): Entry | undefined {
    const { key, reverse } = this.fence;
    const next = this.seek(shield, key, !reverse, reverse, undefined);
    const entry = next !== NIL && next !== leaf && this.isInside(next) ? this.entryAt(shield, next) : undefined;
    return entry && this.seek(shield, this.key, inclusive, reverse, undefined) === leaf ? entry : undefined;
  }

  /** Copies the keys `from` up to `most` steps past `index`, fewer if the path goes stale. Gives where it stopped. */
  private copyKeys(shield: Shield, leaf: Address, step: number, from: number, most: number, keys: Encoded[]): number {
    const { memory, layout } = this;
    let count = from;
    if (this.order.isInt32) {
      for (; count < most; count++) keys[count] = memory.read(layout.entry(leaf, this.index + count * step)) ^ SIGN;
      return count;
    }
    for (let index = this.index + from * step, words = 0; count < most && words < BATCH_WORDS; index += step) {
      const key = this.keyAt(shield, leaf, index);
      if (key === undefined) break;
      words += this.loaded.length;
      keys[count++] = key;
    }
    return count;
  }

  /** As `copyKeys`, for the values from `index` on. */
  private copyValues(shield: Shield, leaf: Address, step: number, most: number, values: Encoded[]): number {
    const { memory, layout, path } = this;
    if (most > 1) this.prefetcher.values(leaf, this.index, step, most);
    let count = 0;
    const stride = step * layout.stride;
    for (let at = layout.word(leaf, this.index), words = 0; count < most && words < BATCH_WORDS; at += stride) {
      const word = memory.read(at);
      const block = blockOf(word);
      if (block !== NIL) {
        if (!path.protect(shield, block)) break;
        words += memory.read(block + BLOCK_WORDS);
      }
      values[count++] = loadWord(memory, word);
    }
    return count;
  }
}

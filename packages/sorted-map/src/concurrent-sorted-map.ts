import {
  type Codec,
  type Coder,
  checkFunction,
  checkOptions,
  coderOf,
  firstItems,
  type Handle,
  type MemoryStats,
  type Preview,
} from '@latchless/core';
import { type Countable, checkDelta, checkIterable, KeyedMap } from '@latchless/core/keyed';
import { setAll } from './batch.ts';
import { placeOf } from './bound.ts';
import { refuseInTransaction } from './in-transaction.ts';
import { attach, type ConcurrentSortedSetOptions, clear, create, Opened } from './open.ts';
import { count, deleteRange, range } from './range.ts';
import type { Entry } from './reader.ts';
import type { KeyBound, RangeOptions } from './span.ts';
import { MapTransaction, type SortedMapTransaction, transact } from './transaction-views.ts';
import type { Tree } from './tree.ts';

const KIND = 'ConcurrentSortedMap';

/** The options of a {@link ConcurrentSortedMap}. */
export interface ConcurrentSortedMapOptions<K, V> extends ConcurrentSortedSetOptions<K> {
  /** The codec of the values; by default `codecs.structured()`. */
  value?: Codec<V>;
}

/** The handle of a {@link ConcurrentSortedMap}. */
export type ConcurrentSortedMapHandle<K, V> = Handle<'ConcurrentSortedMap', [K, V]>;

/**
 * A map that threads share, with its keys in order. Every operation on one key, every search for a neighbour and every
 * poll is atomic and lock-free, so a worker may be terminated at any moment. Keys and values are copied in and out.
 */
export class ConcurrentSortedMap<K = string | number | bigint, V = unknown> extends KeyedMap<
  K,
  V,
  ConcurrentSortedMapHandle<K, V>
> {
  readonly #tree: Tree;
  readonly #keys: Coder<K>;
  readonly #values: Coder<V>;

  /** Makes an empty map in new shared memory. */
  constructor(options?: ConcurrentSortedMapOptions<K, V>) {
    const { attachment, tree } = options instanceof Opened ? options : createMap(options);
    super(attachment, tree);
    this.#tree = tree;
    this.#keys = tree.keys as Coder<K>;
    this.#values = tree.values as Coder<V>;
  }

  /** Makes a map that holds `entries`, which may come in any order. */
  static from<K, V>(
    entries: Iterable<readonly [K, V]>,
    options?: ConcurrentSortedMapOptions<K, V>,
  ): ConcurrentSortedMap<K, V> {
    const map = new ConcurrentSortedMap(options);
    setAll(map, 'from()', entries);
    return map;
  }

  /** The map behind a handle. Cheap enough to call in every task. A custom codec must be passed again. */
  static attach<K, V>(
    handle: ConcurrentSortedMapHandle<K, V>,
    options?: { key?: Codec<K>; value?: Codec<V> },
  ): ConcurrentSortedMap<K, V> {
    const given = checkOptions('attach', options, ['key', 'value']);
    return new ConcurrentSortedMap<K, V>(attach(KIND, handle, given) as never);
  }

  /** The number of keys: exact at rest, an estimate while others write. */
  get size(): number {
    refuseInTransaction(this.#tree.memory);
    return this.#tree.region.size();
  }

  /** What {@link get} gives for each key, in order. Each key is read atomically, the batch is not. */
  getAll(keys: Iterable<K>): (V | undefined)[] {
    return Array.from(checkIterable('getAll', keys), (key) => this.get(key));
  }

  /** Sets each key atomically, in order. If an entry throws, those before it have been set and no others. */
  setAll(entries: Iterable<readonly [K, V]>): this {
    setAll(this, 'setAll', entries);
    return this;
  }

  /** Adds `delta` to each key as often as it appears, in order. If one throws, those before it are done and no others. */
  incrementAll(this: Countable, keys: Iterable<K>, delta?: number | (V & bigint)): void;
  incrementAll(this: this & Countable, keys: Iterable<K>, delta: number | (V & bigint) = 1): void {
    checkDelta(this.#tree.values, delta);
    for (const key of checkIterable('incrementAll', keys)) this.increment(key, delta);
  }

  /** The entry with the least key, or `undefined` if the map is empty. */
  first(): [K, V] | undefined {
    return this.#found(this.#tree.neighbour(undefined, false));
  }

  /** The entry with the greatest key, or `undefined` if the map is empty. */
  last(): [K, V] | undefined {
    return this.#found(this.#tree.neighbour(undefined, true));
  }

  /** The entry of `key`, or else the nearest below it, or `undefined`. */
  floor(key: KeyBound<K>): [K, V] | undefined {
    return this.#neighbour(key, true, true);
  }

  /** The entry of `key`, or else the nearest above it, or `undefined`. */
  ceiling(key: KeyBound<K>): [K, V] | undefined {
    return this.#neighbour(key, true, false);
  }

  /** The nearest entry below `key`, or `undefined`. */
  lower(key: KeyBound<K>): [K, V] | undefined {
    return this.#neighbour(key, false, true);
  }

  /** The nearest entry above `key`, or `undefined`. */
  higher(key: KeyBound<K>): [K, V] | undefined {
    return this.#neighbour(key, false, false);
  }

  /** Removes the entry with the least key and gives it, in one step. Gives `undefined` if the map is empty. */
  pollFirst(): [K, V] | undefined {
    return this.#found(this.#tree.poll(false));
  }

  /** Removes the entry with the greatest key and gives it, in one step. Gives `undefined` if the map is empty. */
  pollLast(): [K, V] | undefined {
    return this.#found(this.#tree.poll(true));
  }

  /**
   * Runs `fn`, and gives its result. All that it reads and writes through `tx` takes effect at one instant, or not at
   * all if it throws or its thread dies. `fn` runs again if another thread changes what it has read. It must not be
   * async, nor use the map itself. Throws `OutOfMemoryError`, with nothing changed, if the writes do not fit.
   */
  transaction<R>(fn: (tx: SortedMapTransaction<K, V>) => R): R {
    return transact(this.#tree, fn, (transaction) => new MapTransaction(transaction, this.#keys, this.#values));
  }

  /** Deletes the keys one by one. Those added meanwhile may stay. */
  clear(): void {
    clear(this.#tree);
  }

  /** The entries whose keys meet `options`, in order. A key that stays in the map throughout is seen exactly once. */
  range(options?: RangeOptions<K>): Generator<[K, V], undefined, unknown> {
    return range(this.#tree, options as RangeOptions<unknown>, 'entries');
  }

  /** How many keys {@link range} would give, without reading them. A key's rank is `count({ lt: key })`. */
  count(options?: RangeOptions<K>): number {
    return count(this.#tree, options as RangeOptions<unknown>);
  }

  /** Deletes the keys that {@link range} would give, one by one, and gives how many this call deleted. */
  deleteRange(options?: RangeOptions<K>): number {
    return deleteRange(this.#tree, options as RangeOptions<unknown>);
  }

  /** All the entries in ascending order, as {@link range} sees them. */
  entries(): Generator<[K, V], undefined, unknown> {
    return this.range();
  }

  /** The keys of the {@link entries}. */
  keys(): Generator<K, undefined, unknown> {
    return range(this.#tree, undefined, 'keys');
  }

  /** The values of the {@link entries}. */
  values(): Generator<V, undefined, unknown> {
    return range(this.#tree, undefined, 'values');
  }

  /** The same as {@link entries}. */
  [Symbol.iterator](): Generator<[K, V], undefined, unknown> {
    return this.range();
  }

  /** Calls `callback` for each of the {@link entries}. */
  forEach(callback: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    checkFunction('The callback of forEach', callback);
    for (const [key, value] of this) callback.call(thisArg, value, key, this);
  }

  /** How much shared memory the map takes. */
  stats(): MemoryStats {
    refuseInTransaction(this.#tree.memory);
    return this.#tree.region.stats();
  }

  /** @internal */
  protected preview(limit: number): Preview {
    return { contents: new Map(firstItems(this, limit)), size: this.size };
  }

  #neighbour(bound: unknown, inclusive: boolean, below: boolean): [K, V] | undefined {
    return this.#found(this.#tree.neighbour(placeOf(this.#tree.keys, bound, inclusive, below), below));
  }

  #found(entry: Entry | undefined): [K, V] | undefined {
    return entry && [this.#keys.decode(entry[0]), this.#values.decode(entry[1])];
  }
}

function createMap<K, V>(options: ConcurrentSortedMapOptions<K, V> | undefined): Opened {
  const { key, value, maxBytes } = checkOptions(KIND, options, ['key', 'value', 'maxBytes']);
  return create(KIND, coderOf('key', key), coderOf('value', value), maxBytes);
}

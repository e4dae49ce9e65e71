import {
  type Codec,
  type Coder,
  checkFunction,
  checkOptions,
  codecs,
  coderOf,
  type Handle,
  type MemoryStats,
} from '@latchless/core';
import { BLIND, IF_ABSENT, SetStructure } from '@latchless/core/keyed';
import { addAll } from './batch.ts';
import { placeOf } from './bound.ts';
import { refuseInTransaction } from './in-transaction.ts';
import { attach, type ConcurrentSortedSetOptions, clear, create, Opened } from './open.ts';
import { count, deleteRange, range } from './range.ts';
import type { Entry } from './reader.ts';
import type { KeyBound, RangeOptions } from './span.ts';
import { SetTransaction, type SortedSetTransaction, transact } from './transaction-views.ts';
import type { Tree } from './tree.ts';

const KIND = 'ConcurrentSortedSet';

/** The handle of a {@link ConcurrentSortedSet}. */
export type ConcurrentSortedSetHandle<K> = Handle<'ConcurrentSortedSet', K>;

/** A set that threads share, with the order and the guarantees of {@link ConcurrentSortedMap}. */
export class ConcurrentSortedSet<K = string | number | bigint> extends SetStructure<K, ConcurrentSortedSetHandle<K>> {
  readonly #tree: Tree;
  readonly #keys: Coder<K>;

  /** Makes an empty set in new shared memory. */
  constructor(options?: ConcurrentSortedSetOptions<K>) {
    const { attachment, tree } = options instanceof Opened ? options : createSet(options);
    super(attachment);
    this.#tree = tree;
    this.#keys = tree.keys as Coder<K>;
  }

  /** Makes a set that holds `keys`, which may come in any order. */
  static from<K>(keys: Iterable<K>, options?: ConcurrentSortedSetOptions<K>): ConcurrentSortedSet<K> {
    const set = new ConcurrentSortedSet(options);
    addAll(set, 'from()', keys);
    return set;
  }

  /** The set behind a handle. */
  static attach<K>(handle: ConcurrentSortedSetHandle<K>, options?: { key?: Codec<K> }): ConcurrentSortedSet<K> {
    return new ConcurrentSortedSet<K>(attach(KIND, handle, checkOptions('attach', options, ['key'])) as never);
  }

  /** The number of keys: exact at rest, an estimate while others write. */
  get size(): number {
    refuseInTransaction(this.#tree.memory);
    return this.#tree.region.size();
  }

  /** Adds `key`, and says whether it was new. */
  add(key: K): boolean {
    return this.#tree.write(this.#keys.encodeKey(key), true, IF_ABSENT) === undefined;
  }

  /** Adds each key atomically, in order, and gives how many were new. If one throws, those before it have been added. */
  addAll(keys: Iterable<K>): number {
    return addAll(this, 'addAll', keys);
  }

  /** Whether `key` is in the set. */
  has(key: K): boolean {
    return this.#tree.get(this.#keys.encodeKey(key), false) !== undefined;
  }

  /** Removes `key`, and says whether it was there. */
  delete(key: K): boolean {
    return this.#tree.write(this.#keys.encodeKey(key), undefined, BLIND) !== undefined;
  }

  /** The least key, or `undefined` if the set is empty. */
  first(): K | undefined {
    return this.#found(this.#tree.neighbour(undefined, false));
  }

  /** The greatest key, or `undefined` if the set is empty. */
  last(): K | undefined {
    return this.#found(this.#tree.neighbour(undefined, true));
  }

  /** `key` if it is in the set, or else the nearest below it, or `undefined`. */
  floor(key: KeyBound<K>): K | undefined {
    return this.#neighbour(key, true, true);
  }

  /** `key` if it is in the set, or else the nearest above it, or `undefined`. */
  ceiling(key: KeyBound<K>): K | undefined {
    return this.#neighbour(key, true, false);
  }

  /** The nearest key below `key`, or `undefined`. */
  lower(key: KeyBound<K>): K | undefined {
    return this.#neighbour(key, false, true);
  }

  /** The nearest key above `key`, or `undefined`. */
  higher(key: KeyBound<K>): K | undefined {
    return this.#neighbour(key, false, false);
  }

  /** Removes the least key and gives it, in one step. Gives `undefined` if the set is empty. */
  pollFirst(): K | undefined {
    return this.#found(this.#tree.poll(false));
  }

  /** Removes the greatest key and gives it, in one step. Gives `undefined` if the set is empty. */
  pollLast(): K | undefined {
    return this.#found(this.#tree.poll(true));
  }

  /**
   * Runs `fn`, and gives its result. All that it reads and writes through `tx` takes effect at one instant, or not at
   * all if it throws or its thread dies. `fn` runs again if another thread changes what it has read. It must not be
   * async, nor use the set itself. Throws `OutOfMemoryError`, with nothing changed, if the writes do not fit.
   */
  transaction<R>(fn: (tx: SortedSetTransaction<K>) => R): R {
    return transact(this.#tree, fn, (transaction) => new SetTransaction(transaction, this.#keys));
  }

  /** Deletes the keys one by one. Those added meanwhile may stay. */
  clear(): void {
    clear(this.#tree);
  }

  /** The keys that meet `options`, in order. One that stays in the set throughout is seen exactly once. */
  range(options?: RangeOptions<K>): Generator<K, undefined, unknown> {
    return range(this.#tree, options as RangeOptions<unknown>, 'keys');
  }

  /** How many keys {@link range} would give, without reading them. A key's rank is `count({ lt: key })`. */
  count(options?: RangeOptions<K>): number {
    return count(this.#tree, options as RangeOptions<unknown>);
  }

  /** Deletes the keys that {@link range} would give, one by one, and gives how many this call deleted. */
  deleteRange(options?: RangeOptions<K>): number {
    return deleteRange(this.#tree, options as RangeOptions<unknown>);
  }

  /** All the keys in ascending order, as {@link range} sees them. */
  values(): Generator<K, undefined, unknown> {
    return this.range();
  }

  /** The same as {@link values}. */
  keys(): Generator<K, undefined, unknown> {
    return this.range();
  }

  /** `[key, key]` for each key, as `Set` gives. */
  *entries(): Generator<[K, K], undefined, unknown> {
    for (const key of this) yield [key, key];
  }

  /** The same as {@link values}. */
  [Symbol.iterator](): Generator<K, undefined, unknown> {
    return this.range();
  }

  /** Calls `callback` for each key, as `Set` does. */
  forEach(callback: (key: K, sameKey: K, set: this) => void, thisArg?: unknown): void {
    checkFunction('The callback of forEach', callback);
    for (const key of this) callback.call(thisArg, key, key, this);
  }

  /** How much shared memory the set takes. */
  stats(): MemoryStats {
    refuseInTransaction(this.#tree.memory);
    return this.#tree.region.stats();
  }

  #neighbour(bound: unknown, inclusive: boolean, below: boolean): K | undefined {
    return this.#found(this.#tree.neighbour(placeOf(this.#tree.keys, bound, inclusive, below), below));
  }

  #found(entry: Entry | undefined): K | undefined {
    return entry && this.#keys.decode(entry[0]);
  }
}

function createSet<K>(options: ConcurrentSortedSetOptions<K> | undefined): Opened {
  const { key, maxBytes } = checkOptions(KIND, options, ['key', 'maxBytes']);
  return create(KIND, coderOf('key', key), coderOf('value', codecs.boolean), maxBytes);
}

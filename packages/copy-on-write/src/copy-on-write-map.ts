import {
  type Codec,
  type Coder,
  checkFunction,
  type Encoded,
  firstItems,
  type Handle,
  type MemoryStats,
  type Preview,
  Structure,
  show,
} from '@latchless/core';
import { Pairs, Values } from './iterator.ts';
import { attach, type CopyOnWriteOptions, create, decodeAfresh, encodeAll, encodeResult } from './open.ts';
import type { FullCopy, Store } from './store.ts';

const KIND = 'CopyOnWriteMap';

/** The options of a {@link CopyOnWriteMap}. */
export interface CopyOnWriteMapOptions<K, V> extends CopyOnWriteOptions<V> {
  /** The codec of the keys. By default they are strings, numbers, bigints or booleans. */
  key?: Codec<K>;
}

/** The handle of a {@link CopyOnWriteMap}. */
export type CopyOnWriteMapHandle<K, V> = Handle<'CopyOnWriteMap', [K, V]>;

/** A map in insertion order, with the guarantees of {@link CopyOnWriteArrayList}. */
export class CopyOnWriteMap<K = string | number | bigint | boolean, V = unknown> extends Structure<
  CopyOnWriteMapHandle<K, V>
> {
  readonly #store: Store;
  readonly #keys: Coder<K>;
  readonly #values: Coder<V>;

  /** Makes an empty map in new shared memory. */
  constructor(options?: CopyOnWriteMapOptions<K, V>) {
    const { attachment, store, coders } = create(KIND, ['key', 'value'], options);
    super(attachment);
    this.#store = store;
    this.#keys = coders[0] as Coder<K>;
    this.#values = coders[1] as Coder<V>;
  }

  /** Makes a map that holds `entries`. */
  static from<K, V>(entries: Iterable<readonly [K, V]>, options?: CopyOnWriteMapOptions<K, V>): CopyOnWriteMap<K, V> {
    const map = new CopyOnWriteMap(options);
    const pairs = encodeAll('The argument of from', entries, (entry) => map.#encodeEntry(entry));
    map.#store.update(() => map.#store.distinct(pairs.flat(1)));
    return map;
  }

  /** The map behind a handle. Cheap enough to call in every task. Custom codecs must be passed again. */
  static attach<K, V>(
    handle: CopyOnWriteMapHandle<K, V>,
    options?: { key?: Codec<K>; value?: Codec<V> },
  ): CopyOnWriteMap<K, V> {
    return new CopyOnWriteMap<K, V>(attach(KIND, ['key', 'value'], handle, options));
  }

  /** The number of keys. */
  get size(): number {
    return this.#store.count() / 2;
  }

  /** A copy of the value of `key`, or `undefined`. */
  get(key: K): V | undefined {
    const encoded = this.#store.valueAfter(this.#keys.encodeKey(key));
    return encoded === undefined ? undefined : decodeAfresh(this.#values, encoded);
  }

  /** Whether `key` has a value. */
  has(key: K): boolean {
    return this.#store.indexOf(this.#keys.encodeKey(key)) >= 0;
  }

  /** Stores a copy of `value` under `key`. A key that is there keeps its place in the order. */
  set(key: K, value: V): this {
    this.#store.put(this.#keys.encodeKey(key), this.#values.encode(value));
    return this;
  }

  /** Removes `key`, and says whether it was there. */
  delete(key: K): boolean {
    return this.#store.delete(this.#keys.encodeKey(key));
  }

  /** Removes every key in one step. */
  clear(): void {
    this.#store.clear();
  }

  /**
   * Replaces the entries in one step by what `change` makes of a copy of them. `change` runs again if another thread
   * writes meanwhile, and must not write to this map itself.
   */
  update(change: (entries: Map<K, V>) => Iterable<readonly [K, V]>): void {
    checkFunction('The callback of update', change);
    this.#store.update((copy) => {
      const result = change(new Map(this.#entriesOf(copy)));
      return this.#store.distinct(encodeResult(result, (entry) => this.#encodeEntry(entry)).flat(1));
    });
  }

  /** The entries at this moment, as a new `Map`. */
  snapshot(): Map<K, V> {
    return new Map(this);
  }

  /** The entries at this moment, whatever happens while they are being visited. */
  entries(): MapIterator<[K, V]> {
    return this.#entriesOf(this.#store.all());
  }

  /** The keys of the {@link entries}. */
  keys(): MapIterator<K> {
    return new Values(this.#store.all(), this.#keys, 0);
  }

  /** The values of the {@link entries}. */
  values(): MapIterator<V> {
    return new Values(this.#store.all(), this.#values, 1);
  }

  /** The same as {@link entries}. */
  [Symbol.iterator](): MapIterator<[K, V]> {
    return this.entries();
  }

  /** Calls `callback` for each of the {@link entries}. */
  forEach(callback: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    checkFunction('The callback of forEach', callback);
    for (const [key, value] of this) callback.call(thisArg, value, key, this);
  }

  /** How much shared memory the map takes. */
  stats(): MemoryStats {
    return this.#store.versions.region.stats();
  }

  /** @internal */
  protected preview(limit: number): Preview {
    return { contents: new Map(firstItems(this, limit)), size: this.size };
  }

  #encodeEntry(entry: readonly [K, V]): Encoded[] {
    if (typeof entry !== 'object' || entry === null) {
      throw new TypeError(`An entry must be a [key, value] pair, not ${show(entry)}`);
    }
    return [this.#keys.encodeKey(entry[0]), this.#values.encode(entry[1])];
  }

  #entriesOf(copy: FullCopy): Pairs<K, V> {
    return new Pairs(new Values(copy, this.#keys, 0), new Values(copy, this.#values, 1));
  }
}

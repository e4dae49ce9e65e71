import {
  type Codec,
  checkFunction,
  checkOptions,
  coderOf,
  firstItems,
  type Handle,
  type MemoryStats,
  type Preview,
} from '@latchless/core';
import { type Countable, KeyedMap } from '@latchless/core/keyed';
import { getAll, setAll } from './batch.ts';
import { incrementAll } from './counting.ts';
import { iterate } from './iterator.ts';
import { attach, type ConcurrentHashSetOptions, clear, create, Opened } from './open.ts';
import { ReadonlyView } from './readonly-view.ts';
import type { Store } from './store.ts';

const KIND = 'ConcurrentHashMap';

/** The options of a {@link ConcurrentHashMap}. */
export interface ConcurrentHashMapOptions<K, V> extends ConcurrentHashSetOptions<K> {
  /** The codec of the values; by default `codecs.structured()`. */
  value?: Codec<V>;
}

/** The handle of a {@link ConcurrentHashMap}. */
export type ConcurrentHashMapHandle<K, V> = Handle<'ConcurrentHashMap', [K, V]>;

/**
 * A map that threads share. Every operation on one key is atomic and lock-free, so a worker may be terminated at any
 * moment. Keys and values are copied in and out, and compared by value.
 */
export class ConcurrentHashMap<K = string | number | bigint | boolean, V = unknown> extends KeyedMap<
  K,
  V,
  ConcurrentHashMapHandle<K, V>
> {
  readonly #store: Store;

  /** Makes an empty map in new shared memory. */
  constructor(options?: ConcurrentHashMapOptions<K, V>) {
    const opened = options instanceof Opened ? options : createMap(options);
    super(opened.shared, opened.store);
    this.#store = opened.store;
  }

  /** Makes a map that holds `entries`. */
  static from<K, V>(
    entries: Iterable<readonly [K, V]>,
    options?: ConcurrentHashMapOptions<K, V>,
  ): ConcurrentHashMap<K, V> {
    const map = new ConcurrentHashMap(options);
    setAll(map.#store, 'from()', entries);
    return map;
  }

  /** The map behind a handle. Cheap enough to call in every task. Custom codecs must be passed again. */
  static attach<K, V>(
    handle: ConcurrentHashMapHandle<K, V>,
    options?: { key?: Codec<K>; value?: Codec<V> },
  ): ConcurrentHashMap<K, V> {
    return new ConcurrentHashMap<K, V>(
      attach(KIND, handle, checkOptions('attach', options, ['key', 'value'])) as never,
    );
  }

  /** The number of keys: exact at rest, an estimate while others write. */
  get size(): number {
    return this.#store.region.size();
  }

  /**
   * What {@link get} gives for each key, in order. Each key is read atomically, the batch is not. Arrays are fastest.
   */
  getAll(keys: Iterable<K>): (V | undefined)[] {
    return getAll<K, V>(this.#store, keys);
  }

  /** Sets each key atomically, in order. If an entry throws, those before it have been set and no others. */
  setAll(entries: Iterable<readonly [K, V]>): this {
    setAll(this.#store, 'setAll', entries);
    return this;
  }

  /**
   * Adds `delta` to each key as often as it appears, perhaps in one step. If a key is refused, those before it are done
   * and no others. If a sum overflows or the map is full, the keys that first appear later are untouched, and each of
   * the others has been raised for all, some or none of its appearances.
   */
  incrementAll(this: Countable, keys: Iterable<K>, delta?: number | (V & bigint)): void;
  incrementAll(keys: Iterable<K>, delta: number | (V & bigint) = 1): void {
    incrementAll(this.#store, keys, delta);
  }

  /** Deletes the keys one by one. Those added meanwhile may stay. */
  clear(): void {
    clear(this.#store);
  }

  /** The entries, in no particular order. A key that stays in the map throughout is seen exactly once. */
  entries(): Generator<[K, V], undefined, unknown> {
    return iterate(this.#store, 'entries');
  }

  /** The keys, as {@link entries} sees them. */
  keys(): Generator<K, undefined, unknown> {
    return iterate(this.#store, 'keys');
  }

  /** The values, as {@link entries} sees them. */
  values(): Generator<V, undefined, unknown> {
    return iterate(this.#store, 'values');
  }

  /** The same as {@link entries}. */
  [Symbol.iterator](): Generator<[K, V], undefined, unknown> {
    return this.entries();
  }

  /** Calls `callback` for each of the {@link entries}. */
  forEach(callback: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    checkFunction('The callback of forEach', callback);
    for (const [key, value] of this) callback.call(thisArg, value, key, this);
  }

  /** A live view that can only read. */
  asReadonly(): ReadonlyMap<K, V> {
    return new ReadonlyView(this, this.latchlessId);
  }

  /** How much shared memory the map takes. */
  stats(): MemoryStats {
    return this.#store.stats();
  }

  /** @internal */
  protected preview(limit: number): Preview {
    return { contents: new Map(firstItems(this, limit)), size: this.size };
  }
}

function createMap<K, V>(given: ConcurrentHashMapOptions<K, V> | undefined): Opened {
  const options = checkOptions(KIND, given, ['key', 'value', 'initialCapacity', 'maxBytes']);
  return create(KIND, coderOf('key', options.key), coderOf('value', options.value), options);
}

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
import { iterate } from './iterator.ts';
import { attach, type ConcurrentHashSetOptions, clear, create, Opened } from './open.ts';
import type { Store } from './store.ts';

const KIND = 'ConcurrentHashSet';

/** The handle of a {@link ConcurrentHashSet}. */
export type ConcurrentHashSetHandle<K> = Handle<'ConcurrentHashSet', K>;

/** A set that threads share, with the guarantees of {@link ConcurrentHashMap}. */
export class ConcurrentHashSet<K = string | number | bigint | boolean> extends SetStructure<
  K,
  ConcurrentHashSetHandle<K>
> {
  readonly #store: Store;
  readonly #keys: Coder<K>;

  /** Makes an empty set in new shared memory. */
  constructor(options?: ConcurrentHashSetOptions<K>) {
    const opened = options instanceof Opened ? options : createSet(options);
    super(opened.shared);
    this.#store = opened.store;
    this.#keys = opened.store.keys as Coder<K>;
  }

  /** Makes a set that holds `keys`. */
  static from<K>(keys: Iterable<K>, options?: ConcurrentHashSetOptions<K>): ConcurrentHashSet<K> {
    const set = new ConcurrentHashSet(options);
    addAll(set.#store, 'from()', keys);
    return set;
  }

  /** The set behind a handle. A custom codec must be passed again. */
  static attach<K>(handle: ConcurrentHashSetHandle<K>, options?: { key?: Codec<K> }): ConcurrentHashSet<K> {
    return new ConcurrentHashSet<K>(attach(KIND, handle, checkOptions('attach', options, ['key'])) as never);
  }

  /** The number of keys: exact at rest, an estimate while others write. */
  get size(): number {
    return this.#store.region.size();
  }

  /** Adds `key`, and says whether it was new. */
  add(key: K): boolean {
    return this.#store.write(this.#keys.encodeKey(key), true, IF_ABSENT) === undefined;
  }

  /**
   * Adds each key atomically, in order, and gives how many were new. If one throws, those before it have been added.
   */
  addAll(keys: Iterable<K>): number {
    return addAll(this.#store, 'addAll', keys);
  }

  /** Whether `key` is in the set. */
  has(key: K): boolean {
    return this.#store.get(this.#keys.encodeKey(key), false) !== undefined;
  }

  /** Removes `key`, and says whether it was there. */
  delete(key: K): boolean {
    return this.#store.write(this.#keys.encodeKey(key), undefined, BLIND) !== undefined;
  }

  /** Deletes the keys one by one. Those added meanwhile may stay. */
  clear(): void {
    clear(this.#store);
  }

  /** The keys, in no particular order. One that stays in the set throughout is seen exactly once. */
  values(): Generator<K, undefined, unknown> {
    return iterate(this.#store, 'keys');
  }

  /** The same as {@link values}. */
  keys(): Generator<K, undefined, unknown> {
    return this.values();
  }

  /** `[key, key]` for each key, as `Set` gives. */
  *entries(): Generator<[K, K], undefined, unknown> {
    for (const key of this) yield [key, key];
  }

  /** The same as {@link values}. */
  [Symbol.iterator](): Generator<K, undefined, unknown> {
    return this.values();
  }

  /** Calls `callback` for each key, as `Set` does. */
  forEach(callback: (key: K, sameKey: K, set: this) => void, thisArg?: unknown): void {
    checkFunction('The callback of forEach', callback);
    for (const key of this) callback.call(thisArg, key, key, this);
  }

  /** How much shared memory the set takes. */
  stats(): MemoryStats {
    return this.#store.stats();
  }
}

function createSet<K>(given: ConcurrentHashSetOptions<K> | undefined): Opened {
  const options = checkOptions(KIND, given, ['key', 'initialCapacity', 'maxBytes']);
  return create(KIND, coderOf('key', options.key), coderOf('value', codecs.boolean), options);
}

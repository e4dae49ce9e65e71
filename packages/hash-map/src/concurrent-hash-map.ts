import {
  type Atom,
  beginUpdate,
  type Codec,
  type Coder,
  checkFunction,
  checkOptions,
  coderOf,
  copyAtom,
  endUpdate,
  firstItems,
  type Handle,
  type MemoryStats,
  type Preview,
  refuseReentry,
  Structure,
} from '@latchless/core';
import { walk } from './cursor.ts';
import { attach, type ConcurrentHashSetOptions, clear, create, Opened } from './open.ts';
import { ReadonlyView } from './readonly-view.ts';
import { ADD, ALWAYS, BLIND, IF_ABSENT, IF_EQUAL, IF_IDENTICAL, IF_PRESENT, type Mode, type Store } from './store.ts';
import { checkDelta } from './sum.ts';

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
export class ConcurrentHashMap<K = string | number | bigint | boolean, V = unknown> extends Structure<
  ConcurrentHashMapHandle<K, V>
> {
  readonly #store: Store;
  readonly #keys: Coder<K>;
  readonly #values: Coder<V>;

  /** Makes an empty map in new shared memory. */
  constructor(options?: ConcurrentHashMapOptions<K, V>) {
    const opened = options instanceof Opened ? options : createMap(options);
    super(opened.shared);
    this.#store = opened.store;
    this.#keys = opened.store.keys as Coder<K>;
    this.#values = opened.store.values as Coder<V>;
  }

  /** Makes a map that holds `entries`. */
  static from<K, V>(
    entries: Iterable<readonly [K, V]>,
    options?: ConcurrentHashMapOptions<K, V>,
  ): ConcurrentHashMap<K, V> {
    const map = new ConcurrentHashMap(options);
    for (const entry of entries) {
      if (typeof entry !== 'object' || entry === null) throw new TypeError('from() takes [key, value] pairs');
      map.set(entry[0], entry[1]);
    }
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
    return this.#store.region.tally();
  }

  /** A copy of the value of `key`, or `undefined`. */
  get(key: K): V | undefined {
    return this.#decode(this.#store.get(this.#keys.encodeKey(key), true));
  }

  /** Whether `key` has a value. */
  has(key: K): boolean {
    return this.#store.get(this.#keys.encodeKey(key), false) !== undefined;
  }

  /** Stores a copy of `value` under `key`. */
  set(key: K, value: V): this {
    this.#write(key, this.#values.encode(value), BLIND);
    return this;
  }

  /** Removes `key`, and says whether it was there. */
  delete(key: K): boolean {
    return this.#write(key, undefined, BLIND) !== undefined;
  }

  /** Deletes the keys one by one. Those added meanwhile may stay. */
  clear(): void {
    clear(this.#store);
  }

  /** Sets `key`, and gives its previous value or `undefined`. */
  getAndSet(key: K, value: V): V | undefined {
    return this.#decode(this.#write(key, this.#values.encode(value), ALWAYS));
  }

  /** Removes `key`, and gives its previous value or `undefined`. */
  getAndDelete(key: K): V | undefined {
    return this.#decode(this.#write(key, undefined, ALWAYS));
  }

  /** Sets `key` unless it is present. Gives the value that is there, or `undefined` if this call set it. */
  putIfAbsent(key: K, value: V): V | undefined {
    return this.#decode(this.#write(key, this.#values.encode(value), IF_ABSENT));
  }

  /** Sets `key` only if it is present. Gives its previous value or `undefined`. */
  replace(key: K, value: V): V | undefined {
    return this.#decode(this.#write(key, this.#values.encode(value), IF_PRESENT));
  }

  /** Sets `key` if its value equals `expected`, and says whether it did. To expect no value, use {@link putIfAbsent}. */
  compareAndSet(key: K, expected: V, value: V): boolean {
    return this.#write(key, this.#values.encode(value), IF_EQUAL, this.#values.encodeExpected(expected)) !== undefined;
  }

  /** Removes `key` if its value equals `expected`, and says whether it did. */
  compareAndDelete(key: K, expected: V): boolean {
    return this.#write(key, undefined, IF_EQUAL, this.#values.encodeExpected(expected)) !== undefined;
  }

  /**
   * Replaces the value of `key` by what `update` makes of it, and gives that; `undefined` deletes. `update` runs again
   * if another thread changes the key meanwhile, and must not write that key itself.
   */
  compute(key: K, update: (old: V | undefined, key: K) => V | undefined): V | undefined {
    checkFunction('The callback of compute', update);
    return this.#update(key, (old) => update(old, key));
  }

  /** The value of `key`, stored from `create` first if there is none. Several threads may run `create`; one wins. */
  computeIfAbsent<R extends V | undefined>(key: K, create: (key: K) => R): V | R {
    checkFunction('The callback of computeIfAbsent', create);
    const atom = this.#keys.encodeKey(key);
    const present = this.#store.get(atom, true);
    if (present !== undefined) return this.#values.decode(present);
    const value = this.#callBack(atom, create, key);
    if (value === undefined) return value;
    const winner = this.#store.write(atom, this.#values.encode(value), IF_ABSENT);
    return winner === undefined ? value : this.#values.decode(winner);
  }

  /** As {@link compute}, but does nothing if `key` is absent. */
  computeIfPresent(key: K, update: (old: V, key: K) => V | undefined): V | undefined {
    checkFunction('The callback of computeIfPresent', update);
    return this.#update(key, (old) => (old === undefined ? undefined : update(old, key)));
  }

  /** Stores `value` if `key` is absent, and otherwise `combine(old, value)`, as {@link compute} does. */
  merge(key: K, value: V, combine: (old: V, value: V) => V | undefined): V | undefined {
    checkFunction('The callback of merge', combine);
    this.#values.encode(value);
    return this.#update(key, (old) => (old === undefined ? value : combine(old, value)));
  }

  /** Adds `delta` to the value of `key`, or to 0 if it has none, and gives the sum. Throws `RangeError` on overflow. */
  increment(key: K, delta: number | (V & bigint) = 1): V extends bigint ? bigint : number {
    checkDelta(this.#values, delta);
    return this.#decode(this.#write(key, undefined, ADD, delta)) as V extends bigint ? bigint : number;
  }

  /** The entries, in no particular order. A key that stays in the map throughout is seen exactly once. */
  entries(): Generator<[K, V], undefined, unknown> {
    return walk(this.#store, true, (key, value): [K, V] => [this.#keys.decode(key), this.#values.decode(value)]);
  }

  /** The keys, as {@link entries} sees them. */
  keys(): Generator<K, undefined, unknown> {
    return walk(this.#store, false, (key) => this.#keys.decode(key));
  }

  /** The values, as {@link entries} sees them. */
  values(): Generator<V, undefined, unknown> {
    return walk(this.#store, true, (_, value) => this.#values.decode(value));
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
    return new ReadonlyView(this);
  }

  /** How much shared memory the map takes. */
  stats(): MemoryStats {
    return this.#store.stats();
  }

  /** @internal */
  protected preview(limit: number): Preview {
    return { contents: new Map(firstItems(this, limit)), size: this.size };
  }

  #write(key: K, value: Atom | undefined, mode: Mode, operand?: Atom): Atom | undefined {
    const atom = this.#keys.encodeKey(key);
    refuseReentry(this.#store.memory, atom);
    return this.#store.write(atom, value, mode, operand);
  }

  #decode(atom: Atom | undefined): V | undefined {
    return atom === undefined ? undefined : this.#values.decode(atom);
  }

  #update(key: K, update: (old: V | undefined) => V | undefined): V | undefined {
    const atom = this.#keys.encodeKey(key);
    for (;;) {
      const old = this.#store.get(atom, true);
      // The callback may change what it is handed, and `old` must stay as it was read.
      const value = this.#callBack(atom, update, this.#decode(old === undefined ? old : copyAtom(old)));
      const next = value === undefined ? undefined : this.#values.encode(value);
      const found = this.#store.write(atom, next, old === undefined ? IF_ABSENT : IF_IDENTICAL, old);
      if ((found === undefined) === (old === undefined)) return value;
    }
  }

  #callBack<A, R>(key: Atom, callback: (argument: A) => R, argument: A): R {
    beginUpdate(this.#store.memory, key);
    try {
      return callback(argument);
    } finally {
      endUpdate();
    }
  }
}

function createMap<K, V>(given: ConcurrentHashMapOptions<K, V> | undefined): Opened {
  const options = checkOptions(KIND, given, ['key', 'value', 'initialCapacity', 'maxBytes']);
  return create(KIND, coderOf('key', options.key), coderOf('value', options.value), options);
}

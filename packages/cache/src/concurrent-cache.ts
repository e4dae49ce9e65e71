import {
  type AsyncWaitOptions,
  asyncLimit,
  blockingLimit,
  type Codec,
  type Coder,
  checkFunction,
  checkOptions,
  type Encoded,
  firstItems,
  type Handle,
  type MemoryStats,
  type Preview,
  Structure,
  tuning,
  type WaitOptions,
} from '@latchless/core';
import { ADD, BLIND, type Countable, checkDelta, type Mode, refuseReentry, updateKey } from '@latchless/core/keyed';
import { type LoadRequest, Loads } from './loads.ts';
import { attach, type ConcurrentCacheOptions, checkDuration, create, Opened } from './open.ts';
import { EVICTIONS, HITS, MISSES } from './storage/counters.ts';
import { COUNTED, HIT_COUNTED, UNCOUNTED } from './storage/reader.ts';
import type { Store } from './store.ts';

/** The handle of a {@link ConcurrentCache}. */
export type ConcurrentCacheHandle<K, V> = Handle<'ConcurrentCache', [K, V]>;

/** The options of a call that writes to a {@link ConcurrentCache}. */
export interface CacheWriteOptions {
  /** Milliseconds until the entry expires, or `Infinity`. Default: the cache's `ttl`. */
  readonly ttl?: number | undefined;
}

/** The options of a call that loads into a {@link ConcurrentCache}. */
export interface CacheLoadOptions<V, K = unknown> {
  /**
   * Milliseconds until the entry expires, or `Infinity`. Default: the cache's `ttl`. A function gives that time from
   * the loaded value, which is not stored if it is 0 or less.
   */
  readonly ttl?: number | ((value: V) => number) | undefined;
  /** Given the error of this call's load if the call gives a stale value instead of throwing it. See `staleFor`. */
  readonly onError?: ((error: unknown, key: K) => unknown) | undefined;
}

/** What a {@link ConcurrentCache} takes, and what all threads have done with it since it was made. */
export interface CacheStats extends MemoryStats {
  /** The entries that take room. Unlike `size`, it is always quick, and counts the expired ones that are still there. */
  readonly entries: number;
  /** The calls of `get`, `getOrLoad` and `getOrLoadAsync` that gave a value at once, even a stale one. */
  readonly hits: number;
  /** Those that did not, whether they then loaded or waited. */
  readonly misses: number;
  /** The entries that were removed to make room. Those that the sweep found expired are not among them. */
  readonly evictions: number;
}

const TTL: readonly string[] = ['ttl'];
const BLOCKING: readonly string[] = ['ttl', 'onError', 'timeout'];
const ASYNC: readonly string[] = ['ttl', 'onError', 'timeout', 'signal'];
/** `stats` sweeps all of a cache that has up to this many times the entries that a write may sweep. */
const STATS_ALLOWANCES = 8;

/**
 * A bounded cache that threads share, with expiry and one load for each miss. It evicts what is least likely to be used
 * again, and a scan does not flush it. Every operation on one key is atomic and, unless it waits for another caller's
 * load, lock-free. Keys and values are copied in and out.
 */
export class ConcurrentCache<K = string | number | bigint | boolean, V = unknown> extends Structure<
  ConcurrentCacheHandle<K, V>
> {
  readonly #store: Store;
  readonly #keys: Coder<K>;
  readonly #values: Coder<V>;
  readonly #loads: Loads<V>;
  readonly #ttl: number;

  /** Makes an empty cache in new shared memory. */
  constructor(options?: ConcurrentCacheOptions<K, V>) {
    const { shared, store } = options instanceof Opened ? options : create(options);
    super(shared);
    this.#store = store;
    this.#keys = store.keys as Coder<K>;
    // Loads use the store's own coder, which has no limit.
    this.#values = store.values.within(shared.memory) as Coder<V>;
    this.#loads = new Loads(store, shared.handle.details);
    this.#ttl = shared.handle.details.ttl;
  }

  /** The cache behind a handle. Cheap enough to call in every task. Custom codecs must be passed again. */
  static attach<K, V>(
    handle: ConcurrentCacheHandle<K, V>,
    options?: { key?: Codec<K>; value?: Codec<V> },
  ): ConcurrentCache<K, V> {
    return new ConcurrentCache<K, V>(attach(handle, checkOptions('attach', options, ['key', 'value'])) as never);
  }

  /**
   * The number of entries: exact at rest, an estimate while others write. If any have expired, it visits them all:
   * for monitoring, use the `entries` of {@link stats}.
   */
  get size(): number {
    return this.#store.size();
  }

  /** A copy of the value of `key`, or `undefined`. It counts as a use, and does not put off the expiry. */
  get(key: K): V | undefined {
    const encoded = this.#store.get(this.#keys.encodeKey(key), true, COUNTED);
    return encoded === undefined ? undefined : this.#values.decode(encoded);
  }

  /** As {@link get}, but it counts neither as a use nor in {@link stats}. */
  peek(key: K): V | undefined {
    const encoded = this.#store.get(this.#keys.encodeKey(key), true, UNCOUNTED);
    return encoded === undefined ? undefined : this.#values.decode(encoded);
  }

  /** Whether `key` has a value. It does not count as a use. */
  has(key: K): boolean {
    return this.#store.get(this.#keys.encodeKey(key), false, UNCOUNTED) !== undefined;
  }

  /** The milliseconds until `key` expires, `Infinity` if it never does, or `undefined` if it is absent. It is not a use. */
  remainingTtl(key: K): number | undefined {
    return this.#store.remainingTtl(this.#keys.encodeKey(key));
  }

  /**
   * Stores a copy of `value` under `key`, and starts its time anew. A full cache evicts. A value that could never fit
   * is an `OutOfMemoryError`, and changes nothing.
   */
  set(key: K, value: V, options?: CacheWriteOptions): this {
    const ttl = this.#ttlOf('set', options, TTL);
    const encoded = this.#keys.encodeKey(key);
    this.#write(encoded, this.#values.borrow(value), ttl, BLIND);
    return this;
  }

  /** Removes `key`, and says whether it had a value. The result of a load that is running will not be stored. */
  delete(key: K): boolean {
    return this.#write(this.#keys.encodeKey(key), undefined, Infinity, BLIND) !== undefined;
  }

  /**
   * Replaces the value of `key` by what `update` makes of it, starts its time anew, and gives it; `undefined` deletes.
   * `update` runs again if the key changes meanwhile, and must not write that key itself.
   */
  compute(key: K, update: (old: V | undefined, key: K) => V | undefined, options?: CacheWriteOptions): V | undefined {
    checkFunction('The callback of compute', update);
    const store = this.#store.keyed(this.#ttlOf('compute', options, TTL));
    return updateKey<V>(store, this.#keys.encodeKey(key), (old) => update(old, key), this.#values);
  }

  /**
   * Adds `delta` to the value of `key`, or to 0 if it has none, and gives the sum. An entry that is there keeps its
   * expiry, so this counts in a fixed window of `ttl`. Throws `RangeError` on overflow.
   */
  increment(
    this: Countable,
    key: K,
    delta?: number | (V & bigint),
    options?: CacheWriteOptions,
  ): V extends bigint ? bigint : number;
  increment(key: K, delta: number | (V & bigint) = 1, options?: CacheWriteOptions): V extends bigint ? bigint : number {
    checkDelta(this.#values, delta);
    const ttl = this.#ttlOf('increment', options, TTL);
    const total = this.#write(this.#keys.encodeKey(key), undefined, ttl, ADD, delta) as Encoded;
    return this.#values.decode(total) as V extends bigint ? bigint : number;
  }

  /**
   * The value of `key`. On a miss one caller in the whole process runs `load`, and the others block until they get its
   * result. If it gives `undefined`, or throws and the cache has no `errorTtl`, that goes to its caller alone, and one
   * of the others loads next. While there is a stale value the others get that, as does the caller whose load throws.
   */
  getOrLoad<R extends V | undefined>(
    key: K,
    load: (key: K) => R,
    options?: CacheLoadOptions<V, K> & WaitOptions,
  ): V | Extract<R, undefined> {
    checkFunction('The load of getOrLoad', load);
    checkLoadOptions('getOrLoad', options, BLOCKING);
    const limit = blockingLimit('getOrLoad', options && { timeout: options.timeout });
    const encoded = this.#keys.encodeKey(key);
    const found = this.#store.get(encoded, true, HIT_COUNTED);
    if (found !== undefined) return this.#values.decode(found);
    refuseReentry(this.#store.memory, encoded);
    return this.#loads.run(encoded, this.#requestOf(key, load, options), limit) as V;
  }

  /**
   * As {@link getOrLoad}, without blocking, and `load` may be async. A timeout or an abort ends this call only: a load
   * that has begun runs on, and its result is stored. A stale value is given at once, and loaded anew in the background.
   */
  async getOrLoadAsync<R extends V | undefined>(
    key: K,
    load: (key: K) => R | PromiseLike<R>,
    options?: CacheLoadOptions<V, K> & AsyncWaitOptions,
  ): Promise<V | Extract<R, undefined>> {
    checkFunction('The load of getOrLoadAsync', load);
    checkLoadOptions('getOrLoadAsync', options, ASYNC);
    const limit = asyncLimit('getOrLoadAsync', options && { timeout: options.timeout, signal: options.signal });
    const encoded = this.#keys.encodeKey(key);
    const found = this.#store.get(encoded, true, HIT_COUNTED);
    if (found !== undefined) return this.#values.decode(found);
    refuseReentry(this.#store.memory, encoded);
    return this.#loads.runAsync(encoded, this.#requestOf(key, load, options), limit) as Promise<V>;
  }

  /** Deletes the keys one by one. Those added meanwhile may stay. The loads that are running will not be stored. */
  clear(): void {
    refuseReentry(this.#store.memory, undefined);
    this.#store.clear();
  }

  /** The entries, in no particular order. A key that stays throughout is seen exactly once. None counts as a use. */
  entries(): Generator<[K, V], undefined, unknown> {
    return this.#store.walk(true, (key, value): [K, V] => [this.#keys.decode(key), this.#values.decode(value)]);
  }

  /** The keys, as {@link entries} sees them. */
  keys(): Generator<K, undefined, unknown> {
    return this.#store.walk(false, (key) => this.#keys.decode(key));
  }

  /** The values, as {@link entries} sees them. */
  values(): Generator<V, undefined, unknown> {
    return this.#store.walk(true, (_, value) => this.#values.decode(value));
  }

  /** The same as {@link entries}. */
  [Symbol.iterator](): Generator<[K, V], undefined, unknown> {
    return this.entries();
  }

  /** Calls `callback` for each of the {@link entries}. */
  forEach(callback: (value: V, key: K, cache: this) => void, thisArg?: unknown): void {
    checkFunction('The callback of forEach', callback);
    for (const [key, value] of this) callback.call(thisArg, value, key, this);
  }

  /**
   * How much shared memory the cache takes, and its entries, hits, misses and evictions. It first removes the expired
   * entries: in a cache of over 16,000, only some hundreds.
   */
  stats(): CacheStats {
    const { storage, evictor } = this.#store;
    const { region, counters } = storage;
    evictor.sweeper.purge(region.count() <= STATS_ALLOWANCES * tuning.housekeepingSteps);
    return {
      ...region.stats(),
      entries: region.count(),
      hits: counters.total(HITS),
      misses: counters.total(MISSES),
      evictions: counters.total(EVICTIONS),
    };
  }

  /** @internal */
  protected preview(limit: number): Preview {
    return { contents: new Map(firstItems(this, limit)), size: this.size };
  }

  #ttlOf(call: string, options: CacheWriteOptions | undefined, known: readonly string[]): number {
    if (options === undefined) return this.#ttl;
    const { ttl } = checkOptions(call, options, known);
    return ttl === undefined ? this.#ttl : checkDuration('ttl', ttl);
  }

  #requestOf<R>(key: K, load: (key: K) => R, options: CacheLoadOptions<V, K> | undefined): LoadRequest<V, R> {
    const { ttl = this.#ttl, onError } = options ?? {};
    return { load: () => load(key), ttl, onError: (error) => onError?.(error, key) };
  }

  #write(key: Encoded, value: Encoded | undefined, ttl: number, mode: Mode, operand?: Encoded): Encoded | undefined {
    refuseReentry(this.#store.memory, key);
    return this.#store.write(key, value, ttl, mode, operand);
  }
}

function checkLoadOptions<K, V>(
  call: string,
  options: CacheLoadOptions<V, K> | undefined,
  known: readonly string[],
): void {
  if (options === undefined) return;
  const { ttl, onError } = checkOptions(call, options, known);
  if (ttl !== undefined && typeof ttl !== 'function') checkDuration('ttl', ttl);
  if (onError !== undefined) checkFunction('onError', onError);
}

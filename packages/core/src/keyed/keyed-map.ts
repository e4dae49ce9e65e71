import { checkFunction } from '../base/arguments.ts';
import type { Coder } from '../codecs/coder.ts';
import type { Attachment, Handle } from '../structure/handle.ts';
import { refuseReentry, whileUpdating } from '../structure/reentry.ts';
import { Structure } from '../structure/structure.ts';
import type { Encoded } from '../values/encoded.ts';
import { ADD, ALWAYS, BLIND, IF_ABSENT, IF_EQUAL, IF_PRESENT, type KeyedStore, type Mode } from './store.ts';
import { checkDelta } from './sum.ts';
import { updateKey } from './update.ts';

/**
 * A map whose values may be numbers or bigints. Where they cannot, `increment` does not compile. A conditional type
 * would do too, but a map of numbers would then no longer pass for a map of unknown values.
 */
export type Countable =
  | { get(key: never): number | bigint | null | undefined }
  | { set(key: never, value: number): unknown }
  | { set(key: never, value: bigint): unknown };

/** The operations on one key that the concurrent maps have in common. Each is atomic and lock-free. */
export abstract class KeyedMap<K, V, H extends Handle> extends Structure<H> {
  readonly #store: KeyedStore;
  readonly #keys: Coder<K>;
  readonly #values: Coder<V>;

  /** @internal */
  constructor(shared: Attachment<unknown>, store: KeyedStore) {
    super(shared);
    this.#store = store;
    this.#keys = store.keys as Coder<K>;
    this.#values = store.values as Coder<V>;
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
    this.#put(key, value, BLIND);
    return this;
  }

  /** Removes `key`, and says whether it was there. */
  delete(key: K): boolean {
    return this.#write(key, BLIND) !== undefined;
  }

  /** Sets `key`, and gives its previous value or `undefined`. */
  getAndSet(key: K, value: V): V | undefined {
    return this.#decode(this.#put(key, value, ALWAYS));
  }

  /** Removes `key`, and gives its previous value or `undefined`. */
  getAndDelete(key: K): V | undefined {
    return this.#decode(this.#write(key, ALWAYS));
  }

  /** Sets `key` unless it is present. Gives the value that is there, or `undefined` if this call set it. */
  putIfAbsent(key: K, value: V): V | undefined {
    return this.#decode(this.#put(key, value, IF_ABSENT));
  }

  /** Sets `key` only if it is present. Gives its previous value or `undefined`. */
  replace(key: K, value: V): V | undefined {
    return this.#decode(this.#put(key, value, IF_PRESENT));
  }

  /**
   * Sets `key` if its value equals `expected`, and says whether it did. To expect no value, use {@link putIfAbsent}.
   */
  compareAndSet(key: K, expected: V, value: V): boolean {
    return this.#put(key, value, IF_EQUAL, this.#values.encodeExpected(expected)) !== undefined;
  }

  /** Removes `key` if its value equals `expected`, and says whether it did. */
  compareAndDelete(key: K, expected: V): boolean {
    return this.#write(key, IF_EQUAL, this.#values.encodeExpected(expected)) !== undefined;
  }

  /**
   * Replaces the value of `key` by what `update` makes of it, and gives a copy of that; `undefined` deletes. `update`
   * runs again if another thread changes the key meanwhile, and must not write that key itself.
   */
  compute(key: K, update: (old: V | undefined, key: K) => V | undefined): V | undefined {
    checkFunction('The callback of compute', update);
    return updateKey<V>(this.#store, this.#keys.encodeKey(key), (old) => update(old, key));
  }

  /** The value of `key`, stored from `create` first if there is none. Several threads may run `create`; one wins. */
  computeIfAbsent<R extends V | undefined>(key: K, create: (key: K) => R): V | (R & undefined) {
    checkFunction('The callback of computeIfAbsent', create);
    const encoded = this.#keys.encodeKey(key);
    const present = this.#store.get(encoded, true);
    if (present !== undefined) return this.#values.decode(present);
    const value = whileUpdating(this.#store.memory, encoded, create, key);
    if (value === undefined) return value as R & undefined;
    const created = this.#values.encode(value);
    const winner = this.#store.write(encoded, created, IF_ABSENT);
    return this.#values.decode(winner === undefined ? created : winner);
  }

  /** As {@link compute}, but does nothing if `key` is absent. */
  computeIfPresent(key: K, update: (old: V, key: K) => V | undefined): V | undefined {
    checkFunction('The callback of computeIfPresent', update);
    return updateKey<V>(this.#store, this.#keys.encodeKey(key), (old) =>
      old === undefined ? undefined : update(old, key),
    );
  }

  /** Stores `value` if `key` is absent, and otherwise `combine(old, value)`, as {@link compute} does. */
  merge(key: K, value: V, combine: (old: V, value: V) => V | undefined): V | undefined {
    checkFunction('The callback of merge', combine);
    this.#values.encode(value);
    return updateKey<V>(this.#store, this.#keys.encodeKey(key), (old) =>
      old === undefined ? value : combine(old, value),
    );
  }

  /** Adds `delta` to the value of `key`, or to 0 if it has none, and gives the sum. Throws `RangeError` on overflow. */
  increment(this: Countable, key: K, delta?: number | (V & bigint)): V extends bigint ? bigint : number;
  increment(key: K, delta: number | (V & bigint) = 1): V extends bigint ? bigint : number {
    checkDelta(this.#values, delta);
    return this.#decode(this.#write(key, ADD, delta)) as V extends bigint ? bigint : number;
  }

  #put(key: K, value: V, mode: Mode, expected?: Encoded): Encoded | undefined {
    const encoded = this.#keyToWrite(key);
    return this.#store.write(encoded, this.#values.borrow(value), mode, expected);
  }

  /** A delete or an increment. */
  #write(key: K, mode: Mode, operand?: Encoded): Encoded | undefined {
    return this.#store.write(this.#keyToWrite(key), undefined, mode, operand);
  }

  #keyToWrite(key: K): Encoded {
    const encoded = this.#keys.encodeKey(key);
    refuseReentry(this.#store.memory, encoded);
    return encoded;
  }

  #decode(encoded: Encoded | undefined): V | undefined {
    return encoded === undefined ? undefined : this.#values.decode(encoded);
  }
}

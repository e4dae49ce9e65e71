/* What the callback of `transaction` is given. These run the codecs. */
import { type Coder, checkFunction, copyEncoded, type Encoded } from '@latchless/core';
import type { RangeOptions } from './span.ts';
import type { Transaction } from './transaction.ts';
import type { Tree } from './tree.ts';

/** A {@link ConcurrentSortedMap} as a transaction sees it: as it was at one instant, with the transaction's writes. */
export interface SortedMapTransaction<K, V> {
  /** A copy of the value of `key`, or `undefined`. */
  get(key: K): V | undefined;
  /** Whether `key` has a value. */
  has(key: K): boolean;
  /** Stores a copy of `value` under `key`. */
  set(key: K, value: V): this;
  /** Removes `key`, and says whether it was there. */
  delete(key: K): boolean;
  /** The entries whose keys meet `options`, in order. The loop may write, and must end before the callback does. */
  range(options?: RangeOptions<K>): Generator<[K, V], undefined, unknown>;
}

/** A {@link ConcurrentSortedSet} as a transaction sees it: as it was at one instant, with the transaction's writes. */
export interface SortedSetTransaction<K> {
  /** Whether `key` is in the set. */
  has(key: K): boolean;
  /** Adds `key`, and says whether it was new. */
  add(key: K): boolean;
  /** Removes `key`, and says whether it was there. */
  delete(key: K): boolean;
  /** The keys that meet `options`, in order. The loop may write, and must end before the callback does. */
  range(options?: RangeOptions<K>): Generator<K, undefined, unknown>;
}

const NOT_ASYNC = 'The callback of a transaction cannot be async or give a promise; await before or after it';

/** Runs `fn` in a transaction, with what `view` makes of that. */
export function transact<View, R>(tree: Tree, fn: (tx: View) => R, view: (transaction: Transaction) => View): R {
  checkFunction('The callback of transaction', fn);
  if (Object.prototype.toString.call(fn).startsWith('[object Async')) throw new TypeError(NOT_ASYNC);
  return tree.transact((transaction) => {
    const result = fn(view(transaction));
    const promise = result as PromiseLike<unknown> | undefined;
    if (typeof promise?.then !== 'function') return result;
    // It may go on to use `tx`, and that second error would be an unhandled rejection.
    promise.then(undefined, () => {});
    throw new TypeError(NOT_ASYNC);
  });
}

export class MapTransaction<K, V> implements SortedMapTransaction<K, V> {
  readonly #transaction: Transaction;
  readonly #keys: Coder<K>;
  readonly #values: Coder<V>;

  constructor(transaction: Transaction, keys: Coder<K>, values: Coder<V>) {
    this.#transaction = transaction;
    this.#keys = keys;
    this.#values = values;
  }

  get(key: K): V | undefined {
    const value = this.#transaction.get(this.#keys.encodeKey(key), true);
    return value === undefined ? undefined : decodeCopy(this.#values, value);
  }

  has(key: K): boolean {
    return this.#transaction.get(this.#keys.encodeKey(key), false) !== undefined;
  }

  set(key: K, value: V): this {
    this.#transaction.write(this.#keys.encodeKey(key), this.#values.encode(value));
    return this;
  }

  delete(key: K): boolean {
    return remove(this.#transaction, this.#keys.encodeKey(key));
  }

  range(options?: RangeOptions<K>): Generator<[K, V], undefined, unknown> {
    return this.#transaction.range(options as RangeOptions<unknown>, true, (key, value) => [
      decodeCopy(this.#keys, key),
      decodeCopy(this.#values, value),
    ]);
  }
}

export class SetTransaction<K> implements SortedSetTransaction<K> {
  readonly #transaction: Transaction;
  readonly #keys: Coder<K>;

  constructor(transaction: Transaction, keys: Coder<K>) {
    this.#transaction = transaction;
    this.#keys = keys;
  }

  has(key: K): boolean {
    return this.#transaction.get(this.#keys.encodeKey(key), false) !== undefined;
  }

  add(key: K): boolean {
    const encoded = this.#keys.encodeKey(key);
    const isNew = this.#transaction.get(encoded, false) === undefined;
    if (isNew) this.#transaction.write(encoded, true);
    return isNew;
  }

  delete(key: K): boolean {
    return remove(this.#transaction, this.#keys.encodeKey(key));
  }

  range(options?: RangeOptions<K>): Generator<K, undefined, unknown> {
    return this.#transaction.range(options as RangeOptions<unknown>, false, (key) => decodeCopy(this.#keys, key));
  }
}

function remove(transaction: Transaction, key: Encoded): boolean {
  const isPresent = transaction.get(key, false) !== undefined;
  if (isPresent) transaction.write(key, undefined);
  return isPresent;
}

/** The transaction keeps what it has read and written, and the callback may change the bytes that it is given. */
function decodeCopy<T>(coder: Coder<T>, encoded: Encoded): T {
  return coder.decode(copyEncoded(encoded));
}

import type { Coder, Encoded } from '@latchless/core';
import { decodeAfresh } from './open.ts';
import type { FullCopy } from './store.ts';

/** Has the prototype of the built-in iterators, and so the iterator helpers where the engine has them. */
const BuiltInIterator: new <T>() => Omit<MapIterator<T>, 'next' | typeof Symbol.iterator> = /* @__PURE__ */ (() => {
  function Base(): void {}
  const tag = { [Symbol.toStringTag]: { value: 'CopyOnWriteMap Iterator' } };
  Base.prototype = Object.create(Object.getPrototypeOf(Object.getPrototypeOf([].values())), tag);
  return Base as never;
})();

/**
 * The values of a copy, in an array that must not be changed or handed out. A loop over the array's own iterator
 * compiles to a plain one, but only while the method that returns the iterator is short and returns no other kind.
 */
export function valuesOf<T>(copy: FullCopy, coder: Coder<T>): readonly T[] {
  return isDecoded(copy, coder)
    ? (copy.encodedValues as T[])
    : copy.encodedValues.map((encoded) => decodeAfresh(coder, encoded));
}

function isDecoded(copy: FullCopy, coder: Coder): boolean {
  return copy.primitive && coder.kind !== 'bigint64';
}

/** Decodes a map's keys (`first` is 0) or values (1). A class, because V8 can inline `next` but not a generator. */
export class Values<T> extends BuiltInIterator<T> implements MapIterator<T> {
  readonly #encodedValues: readonly Encoded[];
  /** Left out if the items need no decoding. */
  readonly #coder: Coder<T> | undefined;
  #index = 0;

  constructor(copy: FullCopy, coder: Coder<T>, first: number) {
    super();
    this.#encodedValues = copy.encodedValues;
    this.#coder = isDecoded(copy, coder) ? undefined : coder;
    this.#index = first;
  }

  next(): IteratorResult<T, undefined> {
    const encodedValues = this.#encodedValues;
    const index = this.#index;
    let done = true;
    let value: unknown;
    if (index < encodedValues.length) {
      done = false;
      value = encodedValues[index];
      this.#index = (index + 2) | 0;
      if (this.#coder !== undefined) value = decodeAfresh(this.#coder, value as Encoded);
    }
    // One object literal, so that escape analysis can remove the allocation.
    return { value, done } as IteratorResult<T, undefined>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

/** Pairs the items of two iterators of one length. */
export class Pairs<K, V> extends BuiltInIterator<[K, V]> implements MapIterator<[K, V]> {
  readonly #keys: Values<K>;
  readonly #values: Values<V>;

  constructor(keys: Values<K>, values: Values<V>) {
    super();
    this.#keys = keys;
    this.#values = values;
  }

  next(): IteratorResult<[K, V], undefined> {
    const { value: key, done } = this.#keys.next();
    return { value: done ? undefined : [key, this.#values.next().value], done } as IteratorResult<[K, V], undefined>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

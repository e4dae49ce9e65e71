import type { Atom, Coder } from '@latchless/core';
import { decodeAfresh } from './open.ts';
import type { FullCopy } from './store.ts';

/** Has the prototype of the built-in iterators, and so the iterator helpers where the engine has them. */
const BuiltInIterator: new () => object = /* @__PURE__ */ (() => {
  function Base(): void {}
  Base.prototype = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
  return Base as never;
})();

/**
 * Decodes every `stride`th atom from `first` on. `next` is small enough to inline into the caller's loop, which a
 * generator never does, and the built-in array iterator only if the call that made it is inlined too.
 */
export class Values<T> extends BuiltInIterator implements IterableIterator<T, undefined> {
  readonly #atoms: readonly Atom[];
  /** Left out if every atom is its own value. */
  readonly #coder: Coder<T> | undefined;
  readonly #stride: number = 0;
  #index = 0;

  constructor(copy: FullCopy, coder: Coder<T>, first: number, stride: number) {
    super();
    this.#atoms = copy.atoms;
    this.#coder = copy.primitive && coder.kind !== 'bigint64' ? undefined : coder;
    this.#stride = stride;
    this.#index = first;
  }

  next(): IteratorResult<T, undefined> {
    const atoms = this.#atoms;
    const index = this.#index;
    let done = true;
    let value: unknown;
    if (index < atoms.length) {
      done = false;
      value = atoms[index];
      this.#index = (index + this.#stride) | 0;
      if (this.#coder !== undefined) value = decodeAfresh(this.#coder, value as Atom);
    }
    // One object literal, so that the compiler can do without the object.
    return { value, done } as IteratorResult<T, undefined>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

/** Pairs the items of two iterators of one length. */
export class Pairs<K, V> extends BuiltInIterator implements IterableIterator<[K, V], undefined> {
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

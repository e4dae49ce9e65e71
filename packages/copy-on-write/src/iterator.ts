import type { Atom, Coder } from '@latchless/core';
import { decodeAfresh } from './open.ts';

/** A base class with the prototype of the built-in iterators, which has the iterator helpers where the engine does. */
const BuiltInIterator: new () => object = /* @__PURE__ */ (() => {
  function Base(): void {}
  Base.prototype = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
  return Base as never;
})();

/** Decodes every `stride`th atom from `first` on. Unlike a generator, it inlines into the caller's loop. */
export class Values<T> extends BuiltInIterator implements IterableIterator<T, undefined> {
  readonly #atoms: readonly Atom[];
  readonly #coder: Coder<T>;
  readonly #stride: number;
  #index: number;

  constructor(atoms: readonly Atom[], coder: Coder<T>, first: number, stride: number) {
    super();
    this.#atoms = atoms;
    this.#coder = coder;
    this.#stride = stride;
    this.#index = first;
  }

  next(): IteratorResult<T, undefined> {
    const index = this.#index;
    const done = index >= this.#atoms.length;
    let value: T | undefined;
    if (!done) {
      this.#index = index + this.#stride;
      value = decodeAfresh(this.#coder, this.#atoms[index] as Atom);
    }
    // One object literal, so that the compiler can do without the object.
    return { value, done } as IteratorResult<T, undefined>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

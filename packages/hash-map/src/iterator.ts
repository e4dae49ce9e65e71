/*
 * The public iterators. They behave as generators do and have their prototype, but are written out: the engine can
 * inline such a `next` into a loop, and then allocates neither the result nor the entry.
 */
import type { Store } from './store.ts';
import { type Parts, Walk } from './walk.ts';

export function iterate<T>(store: Store, parts: Parts): Generator<T, undefined, unknown> {
  return new TableIterator(store, parts) as unknown as Generator<T, undefined, unknown>;
}

function generatorBase(): ObjectConstructor {
  function Base(): void {}
  Base.prototype = Object.getPrototypeOf(function* () {}).prototype;
  return Base as unknown as ObjectConstructor;
}

const GeneratorBase: ObjectConstructor = /* @__PURE__ */ generatorBase();

class TableIterator extends GeneratorBase {
  readonly #store: Store;
  readonly #parts: Parts;
  /** It begins at the first step. */
  #walk: Walk | undefined = undefined;
  #done = false;

  constructor(store: Store, parts: Parts) {
    super();
    this.#store = store;
    this.#parts = parts;
  }

  next(): IteratorResult<unknown, undefined> {
    let value: unknown;
    if (!this.#done) {
      this.#walk ??= new Walk(this.#store, this.#parts);
      if (this.#walk.advance()) value = this.#decode(this.#walk);
      else this.#done = true;
    }
    return { value, done: this.#done } as IteratorResult<unknown, undefined>;
  }

  return(value?: undefined): IteratorResult<unknown, undefined> {
    this.#done = true;
    return { value, done: true };
  }

  throw(error: unknown): never {
    this.#done = true;
    throw error;
  }

  #decode({ key, value }: Walk): unknown {
    const { keys, values } = this.#store;
    if (this.#parts === 'entries') return [keys.decode(key), values.decode(value)];
    return this.#parts === 'keys' ? keys.decode(key) : values.decode(value);
  }
}

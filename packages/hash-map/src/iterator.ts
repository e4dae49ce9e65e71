/* The public iterators. */
import { GeneratorBase } from '@latchless/core/internals';
import type { InPlace } from './in-place.ts';
import type { Store } from './store.ts';
import { type Parts, Walk } from './walk.ts';

export function iterate<T>(store: Store, parts: Parts): Generator<T, undefined, unknown> {
  return new TableIterator(store, parts) as unknown as Generator<T, undefined, unknown>;
}

class TableIterator extends GeneratorBase {
  readonly #store: Store;
  readonly #parts: Parts;
  /** It begins at the first step. */
  #walk: Walk | undefined = undefined;
  /** The walk's, if what that gives needs no decoding. */
  #inPlace: InPlace | undefined = undefined;
  #done = false;

  constructor(store: Store, parts: Parts) {
    super();
    this.#store = store;
    this.#parts = parts;
  }

  next(): IteratorResult<unknown, undefined> {
    const inPlace = this.#inPlace;
    const value = inPlace?.step() ? this.#select(inPlace.key, inPlace.value) : this.#advance();
    return { value, done: this.#done } as IteratorResult<unknown, undefined>;
  }

  return(value?: undefined): IteratorResult<unknown, undefined> {
    this.#end();
    return { value, done: true };
  }

  throw(error: unknown): never {
    this.#end();
    throw error;
  }

  #advance(): unknown {
    if (this.#done) return undefined;
    const walk = this.#walk ?? this.#begin();
    if (!walk.advance()) return this.#end();
    const { keys, values } = this.#store;
    const key = this.#parts === 'values' ? undefined : keys.decode(walk.key);
    return this.#select(key, this.#parts === 'keys' ? undefined : values.decode(walk.value));
  }

  #select(key: unknown, value: unknown): unknown {
    return this.#parts === 'entries' ? [key, value] : this.#parts === 'keys' ? key : value;
  }

  #begin(): Walk {
    const { keys, values } = this.#store;
    this.#walk = new Walk(this.#store, this.#parts);
    if (keys.kind === 'int32' && values.kind !== 'bigint64') this.#inPlace = this.#walk.inPlace;
    return this.#walk;
  }

  #end(): undefined {
    this.#done = true;
    this.#inPlace = undefined;
  }
}

import { type Codec, type Coder, checkFunction, type Encoded, type Handle, type MemoryStats } from '@latchless/core';
import { SetStructure } from '@latchless/core/keyed';
import { valuesOf } from './iterator.ts';
import { attach, type CopyOnWriteOptions, create, encodeAll, encodeResult } from './open.ts';
import type { Store } from './store.ts';

const KIND = 'CopyOnWriteArraySet';

/** The handle of a {@link CopyOnWriteArraySet}. */
export type CopyOnWriteArraySetHandle<V> = Handle<'CopyOnWriteArraySet', V>;

/** A set in insertion order, with the guarantees of {@link CopyOnWriteArrayList}. Objects are members by value. */
export class CopyOnWriteArraySet<V = unknown> extends SetStructure<V, CopyOnWriteArraySetHandle<V>> {
  readonly #store: Store;
  readonly #members: Coder<V>;

  /** Makes an empty set in new shared memory. */
  constructor(options?: CopyOnWriteOptions<V>) {
    const opened = create(KIND, ['value'], options);
    super(opened.attachment);
    this.#store = opened.store;
    this.#members = opened.coders[0] as Coder<V>;
  }

  /** Makes a set that holds `values`. */
  static from<V>(values: Iterable<V>, options?: CopyOnWriteOptions<V>): CopyOnWriteArraySet<V> {
    const set = new CopyOnWriteArraySet(options);
    const encodedValues = encodeAll('The argument of from', values, (value) => set.#encode(value));
    set.#store.update(() => set.#store.distinct(encodedValues));
    return set;
  }

  /** The set behind a handle. Cheap enough to call in every task. A custom codec must be passed again. */
  static attach<V>(handle: CopyOnWriteArraySetHandle<V>, options?: { value?: Codec<V> }): CopyOnWriteArraySet<V> {
    return new CopyOnWriteArraySet<V>(attach(KIND, ['value'], handle, options));
  }

  /** The number of members. */
  get size(): number {
    return this.#store.count();
  }

  /** Adds `value`, and says whether it was new. */
  add(value: V): boolean {
    return this.#store.put(this.#encode(value));
  }

  /** Whether a member equals `value`. */
  has(value: V): boolean {
    return this.#store.indexOf(this.#encode(value)) >= 0;
  }

  /** Removes `value`, and says whether it was there. */
  delete(value: V): boolean {
    return this.#store.delete(this.#encode(value));
  }

  /** Removes every member in one step. */
  clear(): void {
    this.#store.clear();
  }

  /**
   * Replaces the members in one step by what `change` makes of a copy of them. `change` runs again if another thread
   * writes meanwhile, and must not write to this set itself.
   */
  update(change: (members: Set<V>) => Iterable<V>): void {
    checkFunction('The callback of update', change);
    this.#store.update((copy) => {
      const result = change(new Set(valuesOf(copy, this.#members)));
      return this.#store.distinct(encodeResult(result, (value) => this.#encode(value)));
    });
  }

  /** The members at this moment, as a new `Set`. */
  snapshot(): Set<V> {
    return new Set(this);
  }

  /** The members at this moment, whatever happens while they are being visited. */
  values(): SetIterator<V> {
    return valuesOf(this.#store.all(), this.#members).values();
  }

  /** The same as {@link values}. */
  keys(): SetIterator<V> {
    return this.values();
  }

  /** `[value, value]` for each of the {@link values}, as `Set` gives. */
  entries(): SetIterator<[V, V]> {
    return this.snapshot().entries();
  }

  /** The same as {@link values}. */
  [Symbol.iterator](): SetIterator<V> {
    return this.values();
  }

  /** Calls `callback` for each of the {@link values}, as `Set` does. */
  forEach(callback: (value: V, sameValue: V, set: this) => void, thisArg?: unknown): void {
    checkFunction('The callback of forEach', callback);
    for (const value of this) callback.call(thisArg, value, value, this);
  }

  /** How much shared memory the set takes. */
  stats(): MemoryStats {
    return this.#store.versions.region.stats();
  }

  /** -0 becomes 0, as in a `Set`. */
  #encode(value: V): Encoded {
    return this.#members.encodeExpected(value);
  }
}

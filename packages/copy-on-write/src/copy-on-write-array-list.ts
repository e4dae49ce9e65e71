import {
  type Codec,
  type Coder,
  checkFunction,
  type Encoded,
  firstItems,
  type Handle,
  type MemoryStats,
  type Preview,
  Structure,
  show,
} from '@latchless/core';
import { valuesOf } from './iterator.ts';
import { attach, type CopyOnWriteOptions, create, decodeAfresh, encodeAll, encodeResult } from './open.ts';
import type { Store } from './store.ts';
import { type Item, itemOf } from './version.ts';

const KIND = 'CopyOnWriteArrayList';

/** The handle of a {@link CopyOnWriteArrayList}. */
export type CopyOnWriteArrayListHandle<V> = Handle<'CopyOnWriteArrayList', V>;

/**
 * A list that threads share, for what is read constantly and changed rarely. Every write copies the list and publishes
 * the copy in one atomic, lock-free step. Values are copied in and out, and compared by value.
 */
export class CopyOnWriteArrayList<V = unknown> extends Structure<CopyOnWriteArrayListHandle<V>> {
  readonly #store: Store;
  readonly #values: Coder<V>;

  /** Makes an empty list in new shared memory. */
  constructor(options?: CopyOnWriteOptions<V>) {
    const { attachment, store, coders } = create(KIND, ['value'], options);
    super(attachment);
    this.#store = store;
    this.#values = coders[0] as Coder<V>;
  }

  /** Makes a list that holds `values`. */
  static from<V>(values: Iterable<V>, options?: CopyOnWriteOptions<V>): CopyOnWriteArrayList<V> {
    const list = new CopyOnWriteArrayList(options);
    list.#append(encodeAll('The argument of from', values, (value) => itemOf(list.#values.encode(value))));
    return list;
  }

  /** The list behind a handle. Cheap enough to call in every task. A custom codec must be passed again. */
  static attach<V>(handle: CopyOnWriteArrayListHandle<V>, options?: { value?: Codec<V> }): CopyOnWriteArrayList<V> {
    return new CopyOnWriteArrayList<V>(attach(KIND, ['value'], handle, options));
  }

  /** The number of values. */
  get length(): number {
    return this.#store.count();
  }

  /** A copy of the value at `index`, or `undefined`. A negative index counts from the end, here and in every method. */
  at(index: number): V | undefined {
    const encoded = this.#store.at(checkIndex(index));
    return encoded === undefined ? undefined : decodeAfresh(this.#values, encoded);
  }

  /** The index of the first value that equals `value`, from `fromIndex` on, or -1. */
  indexOf(value: V, fromIndex = 0): number {
    const encoded = this.#values.encodeExpected(value);
    return fromIndex === 0 ? this.#store.indexOf(encoded) : this.#search(encoded, checkIndex(fromIndex), 1);
  }

  /** The index of the last value that equals `value`, up to `fromIndex`, or -1. */
  lastIndexOf(value: V, fromIndex = -1): number {
    return this.#search(this.#values.encodeExpected(value), checkIndex(fromIndex), -1);
  }

  /** Whether a value from `fromIndex` on equals `value`. */
  includes(value: V, fromIndex = 0): boolean {
    return this.indexOf(value, fromIndex) >= 0;
  }

  /** Replaces the value at `index`, and gives the old one. Throws `RangeError` if there is none. */
  set(index: number, value: V): V {
    return this.#replace(checkIndex(index), [itemOf(this.#values.encode(value))]);
  }

  /** Appends all of `values` in one step, and gives the new length. */
  push(...values: V[]): number {
    return this.#append(values.map((value) => itemOf(this.#values.encode(value))));
  }

  /** Puts `value` before the one at `index`, or last if that is the length. Throws `RangeError` beyond it. */
  insert(index: number, value: V): void {
    checkIndex(index);
    const items = [itemOf(this.#values.encode(value))];
    this.#store.write(({ count }) => {
      const start = locate(index, count, count);
      return { start, end: start, items };
    });
  }

  /** Removes the value at `index`, and gives it. Throws `RangeError` if there is none. */
  removeAt(index: number): V {
    return this.#replace(checkIndex(index), []);
  }

  /** Removes the first value that equals `value`, and says whether there was one. */
  remove(value: V): boolean {
    return this.#store.delete(this.#values.encodeExpected(value));
  }

  /** Removes all values that pass `test` in one step, and gives their number. `test` is run as by {@link update}. */
  removeIf(test: (value: V, index: number) => unknown): number {
    checkFunction('The callback of removeIf', test);
    let removed = 0;
    this.#store.update(({ encodedValues }) => {
      const kept = encodedValues.filter((encoded, index) => !test(decodeAfresh(this.#values, encoded), index));
      removed = encodedValues.length - kept.length;
      return kept;
    });
    return removed;
  }

  /** Appends `value` unless an equal one is there, and says whether it did. */
  addIfAbsent(value: V): boolean {
    return this.#store.put(this.#values.encode(value));
  }

  /** Appends those of `values` that are not there, once each and in one step, and gives their number. */
  addAllAbsent(values: Iterable<V>): number {
    const encodedValues = encodeAll('The argument of addAllAbsent', values, (value) => this.#values.encode(value));
    const wanted = this.#store.distinct(encodedValues);
    let absent: Encoded[] = [];
    this.#store.update((copy) => {
      absent = wanted.filter((encoded) => copy.index(1).get(encoded) < 0);
      return [...copy.encodedValues, ...absent];
    });
    return absent.length;
  }

  /** Removes every value in one step. */
  clear(): void {
    this.#store.clear();
  }

  /**
   * Replaces the contents in one step by what `change` makes of a copy of them. `change` runs again if another thread
   * writes meanwhile, and must not write to the list itself.
   */
  update(change: (values: V[]) => Iterable<V>): void {
    checkFunction('The callback of update', change);
    this.#store.update((copy) =>
      encodeResult(change(valuesOf(copy, this.#values).slice()), (value) => this.#values.encode(value)),
    );
  }

  /** The values at this moment, as a frozen array. */
  snapshot(): readonly V[] {
    const copy = this.#store.all();
    if (copy.snapshot !== undefined) return copy.snapshot as readonly V[];
    const values = Object.freeze(valuesOf(copy, this.#values).slice());
    if (copy.primitive) copy.snapshot = values;
    return values;
  }

  /** The values at this moment, whatever happens while they are being visited. */
  [Symbol.iterator](): ArrayIterator<V> {
    return valuesOf(this.#store.all(), this.#values).values();
  }

  /** Calls `callback` for each of the values at this moment. */
  forEach(callback: (value: V, index: number, list: this) => void, thisArg?: unknown): void {
    checkFunction('The callback of forEach', callback);
    let index = 0;
    for (const value of this) callback.call(thisArg, value, index++, this);
  }

  /** How much shared memory the list takes. */
  stats(): MemoryStats {
    return this.#store.versions.region.stats();
  }

  /** @internal */
  protected preview(limit: number): Preview {
    return { contents: firstItems(this, limit), size: this.length };
  }

  #search(encoded: Encoded, index: number, step: number): number {
    const item = itemOf(encoded);
    return this.#store.versions.read((version) => {
      const from = index < 0 ? index + version.count : index;
      return version.find(item, step > 0 ? Math.max(from, 0) : Math.min(from, version.count - 1), step);
    });
  }

  #append(items: readonly Item[]): number {
    let length = 0;
    this.#store.write(({ count }) => {
      length = count + items.length;
      return items.length === 0 ? undefined : { start: count, end: count, items };
    });
    return length;
  }

  #replace(index: number, items: readonly Item[]): V {
    let old: Encoded = null;
    this.#store.write((version) => {
      const start = locate(index, version.count, version.count - 1);
      old = version.encoded(start);
      return { start, end: start + 1, items };
    });
    return this.#values.decode(old);
  }
}

/** Gives 0 for -0, which a search would otherwise return as an index. */
function checkIndex(index: number): number {
  if (Number.isInteger(index)) return index + 0;
  const message = `An index must be an integer, not ${show(index)}`;
  throw typeof index === 'number' ? new RangeError(message) : new TypeError(message);
}

/** The position, up to `last`, that `index` means in a list of `length`. */
function locate(index: number, length: number, last: number): number {
  const position = index < 0 ? index + length : index;
  if (position >= 0 && position <= last) return position;
  throw new RangeError(`The index ${index} is out of range for a list of length ${length}`);
}

import { firstItems, type Handle, type Preview, Structure } from '@latchless/core';
import type { Cells, NumberCells } from './cells.ts';
import type { Row } from './row.ts';

/** A fixed number of atomic variables. An index outside the array is a `RangeError`. */
export abstract class AtomicArray<V, H extends Handle = Handle> extends Structure<H> {
  readonly #cells: Cells<V>;
  readonly #row: Row<unknown>;

  /** @internal */
  constructor(row: Row<Cells<V>>) {
    super(row.attachment);
    this.#cells = row.cells;
    this.#row = row;
  }

  /** The number of elements, which never changes. */
  get length(): number {
    return this.#row.length;
  }

  /** The value at `index`. */
  get(index: number): V {
    return this.#cells.get(this.#row.at(index));
  }

  /** Stores `value` at `index`. */
  set(index: number, value: V): void {
    this.#cells.set(this.#row.at(index), value);
  }

  /** Stores `value` at `index`, and gives the value that it replaced. */
  getAndSet(index: number, value: V): V {
    return this.#cells.getAndSet(this.#row.at(index), value);
  }

  /** Stores `value` if the value at `index` equals `expected`, and says whether it did. It never fails spuriously. */
  compareAndSet(index: number, expected: V, value: V): boolean {
    return this.#cells.compareAndSet(this.#row.at(index), expected, value);
  }

  /** As {@link compareAndSet}, but gives the value that it found. */
  compareAndExchange(index: number, expected: V, value: V): V {
    return this.#cells.compareAndExchange(this.#row.at(index), expected, value);
  }

  /** Stores `update(value)`, and gives the old value. `update` runs again if another write comes between. */
  getAndUpdate(index: number, update: (value: V) => V): V {
    return this.#cells.update(this.#row.at(index), update, false);
  }

  /** As {@link getAndUpdate}, but gives the new value. */
  updateAndGet(index: number, update: (value: V) => V): V {
    return this.#cells.update(this.#row.at(index), update, true);
  }

  /** Stores `combine(value, operand)`, and gives the old value. `combine` runs again if another write comes between. */
  getAndAccumulate<X = V>(index: number, operand: X, combine: (value: V, operand: X) => V): V {
    return this.#cells.accumulate(this.#row.at(index), operand, combine, false);
  }

  /** As {@link getAndAccumulate}, but gives the new value. */
  accumulateAndGet<X = V>(index: number, operand: X, combine: (value: V, operand: X) => V): V {
    return this.#cells.accumulate(this.#row.at(index), operand, combine, true);
  }

  /** The elements in order, each read when its turn comes: not a snapshot. */
  *[Symbol.iterator](): Generator<V, undefined, unknown> {
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }

  /** @internal */
  protected preview(limit: number): Preview {
    return { contents: firstItems(this, limit), size: this.length };
  }
}

/** An atomic array with arithmetic. */
export abstract class AtomicNumberArray<V, H extends Handle = Handle> extends AtomicArray<V, H> {
  readonly #cells: NumberCells<V>;
  readonly #row: Row<unknown>;

  /** @internal */
  constructor(row: Row<NumberCells<V>>) {
    super(row);
    this.#cells = row.cells;
    this.#row = row;
  }

  /** Adds `delta` at `index`, and gives the old value. */
  getAndAdd(index: number, delta: V): V {
    return this.#cells.add(this.#row.at(index), delta, false);
  }

  /** Adds `delta` at `index`, and gives the new value. */
  addAndGet(index: number, delta: V): V {
    return this.#cells.add(this.#row.at(index), delta, true);
  }

  /** Adds one at `index`, and gives the old value. */
  getAndIncrement(index: number): V {
    return this.#cells.step(this.#row.at(index), 1, false);
  }

  /** Adds one at `index`, and gives the new value. */
  incrementAndGet(index: number): V {
    return this.#cells.step(this.#row.at(index), 1, true);
  }

  /** Subtracts one at `index`, and gives the old value. */
  getAndDecrement(index: number): V {
    return this.#cells.step(this.#row.at(index), -1, false);
  }

  /** Subtracts one at `index`, and gives the new value. */
  decrementAndGet(index: number): V {
    return this.#cells.step(this.#row.at(index), -1, true);
  }
}

import { type Handle, type Preview, Structure } from '@latchless/core';
import type { Cells, NumberCells, Place } from './cells.ts';

/** What every atomic variable can do. Each operation is linearizable and lock-free. */
export abstract class AtomicValue<V, H extends Handle = Handle> extends Structure<H> {
  readonly #cells: Cells<V>;
  readonly #at: number;

  /** @internal */
  constructor(place: Place<Cells<V>>) {
    super(place.attachment, place.at);
    this.#cells = place.cells;
    this.#at = place.at;
  }

  /** The present value. */
  get(): V {
    return this.#cells.get(this.#at);
  }

  /** Stores `value`. */
  set(value: V): void {
    this.#cells.set(this.#at, value);
  }

  /** Stores `value`, and gives the value that it replaced. */
  getAndSet(value: V): V {
    return this.#cells.getAndSet(this.#at, value);
  }

  /** Stores `value` if the present value equals `expected`, and says whether it did. It never fails spuriously. */
  compareAndSet(expected: V, value: V): boolean {
    return this.#cells.compareAndSet(this.#at, expected, value);
  }

  /** As {@link compareAndSet}, but gives the value that it found. */
  compareAndExchange(expected: V, value: V): V {
    return this.#cells.compareAndExchange(this.#at, expected, value);
  }

  /** Stores `update(value)`, and gives the old value. `update` runs again if another write comes between. */
  getAndUpdate(update: (value: V) => V): V {
    return this.#cells.update(this.#at, update, false);
  }

  /** As {@link getAndUpdate}, but gives the new value. */
  updateAndGet(update: (value: V) => V): V {
    return this.#cells.update(this.#at, update, true);
  }

  /** Stores `combine(value, operand)`, and gives the old value. `combine` runs again if another write comes between. */
  getAndAccumulate<X = V>(operand: X, combine: (value: V, operand: X) => V): V {
    return this.#cells.accumulate(this.#at, operand, combine, false);
  }

  /** As {@link getAndAccumulate}, but gives the new value. */
  accumulateAndGet<X = V>(operand: X, combine: (value: V, operand: X) => V): V {
    return this.#cells.accumulate(this.#at, operand, combine, true);
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: this.get() };
  }
}

/** An atomic variable with arithmetic. */
export abstract class AtomicNumber<V, H extends Handle = Handle> extends AtomicValue<V, H> {
  readonly #cells: NumberCells<V>;
  readonly #at: number;

  /** @internal */
  constructor(place: Place<NumberCells<V>>) {
    super(place);
    this.#cells = place.cells;
    this.#at = place.at;
  }

  /** Adds `delta`, and gives the old value. */
  getAndAdd(delta: V): V {
    return this.#cells.add(this.#at, delta, false);
  }

  /** Adds `delta`, and gives the new value. */
  addAndGet(delta: V): V {
    return this.#cells.add(this.#at, delta, true);
  }

  /** Adds one, and gives the old value. */
  getAndIncrement(): V {
    return this.#cells.step(this.#at, 1, false);
  }

  /** Adds one, and gives the new value. */
  incrementAndGet(): V {
    return this.#cells.step(this.#at, 1, true);
  }

  /** Subtracts one, and gives the old value. */
  getAndDecrement(): V {
    return this.#cells.step(this.#at, -1, false);
  }

  /** Subtracts one, and gives the new value. */
  decrementAndGet(): V {
    return this.#cells.step(this.#at, -1, true);
  }
}

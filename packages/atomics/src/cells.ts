/*
 * The operations of every atomic variable, written once over five primitives. A cell is one or two words at a
 * position, and a subclass says how values lie in it. `Raw` is a value after its check: comparing and storing one runs
 * no user code, and nothing is stored before every argument has been checked.
 *
 * Each operation takes effect at its last primitive. Progress: lock-free, as a loop goes round again only because
 * another write took effect.
 */
import { type Attachment, checkFunction, type Memory } from '@latchless/core';
import { refuseReentry, whileUpdating } from '@latchless/core/keyed';

export abstract class Cells<V, Raw = unknown> {
  declare readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  /** Throws `TypeError` or `RangeError`. */
  abstract encode(value: V): Raw;
  abstract load(at: number): Raw;
  abstract exchange(at: number, next: Raw): Raw;
  /** Stores `next` if the cell matches `expected`, and gives what was there. */
  abstract compareExchange(at: number, expected: Raw, next: Raw, exactly: boolean): Raw;

  /** Equality by value, or `exactly`, which tells 0 from -0 and minds the order of properties. */
  matches(found: Raw, expected: Raw, _exactly: boolean): boolean {
    return found === expected;
  }

  /** As `encode`, for a value that is stored at once and not needed afterwards. */
  borrow(value: V): Raw {
    return this.encode(value);
  }

  encodeExpected(value: V): Raw {
    return this.encode(value);
  }

  decode(raw: Raw): V {
    return raw as unknown as V;
  }

  /** As `decode`, for a raw value that is needed afterwards. */
  decodeCopy(raw: Raw): V {
    return this.decode(raw);
  }

  store(at: number, next: Raw): void {
    this.exchange(at, next);
  }

  get(at: number): V {
    return this.decode(this.load(at));
  }

  set(at: number, value: V): void {
    refuseReentry(this.memory, at);
    this.store(at, this.borrow(value));
  }

  getAndSet(at: number, value: V): V {
    refuseReentry(this.memory, at);
    return this.decode(this.exchange(at, this.borrow(value)));
  }

  compareAndSet(at: number, expected: V, value: V): boolean {
    refuseReentry(this.memory, at);
    const wanted = this.encodeExpected(expected);
    return this.matches(this.compareExchange(at, wanted, this.borrow(value), false), wanted, false);
  }

  compareAndExchange(at: number, expected: V, value: V): V {
    refuseReentry(this.memory, at);
    return this.decode(this.compareExchange(at, this.encodeExpected(expected), this.borrow(value), false));
  }

  /** Gives the new value, or else the old one. */
  update(at: number, update: (value: V) => V, giveNew: boolean): V {
    checkFunction('The update', update);
    for (let old = this.load(at); ; ) {
      const next = this.encode(whileUpdating(this.memory, at, update, this.decodeCopy(old)));
      const found = this.compareExchange(at, old, next, true);
      if (this.matches(found, old, true)) return this.decode(giveNew ? next : old);
      old = found;
    }
  }

  accumulate<X>(at: number, operand: X, combine: (value: V, operand: X) => V, giveNew: boolean): V {
    checkFunction('The accumulator', combine);
    return this.update(at, (value) => combine(value, operand), giveNew);
  }
}

/** Cells that hold numbers or bigints. */
export interface NumberCells<V> extends Cells<V> {
  /** Adds `delta`, and gives the new value, or else the old one. */
  add(at: number, delta: V, giveNew: boolean): V;
  /** The same for a constant, which needs no check. */
  step(at: number, delta: 1 | -1, giveNew: boolean): V;
}

/** Where a variable, or the first of an array, lies. `attach` passes this to a constructor in place of its arguments. */
export class Place<C> {
  readonly shared: Attachment<unknown>;
  readonly cells: C;
  readonly at: number;

  constructor(shared: Attachment<unknown>, cells: C, at: number) {
    this.shared = shared;
    this.cells = cells;
    this.at = at;
  }
}

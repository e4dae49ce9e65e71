/*
 * The operations of every atomic variable, written once over `load`, `store`, `exchange` and `compareExchange`. A cell
 * is the one or two words that hold a variable, and a subclass says how values are stored in it. `Raw` is a value that
 * has been checked and encoded: comparing or storing one runs no user code. Nothing is stored before every argument has
 * been checked.
 *
 * Each operation takes effect at its last call of those four. Progress: lock-free, since a loop repeats only when
 * another write has taken effect.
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

  /** Equality by value. With `exactly`, 0 differs from -0, and the order of properties counts. */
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

  /** Gives the new value if `giveNew`, and otherwise the old one. */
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
  /** Adds `delta`, and gives the new value if `giveNew`, and otherwise the old one. */
  add(at: number, delta: V, giveNew: boolean): V;
  /** As `add`, for a constant `delta` that needs no check. */
  step(at: number, delta: 1 | -1, giveNew: boolean): V;
}

/** Where a variable's cell is. `attach` passes this to a constructor in place of its arguments. */
export class Place<C> {
  readonly attachment: Attachment<unknown>;
  readonly cells: C;
  readonly at: number;

  constructor(attachment: Attachment<unknown>, cells: C, at: number) {
    this.attachment = attachment;
    this.cells = cells;
    this.at = at;
  }
}

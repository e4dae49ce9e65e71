/*
 * The algorithm of the accumulators and of `DoubleAdder`: operands are combined by a function. Each stripe (stripes.ts)
 * holds a partial result, at first the function's identity, and a read combines them. Accumulating takes effect at the
 * CAS on one stripe, or at the load if it would change nothing. A reset takes each stripe with an exchange, so every
 * operand is either taken or left. Progress: lock-free.
 */
import { type Attachment, show } from '@latchless/core';
import { refuseReentry, whileUpdating } from '@latchless/core/keyed';
import type { Cells } from './cells.ts';
import type { CellsClass } from './open.ts';
import { allStripes, createStriped, Stripes } from './stripes.ts';

/** How an accumulator combines two values. A function must be associative and commutative, and have no effects. */
export type Accumulation<V> = 'min' | 'max' | ((a: V, b: V) => V);

export interface FoldDetails<V> {
  /** A name of `Builtins`, or `CUSTOM`. */
  readonly how: string;
  readonly identity: V;
  /** For `CUSTOM`: the name, perhaps empty, by which the library's `attach` looks for the function. */
  readonly functionName?: string;
}

/** The functions that travel in a handle, by name. */
export type Builtins<V> = Readonly<Record<string, (a: V, b: V) => V>>;

const CUSTOM = 'custom';

/** `attach` passes this to a constructor in place of its arguments. */
export class Fold<V> {
  readonly attachment: Attachment<FoldDetails<V>>;
  private readonly cells: Cells<V, V>;
  private readonly stripes: Stripes;
  private readonly identity: V;
  private readonly combine: (a: V, b: V) => V;

  /** `given` is what `attach` was given besides the handle. */
  constructor(
    attachment: Attachment<FoldDetails<V>>,
    Class: CellsClass<Cells<V, V>>,
    builtins: Builtins<V>,
    given?: unknown,
  ) {
    const { how, identity } = attachment.handle.details;
    if (how === CUSTOM && typeof given !== 'function') {
      throw new TypeError('A function cannot travel in a handle: call attach(handle, accumulator)');
    }
    if (how !== CUSTOM && given !== undefined && given !== how) {
      throw new TypeError(`attach was given ${show(given)}, but the handle's accumulator is '${how}'`);
    }
    this.attachment = attachment;
    this.cells = new Class(attachment.memory);
    this.stripes = new Stripes(attachment.memory);
    this.identity = identity;
    this.combine = builtins[how] ?? ((a, b) => this.callUser(given as typeof this.combine, a, b));
  }

  /** The fold that `attach` passed as `how`, or a new one. */
  static of<V>(
    kind: string,
    Class: CellsClass<Cells<V, V>>,
    builtins: Builtins<V>,
    how: unknown,
    identity: V,
  ): Fold<V> {
    if (how instanceof Fold) return how;
    if (typeof how !== 'function' && !(typeof how === 'string' && Object.hasOwn(builtins, how))) {
      throw new TypeError(`${kind} takes 'min', 'max' or a function, not ${show(how)}`);
    }
    if (identity === undefined) throw new TypeError(`${kind} needs an identity as its second argument`);
    const named = typeof how === 'string' ? { how } : { how: CUSTOM, functionName: how.name };
    const attachment = createStriped(kind, { ...named, identity });
    const fold = new Fold(attachment, Class, builtins, how);
    if (!Object.is(fold.cells.encode(identity), 0)) for (const at of allStripes()) fold.cells.set(at, identity);
    return fold;
  }

  accumulate(value: V): void {
    const operand = this.cells.encode(value);
    refuseReentry(this.cells.memory, null);
    while (!this.tryCombine(this.stripes.own(), operand)) this.stripes.collided();
  }

  get(): V {
    return this.reduce(this.stripes.used().map((at) => this.cells.load(at)));
  }

  /** Gives what the stripes held. */
  reset(positions: readonly number[] = this.stripes.used()): V[] {
    refuseReentry(this.cells.memory, null);
    return positions.map((at) => this.cells.exchange(at, this.identity));
  }

  getThenReset(): V {
    const positions = this.stripes.used();
    const taken = this.reset(positions);
    try {
      return this.reduce(taken);
    } catch (error) {
      // A failed call changes nothing, so each part goes back where it was.
      for (const [index, at] of positions.entries()) this.putBack(at, taken[index] as V);
      throw error;
    }
  }

  private tryCombine(at: number, operand: V): boolean {
    const old = this.cells.load(at);
    const next = this.combine(old, operand);
    return Object.is(next, old) || Object.is(this.cells.compareExchange(at, old, next, true), old);
  }

  /**
   * Returns a partial result to the stripe that it was taken from. If another thread has written that stripe meanwhile,
   * the part goes to the first stripe that is empty, or with which the function combines it without throwing.
   */
  private putBack(home: number, part: V): void {
    if (Object.is(part, this.identity) || this.storeIfEmpty(home, part)) return;
    for (const at of this.stripes.useAll()) {
      try {
        while (!this.storeIfEmpty(at, part) && !this.tryCombine(at, part));
        return;
      } catch {
        // The caller throws the function's first error.
      }
    }
  }

  private storeIfEmpty(at: number, part: V): boolean {
    return Object.is(this.cells.compareExchange(at, this.identity, part, true), this.identity);
  }

  private reduce(parts: readonly V[]): V {
    const written = parts.filter((part) => !Object.is(part, this.identity));
    return written.length === 0 ? this.identity : written.reduce((a, b) => this.combine(a, b));
  }

  private callUser(combine: (a: V, b: V) => V, a: V, b: V): V {
    return this.cells.encode(whileUpdating(this.cells.memory, null, (first) => combine(first, b), a));
  }
}

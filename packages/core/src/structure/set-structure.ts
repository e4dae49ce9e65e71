import { checkFunction } from '../base/arguments.ts';
import { show } from '../base/show.ts';
import type { Handle } from './handle.ts';
import { firstItems, type Preview } from './inspectable.ts';
import { Structure } from './structure.ts';

/** What a set can be combined with: a `Set`, a `Map`, or a set or map of this library. */
export interface SetLike<T> {
  /** The number of members. */
  readonly size: number;
  /** Whether `member` is one. */
  has(member: T): boolean;
  /** The members. */
  keys(): Iterator<T, unknown, undefined>;
}

/**
 * The methods that ES2025 gives a `Set`, on every runtime. None changes either set, and none is atomic. A result is an
 * ordinary `Set`. Each set is asked through its own `has`, so an ordinary one does not recognize a copy of an object.
 */
export abstract class SetStructure<K, H extends Handle> extends Structure<H> {
  /** The number of members. */
  abstract get size(): number;
  /** Whether `key` is a member. */
  abstract has(key: K): boolean;
  /** The members. */
  abstract [Symbol.iterator](): Iterator<K>;

  /** The members of either set. */
  union<U>(other: SetLike<U>): Set<K | U> {
    checkSetLike(other);
    const all = new Set<K | U>(this);
    // A copy of an object has to be recognized by its value.
    for (const key of keysOf(other)) if (typeof key !== 'object' || !holds(this, key)) all.add(key);
    return all;
  }

  /** The members of both sets. */
  intersection<U>(other: SetLike<U>): Set<K & U> {
    return new Set(this.#common(other) as Iterable<K & U>);
  }

  /** The members that `other` lacks. */
  difference<U>(other: SetLike<U>): Set<K> {
    checkSetLike(other);
    return new Set([...this].filter((key) => !holds(other, key)));
  }

  /** The members of one set and not of the other. */
  symmetricDifference<U>(other: SetLike<U>): Set<K | U> {
    const either: Set<K | U> = this.difference(other);
    for (const key of keysOf(other)) if (!holds(this, key)) either.add(key);
    return either;
  }

  /** Whether `other` has every member. */
  isSubsetOf(other: SetLike<unknown>): boolean {
    checkSetLike(other);
    for (const key of this) if (!holds(other, key)) return false;
    return true;
  }

  /** Whether this set has every member of `other`. */
  isSupersetOf(other: SetLike<unknown>): boolean {
    checkSetLike(other);
    if (this.size < other.size) return false;
    for (const key of keysOf(other)) if (!holds(this, key)) return false;
    return true;
  }

  /** Whether the two sets have no member in common. */
  isDisjointFrom(other: SetLike<unknown>): boolean {
    for (const _ of this.#common(other)) return false;
    return true;
  }

  /** @internal */
  protected preview(limit: number): Preview {
    return { contents: new Set(firstItems(this, limit)), size: this.size };
  }

  /** Walks the smaller set, unless this one has objects, which only it is sure to recognize. */
  *#common(other: SetLike<unknown>): Generator<unknown> {
    checkSetLike(other);
    const mine = this.size <= other.size ? [...this] : undefined;
    if (mine?.every((key) => typeof key !== 'object')) yield* mine.filter((key) => holds(other, key));
    else for (const key of keysOf(other)) if (holds(this, key)) yield key;
  }
}

function checkSetLike(other: SetLike<unknown>): void {
  if (typeof other !== 'object' || other === null || Number.isNaN(Number(other.size))) {
    throw new TypeError(`A set can be combined with a Set, or anything with size, has and keys, not ${show(other)}`);
  }
  if (other.size <= -1) throw new RangeError(`The size of the other set is ${other.size}`);
  checkFunction('The has of the other set', other.has);
  checkFunction('The keys of the other set', other.keys);
}

function keysOf<T>(set: SetLike<T>): Iterable<T> {
  return { [Symbol.iterator]: () => set.keys() };
}

/** What the codec of a shared set refuses is not among its members. */
function holds(set: Pick<SetLike<unknown>, 'has'>, key: unknown): boolean {
  try {
    return set.has(key);
  } catch (error) {
    if ('latchlessId' in set && (error instanceof TypeError || error instanceof RangeError)) return false;
    throw error;
  }
}

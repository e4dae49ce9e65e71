/* A reference and its tag (a stamp or a mark) are stored as one immutable pair, so one CAS changes both. */
import { type Encoded, type Handle, type MemoryStats, Structure } from '@latchless/core';
import { Place } from './cells.ts';
import { type AtomicReferenceOptions, createReference, type ReferencePlace } from './open-reference.ts';
import type { ReferenceCells } from './reference-cells.ts';

type Pair<T> = readonly [reference: Encoded, tag: T];

/** What {@link AtomicStampedReference} and {@link AtomicMarkableReference} share. */
export abstract class TaggedReference<V, T extends number | boolean, H extends Handle> extends Structure<H> {
  readonly #cells: ReferenceCells<V>;
  readonly #at: number;

  /** @internal */
  constructor(kind: string, initial: V, tag: T, options: AtomicReferenceOptions<V> | undefined) {
    const place: ReferencePlace<V> = initial instanceof Place ? initial : createReference(kind, options);
    super(place.attachment);
    this.#cells = place.cells;
    this.#at = place.at;
    if (place !== initial) this.set(initial, tag);
  }

  /** The present reference. */
  getReference(): V {
    return this.#cells.decode(this.#load()[0]);
  }

  /** Stores a reference and its stamp or mark in one step. */
  set(reference: V, tag: T): void {
    this.#cells.store(this.#at, [this.#cells.encode(reference), this.checkTag(tag)]);
  }

  /** Stores both new values if both present ones equal those expected, and says whether it did. */
  compareAndSet(expectedReference: V, newReference: V, expectedTag: T, newTag: T): boolean {
    const cells = this.#cells;
    const expected = [cells.encodeExpected(expectedReference), this.checkTag(expectedTag)];
    const next = [cells.encode(newReference), this.checkTag(newTag)];
    return cells.matches(cells.compareExchange(this.#at, expected, next, false), expected, false);
  }

  /** How much shared memory the reference takes. */
  stats(): MemoryStats {
    return this.#cells.region.stats();
  }

  /** @internal */
  protected abstract checkTag(tag: T): T;

  /** @internal */
  protected getTag(): T {
    return this.#load()[1];
  }

  /** @internal */
  protected getBoth(): [reference: V, tag: T] {
    const [reference, tag] = this.#load();
    return [this.#cells.decode(reference), tag];
  }

  /** @internal Keeps the stored reference, which may differ from an equal `expectedReference`. */
  protected attemptTag(expectedReference: V, newTag: T): boolean {
    const cells = this.#cells;
    const expected = cells.encodeExpected(expectedReference);
    const tag = this.checkTag(newTag);
    for (let old = this.#load(); cells.matches(old[0], expected, false); ) {
      if (old[1] === tag) return true;
      const found = cells.compareExchange(this.#at, old, [old[0], tag], true) as Pair<T>;
      if (cells.matches(found, old, true)) return true;
      old = found;
    }
    return false;
  }

  #load(): Pair<T> {
    return this.#cells.load(this.#at) as Pair<T>;
  }
}

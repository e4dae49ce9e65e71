import type { Codec, Handle, MemoryStats, Region } from '@latchless/core';
import { AtomicValue } from './atomic-value.ts';
import { Place } from './cells.ts';
import {
  type AtomicReferenceOptions,
  attachReference,
  createReference,
  type ReferencePlace,
} from './open-reference.ts';

const KIND = 'AtomicReference';

/** The handle of an {@link AtomicReference}. */
export type AtomicReferenceHandle<V> = Handle<'AtomicReference', V>;

/** A value of any codec, or `null`, that threads share. It is copied in and out, and compared by value. */
export class AtomicReference<V = unknown> extends AtomicValue<V, AtomicReferenceHandle<V>> {
  readonly #region: Region;

  /** Makes one in new shared memory. */
  constructor(initial: V, options?: AtomicReferenceOptions<V>) {
    const place: ReferencePlace<V> = initial instanceof Place ? initial : createReference(KIND, options);
    super(place);
    this.#region = place.cells.region;
    if (place !== initial) place.cells.set(place.at, initial);
  }

  /** The reference behind a handle. A custom codec must be passed again. */
  static attach<V>(handle: AtomicReferenceHandle<V>, options?: { value?: Codec<V> }): AtomicReference<V> {
    return new AtomicReference<V>(attachReference(KIND, handle, options) as never);
  }

  /** How much shared memory the reference takes. */
  stats(): MemoryStats {
    return this.#region.stats();
  }
}

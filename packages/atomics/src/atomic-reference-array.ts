import { type Codec, type Handle, type MemoryStats, type Region, ROOT } from '@latchless/core';
import { COLLECTION_BYTES } from '@latchless/core/internals';
import { AtomicArray } from './atomic-array.ts';
import {
  type AtomicReferenceOptions,
  allocateCells,
  attachReference,
  createReference,
  type ReferenceDetails,
  type ReferencePlace,
} from './open-reference.ts';
import type { ReferenceCells } from './reference-cells.ts';
import { Row, rowOf } from './row.ts';

const KIND = 'AtomicReferenceArray';

/** The handle of an {@link AtomicReferenceArray}. */
export type AtomicReferenceArrayHandle<V> = Handle<'AtomicReferenceArray', V>;

/** A fixed number of references that threads share, each like an {@link AtomicReference}. Unset ones are `null`. */
export class AtomicReferenceArray<V = unknown> extends AtomicArray<V | null, AtomicReferenceArrayHandle<V>> {
  readonly #region: Region;

  /** Makes an array of so many nulls, or of the given items, in new shared memory. */
  constructor(lengthOrItems: number | Iterable<V | null>, options?: AtomicReferenceOptions<V>) {
    const row = rowOf(KIND, lengthOrItems, (length) => {
      const place = createReference<V | null>(KIND, options, COLLECTION_BYTES, length);
      allocateCells(place.cells.region, length);
      return referenceRow(place);
    });
    super(row);
    this.#region = row.cells.region;
  }

  /** The array behind a handle. A custom codec must be passed again. */
  static attach<V>(handle: AtomicReferenceArrayHandle<V>, options?: { value?: Codec<V> }): AtomicReferenceArray<V> {
    return new AtomicReferenceArray<V>(referenceRow(attachReference(KIND, handle, options)) as never);
  }

  /** How much shared memory the array takes. */
  stats(): MemoryStats {
    return this.#region.stats();
  }
}

function referenceRow<V>({ attachment, cells }: ReferencePlace<V>): Row<ReferenceCells<V>> {
  const { length = 0 } = attachment.handle.details as ReferenceDetails;
  return new Row(attachment, cells, attachment.memory.read(ROOT), 1, length);
}

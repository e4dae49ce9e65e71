import type { Codec, Handle, Preview } from '@latchless/core';
import { type AtomicReferenceOptions, attachReference } from './open-reference.ts';
import { TaggedReference } from './tagged-reference.ts';
import { checkInt32 } from './word-cells.ts';

const KIND = 'AtomicStampedReference';

/** The handle of an {@link AtomicStampedReference}. */
export type AtomicStampedReferenceHandle<V> = Handle<'AtomicStampedReference', V>;

/** A reference and a 32-bit stamp that change in one step, so that a value which has come back can be told apart. */
export class AtomicStampedReference<V = unknown> extends TaggedReference<V, number, AtomicStampedReferenceHandle<V>> {
  /** Makes one in new shared memory. */
  constructor(initial: V, stamp: number, options?: AtomicReferenceOptions<V>) {
    super(KIND, initial, stamp, options);
  }

  /** The reference behind a handle. A custom codec must be passed again. */
  static attach<V>(handle: AtomicStampedReferenceHandle<V>, options?: { value?: Codec<V> }): AtomicStampedReference<V> {
    return new AtomicStampedReference<V>(attachReference(KIND, handle, options) as never, 0);
  }

  /** The reference and the stamp, as they were at one moment. */
  get(): { reference: V; stamp: number } {
    const [reference, stamp] = this.getBoth();
    return { reference, stamp };
  }

  /** The present stamp. */
  getStamp(): number {
    return this.getTag();
  }

  /** Stores `newStamp` if the reference equals `expectedReference`, and says whether it did. */
  attemptStamp(expectedReference: V, newStamp: number): boolean {
    return this.attemptTag(expectedReference, newStamp);
  }

  /** @internal */
  protected checkTag(stamp: number): number {
    return checkInt32('The stamp', stamp);
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: this.get() };
  }
}

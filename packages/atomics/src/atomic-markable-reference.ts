import type { Codec, Handle, Preview } from '@latchless/core';
import { type AtomicReferenceOptions, attachReference } from './open-reference.ts';
import { TaggedReference } from './tagged-reference.ts';
import { checkBoolean } from './word-cells.ts';

const KIND = 'AtomicMarkableReference';

/** The handle of an {@link AtomicMarkableReference}. */
export type AtomicMarkableReferenceHandle<V> = Handle<'AtomicMarkableReference', V>;

/** A reference and a boolean mark that change in one step. */
export class AtomicMarkableReference<V = unknown> extends TaggedReference<
  V,
  boolean,
  AtomicMarkableReferenceHandle<V>
> {
  /** Makes one in new shared memory. */
  constructor(initial: V, mark: boolean, options?: AtomicReferenceOptions<V>) {
    super(KIND, initial, mark, options);
  }

  /** The reference behind a handle. A custom codec must be passed again. */
  static attach<V>(
    handle: AtomicMarkableReferenceHandle<V>,
    options?: { value?: Codec<V> },
  ): AtomicMarkableReference<V> {
    return new AtomicMarkableReference<V>(attachReference(KIND, handle, options) as never, false);
  }

  /** The reference and the mark, as they were at one moment. */
  get(): { reference: V; marked: boolean } {
    const [reference, marked] = this.getBoth();
    return { reference, marked };
  }

  /** The present mark. */
  isMarked(): boolean {
    return this.getTag();
  }

  /** Stores `newMark` if the reference equals `expectedReference`, and says whether it did. */
  attemptMark(expectedReference: V, newMark: boolean): boolean {
    return this.attemptTag(expectedReference, newMark);
  }

  /** @internal */
  protected checkTag(mark: boolean): boolean {
    return checkBoolean('The mark', mark);
  }

  /** @internal */
  protected preview(): Preview {
    return { contents: this.get() };
  }
}

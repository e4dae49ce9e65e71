import type { Codec, Handle } from '@latchless/core';
import { BaseBuffer } from './base-buffer.ts';
import { attach, type BufferOptions, createSegments, Opened, openSegments, settingsOf } from './open.ts';

const KIND = 'BoundedBuffer';

/** The handle of a {@link BoundedBuffer}. */
export type BoundedBufferHandle<V> = Handle<'BoundedBuffer', V>;

/**
 * A first-in, first-out buffer for any number of producers and consumers. The calls that do not wait are lock-free: a
 * thread that is terminated holds up nobody and costs no capacity. An item that it had taken is gone with it.
 */
export class BoundedBuffer<V = unknown> extends BaseBuffer<V, BoundedBufferHandle<V>> {
  /** Makes an empty buffer in new shared memory, which grows as needed. */
  constructor(options: BufferOptions<V>) {
    super(options instanceof Opened ? options : createSegments(KIND, settingsOf(KIND, options)));
  }

  /** The buffer behind a handle. A custom codec must be passed again. */
  static attach<V>(handle: BoundedBufferHandle<V>, options?: { value?: Codec<V> }): BoundedBuffer<V> {
    return new BoundedBuffer<V>(attach(KIND, handle, options, openSegments) as never);
  }
}

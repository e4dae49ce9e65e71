import {
  type Attachment,
  type Codec,
  type Coder,
  checkInteger,
  createFixed,
  FIXED_START,
  type Handle,
} from '@latchless/core';
import { COLLECTION_BYTES, checkMaxBytes } from '@latchless/core/internals';
import { BaseBuffer } from './base-buffer.ts';
import { attach, type BufferOptions, createSegments, type Details, Opened, openSegments, settingsOf } from './open.ts';
import { capacityTooLarge } from './queue.ts';
import { Cells, cellWidth } from './ring/cells.ts';
import { MAX_RING_CAPACITY, Ring, ringWords } from './ring/ring.ts';

const KIND = 'SpscBuffer';

/** The handle of an {@link SpscBuffer}. */
export type SpscBufferHandle<V> = Handle<'SpscBuffer', V>;

/**
 * A first-in, first-out buffer for one producer and one consumer at a time. With a fixed-width codec (numbers,
 * `bigint64`, `boolean`, and structs and tuples of them) the calls that do not wait are wait-free. With any other codec
 * they are lock-free.
 *
 * A role may pass to another thread between calls. Two threads in one role at once can lose or repeat items, and the
 * one that notices throws a `TypeError`.
 */
export class SpscBuffer<V = unknown> extends BaseBuffer<V, SpscBufferHandle<V>> {
  /** Makes an empty buffer in new shared memory. With a fixed-width codec it takes all that it needs at once. */
  constructor(options: BufferOptions<V>) {
    super(options instanceof Opened ? options : create(options));
  }

  /** The buffer behind a handle. A custom codec must be passed again. */
  static attach<V>(handle: SpscBufferHandle<V>, options?: { value?: Codec<V> }): SpscBuffer<V> {
    return new SpscBuffer<V>(attach(KIND, handle, options, openSpsc) as never);
  }
}

function create(options: BufferOptions<unknown>): Opened {
  const settings = settingsOf(KIND, options);
  const { coder, details, maxBytes = COLLECTION_BYTES } = settings;
  const width = cellWidth(coder);
  if (width === Infinity) return createSegments(KIND, settings);
  const capacity = checkInteger('capacity', details[0], 1, MAX_RING_CAPACITY);
  const words = ringWords(capacity, width);
  if ((FIXED_START + words + (words & 1)) * 4 > checkMaxBytes(maxBytes)) throw capacityTooLarge(capacity, maxBytes);
  return openSpsc(createFixed(KIND, words, details), coder);
}

export function openSpsc(shared: Attachment<Details>, coder: Coder): Opened {
  if (cellWidth(coder) === Infinity) return openSegments(shared, coder);
  const { memory, handle } = shared;
  return new Opened(shared, coder, new Ring(memory, handle.details[0], new Cells(memory, coder)));
}

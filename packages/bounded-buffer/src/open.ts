/* What the two buffers share: options and handles. */
import {
  type Attachment,
  type Codec,
  type Coder,
  checkInteger,
  checkOptions,
  coderOf,
  createGrowable,
  type Descriptor,
  describeCoder,
  openHandle,
  resolveCoder,
} from '@latchless/core';
import { Float32Queue } from './float32-queue.ts';
import type { Queue } from './queue.ts';
import { SegmentQueue } from './segments/segment-queue.ts';

/** The options of a {@link BoundedBuffer} or an {@link SpscBuffer}. */
export interface BufferOptions<V> {
  /** The most items that it holds, exactly: an integer from 1 up. */
  capacity: number;
  /** The codec of the items. By default they are `structured`. */
  value?: Codec<V>;
  /** The most shared memory to use: 4 KiB to 4 GiB, by default 1 GiB. */
  maxBytes?: number;
}

export type Details = readonly [capacity: number, value: Descriptor];

/** Checked options. */
export interface Settings {
  readonly coder: Coder;
  readonly details: Details;
  readonly maxBytes: number | undefined;
}

/** `attach` passes this to a constructor in place of the options. */
export class Opened {
  readonly shared: Attachment<Details>;
  readonly coder: Coder;
  readonly queue: Queue;

  constructor(shared: Attachment<Details>, coder: Coder, queue: Queue) {
    this.shared = shared;
    this.coder = coder.within(shared.memory);
    this.queue = coder.kind === 'float32' ? new Float32Queue(queue) : queue;
  }
}

export function settingsOf(kind: string, options: BufferOptions<unknown>): Settings {
  const known = ['capacity', 'value', 'maxBytes'];
  const { capacity, value, maxBytes } = checkOptions(kind, options, known);
  const coder = coderOf('value', value);
  return { coder, details: [checkInteger('capacity', capacity, 1, 2 ** 31 - 1), describeCoder(coder)], maxBytes };
}

export function createSegments(kind: string, { coder, details, maxBytes }: Settings): Opened {
  const shared = createGrowable(kind, maxBytes, details);
  const queue = segmentsOf(shared, coder);
  queue.initialize();
  return new Opened(shared, coder, queue);
}

export function openSegments(shared: Attachment<Details>, coder: Coder): Opened {
  return new Opened(shared, coder, segmentsOf(shared, coder));
}

function segmentsOf({ memory, handle }: Attachment<Details>, { kind }: Coder): SegmentQueue {
  return new SegmentQueue(memory, handle.details[0], kind === 'float32' ? 'int32' : kind);
}

export function attach(
  kind: string,
  handle: unknown,
  options: { value?: Codec<unknown> } | undefined,
  open: (shared: Attachment<Details>, coder: Coder) => Opened,
): Opened {
  const { value } = checkOptions('attach', options, ['value']);
  const shared = openHandle<Details>(kind, handle);
  return open(shared, resolveCoder('value', shared.handle.details[1], value));
}

/* What the map and the set share: options, handles and `clear`. */
import {
  type Attachment,
  type Codec,
  type Coder,
  createGrowable,
  type Descriptor,
  describeCoder,
  openHandle,
  Region,
  resolveCoder,
} from '@latchless/core';
import { refuseReentry } from '@latchless/core/keyed';
import { Order } from './order.ts';
import { deleteRange } from './range.ts';
import { Tree } from './tree.ts';

/** The options of a {@link ConcurrentSortedSet}. A map has them too. */
export interface ConcurrentSortedSetOptions<K> {
  /** A codec of numbers, bigints, strings, bytes, or tuples of those. By default, all numeric or all strings. */
  key?: Codec<K>;
  /** The most shared memory to use: 4 KiB to 4 GiB, by default 1 GiB. It is taken only as needed. */
  maxBytes?: number;
}

type Codecs = readonly [key: Descriptor, value: Descriptor];

/** `attach` passes this to a constructor in place of the options. */
export class Opened {
  readonly attachment: Attachment<Codecs>;
  readonly tree: Tree;

  constructor(attachment: Attachment<Codecs>, order: Order, values: Coder, isNew: boolean) {
    this.attachment = attachment;
    this.tree = new Tree(new Region(attachment.memory), order, values.within(attachment.memory), isNew);
  }
}

export function create(kind: string, keys: Coder, values: Coder, maxBytes: number | undefined): Opened {
  const order = new Order(kind, keys);
  return new Opened(
    createGrowable<Codecs>(kind, maxBytes, [describeCoder(keys), describeCoder(values)]),
    order,
    values,
    true,
  );
}

export function attach(kind: string, handle: unknown, given: { key?: Codec<unknown>; value?: Codec<unknown> }): Opened {
  const attachment = openHandle<Codecs>(kind, handle);
  const [key, value] = attachment.handle.details;
  const order = new Order(kind, resolveCoder('key', key, given.key));
  return new Opened(attachment, order, resolveCoder('value', value, given.value), false);
}

export function clear(tree: Tree): void {
  refuseReentry(tree.memory, undefined);
  deleteRange(tree, undefined);
}

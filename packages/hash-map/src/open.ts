/* What the map and the set share: options, handles and `clear`. */
import {
  type Attachment,
  type Codec,
  type Coder,
  checkInteger,
  createGrowable,
  type Descriptor,
  describeCoder,
  openHandle,
  Region,
  resolveCoder,
} from '@latchless/core';
import { BLIND, refuseReentry } from '@latchless/core/keyed';
import { Store } from './store.ts';
import { Walk } from './walk.ts';

/** The options of a {@link ConcurrentHashSet}. A map has them too. */
export interface ConcurrentHashSetOptions<K> {
  /** The codec of the keys. By default they are strings, numbers, bigints or booleans. */
  key?: Codec<K>;
  /** The number of keys that fit before the first resize. The table never shrinks below that. */
  initialCapacity?: number;
  /** The most shared memory to use: 4 KiB to 4 GiB, by default 1 GiB. It is taken only as needed. */
  maxBytes?: number;
}

type Codecs = readonly [key: Descriptor, value: Descriptor];

/** `attach` passes this to a constructor in place of the options. */
export class Opened {
  readonly shared: Attachment<Codecs>;
  readonly store: Store;

  constructor(shared: Attachment<Codecs>, keys: Coder, values: Coder, initialCapacity?: number) {
    this.shared = shared;
    this.store = new Store(new Region(shared.memory), keys, values.within(shared.memory), initialCapacity);
  }
}

export function create(kind: string, keys: Coder, values: Coder, options: ConcurrentHashSetOptions<unknown>): Opened {
  const { initialCapacity = 0, maxBytes } = options;
  checkInteger('initialCapacity', initialCapacity, 0, 2 ** 31 - 1);
  const shared = createGrowable<Codecs>(kind, maxBytes, [describeCoder(keys), describeCoder(values)]);
  return new Opened(shared, keys, values, initialCapacity);
}

export function attach(kind: string, handle: unknown, given: { key?: Codec<unknown>; value?: Codec<unknown> }): Opened {
  const shared = openHandle<Codecs>(kind, handle);
  const [key, value] = shared.handle.details;
  return new Opened(shared, resolveCoder('key', key, given.key), resolveCoder('value', value, given.value));
}

export function clear(store: Store): void {
  refuseReentry(store.memory, undefined);
  for (const walk = new Walk(store, 'keys'); walk.advance(); ) store.write(walk.key, undefined, BLIND);
}

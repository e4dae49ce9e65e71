/* What the three collections share: options, handles, and the way from encoded values to values and back. */
import {
  type Attachment,
  type Codec,
  type Coder,
  checkOptions,
  coderOf,
  copyEncoded,
  createGrowable,
  type Descriptor,
  describeCoder,
  type Encoded,
  openHandle,
  resolveCoder,
  show,
} from '@latchless/core';
import { CopyHolder, holderFor } from './private-copy.ts';
import { Store } from './store.ts';

/** The options of a {@link CopyOnWriteArrayList} or a {@link CopyOnWriteArraySet}. A map has them too. */
export interface CopyOnWriteOptions<V> {
  /** The codec of the values; by default `codecs.structured()`. */
  value?: Codec<V>;
  /** The most shared memory to use: 4 KiB to 4 GiB, by default 1 GiB. The contents can fill about an eighth of it. */
  maxBytes?: number;
}

/** The parts of an entry, by the names of the options that give their codecs. */
type Roles = readonly ('key' | 'value')[];
type Options = CopyOnWriteOptions<unknown> & { key?: Codec<unknown> };

/** `attach` passes this to a constructor in place of the options. */
export class Opened {
  readonly attachment: Attachment<Descriptor[]>;
  readonly store: Store;
  /** One for each role. */
  readonly coders: readonly Coder[];

  constructor(attachment: Attachment<Descriptor[]>, coders: readonly Coder[], holder: CopyHolder) {
    this.attachment = attachment;
    this.store = new Store(attachment.memory, holder, coders.length);
    this.coders = coders.map((coder) => coder.within(attachment.memory));
  }
}

export function create(kind: string, roles: Roles, given: Options | undefined): Opened {
  if (given instanceof Opened) return given;
  const options = checkOptions(kind, given, [...roles, 'maxBytes']);
  const coders = roles.map((role) => coderOf(role, options[role]));
  const opened = new Opened(
    createGrowable(kind, options.maxBytes, coders.map(describeCoder)),
    coders,
    new CopyHolder(),
  );
  opened.store.versions.initialize();
  return opened;
}

/** Gives an `Opened`, typed `never` so that it can be passed as the options of any constructor. */
export function attach(kind: string, roles: Roles, handle: unknown, given: Options | undefined): never {
  const options = checkOptions('attach', given, roles);
  const attachment = openHandle<Descriptor[]>(kind, handle);
  const coders = roles.map((role, i) => resolveCoder(role, attachment.handle.details[i] as Descriptor, options[role]));
  return new Opened(attachment, coders, holderFor(attachment.memory.id)) as never;
}

/** A value that shares nothing with the encoded value, which may belong to the private copy. */
export function decodeAfresh<T>(coder: Coder<T>, encoded: Encoded): T {
  return coder.decode(typeof encoded === 'object' ? copyEncoded(encoded) : encoded);
}

/** The encoded values of `items`. `what` names them in the error for something that is not iterable. */
export function encodeAll<T, A>(what: string, items: Iterable<T>, encode: (item: T) => A): A[] {
  if (typeof items?.[Symbol.iterator] !== 'function')
    throw new TypeError(`${what} must be iterable, not ${show(items)}`);
  return Array.from(items, (item) => encode(item));
}

/** As `encodeAll`, for what a callback of `update` gave. A string is iterable, but there it can only be a mistake. */
export function encodeResult<T, A>(result: Iterable<T>, encode: (item: T) => A): A[] {
  if (typeof result === 'string')
    throw new TypeError(`update's callback must return a collection, not ${show(result)}`);
  return encodeAll("The result of update's callback", result, encode);
}

/* The cache's options and its handle. */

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
  Region,
  resolveCoder,
} from '@latchless/core';
import { checkTime } from '@latchless/core/internals';
import { type Bounds, Storage } from './storage/storage.ts';
import { Store } from './store.ts';

export const KIND = 'ConcurrentCache';

const LOAD_TIME = 30_000;
const OPTIONS: readonly string[] = [
  'key',
  'value',
  'maxEntries',
  'maxBytes',
  'ttl',
  'loadTime',
  'staleFor',
  'errorTtl',
];

/** The options of a {@link ConcurrentCache}. */
export interface ConcurrentCacheOptions<K, V> {
  /** The codec of the keys. By default they are strings, numbers, bigints or booleans. */
  key?: Codec<K> | undefined;
  /** The codec of the values; by default `codecs.structured()`. */
  value?: Codec<V> | undefined;
  /** The most entries to keep. By default only `maxBytes` limits them. */
  maxEntries?: number | undefined;
  /** The most shared memory to use, bookkeeping included: 4 KiB to 4 GiB, by default 1 GiB. It is taken only as needed. */
  maxBytes?: number | undefined;
  /** Milliseconds from the write of an entry to its expiry, unless the call gives its own. By default nothing expires. */
  ttl?: number | undefined;
  /** Milliseconds after which a caller that waits for a load runs its own instead. Default: 30,000. */
  loadTime?: number | undefined;
  /**
   * Milliseconds after its expiry for which the loading calls still give a value, while one of them loads the next. To
   * all other calls the entry is absent. Default: 0.
   */
  staleFor?: number | undefined;
  /**
   * Milliseconds after a load has thrown for which the loading calls throw a copy of that error, or give the stale
   * value, and do not load. A write or delete of the key ends that time. Default: 0.
   */
  errorTtl?: number | undefined;
}

/** What travels in the handle. */
export interface Settings extends Bounds {
  readonly key: Descriptor;
  readonly value: Descriptor;
  readonly ttl: number;
  readonly loadTime: number;
}

/** `attach` passes this to the constructor in place of the options. */
export class Opened {
  readonly shared: Attachment<Settings>;
  readonly store: Store;

  constructor(shared: Attachment<Settings>, keys: Coder, values: Coder, fresh: boolean) {
    this.shared = shared;
    this.store = new Store(new Storage(new Region(shared.memory), shared.handle.details, fresh), keys, values);
  }
}

export function create(given: ConcurrentCacheOptions<unknown, unknown> | undefined): Opened {
  const options = checkOptions(KIND, given, OPTIONS);
  const { maxEntries = Infinity, ttl = Infinity, loadTime = LOAD_TIME, staleFor = 0, errorTtl = 0 } = options;
  const keys = coderOf('key', options.key);
  const values = coderOf('value', options.value);
  const settings: Settings = {
    key: describeCoder(keys),
    value: describeCoder(values),
    maxEntries: maxEntries === Infinity ? Infinity : checkInteger('maxEntries', maxEntries, 1, Number.MAX_SAFE_INTEGER),
    ttl: checkDuration('ttl', ttl),
    loadTime: checkDuration('loadTime', loadTime),
    staleFor: checkDuration('staleFor', staleFor, true),
    errorTtl: checkDuration('errorTtl', errorTtl, true),
  };
  return new Opened(createGrowable(KIND, options.maxBytes, settings), keys, values, true);
}

export function attach(handle: unknown, given: { key?: Codec<unknown>; value?: Codec<unknown> }): Opened {
  const shared = openHandle<Settings>(KIND, handle);
  const { key, value } = shared.handle.details;
  return new Opened(shared, resolveCoder('key', key, given.key), resolveCoder('value', value, given.value), false);
}

export function checkDuration(name: string, value: unknown, mayBeZero = false): number {
  const range = `${mayBeZero ? 'from 0 up' : 'above 0'}, or Infinity`;
  return checkTime(name, value, range, (time) => time > 0 || (mayBeZero && time === 0));
}

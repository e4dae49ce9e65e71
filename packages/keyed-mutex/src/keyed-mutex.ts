import {
  type AsyncWaitOptions,
  asyncLimit,
  blockingLimit,
  type Codec,
  type Coder,
  checkOptions,
  coderOf,
  createGrowable,
  type Descriptor,
  describeCoder,
  type Handle,
  type MemoryStats,
  Opened,
  openHandle,
  type Preview,
  Region,
  resolveCoder,
  Structure,
  show,
  type WaitOptions,
} from '@latchless/core';
import type { LockGuard } from '@latchless/locks';
import { DIED, OWNER } from '@latchless/locks/parts';
import { Gathering } from './gathering.ts';
import { type KeyAccess, Keys } from './key-access.ts';
import type { KeysGuard } from './keys-guard.ts';
import { KIND } from './layout.ts';
import { LockTable } from './lock-table.ts';

/** The handle of a {@link KeyedMutex}. */
export type KeyedMutexHandle<K> = Handle<'KeyedMutex', K>;

/** The options of a {@link KeyedMutex}. */
export interface KeyedMutexOptions<K> {
  /** The codec of the keys. By default they are strings, numbers, bigints or booleans. */
  key?: Codec<K>;
  /** The most shared memory to use: 4 KiB to 4 GiB, by default 1 GiB. It is taken only as needed. */
  maxBytes?: number;
}

function create<K>(options: KeyedMutexOptions<K> | undefined): Opened<Descriptor, K> {
  const { key, maxBytes } = checkOptions(KIND, options, ['key', 'maxBytes']);
  const coder = coderOf('key', key);
  return new Opened(createGrowable(KIND, maxBytes, describeCoder(coder)), coder);
}

/**
 * A {@link Mutex} for every key. Different keys never exclude each other. A free key takes no memory, unless its holder
 * died and nobody has been told. Taking a key that does not fit within `maxBytes` is an `OutOfMemoryError`.
 */
export class KeyedMutex<K = string | number | bigint | boolean> extends Structure<KeyedMutexHandle<K>> {
  readonly #keys: Keys;
  readonly #coder: Coder<K>;

  /** Makes one in new shared memory, with every key free. */
  constructor(options?: KeyedMutexOptions<K>) {
    const { attachment, coder } = options instanceof Opened ? (options as Opened<Descriptor, K>) : create(options);
    super(attachment);
    this.#coder = coder;
    this.#keys = new Keys(new LockTable(new Region(attachment.memory), !(options instanceof Opened)));
  }

  /** The keyed mutex behind a handle. A custom codec must be passed again. */
  static attach<K>(handle: KeyedMutexHandle<K>, options?: { key?: Codec<K> }): KeyedMutex<K> {
    const { key } = checkOptions('attach', options, ['key']);
    const attachment = openHandle<Descriptor>(KIND, handle);
    return new KeyedMutex<K>(new Opened(attachment, resolveCoder('key', attachment.handle.details, key)) as never);
  }

  /** Blocks until `key` is held. Throws a `LockError` if this thread holds it already. */
  lock(key: K, options?: WaitOptions): LockGuard {
    return this.#accessTo(key).lock(options);
  }

  /** Waits for `key` without blocking. The tasks that wait for it on one instance are served in order. */
  async lockAsync(key: K, options?: AsyncWaitOptions): Promise<LockGuard> {
    return await this.#accessTo(key).lockAsync(options);
  }

  /** Takes `key` if it is free. */
  tryLock(key: K): LockGuard | undefined {
    return this.#accessTo(key).tryLock();
  }

  /** Calls `fn` with `key` held, and unlocks when it returns or throws. */
  withLock<T>(key: K, fn: (guard: LockGuard) => T, options?: WaitOptions): T {
    return this.#accessTo(key).withLock(fn, options);
  }

  /** Calls `fn` with `key` held, and unlocks when its result has settled. The options limit only the wait. */
  async withLockAsync<T>(key: K, fn: (guard: LockGuard) => T | PromiseLike<T>, options?: AsyncWaitOptions): Promise<T> {
    return await this.#accessTo(key).withLockAsync(fn, options);
  }

  /**
   * Blocks until all `keys` are held, and gives one guard for them. Their order and repeats do not matter, and such calls
   * cannot deadlock each other. If it throws it holds none. A key that this thread holds already is a `LockError`.
   */
  lockAll(keys: Iterable<K>, options?: WaitOptions): KeysGuard<K> {
    const limit = blockingLimit('lockAll', options);
    return this.#gather('lockAll', keys).lock(limit);
  }

  /** As {@link lockAll}, without blocking. */
  async lockAllAsync(keys: Iterable<K>, options?: AsyncWaitOptions): Promise<KeysGuard<K>> {
    const limit = asyncLimit('lockAllAsync', options);
    return await this.#gather('lockAllAsync', keys).lockAsync(limit);
  }

  /** How much shared memory it takes. */
  stats(): MemoryStats {
    const { locks } = this.#keys;
    locks.tidy();
    return locks.region.stats();
  }

  /** @internal */
  protected preview(limit: number): Preview {
    const listed = this.#keys.locks.list(limit + 1);
    const keysWith = (flags: number): K[] =>
      listed.filter(([, word]) => word & flags).map(([key]) => this.#coder.decode(key));
    return { contents: { locked: keysWith(OWNER), ownerDied: keysWith(DIED) } };
  }

  #accessTo(key: K): KeyAccess {
    return this.#keys.accessTo(this.#coder.encodeKey(key));
  }

  #gather(call: string, keys: Iterable<K>): Gathering<K> {
    // A string is iterable, but whoever passes one does not mean its characters.
    if (typeof keys !== 'object' || typeof keys?.[Symbol.iterator] !== 'function') {
      throw new TypeError(`${call} takes an array or another iterable of keys, not ${show(keys)}`);
    }
    return new Gathering(this.#keys, this.#coder, keys);
  }
}

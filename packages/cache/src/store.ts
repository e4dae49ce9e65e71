/*
 * A bounded cache on the hash table. Its keys and values are already encoded.
 *
 *   store.ts, claims.ts  the operations on one key, and the states of a load
 *   storage/             entries and the table, the budget, the sweep for expired entries, and evicting
 *   policy/              which entry to evict: it knows hashes, and nothing of keys, values or the table
 *
 * The table alone says what the cache holds. Each entry is immutable but for its policy word, so a write is one CAS on
 * a slot's state (storage/directory.ts), which also changes the count of values. Everything else is a hint, whose
 * errors later calls correct.
 *
 * Linearization points
 *   a read, or a write whose condition fails   its last load of the state; or of the clock, if the entry has expired
 *   any other write, and an eviction           its CAS on the state
 *
 * Progress: lock-free. A loop goes round again only because another operation took effect or an entry was evicted.
 */

import {
  type Address,
  type Coder,
  type Encoded,
  type Memory,
  NIL,
  OutOfMemoryError,
  type Shield,
} from '@latchless/core';
import { ADD, ALWAYS, BLIND, IF_ABSENT, type KeyedStore, type Mode, permits, sum } from '@latchless/core/keyed';
import { processTime } from '@latchless/core/waiting';
import type { Directory } from './storage/directory.ts';
import { expiryOf, isNote, keyIn, valueIn } from './storage/entry.ts';
import { Evictor } from './storage/evictor.ts';
import { type Counting, Reader, UNCOUNTED } from './storage/reader.ts';
import type { Storage } from './storage/storage.ts';
import { Writer } from './storage/writer.ts';

/** What a step of `withEntry` gives to be run again. */
export const AGAIN: unique symbol = /* @__PURE__ */ Symbol('again');

export class Store {
  readonly storage: Storage;
  readonly memory: Memory;
  readonly keys: Coder;
  readonly values: Coder;
  readonly evictor: Evictor;
  readonly reader: Reader;
  readonly writer: Writer;
  private readonly directory: Directory;

  constructor(storage: Storage, keys: Coder, values: Coder) {
    this.storage = storage;
    this.memory = storage.memory;
    this.directory = storage.directory;
    this.directory.hasIntegerKeys = keys.kind === 'int32' || keys.kind === 'uint32';
    this.reader = new Reader(storage);
    this.keys = keys;
    this.values = values;
    this.evictor = new Evictor(storage);
    this.writer = new Writer(storage, this.evictor);
  }

  /** The value of `key`; or `true` in its place if it is not `wanted`. */
  get(key: Encoded, wanted: boolean, counting: Counting): Encoded | undefined {
    return this.reader.read(this.directory.setKey(key), wanted, counting);
  }

  /** The milliseconds until `key` expires, or `undefined` if it has no value. */
  remainingTtl(key: Encoded): number | undefined {
    const { directory, memory } = this;
    const hash = directory.setKey(key);
    return this.storage.withShield((shield) => {
      const entry = directory.find(shield, hash);
      const left = entry === NIL || isNote(memory, entry) ? 0 : expiryOf(memory, entry) - processTime();
      return left > 0 ? left : undefined;
    });
  }

  /** As `KeyedStore.write`. Whatever it writes or deletes ends the key's load or failure. `ADD` keeps an expiry. */
  write(key: Encoded, value: Encoded | undefined, ttl: number, mode: Mode, operand?: Encoded): Encoded | undefined {
    const { directory, writer } = this;
    const hash = directory.setKey(key);
    const shield = directory.enter();
    try {
      for (writer.begin(); ; ) {
        const old = directory.find(shield, hash);
        const found = this.reader.isLive(old) ? mode === BLIND || valueIn(this.memory, old) : undefined;
        if (mode > ALWAYS && mode < ADD && !permits(mode, found, operand))
          return mode === IF_ABSENT ? found : undefined;
        const next = mode === ADD ? sum(this.values, found, operand as number | bigint) : value;
        if (next === undefined) {
          if (old === NIL || this.delete(shield, old)) return found;
          continue;
        }
        // A key that comes back after its time is as new as any other.
        if (found === undefined && old !== NIL && this.isLeftOver(old)) {
          this.delete(shield, old);
          continue;
        }
        const expiry = mode === ADD && found !== undefined ? expiryOf(this.memory, old) : expiryAfter(ttl);
        if (writer.putValue(shield, old, next, expiry, mode === BLIND)) return mode === ADD ? next : found;
      }
    } finally {
      shield.inUse = false;
      directory.exit(shield);
    }
  }

  /** Runs `step` on what `find` gives for `key` under `hash`, as one write, until it gives something but `AGAIN`. */
  withEntry<T>(key: Encoded, hash: number, step: (shield: Shield, entry: Address) => T | typeof AGAIN): T {
    const { directory, writer } = this;
    directory.setKey(key);
    return this.storage.withShield((shield) => {
      for (writer.begin(); ; ) {
        const result = step(shield, directory.find(shield, hash));
        if (result !== AGAIN) return result;
      }
    });
  }

  /** This store as `updateKey` needs it. */
  keyed(ttl: number): KeyedStore {
    return {
      memory: this.memory,
      keys: this.keys,
      values: this.values,
      get: (key, wanted) => this.get(key, wanted, UNCOUNTED),
      write: (key, value, mode, operand) => this.write(key, value, ttl, mode, operand),
    };
  }

  /** The number of entries that have not expired. */
  size(): number {
    const { storage } = this;
    const { hand, staleFor } = storage;
    this.evictor.sweeper.purge(true);
    if (staleFor === 0 || !hand.isTimed() || !hand.isDue(processTime() + staleFor)) return storage.region.size();
    // The region's count includes the stale values.
    let live = 0;
    for (const _ of this.walk(false, () => true)) live++;
    return live;
  }

  /** Removes every entry and every note that is there throughout. */
  clear(): void {
    const { storage, directory } = this;
    for (const hash of directory.hashes()) {
      storage.withShield((shield) => {
        // A hash has two entries at most. Removing until it is empty might never end while other threads insert.
        for (let left = 2; left > 0; ) {
          directory.open(shield, hash);
          const oldest = directory.older || directory.newer;
          if (oldest === NIL) return;
          if (this.delete(shield, oldest)) left--;
        }
      });
    }
  }

  /** Gives `pick(key, value)` of every entry that has not expired. The value is read only if it is `wanted`. */
  *walk<T>(wanted: boolean, pick: (key: Encoded, value: Encoded) => T): Generator<T, undefined, unknown> {
    const { storage, directory, memory } = this;
    const read = (entry: Address): Encoded[] | undefined =>
      this.reader.isLive(entry) ? [keyIn(memory, entry), !wanted || valueIn(memory, entry)] : undefined;
    for (const hash of directory.hashes()) {
      const [newer, older] = storage.withShield((shield) => {
        directory.open(shield, hash);
        return [read(directory.newer), read(directory.older)];
      });
      if (newer !== undefined) yield pick(newer[0] as Encoded, newer[1] as Encoded);
      if (older === undefined) continue;
      // The user's loop has run since this entry was read, and may have changed it or let it expire.
      const value = this.get(older[0] as Encoded, wanted, UNCOUNTED);
      if (value !== undefined) yield pick(older[0] as Encoded, value);
    }
  }

  /** As `Storage.remove`, with the cover that `find` has found. The entry's hash may be left in an eviction queue. */
  delete(shield: Shield, entry: Address): boolean {
    const { storage } = this;
    if (!storage.remove(shield, entry, this.directory.cover)) return false;
    storage.policy.compact(shield, storage.region.count(), 1);
    return true;
  }

  /** Whether what `find` has given is a value that only waits for the sweep. */
  private isLeftOver(entry: Address): boolean {
    return this.directory.cover === NIL && !isNote(this.memory, entry) && this.storage.isPastUse(entry, processTime());
  }
}

export function expiryAfter(ttl: number): number {
  return ttl === Infinity ? Infinity : processTime() + ttl;
}

/** What `write` gives, or `undefined` if the cache has no room for it. */
export function ifRoom<T>(write: () => T): T | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof OutOfMemoryError) return undefined;
    throw error;
  }
}

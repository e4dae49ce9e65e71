/*
 * A bounded cache on the hash table, as encoded values.
 *
 *   store.ts, claims.ts  the operations on one key
 *   storage/             entries and the table, the budget, the sweep for expired entries, and evicting
 *   policy/              which entry to evict: it knows hashes, and nothing of keys, values or the table
 *
 * The table alone says what the cache holds. Each entry is immutable but for its mark, so a write is one CAS on a state
 * (storage/directory.ts), which also counts it. Everything else is a hint that mends itself.
 *
 * Linearization points
 *   a read, or a write whose condition fails   its last load of the state; or, if the entry is expired, its look at the clock
 *   any other write, and an eviction           its CAS on the state
 *
 * Progress: lock-free. A loop goes round again only because another operation took effect or an entry was evicted.
 */

import { type Address, type Coder, type Encoded, type Memory, NIL, readEncoded, type Shield } from '@latchless/core';
import { ADD, ALWAYS, BLIND, IF_ABSENT, type KeyedStore, type Mode, permits, sum } from '@latchless/core/keyed';
import { processTime } from '@latchless/core/waiting';
import type { Directory } from './storage/directory.ts';
import { afterKey, expiryOf, keyOf, valueIn } from './storage/entry.ts';
import { Evictor } from './storage/evictor.ts';
import { NO_TRACE, Reader, type Trace } from './storage/reader.ts';
import type { Shelves } from './storage/shelves.ts';
import { Writer } from './storage/writer.ts';

export class Store {
  readonly shelves: Shelves;
  readonly memory: Memory;
  readonly keys: Coder;
  readonly values: Coder;
  readonly evictor: Evictor;
  readonly reader: Reader;
  readonly writer: Writer;
  private readonly directory: Directory;

  constructor(shelves: Shelves, keys: Coder, values: Coder) {
    this.shelves = shelves;
    this.memory = shelves.memory;
    this.directory = shelves.directory;
    this.directory.integral = keys.kind === 'int32' || keys.kind === 'uint32';
    this.reader = new Reader(shelves);
    this.keys = keys;
    this.values = values;
    this.evictor = new Evictor(shelves);
    this.writer = new Writer(shelves, this.evictor);
  }

  /** The value of `key`; or `true` in its place if it is not `wanted`. */
  get(key: Encoded, wanted: boolean, trace: Trace): Encoded | undefined {
    return this.reader.read(this.directory.take(key), wanted, trace);
  }

  /** As `KeyedStore.write`. Whatever it writes or deletes ends a load of the key. `ADD` keeps an expiry. */
  write(key: Encoded, value: Encoded | undefined, ttl: number, mode: Mode, operand?: Encoded): Encoded | undefined {
    const { directory, writer } = this;
    const hash = directory.take(key);
    const shield = directory.enter();
    try {
      for (writer.begin(); ; ) {
        const old = directory.find(shield, hash);
        const found = this.reader.isLive(old) ? mode === BLIND || this.reader.valueIn(old) : undefined;
        if (mode > ALWAYS && mode < ADD && !permits(mode, found, operand))
          return mode === IF_ABSENT ? found : undefined;
        const next = mode === ADD ? sum(this.values, found, operand as number | bigint) : value;
        if (next === undefined) {
          if (old === NIL || this.delete(shield, old)) return found;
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

  /** This store as `updateKey` needs it. */
  keyed(ttl: number): KeyedStore {
    return {
      memory: this.memory,
      keys: this.keys,
      values: this.values,
      get: (key, wanted) => this.get(key, wanted, NO_TRACE),
      write: (key, value, mode, operand) => this.write(key, value, ttl, mode, operand),
    };
  }

  /** The number of entries that have not expired. */
  size(): number {
    this.evictor.sweeper.purge();
    return this.shelves.region.size();
  }

  /** Removes every entry and every load that is there throughout. */
  clear(): void {
    const { shelves, directory } = this;
    for (const hash of directory.hashes()) {
      shelves.shielded((shield) => {
        // Another thread may put back what is removed, and two removals take both of the entries that were there.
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
    const { shelves, directory, memory } = this;
    const read = (entry: Address): Encoded[] | undefined =>
      this.reader.isLive(entry)
        ? [readEncoded(memory, keyOf(memory, entry)), !wanted || valueIn(memory, entry, afterKey(memory, entry))]
        : undefined;
    for (const hash of directory.hashes()) {
      const [newer, older] = shelves.shielded((shield) => {
        directory.open(shield, hash);
        return [read(directory.newer), read(directory.older)];
      });
      if (newer !== undefined) yield pick(newer[0] as Encoded, newer[1] as Encoded);
      if (older === undefined) continue;
      // The loop may have changed it, or taken its time.
      const value = this.get(older[0] as Encoded, wanted, NO_TRACE);
      if (value !== undefined) yield pick(older[0] as Encoded, value);
    }
  }

  /** As `Shelves.remove`, for an entry that did not come out of a queue. */
  private delete(shield: Shield, entry: Address): boolean {
    const { shelves } = this;
    if (!shelves.remove(shield, entry)) return false;
    shelves.policy.compact(shield, shelves.region.count(), 1);
    return true;
  }
}

export function expiryAfter(ttl: number): number {
  return ttl === Infinity ? Infinity : processTime() + ttl;
}

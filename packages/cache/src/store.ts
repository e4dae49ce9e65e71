/*
 * A bounded cache on the hash map's table, as atoms.
 *
 *   store.ts, loads.ts   the operations on one key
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
import {
  ADD,
  type Address,
  ALWAYS,
  type Atom,
  BLIND,
  type Coder,
  IF_ABSENT,
  type KeyedStore,
  type Memory,
  type Mode,
  NIL,
  permits,
  processTime,
  readAtom,
  type Shield,
  sum,
} from '@latchless/core';
import { used } from './policy/policy.ts';
import { type Counters, HITS, MISSES } from './storage/counters.ts';
import type { Directory } from './storage/directory.ts';
import {
  afterKey,
  EXPIRES,
  EXPIRY,
  expiryOf,
  FLAGS,
  keyOf,
  keyOffset,
  LOADING,
  MARK,
  valueIn,
} from './storage/entry.ts';
import { Evictor } from './storage/evictor.ts';
import type { Shelves } from './storage/shelves.ts';
import { Writer } from './storage/writer.ts';

/** What a read leaves behind: nothing; or a miss, or a hit and a use of the entry. */
export type Trace = 0 | 1;
export const NO_TRACE = 0;
export const HIT_OR_MISS = 1;

export class Store {
  readonly shelves: Shelves;
  readonly memory: Memory;
  readonly keys: Coder;
  readonly values: Coder;
  readonly evictor: Evictor;
  readonly writer: Writer;
  private readonly directory: Directory;
  private readonly counters: Counters;

  constructor(shelves: Shelves, keys: Coder, values: Coder) {
    this.shelves = shelves;
    this.memory = shelves.memory;
    this.directory = shelves.directory;
    this.directory.integral = keys.kind === 'int32' || keys.kind === 'uint32';
    this.counters = shelves.counters;
    this.keys = keys;
    this.values = values;
    this.evictor = new Evictor(shelves);
    this.writer = new Writer(shelves, this.evictor);
  }

  /** The value of `key`; or `true` in its place if it is not `wanted`. */
  get(key: Atom, wanted: boolean, trace: Trace): Atom | undefined {
    const { directory, memory } = this;
    const hash = directory.take(key);
    const entry = directory.glance(hash);
    if (entry === NIL) return this.getShielded(hash, wanted, trace);
    const flags = memory.read(entry + FLAGS) & (EXPIRES | LOADING);
    const at = entry + keyOffset(flags);
    if (!directory.isKeyAt(at) || (flags !== 0 && !this.isLive(entry))) return this.miss(trace);
    const value = !wanted || readAtom(memory, at + directory.keyWords());
    if (trace === HIT_OR_MISS) this.hit(entry);
    return value;
  }

  /** As `KeyedStore.write`. Whatever it writes or deletes ends a load of the key. `ADD` keeps an expiry. */
  write(key: Atom, value: Atom | undefined, ttl: number, mode: Mode, operand?: Atom): Atom | undefined {
    const { directory, writer } = this;
    const hash = directory.take(key);
    const shield = directory.enter();
    try {
      for (writer.begin(); ; ) {
        const old = directory.find(shield, hash);
        const found = this.isLive(old) ? mode === BLIND || this.valueIn(old) : undefined;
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
  *walk<T>(wanted: boolean, pick: (key: Atom, value: Atom) => T): Generator<T, undefined, unknown> {
    const { shelves, directory, memory } = this;
    const read = (entry: Address): Atom[] | undefined =>
      this.isLive(entry)
        ? [readAtom(memory, keyOf(memory, entry)), !wanted || valueIn(memory, entry, afterKey(memory, entry))]
        : undefined;
    for (const hash of directory.hashes()) {
      const [newer, older] = shelves.shielded((shield) => {
        directory.open(shield, hash);
        return [read(directory.newer), read(directory.older)];
      });
      if (newer !== undefined) yield pick(newer[0] as Atom, newer[1] as Atom);
      if (older === undefined) continue;
      // The loop may have changed it, or taken its time.
      const value = this.get(older[0] as Atom, wanted, NO_TRACE);
      if (value !== undefined) yield pick(older[0] as Atom, value);
    }
  }

  /** Whether what `find` gave is a value that has not expired. Only an entry with an expiry costs a look at the clock. */
  isLive(entry: Address): boolean {
    if (entry === NIL) return false;
    const flags = this.memory.read(entry + FLAGS) & (EXPIRES | LOADING);
    return flags === 0 || (flags === EXPIRES && processTime() < this.memory.readDouble(entry + EXPIRY));
  }

  /** The value of the entry of the key in hand. */
  valueIn(entry: Address): Atom {
    const { memory } = this;
    return valueIn(memory, entry, entry + keyOffset(memory.read(entry + FLAGS)) + this.directory.keyWords());
  }

  /** An entry that is read often is soon not written to at all. A use that loses a race is not counted. */
  use(entry: Address): void {
    const mark = this.memory.load(entry + MARK);
    if (used(mark) !== mark) this.memory.cas(entry + MARK, mark, used(mark));
  }

  /** As `Shelves.remove`, for an entry that did not come out of a queue. */
  delete(shield: Shield, entry: Address): boolean {
    const { shelves } = this;
    if (!shelves.remove(shield, entry)) return false;
    shelves.policy.compact(shield, shelves.region.tally(), 1);
    return true;
  }

  private getShielded(hash: number, wanted: boolean, trace: Trace): Atom | undefined {
    const { directory } = this;
    const shield = directory.enter();
    try {
      const entry = directory.find(shield, hash);
      if (!this.isLive(entry)) return this.miss(trace);
      if (trace === HIT_OR_MISS) this.hit(entry);
      return !wanted || this.valueIn(entry);
    } finally {
      directory.exit(shield);
    }
  }

  private hit(entry: Address): void {
    this.counters.count(HITS);
    this.use(entry);
  }

  private miss(trace: Trace): undefined {
    if (trace === HIT_OR_MISS) this.counters.count(MISSES);
  }
}

export function expiryAfter(ttl: number): number {
  return ttl === Infinity ? Infinity : processTime() + ttl;
}

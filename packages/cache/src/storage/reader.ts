/* Reading the value of a key, and counting the hit or miss. */
import { type Address, BLOCK_WORDS, type Encoded, type Memory, NIL, readEncoded } from '@latchless/core';
import { isTooLongToPin } from '@latchless/core/internals';
import { processTime } from '@latchless/core/waiting';
import { FROZEN, isLive, STATE } from '@latchless/table';
import { NEWER_HAZARD } from '../layout.ts';
import { USES, used } from '../policy/policy.ts';
import { BEFORE_CARRY, type Counters, HITS, MISSES } from './counters.ts';
import { type Directory, HAS_OLDER } from './directory.ts';
import { expiryOf, flagsOf, HAS_VALUE, isNote, keyOffset, POLICY_WORD, valueIn } from './entry.ts';
import type { Storage } from './storage.ts';

/** Whether a read counts: as a miss, or as a hit and a use of the entry. A loading call counts its own miss. */
export type Counting = 0 | 1 | 2;
export const UNCOUNTED = 0;
export const COUNTED = 1;
export const HIT_COUNTED = 2;

export class Reader {
  private readonly memory: Memory;
  private readonly directory: Directory;
  private readonly counters: Counters;

  constructor({ memory, directory, counters }: Storage) {
    this.memory = memory;
    this.directory = directory;
    this.counters = counters;
  }

  /**
   * The value of the current key; or `true` in its place if it is not `wanted`.
   *
   * This is a short cut past `readShielded`, for a pinned shield and a small entry that has its hash to itself. It is
   * one long function on purpose. Split up, or sharing more with the general read, it makes a hit about a quarter
   * slower.
   */
  read(hash: number, wanted: boolean, counting: Counting): Encoded | undefined {
    const { memory, directory } = this;
    const { table } = directory;
    const slot = table.shield.pinned ? table.probe(hash) : 0;
    const entry = table.state as Address;
    if (slot <= 0 || (entry & (HAS_OLDER | FROZEN)) !== 0 || !isLive(entry))
      return this.readShielded(hash, wanted, counting);
    table.shield.hold(NEWER_HAZARD, entry);
    if (memory.load(slot + STATE) !== entry || isTooLongToPin(memory.read(entry + BLOCK_WORDS))) {
      directory.holdsLargeEntry = true;
      return this.readShielded(hash, wanted, counting);
    }
    const flags = flagsOf(memory, entry);
    const at = entry + keyOffset(flags);
    if ((flags !== HAS_VALUE && !this.isLive(entry)) || !directory.isKeyAt(memory, at)) return this.miss(counting);
    const value = !wanted || readEncoded(memory, at + directory.keyWords());
    if (counting === UNCOUNTED) return value;
    // Harmless if swapped: nothing relates the count of hits to an entry's uses.
    if ((memory.add(this.counters.own + HITS, 1) & BEFORE_CARRY) === BEFORE_CARRY) this.counters.carry(HITS);
    if ((memory.load(entry + POLICY_WORD) & USES) !== USES) this.use(entry);
    return value;
  }

  /**
   * Whether what `find` gave is a value that has not expired. Only an entry with an expiry costs a look at the clock.
   */
  isLive(entry: Address): boolean {
    if (entry === NIL || isNote(this.memory, entry)) return false;
    const expiry = expiryOf(this.memory, entry);
    return expiry === Infinity || processTime() < expiry;
  }

  /** Counts a use, up to three, so that a popular entry is not written to at all. A use that loses a race is lost. */
  use(entry: Address): void {
    const policyWord = this.memory.load(entry + POLICY_WORD);
    // Harmless as a store: an old place would only make the entry an orphan, or put SMALL_WEIGHT off.
    if (used(policyWord) !== policyWord) this.memory.cas(entry + POLICY_WORD, policyWord, used(policyWord));
  }

  private readShielded(hash: number, wanted: boolean, counting: Counting): Encoded | undefined {
    const { directory } = this;
    const shield = directory.enter();
    try {
      const entry = directory.find(shield, hash);
      if (!this.isLive(entry)) return this.miss(counting);
      if (counting !== UNCOUNTED) {
        // Harmless if swapped: nothing relates the count of hits to an entry's uses.
        this.counters.count(HITS);
        this.use(entry);
      }
      return !wanted || valueIn(this.memory, entry);
    } finally {
      shield.inUse = false;
      directory.exit(shield);
    }
  }

  private miss(counting: Counting): undefined {
    if (counting === COUNTED) this.counters.count(MISSES);
  }
}

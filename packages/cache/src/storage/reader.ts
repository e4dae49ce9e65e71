/* Reading the value of a key, and what a read leaves behind. */
import { type Address, BLOCK_WORDS, type Encoded, type Memory, NIL, readEncoded } from '@latchless/core';
import { isTooLongToPin } from '@latchless/core/internals';
import { processTime } from '@latchless/core/waiting';
import { FROZEN, isLive, STATE } from '@latchless/table';
import { NEWER_HAZARD } from '../layout.ts';
import { USES, used } from '../policy/policy.ts';
import { BEFORE_CARRY, type Counters, HITS, MISSES } from './counters.ts';
import { type Directory, TWO } from './directory.ts';
import { expiryOf, FLAG_BITS, FLAGS, isLoad, keyOf, keyOffset, MARK, VALUED, valueIn } from './entry.ts';
import type { Shelves } from './shelves.ts';

/** What a read leaves behind: nothing; or a miss, or a hit and a use of the entry. */
export type Trace = 0 | 1;
export const NO_TRACE = 0;
export const HIT_OR_MISS = 1;

export class Reader {
  private readonly memory: Memory;
  private readonly directory: Directory;
  private readonly counters: Counters;

  constructor({ memory, directory, counters }: Shelves) {
    this.memory = memory;
    this.directory = directory;
    this.counters = counters;
  }

  /**
   * The value of the key in hand; or `true` in its place if it is not `wanted`.
   *
   * This is `readShielded` cut short for a pinned run of calls (table.ts) and a short entry that has its hash
   * to itself. It is in one piece on purpose: too long to be inlined, it has the engine's whole budget for what it calls.
   */
  read(hash: number, wanted: boolean, trace: Trace): Encoded | undefined {
    const { memory, directory } = this;
    const { table } = directory;
    const slot = table.shield.pinned ? table.probe(hash) : 0;
    const entry = table.state as Address;
    if (slot <= 0 || (entry & (TWO | FROZEN)) !== 0 || !isLive(entry)) return this.readShielded(hash, wanted, trace);
    table.shield.hold(NEWER_HAZARD, entry);
    const stands = memory.load(slot + STATE) === entry;
    const flags = stands ? memory.read(entry + FLAGS) & FLAG_BITS : 0;
    if (flags === 0 || isTooLongToPin(memory.read(entry + BLOCK_WORDS))) {
      directory.heavy = true;
      return this.readShielded(hash, wanted, trace);
    }
    const at = entry + keyOffset(flags);
    if (!directory.isKeyAt(at) || (flags !== VALUED && !this.isLive(entry))) return this.miss(trace);
    const value = !wanted || readEncoded(memory, at + directory.keyWords());
    if (trace === NO_TRACE) return value;
    if ((memory.add(this.counters.own + HITS, 1) & BEFORE_CARRY) === BEFORE_CARRY) this.counters.carry(HITS);
    if ((memory.load(entry + MARK) & USES) !== USES) this.use(entry);
    return value;
  }

  /** Whether what `find` gave is a value that has not expired. Only an entry with an expiry costs a look at the clock. */
  isLive(entry: Address): boolean {
    if (entry === NIL || isLoad(this.memory, entry)) return false;
    const expiry = expiryOf(this.memory, entry);
    return expiry === Infinity || processTime() < expiry;
  }

  /** The value of the entry of the key in hand. */
  valueIn(entry: Address): Encoded {
    const { memory } = this;
    return valueIn(memory, entry, keyOf(memory, entry) + this.directory.keyWords());
  }

  /** An entry that is read often is soon not written to at all. A use that loses a race is not counted. */
  use(entry: Address): void {
    const mark = this.memory.load(entry + MARK);
    if (used(mark) !== mark) this.memory.cas(entry + MARK, mark, used(mark));
  }

  private readShielded(hash: number, wanted: boolean, trace: Trace): Encoded | undefined {
    const { directory } = this;
    const shield = directory.enter();
    try {
      const entry = directory.find(shield, hash);
      if (!this.isLive(entry)) return this.miss(trace);
      if (trace === HIT_OR_MISS) {
        this.counters.count(HITS);
        this.use(entry);
      }
      return !wanted || this.valueIn(entry);
    } finally {
      shield.inUse = false;
      directory.exit(shield);
    }
  }

  private miss(trace: Trace): undefined {
    if (trace === HIT_OR_MISS) this.counters.count(MISSES);
  }
}

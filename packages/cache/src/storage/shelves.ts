/* The parts of one thread's view of a cache, and the changes to an entry that concern them all. None needs a codec. */
import {
  type Address,
  ANONYMOUS,
  EventCount,
  LINE,
  type Memory,
  NIL,
  type Region,
  type Shield,
  thisOwner,
} from '@latchless/core';
import { randomWord } from '@latchless/core/internals';
import { GATES, LARGEST } from '../layout.ts';
import { isAt, Policy, type Residents } from '../policy/policy.ts';
import { Budget } from './budget.ts';
import { Counters, createCounters, EVICTIONS } from './counters.ts';
import { Directory } from './directory.ts';
import { isLoad, LOAD_OWNER, MARK, weightOf } from './entry.ts';
import { Hand } from './hand.ts';

/** What the longest entry must leave of an empty cache, for the headers of its parts, its queue and its load. */
const LARGEST_SHARE = 31 / 32;
const LARGEST_SLACK = 64;

let nameless = 0;

/** What stands for this thread in its loads. Where threads have no ids, a negative number drawn at random. */
function loadOwner(): number {
  if (thisOwner() !== ANONYMOUS) return thisOwner();
  nameless ||= randomWord() | -0x80000000;
  return nameless;
}

export class Shelves implements Residents {
  readonly region: Region;
  readonly memory: Memory;
  readonly owner: number = loadOwner();
  readonly directory: Directory;
  readonly policy: Policy;
  readonly budget: Budget;
  readonly counters: Counters;
  readonly hand: Hand;
  /** The entry for whose sake others are being evicted. It need not be protected. */
  spared: Address = NIL;
  private readonly gates: EventCount[] = [];

  /** If `region` is `fresh`, this makes the cache in it. */
  constructor(region: Region, maxEntries: number, fresh: boolean) {
    this.region = region;
    this.memory = region.memory;
    this.directory = new Directory(region, (words) => this.budget.affords(words, this.count()));
    this.policy = new Policy(region, this, maxEntries);
    this.budget = new Budget(region, this.directory, maxEntries);
    this.hand = new Hand(this.memory);
    if (fresh) this.initialize();
    this.counters = new Counters(region, this.owner);
  }

  /** About how many values and loads there are. It is only a hint, since a load may become a value between the reads. */
  count(): number {
    return this.region.count() + this.counters.loads();
  }

  /** Runs `work`, which is none of the user's, under the table's shield. */
  shielded<T>(work: (shield: Shield) => T): T {
    const { directory } = this;
    const shield = directory.enter();
    try {
      return work(shield);
    } finally {
      shield.inUse = false;
      directory.exit(shield);
    }
  }

  /** Where callers wait for the load of a key with `hash`. */
  gateOf(hash: number): EventCount {
    const index = hash & (LINE - 1);
    this.gates[index] ??= new EventCount(this.memory, GATES + index, false);
    return this.gates[index];
  }

  /** Removes an entry of the open hash. False if that has changed. Either way, no hash is open afterwards. */
  remove(shield: Shield, entry: Address): boolean {
    const { directory, memory } = this;
    if (!directory.remove(shield, entry, isLoad(memory, entry) ? 0 : -1)) return false;
    this.budget.charge(-weightOf(memory, entry));
    this.release(entry);
    directory.afterRemoval(shield);
    return true;
  }

  /** Call when an entry of the open hash has just been removed or replaced. */
  release(entry: Address): void {
    const { memory } = this;
    if (isLoad(memory, entry)) {
      this.counters.addLoads(memory.read(entry + LOAD_OWNER), -1);
      this.gateOf(this.directory.hash).signal();
      return;
    }
    this.policy.forget(entry + MARK, weightOf(memory, entry));
  }

  seek(shield: Shield, hash: number, place: number): number {
    const { directory } = this;
    directory.open(shield, hash);
    return this.markAt(directory.newer, place) || this.markAt(directory.older, place);
  }

  weight(at: number): number {
    return weightOf(this.memory, at - MARK);
  }

  isSpared(at: number): boolean {
    return at - MARK === this.spared;
  }

  evict(shield: Shield, at: number): boolean {
    if (!this.remove(shield, (at - MARK) as Address)) return false;
    this.counters.count(EVICTIONS);
    return true;
  }

  private markAt(entry: Address, place: number): number {
    const { memory } = this;
    return entry !== NIL && !isLoad(memory, entry) && isAt(memory.load(entry + MARK), place) ? entry + MARK : 0;
  }

  private initialize(): void {
    this.directory.initialize();
    this.shielded((shield) => {
      createCounters(this.region, shield);
      this.policy.initialize(shield);
      this.budget.measure(shield);
      const free = this.budget.room() - this.budget.used() - this.budget.reserve.borrowed() - this.policy.ghosts.words;
      this.memory.write(LARGEST, Math.floor(free * LARGEST_SHARE) - LARGEST_SLACK);
    });
  }
}

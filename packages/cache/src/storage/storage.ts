/* One thread's view of a cache below the codecs: its parts, and the removal of an entry, which concerns them all. */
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
import { FAILURE_QUEUE, LARGEST, LOAD_EVENTS } from '../layout.ts';
import { isAt, Policy, type PolicyStorage } from '../policy/policy.ts';
import { HashQueue } from '../policy/queue.ts';
import { Budget } from './budget.ts';
import { Counters, createCounters, EVICTIONS } from './counters.ts';
import { Directory } from './directory.ts';
import { expiryOf, flagsOf, isNote, LOAD, POLICY_WORD, weightOf } from './entry.ts';
import { Hand } from './hand.ts';
import { Loaders } from './loaders.ts';

/** The options that concern the storage. */
export interface Bounds {
  readonly maxEntries: number;
  readonly staleFor: number;
  readonly errorTtl: number;
}

/** The longest entry leaves this much of an empty cache for the headers of its parts, a queue segment and a load. */
const LARGEST_SHARE = 31 / 32;
const LARGEST_SLACK = 64;

let randomOwner = 0;

/** The id that this thread writes in its loads. Where threads have no ids, a negative number drawn at random. */
function loadOwner(): number {
  if (thisOwner() !== ANONYMOUS) return thisOwner();
  randomOwner ||= randomWord() | -0x80000000;
  return randomOwner;
}

export class Storage implements PolicyStorage {
  readonly region: Region;
  readonly memory: Memory;
  readonly owner: number = loadOwner();
  readonly directory: Directory;
  readonly policy: Policy;
  readonly budget: Budget;
  readonly counters: Counters;
  readonly hand: Hand;
  readonly loaders: Loaders;
  /** It exists only if `errorTtl` is above 0. */
  readonly failureQueue: HashQueue;
  readonly staleFor: number;
  /** The entry that the eviction in progress makes room for, and must not evict. It need not be protected. */
  keep: Address = NIL;
  private readonly loadEvents: EventCount[] = [];

  /** If `region` is `fresh`, this makes the cache in it. */
  constructor(region: Region, { maxEntries, staleFor, errorTtl }: Bounds, fresh: boolean) {
    this.staleFor = staleFor;
    this.region = region;
    this.memory = region.memory;
    this.directory = new Directory(region, (words) => this.budget.canAffordGrowth(words, this.count()));
    this.policy = new Policy(region, this, maxEntries);
    this.budget = new Budget(region, this.directory, maxEntries);
    this.hand = new Hand(this.memory);
    this.loaders = new Loaders(this.memory, this.owner);
    this.failureQueue = new HashQueue(region, FAILURE_QUEUE);
    if (fresh) this.initialize(errorTtl > 0);
    this.counters = new Counters(region, this.owner);
  }

  /**
   * About how many values and notes there are. It is only a hint, since a load may become a value between the reads.
   */
  count(): number {
    return this.region.count() + this.counters.notes();
  }

  /** Runs `work` under the table's shield. It must call no user code. */
  withShield<T>(work: (shield: Shield) => T): T {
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
  loadEventOf(hash: number): EventCount {
    const index = hash & (LINE - 1);
    this.loadEvents[index] ??= new EventCount(this.memory, LOAD_EVENTS + index, false);
    return this.loadEvents[index];
  }

  /** Makes up for any wake-up that a dead thread owed. */
  wakeAllWaiters(): void {
    for (let index = 0; index < LINE; index++) {
      // Harmless if swapped: the signal notifies by itself whenever it changes the word.
      this.loadEventOf(index).signal();
      // If the thread died inside a signal, the flag is clear although the waiters are still asleep.
      this.memory.notify(LOAD_EVENTS + index);
    }
  }

  /** Whether a protected value has expired by `time`, and may not be given stale either. */
  isPastUse(value: Address, time: number): boolean {
    return expiryOf(this.memory, value) + this.staleFor <= time;
  }

  /**
   * Removes an entry of the open hash, with its `cover` if that is given. False if the hash has changed. Either way, no
   * hash is open afterwards.
   */
  remove(shield: Shield, entry: Address, cover: Address = NIL): boolean {
    const { directory, memory } = this;
    if (!directory.remove(shield, entry, cover, isNote(memory, entry) ? 0 : -1)) return false;
    const weight = weightOf(memory, entry);
    this.budget.charge(-weight);
    this.release(entry);
    if (cover !== NIL) this.releaseCover(cover);
    // The budget counts its room as free from now on, and other threads must find it so.
    if (weight > this.region.heap.longWords) directory.collect(shield);
    directory.afterRemoval(shield);
    return true;
  }

  /** Call when an entry of the open hash has just been removed or replaced. Tells the waiters or the policy. */
  release(entry: Address): void {
    const { memory } = this;
    if (isNote(memory, entry)) {
      // Harmless if swapped: a waiter looks at the table, and the count of notes may be too high at any time.
      this.counters.addNotes(-1);
      if (flagsOf(memory, entry) === LOAD) this.loadEventOf(this.directory.hash).signal();
    } else this.policy.forget(entry + POLICY_WORD, weightOf(memory, entry));
  }

  /** As `release`, for a cover that has gone with its value. */
  releaseCover(cover: Address): void {
    this.budget.charge(-weightOf(this.memory, cover));
    this.release(cover);
  }

  seek(shield: Shield, hash: number, place: number): number {
    const { directory } = this;
    directory.open(shield, hash);
    return this.policyWordAt(directory.newer, place) || this.policyWordAt(directory.older, place);
  }

  weight(at: number): number {
    return weightOf(this.memory, at - POLICY_WORD);
  }

  isAdding(): boolean {
    return this.keep === NIL;
  }

  mustKeep(at: number): boolean {
    return at - POLICY_WORD === this.keep;
  }

  evict(shield: Shield, at: number): boolean {
    if (!this.remove(shield, (at - POLICY_WORD) as Address)) return false;
    this.counters.count(EVICTIONS);
    return true;
  }

  private policyWordAt(entry: Address, place: number): number {
    const { memory } = this;
    return entry !== NIL && !isNote(memory, entry) && isAt(memory.load(entry + POLICY_WORD), place)
      ? entry + POLICY_WORD
      : 0;
  }

  private initialize(keepsFailures: boolean): void {
    this.directory.initialize();
    this.withShield((shield) => {
      createCounters(this.region, shield);
      this.policy.initialize(shield);
      if (keepsFailures) this.failureQueue.initialize(shield);
      this.budget.measure(shield);
      const free =
        this.budget.capacityWords() - this.budget.used() - this.budget.reserve.borrowed() - this.policy.ghosts.words;
      this.memory.write(LARGEST, Math.floor(free * LARGEST_SHARE) - LARGEST_SLACK);
    });
  }
}

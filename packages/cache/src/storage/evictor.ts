/*
 * Keeping the cache within its bounds. Expired entries go first, as far as the sweep finds them; then the policy's
 * victims; and then, if its queues lead to nothing, any entry. So nobody waits for a thread that has popped a victim's
 * hash and stopped.
 *
 * No write does much more than it needs. The policy, the sweep and the evacuator each have an allowance of work for it.
 * And it evicts only so many entries for its words: a large value borrows from the room that the budget keeps free, and
 * the next writes pay that back.
 *
 * Every method closes the open hash, and needs a shield with no unpublished blocks. `keep` is an entry that must not be
 * evicted, or `NIL`.
 */
import { type Address, NIL, pause, regionFull, type Shield, tuning } from '@latchless/core';
import { randomWord } from '@latchless/core/internals';
import { processTime } from '@latchless/core/waiting';
import { positionOf } from '../policy/policy.ts';
import { EVICTIONS } from './counters.ts';
import { flagsOf, isNote, LOAD } from './entry.ts';
import { Evacuator } from './evacuator.ts';
import type { Storage } from './storage.ts';
import { Sweeper } from './sweeper.ts';

/** One new key in this many sweeps a step, whether or not anything has expired, and compacts the queues. */
const SWEEP_EVERY = 32;
/** A large block that a reader still protects is usually free within this many pauses. */
const PAUSES_FOR_READERS = 3;
/** More notes than this may be what fills the cache. */
const FEW_NOTES = 8;

/** An eviction costs about twice as much as a move. */
function evictionsPerWrite(): number {
  return tuning.housekeepingSteps >> 1;
}

export class Evictor {
  readonly sweeper: Sweeper;
  private readonly evacuator: Evacuator;
  private readonly storage: Storage;

  constructor(storage: Storage) {
    this.storage = storage;
    this.sweeper = new Sweeper(storage);
    this.evacuator = new Evacuator(storage, this.sweeper);
  }

  /** Call at the start of each write. */
  begin(): void {
    this.storage.policy.renewAllowance();
    this.sweeper.renewAllowance();
  }

  /** Makes room for a new key, and queues its hash. Gives its policy word, or `undefined` if there is no room. */
  admit(shield: Shield, hash: number, words: number): number | undefined {
    const { policy, budget, region } = this.storage;
    this.evacuator.proceed(shield, NIL);
    let entries = region.count();
    const isBack = policy.checkGhosts(hash, entries);
    const most = budget.entryLimitForNewKey();
    if (entries < most) this.sweeper.expire(shield, false);
    while (entries >= most && this.evictOne(shield, NIL, entries)) entries = entries > most ? region.count() : most - 1;
    this.makeRoom(shield, words, NIL);
    return policy.enqueue(shield, hash, isBack);
  }

  /** Call after publishing a new key: other threads may have added theirs since `admit`. */
  afterInsert(shield: Shield, entry: Address, policyWord: number): void {
    this.trim(shield, entry);
    if (positionOf(policyWord) % SWEEP_EVERY !== 0) return;
    const { policy, region } = this.storage;
    this.sweeper.step(shield, processTime());
    policy.compact(shield, region.count(), SWEEP_EVERY);
  }

  /** Finishes what a thread that has been recovered may have left undone after its CAS. */
  afterDeath(shield: Shield): void {
    const { hand, budget } = this.storage;
    if (hand.isTimed()) hand.note(0);
    budget.measure(shield);
    this.begin();
    this.trim(shield, NIL);
  }

  /** Evicts down to `maxEntries`. */
  private trim(shield: Shield, keep: Address): void {
    const { region, budget } = this.storage;
    if (budget.maxEntries === Infinity) return;
    for (let entries = region.count(); entries > budget.maxEntries; entries = region.count()) {
      if (!this.evictOne(shield, keep, entries)) return;
    }
  }

  /** Evicts until `words` more are within the budget, or can be borrowed, or nothing is left. */
  makeRoom(shield: Shield, words: number, keep: Address): void {
    const { budget } = this.storage;
    if (budget.isStale()) this.review(shield, words, keep);
    if (this.evictTo(shield, budget.wordLimit() - words, keep, evictionsPerWrite())) {
      this.evictTo(shield, budget.borrowingLimit() - words, keep, Infinity);
    }
  }

  /**
   * Call when the heap or the table has refused `words`, having done so `failures` times before in this call.
   * Throws `OutOfMemoryError` if other threads, dead or stopped, have the room.
   */
  evictAfterRefusal(shield: Shield, words: number, failures: number, keep: Address): void {
    const { budget, directory, memory, counters } = this.storage;
    const { table } = directory;
    directory.collect(shield);
    if (words >= 4 * budget.batch && failures < PAUSES_FOR_READERS && pause(memory, table.paused++)) return;
    if (failures === 0) budget.measure(shield);
    const freed =
      this.evictTo(shield, budget.used() - budget.batch, keep, evictionsPerWrite() * (failures + 1)) ||
      this.evictTo(shield, budget.used() - 1, NIL, 1) ||
      (counters.notes() > FEW_NOTES && this.removeAny(shield, (entry) => isNote(memory, entry))) ||
      (counters.notes() > 0 && this.removeAny(shield, (entry) => flagsOf(memory, entry) !== LOAD));
    directory.afterRemoval(shield);
    directory.collect(shield);
    if (freed || failures === 0 || pause(memory, table.paused++)) return;
    if (!this.removeAny(shield, () => true)) throw regionFull(memory, `${words * 4} more bytes`);
  }

  /** Call when the table has refused a key. Evicts some of what is in a larger table's way. True if that was all. */
  clearForGrowth(shield: Shield): boolean {
    const { storage, evacuator } = this;
    const { budget } = storage;
    if (!budget.canAffordGrowth(budget.reserve.wider(), storage.count())) return false;
    budget.reserve.widen();
    if (!evacuator.isUnderWay()) evacuator.begin();
    return evacuator.proceed(shield, NIL);
  }

  /** Measures the heap, and starts what is due in one that is filling up. */
  private review(shield: Shield, words: number, keep: Address): void {
    const { evacuator } = this;
    const { budget, policy } = this.storage;
    budget.measure(shield);
    if (budget.used() + words > budget.wordLimit() && budget.reserve.isDisplaced() && !evacuator.isUnderWay()) {
      evacuator.begin();
      evacuator.proceed(shield, keep);
    }
    // The ghosts need one long block, so allocate it before the heap is full and fragmented.
    if (budget.used() > budget.capacityWords() / 4) policy.ghosts.prepare(shield);
  }

  /** Evicts up to `most` entries, until at most `target` words are in use. True if it evicted anything. */
  private evictTo(shield: Shield, target: number, keep: Address, most: number): boolean {
    const { budget, region } = this.storage;
    let evicted = 0;
    while (evicted < most && budget.used() > target && this.evictOne(shield, keep, region.count(), budget.wordLimit()))
      evicted++;
    return evicted > 0;
  }

  /** False if there is nothing to evict. `entries` and `budget` are as for `Policy.evict`. */
  private evictOne(shield: Shield, keep: Address, entries: number, budget = 0): boolean {
    const { storage } = this;
    if (this.sweeper.expire(shield, true)) return true;
    storage.keep = keep;
    if (storage.policy.evict(shield, entries, budget)) return true;
    // A table full of notes is not worth a search.
    if (entries <= 0) return false;
    if (!this.removeAny(shield, (entry) => entry !== keep && !isNote(storage.memory, entry))) return false;
    storage.counters.count(EVICTIONS);
    return true;
  }

  /** Removes one entry that `may` go. It starts at random, or it would first cross what earlier calls have emptied. */
  private removeAny(shield: Shield, may: (entry: Address) => boolean): boolean {
    return this.sweeper.sweepAll(shield, (entry) => (may(entry) ? 'remove-and-stop' : 'keep'), randomWord()) > 0;
  }
}

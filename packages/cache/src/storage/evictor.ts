/*
 * Keeping the cache within its bounds. Expired entries go first, as far as the sweep finds them; then the policy's
 * victims; and then, if its queues lead to nothing, any entry. So nobody waits for a thread that has popped a victim's
 * hash and stopped.
 *
 * Every method closes the open hash, and needs a shield with no unpublished blocks. `keep` is an entry that must not be
 * evicted, or `NIL`.
 */
import { type Address, NIL, pause, regionFull, type Shield } from '@latchless/core';
import { HEAP_START, randomWord } from '@latchless/core/internals';
import { processTime } from '@latchless/core/waiting';
import { positionOf } from '../policy/policy.ts';
import { EVICTIONS } from './counters.ts';
import { isLoad, overlaps } from './entry.ts';
import type { Storage } from './storage.ts';
import { Sweeper } from './sweeper.ts';

/** One new key in this many sweeps a step, whether or not anything has expired. */
const SWEEP_EVERY = 32;
/** A large block that a reader still protects is usually free within this many pauses. */
const PAUSES_FOR_READERS = 3;
/** More loads than this may be what fills the cache. */
const FEW_LOADS = 8;

export class Evictor {
  readonly sweeper: Sweeper;
  private readonly storage: Storage;

  constructor(storage: Storage) {
    this.storage = storage;
    this.sweeper = new Sweeper(storage);
  }

  /** Makes room for a new key, and queues its hash. Gives its policy word, or `undefined` if there is no room. */
  admit(shield: Shield, hash: number, words: number): number | undefined {
    const { policy, budget, region } = this.storage;
    let entries = region.count();
    const main = policy.checkGhosts(hash, entries);
    budget.ageCeiling();
    const most = budget.entryLimit();
    if (entries < most) this.sweeper.expire(shield, false);
    while (entries >= most && this.evictOne(shield, NIL, entries)) entries = region.count();
    this.makeRoom(shield, words, NIL);
    policy.compact(shield, entries, 1);
    return policy.enqueue(shield, hash, main);
  }

  /** Call after publishing a new key: other threads may have added theirs since `admit`. */
  afterInsert(shield: Shield, entry: Address, policyWord: number): void {
    this.trim(shield, entry);
    if (positionOf(policyWord) % SWEEP_EVERY === 0) this.sweeper.step(shield, processTime());
  }

  /** Finishes what a thread that has been recovered may have left undone after its CAS. */
  afterDeath(shield: Shield): void {
    const { hand, budget } = this.storage;
    if (hand.isTimed()) hand.note(0);
    budget.measure(shield);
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

  /** Evicts until `words` more are within the budget, or nothing is left. */
  makeRoom(shield: Shield, words: number, keep: Address): void {
    const { budget, policy } = this.storage;
    if (budget.isStale()) {
      budget.measure(shield);
      if (budget.used() + words > budget.wordLimit() && budget.reserve.isDisplaced()) this.clearReserve(shield, keep);
      // The ghosts need one long block, so allocate it before the heap is full and fragmented.
      if (budget.used() > budget.capacityWords() / 4) policy.ghosts.prepare(shield);
    }
    this.evictTo(shield, budget.wordLimit() - words, keep);
    if (words >= budget.batch) this.storage.directory.collect(shield);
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
      this.evictTo(shield, budget.used() - budget.batch, keep) ||
      this.evictTo(shield, budget.used() - 1, NIL) ||
      (counters.loads() > FEW_LOADS && this.removeAny(shield, (entry) => isLoad(memory, entry)));
    directory.afterRemoval(shield);
    directory.collect(shield);
    if (freed || failures === 0 || pause(memory, table.paused++)) return;
    if (!this.removeAny(shield, () => true)) throw regionFull(memory, `${words * 4} more bytes`);
  }

  /** Call when the table has refused a key. Evicts what is in a larger table's way. False if not worth it. */
  clearForGrowth(shield: Shield): boolean {
    const { storage } = this;
    const { budget } = storage;
    if (!budget.canAffordGrowth(budget.reserve.wider(), storage.count())) return false;
    budget.reserve.widen();
    this.clearReserve(shield, NIL);
    return true;
  }

  /**
   * Call when the heap has no gap for a long key. The policy's victims lie anywhere, and most of the cache would go
   * before they left a gap of `words`. So this moves the queues' segments, and evicts all of one random stretch of the
   * heap.
   */
  clearForKey(shield: Shield, words: number, keep: Address): void {
    const { budget, policy } = this.storage;
    const length = 2 * words;
    const start = HEAP_START + ((randomWord() >>> 0) % Math.max(1, budget.reserve.limit() - HEAP_START - length));
    policy.renew(shield);
    this.clear(shield, start, start + length, keep);
  }

  /** Evicts the values that lie in the table's reserve. A popular one would otherwise block it for good. */
  private clearReserve(shield: Shield, keep: Address): void {
    const { budget, policy } = this.storage;
    this.clear(shield, budget.reserve.limit(), Infinity, keep);
    policy.renew(shield);
    budget.measure(shield);
  }

  /** Evicts the values that lie between two positions. */
  private clear(shield: Shield, start: number, end: number, keep: Address): void {
    const { memory, counters, directory } = this.storage;
    const evicted = this.sweeper.sweepAll(shield, (entry) =>
      entry !== keep && !isLoad(memory, entry) && overlaps(memory, entry, start, end) ? 'remove' : 'keep',
    );
    for (let i = 0; i < evicted; i++) counters.count(EVICTIONS);
    directory.collect(shield);
  }

  /** Evicts until at most `target` words are in use. True if it evicted anything. */
  private evictTo(shield: Shield, target: number, keep: Address): boolean {
    const { budget, region } = this.storage;
    let evicted = false;
    while (budget.used() > target && this.evictOne(shield, keep, region.count(), budget.wordLimit())) evicted = true;
    return evicted;
  }

  /** False if there is nothing to evict. `entries` and `budget` are as for `Policy.evict`. */
  private evictOne(shield: Shield, keep: Address, entries: number, budget = 0): boolean {
    const { storage } = this;
    if (this.sweeper.expire(shield, true)) return true;
    storage.keep = keep;
    if (storage.policy.evict(shield, entries, budget)) return true;
    // A table full of loads is not worth a search.
    if (entries <= 0) return false;
    if (!this.removeAny(shield, (entry) => entry !== keep && !isLoad(storage.memory, entry))) return false;
    storage.counters.count(EVICTIONS);
    return true;
  }

  /** Removes one entry that `may` go. It starts at random, or it would first cross what earlier calls have emptied. */
  private removeAny(shield: Shield, may: (entry: Address) => boolean): boolean {
    return this.sweeper.sweepAll(shield, (entry) => (may(entry) ? 'remove-and-stop' : 'keep'), randomWord()) > 0;
  }
}

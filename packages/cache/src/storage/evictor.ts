/*
 * Keeping the cache within its bounds. What has expired goes first, as far as the sweep finds it; then what the policy
 * names; and then, should the queues lead to nothing, any entry. So no thread waits for one that has a hash in hand.
 *
 * Every method leaves no hash open, and needs a shield with no unpublished blocks. `spared` is an entry that must stay, or `NIL`.
 */
import { type Address, NIL, pause, regionFull, type Shield } from '@latchless/core';
import { HEAP_START, randomWord } from '@latchless/core/internals';
import { processTime } from '@latchless/core/waiting';
import { positionOf } from '../policy/policy.ts';
import { EVICTIONS } from './counters.ts';
import { isLoad, overlaps } from './entry.ts';
import type { Shelves } from './shelves.ts';
import { Sweeper } from './sweeper.ts';

/** One new key in this many sweeps a step, whether or not anything has expired. */
const SWEEP_EVERY = 32;
/** A large block that a reader still protects is usually free within this many pauses. */
const PAUSES_FOR_READERS = 3;
/** More loads than this may be what fills the cache. */
const FEW_LOADS = 8;

export class Evictor {
  readonly sweeper: Sweeper;
  private readonly shelves: Shelves;

  constructor(shelves: Shelves) {
    this.shelves = shelves;
    this.sweeper = new Sweeper(shelves);
  }

  /** Makes room for a new key, and gives it its place in a queue. Gives its mark, or `undefined` if there is no room. */
  admit(shield: Shield, hash: number, words: number): number | undefined {
    const { policy, budget, region } = this.shelves;
    let entries = region.count();
    const main = policy.welcomes(hash, entries);
    budget.wearCap();
    const most = budget.mostEntries();
    if (entries < most) this.sweeper.expire(shield, false);
    while (entries >= most && this.evictOne(shield, NIL, entries)) entries = region.count();
    this.makeRoom(shield, words, NIL);
    policy.compact(shield, entries, 1);
    return policy.enqueue(shield, hash, main);
  }

  /** Call after publishing a new key: other threads may have added theirs since `admit`. */
  afterInsert(shield: Shield, entry: Address, mark: number): void {
    this.trim(shield, entry);
    if (positionOf(mark) % SWEEP_EVERY === 0) this.sweeper.step(shield, processTime());
  }

  /** Finishes what a thread that has been recovered may have left undone after its CAS. */
  afterDeath(shield: Shield): void {
    const { hand, budget } = this.shelves;
    if (hand.isTimed()) hand.note(0);
    budget.measure(shield);
    this.trim(shield, NIL);
  }

  /** Evicts down to `maxEntries`. */
  private trim(shield: Shield, spared: Address): void {
    const { region, budget } = this.shelves;
    if (budget.maxEntries === Infinity) return;
    for (let entries = region.count(); entries > budget.maxEntries; entries = region.count()) {
      if (!this.evictOne(shield, spared, entries)) return;
    }
  }

  /** Evicts until `words` more are within the budget, or nothing is left. */
  makeRoom(shield: Shield, words: number, spared: Address): void {
    const { budget, policy } = this.shelves;
    if (budget.isStale()) {
      budget.measure(shield);
      if (budget.used() + words > budget.mostWords() && budget.reserve.isDisplaced()) this.clearReserve(shield, spared);
      // While there is room for them in one piece.
      if (budget.used() > budget.room() / 4) policy.ghosts.prepare(shield);
    }
    this.evictTo(shield, budget.mostWords() - words, spared);
    if (words >= budget.batch) this.shelves.directory.collect(shield);
  }

  /**
   * Call when the heap or the table has refused `words`, having done so `failures` times before in this call.
   * Throws `OutOfMemoryError` if other threads, dead or stopped, have the room.
   */
  relieve(shield: Shield, words: number, failures: number, spared: Address): void {
    const { budget, directory, memory, counters } = this.shelves;
    const { table } = directory;
    directory.collect(shield);
    if (words >= 4 * budget.batch && failures < PAUSES_FOR_READERS && pause(memory, table.paused++)) return;
    if (failures === 0) budget.measure(shield);
    const freed =
      this.evictTo(shield, budget.used() - budget.batch, spared) ||
      this.evictTo(shield, budget.used() - 1, NIL) ||
      (counters.loads() > FEW_LOADS && this.removeAny(shield, (entry) => isLoad(memory, entry)));
    directory.afterRemoval(shield);
    directory.collect(shield);
    if (freed || failures === 0 || pause(memory, table.paused++)) return;
    if (!this.removeAny(shield, () => true)) throw regionFull(memory, `${words * 4} more bytes`);
  }

  /** Call when the table has refused a key. Clears the room for a larger one, if that is worth it, and says whether. */
  clearForGrowth(shield: Shield): boolean {
    const { shelves } = this;
    const { budget } = shelves;
    if (!budget.affords(budget.reserve.wider(), shelves.count())) return false;
    budget.reserve.widen();
    this.clearReserve(shield, NIL);
    return true;
  }

  /**
   * Call when the heap has no gap for a long key. The policy's victims lie anywhere, and most of the cache would go before
   * `words` of them were side by side. So this clears one stretch, once the queues have had the chance to move out of it.
   */
  clearForKey(shield: Shield, words: number, spared: Address): void {
    const { budget, policy } = this.shelves;
    const length = 2 * words;
    const start = HEAP_START + ((randomWord() >>> 0) % Math.max(1, budget.reserve.limit() - HEAP_START - length));
    policy.renew(shield);
    this.clear(shield, start, start + length, spared);
  }

  /** One entry that the policy likes would otherwise keep a table's room from the rest, for as long as it stays. */
  private clearReserve(shield: Shield, spared: Address): void {
    const { budget, policy } = this.shelves;
    this.clear(shield, budget.reserve.limit(), Infinity, spared);
    policy.renew(shield);
    budget.measure(shield);
  }

  /** Evicts the values that lie between two positions. */
  private clear(shield: Shield, start: number, end: number, spared: Address): void {
    const { memory, counters, directory } = this.shelves;
    const evicted = this.sweeper.pass(shield, (entry) =>
      entry !== spared && !isLoad(memory, entry) && overlaps(memory, entry, start, end) ? 'remove' : 'keep',
    );
    for (let i = 0; i < evicted; i++) counters.count(EVICTIONS);
    directory.collect(shield);
  }

  /** Evicts until at most `target` words are in use. True if it evicted anything. */
  private evictTo(shield: Shield, target: number, spared: Address): boolean {
    const { budget, region } = this.shelves;
    let evicted = false;
    while (budget.used() > target && this.evictOne(shield, spared, region.count(), budget.mostWords())) evicted = true;
    return evicted;
  }

  /** False if there is nothing to evict. The numbers are for the policy. */
  private evictOne(shield: Shield, spared: Address, entries: number, budget = 0): boolean {
    const { shelves } = this;
    if (this.sweeper.expire(shield, true)) return true;
    shelves.spared = spared;
    if (shelves.policy.evict(shield, entries, budget)) return true;
    // A table full of loads is not worth a search.
    if (entries <= 0) return false;
    if (!this.removeAny(shield, (entry) => entry !== spared && !isLoad(shelves.memory, entry))) return false;
    shelves.counters.count(EVICTIONS);
    return true;
  }

  /** It begins anywhere, or each search would first cross what the earlier ones have emptied. */
  private removeAny(shield: Shield, may: (entry: Address) => boolean): boolean {
    return this.sweeper.pass(shield, (entry) => (may(entry) ? 'remove-and-stop' : 'keep'), randomWord()) > 0;
  }
}

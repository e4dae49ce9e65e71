/*
 * Which entry goes next: S3-FIFO (Yang et al., "FIFO Queues are All You Need for Cache Eviction", 2023).
 *
 * A new entry joins the small queue. If it reaches the front unused it is evicted, and a ghost remembers it; otherwise
 * it moves to the main queue. The main queue sends an entry round once more for each use, up to three. So a scan passes
 * through the small queue and leaves the rest alone.
 *
 * The newest few keys are never victims, so that what has just been written can be read. For that, a key that comes
 * back while it has a ghost joins the small queue too, as if it had been used.
 *
 * A write may move or skip only so many hashes. After that the entry at the front goes, used or not, or none does and
 * the evictor takes any. Otherwise one write to a cache in which everything has been used would move it all.
 *
 * The small queue's share adapts, as in ARC (Megiddo and Modha, 2003): a miss on a key that one queue has only just
 * evicted gives that queue one more entry. Where recency is all that counts, the cache then behaves much like LRU.
 *
 * The policy knows an entry by its hash, its weight and one word in it, the policy word:
 *
 *   pppppppp pppppppp pppppppp pppppquu   its position p in queue q (together, its place), and its uses u
 *
 * The queues are only hints, so no step here has to be atomic with a step of the table.
 *   P1  A hash in a queue counts only if an entry has that position in its policy word. Others are stale, and are
 *       skipped.
 *   P2  A race or a death can leave an entry whose position has been passed: an orphan. It is as valid as any other,
 *       and the sweep puts it back in its queue (`requeueIfOrphan`).
 *   P3  `compact` keeps the queues to about twice the number of entries.
 */
import { type Memory, type Region, type Shield, tuning } from '@latchless/core';
import { MAIN_QUEUE, RENEW_UNTIL, SMALL_QUEUE, SMALL_SHARE, SMALL_WEIGHT } from '../layout.ts';
import { Ghosts, JUST_DROPPED, JUST_REJECTED, REJECTED } from './ghosts.ts';
import { HashQueue } from './queue.ts';

export const USES = 3;
const MAIN = 4;
const POSITION_SHIFT = 3;

/** Shares are in units of 2^-24. */
const WHOLE = 0x1000000;
const FIRST_SHARE = 0.1;
const LEAST_SHARE = 0.03;
const MOST_SHARE = 0.99;

/** This many of the newest keys stay: or half of the entries, or what fits this share of the words, if that is less. */
const FRESH_KEYS = 8;
const FRESH_SHARE = 1 / 4;

/** What each eviction adds to a write's allowance, so that a write which needs many still chooses among entries. */
const POPS_PER_EVICTION = 2;

/** Enough to keep up with deletes: each adds three to the excess, and at least half of the steps drop a hash. */
const COMPACTING_STEPS = 8;
const STALE_ALLOWANCE = 4;

/** What the policy needs of the storage. */
export interface PolicyStorage {
  /** Protects the entry of `hash` whose policy word `isAt` `place`, and gives that word's position; or 0. */
  seek(shield: Shield, hash: number, place: number): number;
  /** The other methods take the position that `seek` gave. */
  weight(at: number): number;
  /** Whether the eviction makes room for a key that is not yet queued. */
  isAdding(): boolean;
  /** Whether this is the entry that the eviction makes room for. */
  mustKeep(at: number): boolean;
  /** False if the entry has changed. */
  evict(shield: Shield, at: number): boolean;
}

export function isAt(policyWord: number, place: number): boolean {
  return (policyWord & ~USES) === place;
}

/** The policy word of an entry that has been used once more. */
export function used(policyWord: number): number {
  return (policyWord & USES) === USES ? policyWord : policyWord + 1;
}

export function positionOf(policyWord: number): number {
  return policyWord >>> POSITION_SHIFT;
}

function freshKeys(entries: number): number {
  return Math.min(FRESH_KEYS, (entries + 1) >> 1);
}

export class Policy {
  readonly ghosts: Ghosts;
  private readonly memory: Memory;
  private readonly storage: PolicyStorage;
  private readonly small: HashQueue;
  private readonly main: HashQueue;
  /** The hashes that the current write may still move or skip. */
  private allowance = 0;
  /** Whether its last move found no room for a segment, after a search of the whole heap. It then tries no more. */
  private isCramped = false;

  constructor(region: Region, storage: PolicyStorage, maxEntries: number) {
    this.memory = region.memory;
    this.storage = storage;
    this.ghosts = new Ghosts(region, maxEntries);
    this.small = new HashQueue(region, SMALL_QUEUE);
    this.main = new HashQueue(region, MAIN_QUEUE);
  }

  initialize(shield: Shield): void {
    this.small.initialize(shield);
    this.main.initialize(shield);
    this.memory.store(SMALL_SHARE, FIRST_SHARE * WHOLE);
  }

  renewAllowance(): void {
    this.allowance = tuning.housekeepingSteps;
    this.isCramped = false;
  }

  /** Call for a key that joins `entries` others. Adapts the queues' shares; true if the small one evicted it lately. */
  checkGhosts(hash: number, entries: number): boolean {
    const { ghosts } = this;
    if (!ghosts.refresh()) return false;
    if (ghosts.take(JUST_REJECTED, hash)) this.adapt(1 / (entries + 1));
    else if (ghosts.take(JUST_DROPPED, hash)) this.adapt(-1 / (entries + 1));
    return ghosts.take(REJECTED, hash);
  }

  /**
   * The policy word for a new entry, or `undefined` if there is no room. The caller must have no unpublished blocks.
   */
  enqueue(shield: Shield, hash: number, isUsed: boolean): number | undefined {
    return this.small.push(shield, hash) ? this.lastPlace(this.small) | (isUsed ? 1 : 0) : undefined;
  }

  /** Call before publishing an entry, and with the weight negated if that fails. A death leaves the sum too high. */
  addToSmallWeight(policyWord: number, weight: number): void {
    if ((policyWord & MAIN) === 0) this.memory.add(SMALL_WEIGHT, weight);
  }

  /** Call after removing or replacing the entry whose policy word is at `at`. */
  forget(at: number, weight: number): void {
    this.addToSmallWeight(this.memory.or(at, MAIN), -weight);
  }

  /**
   * Evicts one of about `entries` entries. `budget` is the words that they may take, or 0 if it is their number that is
   * too high. False if the queues lead to nothing that may go, within the allowance.
   */
  evict(shield: Shield, entries: number, budget: number): boolean {
    const { small, main, storage } = this;
    // Harmless if swapped: new ghosts would be laid out one eviction later, and are only hints.
    this.ghosts.prepare(shield);
    this.ghosts.fit(entries);
    this.allowance += POPS_PER_EVICTION;
    for (let smallOnly = false; this.allowance > 0; ) {
      const maySpare = --this.allowance > 0 && !this.isCramped;
      const isDue = this.isSmallDue(entries, budget);
      const queue: HashQueue = smallOnly || isDue || main.length() === 0 ? small : main;
      const hash = queue.pop(shield);
      if (hash === 0) return false;
      const place = this.lastPlace(queue);
      for (let at = storage.seek(shield, hash, place); at !== 0; at = storage.seek(shield, hash, place)) {
        const uses = this.memory.load(at) & USES;
        const keep = storage.mustKeep(at);
        if (keep) smallOnly = queue === main && main.length() === 0;
        const left = queue === main ? Math.max(0, uses - 1) : 0;
        if (((keep || (uses > 0 && maySpare)) && this.requeue(shield, hash, at, place, main, left)) || keep) break;
        if (!storage.evict(shield, at)) continue;
        // Harmless if swapped: the sets of ghosts are independent hints.
        if (queue === small) this.ghosts.add(REJECTED, hash);
        this.ghosts.add(queue === small ? JUST_REJECTED : JUST_DROPPED, hash);
        return true;
      }
    }
    return false;
  }

  /** Drops a few stale hashes for each of `changes` if there are too many, from the longer queue. */
  compact(shield: Shield, entries: number, changes: number): void {
    const { small, main } = this;
    for (let step = 0; step < changes * COMPACTING_STEPS; step++) {
      const inSmall = small.length();
      const inMain = main.length();
      if (inSmall + inMain <= 2 * entries + STALE_ALLOWANCE) return;
      // At the back of the small queue an old entry would push the fresh ones to the front.
      this.moveFront(shield, inSmall > Math.max(inMain, freshKeys(entries)) ? small : main, main);
      if (this.isCramped) return;
    }
  }

  /** Has `renew` move both queues to new segments. */
  beginRenewal(): void {
    for (const [i, queue] of [this.small, this.main].entries()) {
      const front = queue.front();
      this.memory.store(RENEW_UNTIL + i, front + queue.length(front));
    }
  }

  /** Moves some hashes from the front of each queue to its back. True once all of those that were there have moved. */
  renew(shield: Shield): boolean {
    let left = tuning.housekeepingSteps;
    for (const [i, queue] of [this.small, this.main].entries()) {
      const behind = (this.memory.load(RENEW_UNTIL + i) - queue.front()) | 0;
      const moves = Math.max(0, Math.min(left, behind));
      for (let move = 0; move < moves; move++) this.moveFront(shield, queue, queue);
      if (moves < behind) return false;
      left -= moves;
    }
    return true;
  }

  /** Puts the protected entry whose policy word is at `at` back in its queue, if it is an orphan. */
  requeueIfOrphan(shield: Shield, hash: number, at: number): void {
    const policyWord = this.memory.load(at);
    const queue = policyWord & MAIN ? this.main : this.small;
    const front = queue.front();
    const ahead = (policyWord - (front << POSITION_SHIFT)) >>> POSITION_SHIFT;
    if (ahead >= queue.length(front)) this.requeue(shield, hash, at, policyWord & ~USES, queue, policyWord & USES);
  }

  /** Moves the front hash of one queue to the back of another, or drops it if it is stale. */
  private moveFront(shield: Shield, from: HashQueue, to: HashQueue): void {
    const hash = from.pop(shield);
    const place = this.lastPlace(from);
    const at = hash && this.storage.seek(shield, hash, place);
    if (at !== 0) this.requeue(shield, hash, at, place, to, this.memory.load(at) & USES);
  }

  /** Whether the small queue has its share or more, and not only fresh keys, so that the next victim comes from it. */
  private isSmallDue(entries: number, budget: number): boolean {
    const { memory } = this;
    const length = this.small.length();
    if (length === 0) {
      memory.store(SMALL_WEIGHT, 0);
      return false;
    }
    const share = memory.load(SMALL_SHARE) / WHOLE;
    const isFresh = length + (this.storage.isAdding() ? 1 : 0) <= freshKeys(entries);
    if (budget === 0) return !isFresh && length >= share * entries;
    return memory.load(SMALL_WEIGHT) >= Math.max(share, isFresh ? FRESH_SHARE : 0) * budget;
  }

  /**
   * Moves an entry from `place` to the back of a queue, unless another thread has moved it. False if there is no room.
   */
  private requeue(shield: Shield, hash: number, at: number, place: number, to: HashQueue, uses: number): boolean {
    const { memory } = this;
    this.isCramped = !to.push(shield, hash);
    if (this.isCramped) return false;
    for (let policyWord = memory.load(at); isAt(policyWord, place); policyWord = memory.load(at)) {
      // Harmless as a store, or if ignored: at worst a use is lost, SMALL_WEIGHT is off, or the entry is an orphan.
      if (!memory.cas(at, policyWord, this.lastPlace(to) | uses)) continue;
      if (to === this.main) this.addToSmallWeight(policyWord, -this.storage.weight(at));
      break;
    }
    return true;
  }

  /** The place of the hash that this thread last pushed to `queue` or popped from it. */
  private lastPlace(queue: HashQueue): number {
    return (queue.position << POSITION_SHIFT) | (queue === this.main ? MAIN : 0);
  }

  private adapt(change: number): void {
    const share = this.memory.load(SMALL_SHARE) / WHOLE + change;
    this.memory.store(SMALL_SHARE, Math.min(MOST_SHARE, Math.max(LEAST_SHARE, share)) * WHOLE);
  }
}

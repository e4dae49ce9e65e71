/*
 * Goes through the table a step at a time (hand.ts), for what the eviction queues do not lead to: expired entries,
 * orphans (policy.ts) and the notes of dead threads. There is no timer: the calls that add keys do the work.
 */
import { type Address, NIL, type Shield, tuning } from '@latchless/core';
import { processTime } from '@latchless/core/waiting';
import { SWEEP_CLOCK } from '../layout.ts';
import { expiryOf, FAILURE, flagsOf, isNote, loadIn, POLICY_WORD } from './entry.ts';
import { bitsFor, bitsOf, hasCircled, isOutgrown, lapOf, prefixOf } from './hand.ts';
import type { Storage } from './storage.ts';

/*
 * A token bucket limits the steps that find nothing. Its tokens are ticks. It gains 32 steps in a millisecond, about 1%
 * of one processor; a quarter of a step for each new key; and a whole step for each expired entry that is found.
 */
const STEP_TICKS = 4;
const TICKS_PER_MILLISECOND = 128;
const MOST_TICKS = 4096 * STEP_TICKS;
/** A table is about half full. */
const SLOTS_PER_ENTRY = 2;
/** Removing an entry, and then its hash from the queues, costs about as much as sweeping this many slots. */
const SLOTS_PER_REMOVAL = 6;

/** A load that nobody has taken over this long after its `loadTime` is taken for a dead thread's, as is a result. */
const GRACE = 60_000;

/** What a pass over the whole table does with an entry. */
export type SweepAction = 'keep' | 'remove' | 'remove-and-stop';

export class Sweeper {
  private readonly storage: Storage;
  private readonly hashes: number[] = [];
  /** The slots that the current write may still sweep. */
  private allowance = 0;

  constructor(storage: Storage) {
    this.storage = storage;
  }

  renewAllowance(): void {
    this.allowance = SLOTS_PER_ENTRY * tuning.housekeepingSteps;
  }

  /** Sweeps one step, or `untilFound`, while there are ticks and something may have expired. True if it removed any. */
  expire(shield: Shield, untilFound: boolean): boolean {
    const { hand, memory } = this.storage;
    if (this.allowance <= 0 || !hand.isTimed()) return false;
    const time = processTime();
    if (!hand.isDue(time)) return false;
    const clock = (time * TICKS_PER_MILLISECOND) | 0;
    const saved = (clock - memory.load(SWEEP_CLOCK)) | 0;
    // If `saved` is far below 0, the clock has wrapped since the last sweep.
    let ticks = 1 + (Math.abs(saved) > MOST_TICKS ? MOST_TICKS : saved);
    let found = 0;
    while (ticks >= STEP_TICKS && this.allowance > 0) {
      const position = hand.position();
      const lap = lapOf(position);
      found = this.step(shield, time);
      this.allowance -= this.costOf(position, found);
      ticks += (found - 1) * STEP_TICKS;
      // Harmless if dropped: the sweep would go on in vain until its ticks ran out.
      if (found > 0 || !untilFound || (lapOf(hand.position()) !== lap && !hand.isDue(time))) break;
    }
    memory.store(SWEEP_CLOCK, (clock - Math.min(ticks, MOST_TICKS)) | 0);
    return found > 0;
  }

  /** Removes the entries that have expired: all, or those that one write might. Use it under no shield. */
  purge(all: boolean): void {
    const { hand } = this.storage;
    if (hand.isTimed() && hand.isDue(processTime())) this.circle(all);
  }

  /** As `purge`, whether or not anything has expired. */
  circle(all: boolean): void {
    const { storage } = this;
    const { hand } = storage;
    const time = processTime();
    const start = hand.position();
    this.renewAllowance();
    for (let at = start; (all || this.allowance > 0) && !hasCircled(start, at); at = hand.position()) {
      const removed = storage.withShield((shield) => this.step(shield, time));
      this.allowance -= this.costOf(at, removed);
    }
  }

  /** Sweeps the hand's next step, and gives the number of entries that had expired by `time`. */
  step(shield: Shield, time: number): number {
    const { hand, directory, memory, policy, staleFor } = this.storage;
    const position = hand.position();
    if (isOutgrown(position, directory.table.capacity)) {
      hand.advance(position, directory.table.capacity);
      return 0;
    }
    let soonest = Infinity;
    const removed = this.visit(shield, prefixOf(position), bitsOf(position), (entry) => {
      const isValue = !isNote(memory, entry);
      if (!isValue && flagsOf(memory, entry) !== FAILURE) return this.isForsaken(entry, time) ? 'remove' : 'keep';
      const end = expiryOf(memory, entry) + (isValue ? staleFor : 0);
      if (end <= time) return 'remove';
      soonest = Math.min(soonest, end);
      if (isValue) policy.requeueIfOrphan(shield, directory.hash, entry + POLICY_WORD);
      return 'keep';
    });
    if (soonest !== Infinity) hand.note(soonest);
    hand.advance(position, directory.table.capacity);
    if (removed > 0) policy.compact(shield, this.storage.region.count(), removed);
    return removed;
  }

  /** Asks `decide` about each entry in the table, and gives the number removed. It begins at step `first`. */
  sweepAll(shield: Shield, decide: (entry: Address) => SweepAction, first = 0): number {
    const bits = bitsFor(this.storage.directory.table.capacity);
    let removed = 0;
    let stopped = false;
    const watched = (entry: Address): SweepAction => {
      const action = decide(entry);
      stopped = action === 'remove-and-stop';
      return action;
    };
    for (let step = 0; step < 1 << bits && !stopped; step++)
      removed += this.visit(shield, prefixOf((first + step) & ((1 << bits) - 1)), bits, watched);
    return removed;
  }

  /** As `sweepAll`, for the hashes whose top `bits` are as in `prefix`. */
  visit(shield: Shield, prefix: number, bits: number, decide: (entry: Address) => SweepAction): number {
    const { storage, hashes } = this;
    const { directory } = storage;
    let removed = 0;
    for (let left = directory.scan(shield, prefix, bits, hashes); left > 0; ) {
      directory.open(shield, hashes[left - 1] as number);
      let entry = directory.newer;
      let action = entry === NIL ? 'keep' : decide(entry);
      if (action === 'keep' && directory.older !== NIL) {
        entry = directory.older;
        action = decide(entry);
      }
      const alone = directory.older === NIL;
      const gone = action !== 'keep' && storage.remove(shield, entry);
      if (gone) removed++;
      if (gone && action === 'remove-and-stop') break;
      if (action === 'keep' || (gone && alone)) left--;
    }
    return removed;
  }

  /** Whether a load or a result is a dead thread's. */
  private isForsaken(note: Address, time: number): boolean {
    const { memory, loaders } = this.storage;
    const load = loadIn(memory, note);
    return expiryOf(memory, note) + GRACE <= time || (load !== undefined && loaders.hasAbandoned(load));
  }

  /** The cost of a step in slots, which is something even in a table that has shrunk since its lap began. */
  private costOf(position: number, removed: number): number {
    const { capacity } = this.storage.directory.table;
    // An outgrown step is not swept: its lap only begins again.
    if (isOutgrown(position, capacity)) return 1;
    return (capacity >> bitsOf(position) || 1) + removed * SLOTS_PER_REMOVAL;
  }
}

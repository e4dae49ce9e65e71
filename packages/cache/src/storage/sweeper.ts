/*
 * Goes through the table a step at a time (hand.ts), for what the eviction queues do not lead to: expired entries,
 * orphans (policy.ts) and the loads of dead threads. There is no timer: the calls that add keys do the work.
 */
import { type Address, NIL, type Shield } from '@latchless/core';
import { processTime } from '@latchless/core/waiting';
import { SWEEP_CLOCK } from '../layout.ts';
import { expiryOf, isLoad, POLICY_WORD } from './entry.ts';
import { bitsFor, bitsOf, hasCircled, lapOf, prefixOf } from './hand.ts';
import type { Storage } from './storage.ts';

/*
 * A token bucket limits the steps that find nothing. Its tokens are ticks. It gains 32 steps in a millisecond, about 1%
 * of one processor; a quarter of a step for each new key; and a whole step for each expired entry that is found.
 */
const STEP_TICKS = 4;
const TICKS_PER_MILLISECOND = 128;
const MOST_TICKS = 4096 * STEP_TICKS;

/** A load that nobody has taken over this long after its `loadTime` is taken for a dead thread's. */
const LOAD_GRACE = 60_000;

/** What a pass over the whole table does with an entry. */
export type SweepAction = 'keep' | 'remove' | 'remove-and-stop';

export class Sweeper {
  private readonly storage: Storage;
  private readonly hashes: number[] = [];

  constructor(storage: Storage) {
    this.storage = storage;
  }

  /** Sweeps one step, or `untilFound`, while there are ticks and something may have expired. True if it removed any. */
  expire(shield: Shield, untilFound: boolean): boolean {
    const { hand, memory } = this.storage;
    if (!hand.isTimed()) return false;
    const time = processTime();
    if (!hand.isDue(time)) return false;
    const clock = (time * TICKS_PER_MILLISECOND) | 0;
    const saved = (clock - memory.load(SWEEP_CLOCK)) | 0;
    // If `saved` is far below 0, the clock has wrapped since the last sweep.
    let ticks = 1 + (Math.abs(saved) > MOST_TICKS ? MOST_TICKS : saved);
    let found = 0;
    while (ticks >= STEP_TICKS) {
      const lap = lapOf(hand.position());
      found = this.step(shield, time);
      ticks += (found - 1) * STEP_TICKS;
      // Harmless if dropped: the sweep would go on in vain until its ticks ran out.
      if (found > 0 || !untilFound || (lapOf(hand.position()) !== lap && !hand.isDue(time))) break;
    }
    memory.store(SWEEP_CLOCK, (clock - Math.min(ticks, MOST_TICKS)) | 0);
    return found > 0;
  }

  /** Removes every entry that has expired. Use it under no shield. */
  purge(): void {
    const { storage } = this;
    const { hand } = storage;
    if (!hand.isTimed()) return;
    const time = processTime();
    const start = hand.position();
    if (!hand.isDue(time)) return;
    while (!hasCircled(start, hand.position())) storage.withShield((shield) => this.step(shield, time));
  }

  /** Sweeps the hand's next step, and gives the number of entries that had expired by `time`. */
  step(shield: Shield, time: number): number {
    const { hand, directory, memory, policy } = this.storage;
    const position = hand.position();
    let soonest = Infinity;
    const removed = this.visit(shield, prefixOf(position), bitsOf(position), (entry) => {
      const expiry = expiryOf(memory, entry);
      if (isLoad(memory, entry)) return expiry + LOAD_GRACE <= time ? 'remove' : 'keep';
      if (expiry <= time) return 'remove';
      soonest = Math.min(soonest, expiry);
      policy.requeueIfOrphan(shield, directory.hash, entry + POLICY_WORD);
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

  private visit(shield: Shield, prefix: number, bits: number, decide: (entry: Address) => SweepAction): number {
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
}

/*
 * Goes through the table a step at a time (hand.ts), for what the queues do not lead to: expired entries, strays and
 * the loads of dead threads. There is no timer: the calls that add keys do it.
 */
import { type Address, NIL, type Shield } from '@latchless/core';
import { processTime } from '@latchless/core/waiting';
import { SPENT } from '../layout.ts';
import { expiryOf, isLoad, MARK } from './entry.ts';
import { bitsFor, bitsOf, hasCircled, lapOf, prefixOf } from './hand.ts';
import type { Shelves } from './shelves.ts';

/*
 * Steps that may find nothing are rationed, in ticks. Time earns 32 steps in a millisecond, about 1% of one processor.
 * Each new key earns a quarter of a step, and each expired entry that is found a whole one.
 */
const STEP_TICKS = 4;
const TICKS_PER_MILLISECOND = 128;
const MOST_TICKS = 4096 * STEP_TICKS;

/** A load that nobody has taken over this long after its `loadTime` is taken for a dead thread's. */
const LOAD_GRACE = 60_000;

/** What a pass over the whole table does with an entry. */
export type Verdict = 'keep' | 'remove' | 'remove-and-stop';

export class Sweeper {
  private readonly shelves: Shelves;
  private readonly hashes: number[] = [];

  constructor(shelves: Shelves) {
    this.shelves = shelves;
  }

  /** Sweeps while the ration lasts and something may have expired: one step, or until it has found one if `needy`. */
  expire(shield: Shield, needy: boolean): boolean {
    const { hand, memory } = this.shelves;
    if (!hand.isTimed()) return false;
    const time = processTime();
    if (!hand.isDue(time)) return false;
    const clock = (time * TICKS_PER_MILLISECOND) | 0;
    const saved = (clock - memory.load(SPENT)) | 0;
    // Far below 0, the clock has wrapped since the last sweep.
    let ticks = 1 + (Math.abs(saved) > MOST_TICKS ? MOST_TICKS : saved);
    let found = 0;
    while (ticks >= STEP_TICKS) {
      const lap = lapOf(hand.position());
      found = this.step(shield, time);
      ticks += (found - 1) * STEP_TICKS;
      if (found > 0 || !needy || (lapOf(hand.position()) !== lap && !hand.isDue(time))) break;
    }
    memory.store(SPENT, (clock - Math.min(ticks, MOST_TICKS)) | 0);
    return found > 0;
  }

  /** Removes every entry that has expired. Use it under no shield. */
  purge(): void {
    const { shelves } = this;
    const { hand } = shelves;
    if (!hand.isTimed()) return;
    const time = processTime();
    const start = hand.position();
    if (!hand.isDue(time)) return;
    while (!hasCircled(start, hand.position())) shelves.shielded((shield) => this.step(shield, time));
  }

  /** Sweeps the hand's next step, and gives the number of entries that had expired by `time`. */
  step(shield: Shield, time: number): number {
    const { hand, directory, memory, policy } = this.shelves;
    const position = hand.position();
    let soonest = Infinity;
    const removed = this.visit(shield, prefixOf(position), bitsOf(position), (entry) => {
      const expiry = expiryOf(memory, entry);
      if (isLoad(memory, entry)) return expiry + LOAD_GRACE <= time ? 'remove' : 'keep';
      if (expiry <= time) return 'remove';
      soonest = Math.min(soonest, expiry);
      policy.adopt(shield, directory.hash, entry + MARK);
      return 'keep';
    });
    if (soonest !== Infinity) hand.note(soonest);
    hand.pass(position, directory.table.capacity);
    if (removed > 0) policy.compact(shield, this.shelves.region.count(), removed);
    return removed;
  }

  /** Asks `judge` about each entry in the table, and gives the number that it had removed. It begins at step `first`. */
  pass(shield: Shield, judge: (entry: Address) => Verdict, first = 0): number {
    const bits = bitsFor(this.shelves.directory.table.capacity);
    let removed = 0;
    let stopped = false;
    const watched = (entry: Address): Verdict => {
      const verdict = judge(entry);
      stopped = verdict === 'remove-and-stop';
      return verdict;
    };
    for (let step = 0; step < 1 << bits && !stopped; step++)
      removed += this.visit(shield, prefixOf((first + step) & ((1 << bits) - 1)), bits, watched);
    return removed;
  }

  private visit(shield: Shield, prefix: number, bits: number, judge: (entry: Address) => Verdict): number {
    const { shelves, hashes } = this;
    const { directory } = shelves;
    let removed = 0;
    for (let left = directory.scan(shield, prefix, bits, hashes); left > 0; ) {
      directory.open(shield, hashes[left - 1] as number);
      let entry = directory.newer;
      let verdict = entry === NIL ? 'keep' : judge(entry);
      if (verdict === 'keep' && directory.older !== NIL) {
        entry = directory.older;
        verdict = judge(entry);
      }
      const alone = directory.older === NIL;
      const gone = verdict !== 'keep' && shelves.remove(shield, entry);
      if (gone) removed++;
      if (gone && verdict === 'remove-and-stop') break;
      if (verdict === 'keep' || (gone && alone)) left--;
    }
    return removed;
  }
}

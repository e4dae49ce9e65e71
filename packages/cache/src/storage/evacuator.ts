/*
 * Empties the table's reserve, so that the table can grow, or the reserve shrink. A popular value would otherwise block
 * it for good, and so would a segment of the eviction queues.
 *
 * Nothing leads from a position in the heap to its entry, so this takes a pass over the table and a turn of both
 * queues. The calls that add keys do a piece each. EVACUATED is 0, or 1 more than the ranges of hashes that are done.
 * It is only a hint: a piece that is done twice costs time, and what is missed makes the next try to grow fail.
 */
import type { Address, Shield } from '@latchless/core';
import { tuning } from '@latchless/core';
import { topOf } from '@latchless/core/encoding';
import { EVACUATED } from '../layout.ts';
import { EVICTIONS } from './counters.ts';
import { isNote } from './entry.ts';
import { bitsFor, MOST_BITS } from './hand.ts';
import type { Storage } from './storage.ts';
import type { SweepAction, Sweeper } from './sweeper.ts';

const RANGES = 1 << MOST_BITS;

export class Evacuator {
  private readonly storage: Storage;
  private readonly sweeper: Sweeper;

  constructor(storage: Storage, sweeper: Sweeper) {
    this.storage = storage;
    this.sweeper = sweeper;
  }

  isUnderWay(): boolean {
    return this.storage.memory.load(EVACUATED) !== 0;
  }

  begin(): void {
    // Harmless if swapped: a piece in between would leave some segments where they are.
    this.storage.policy.beginRenewal();
    this.storage.memory.store(EVACUATED, 1);
  }

  /** Does a piece, if there is any to do, and spares the entry `keep`. True if that was the last. */
  proceed(shield: Shield, keep: Address): boolean {
    const { memory, policy, budget, directory } = this.storage;
    const progress = memory.load(EVACUATED);
    if (progress === 0) return false;
    const done = this.evictPiece(shield, progress - 1, keep);
    const isOver = done === RANGES && policy.renew(shield);
    memory.store(EVACUATED, isOver ? 0 : done + 1);
    if (!isOver) return false;
    // Harmless if swapped: both are hints, which the next refusal corrects.
    budget.setCeiling(0);
    budget.measure(shield);
    directory.collect(shield);
    return true;
  }

  /** Goes on from the range `first`, and gives the one that is next. */
  private evictPiece(shield: Shield, first: number, keep: Address): number {
    const { memory, budget, directory, counters } = this.storage;
    const { capacity } = directory.table;
    const bits = bitsFor(capacity);
    const width = RANGES >> bits;
    const limit = budget.reserve.limit();
    const decide = (entry: Address): SweepAction =>
      entry !== keep && !isNote(memory, entry) && topOf(memory, entry) > limit ? 'remove' : 'keep';
    let range = first & -width;
    for (let slots = 0; range < RANGES && slots < 2 * tuning.housekeepingSteps; slots += capacity >> bits) {
      const evicted = this.sweeper.visit(shield, range << (32 - MOST_BITS), bits, decide);
      for (let i = 0; i < evicted; i++) counters.count(EVICTIONS);
      range += width;
    }
    return range;
  }
}

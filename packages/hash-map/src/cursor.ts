/*
 * Iteration that holds nothing between steps, and survives any number of resizes.
 *
 * The cursor is a position among the hashes, not in a table. The hashes are cut into ranges of 64 slots each, and the
 * slots of one range at a time are scanned in whatever table is current. A key belongs to one range and each range is
 * scanned once, so a key that stays is seen exactly once. The scan keeps only the hashes and where they lay. Each slot's
 * state is read when its turn comes, so a key that has been deleted or changed meanwhile is not seen as it was.
 *
 * In plain order, deleting what one visits (or always evicting the first key) would leave the survivors crowded into
 * one end of the table. So the walk starts at a key drawn evenly from all, and takes the ranges in bit-reversed order.
 * The draw depends only on the table, so walks of an unchanged map agree.
 */
import { lower, type Region } from '@latchless/core';
import { touchBuckets } from './bucket.ts';
import { CLAIMS, isLive, STATE } from './layout.ts';
import type { CurrentTable } from './table.ts';

/** A range has 2 to this power of slots. */
const RANGE_BITS = 6;
/** Enough to hit a key in all but a nearly empty table, where crowding does not matter. */
const DRAWS = 256;

/** Goes through the hashes that have a slot, whose keys may have been deleted. Use it under no shield. */
export class HashCursor {
  /** The hash that `advance` has reached, its slot, and the table's stamp when that was seen. */
  hash = 0;
  slot = 0;
  stamp = 0;
  private readonly region: Region;
  private readonly table: CurrentTable;
  /** The top bits, which tell the ranges apart. */
  private readonly rangeMask: number;
  private readonly origin: number;
  private rangesLeft: number;
  /** The number of ranges scanned, with its bits reversed. */
  private turn = 0;
  /** The first `left` are the hashes of the last range that are still to come, last first. */
  private readonly hashes: number[] = [];
  private readonly slots: number[] = [];
  private readonly states: number[] = [];
  private left = 0;
  private readonly fetchesBuckets: boolean;

  /** If it `fetchesBuckets`, a scan brings the blocks of its states into the cache together. */
  constructor(region: Region, table: CurrentTable, fetchesBuckets = false) {
    this.fetchesBuckets = fetchesBuckets;
    this.region = region;
    this.table = table;
    const shield = table.enterCurrent();
    try {
      this.rangesLeft = Math.max(1, table.capacity >> RANGE_BITS);
      this.rangeMask = ~(-1 >>> (31 - Math.clz32(this.rangesLeft)));
      this.origin = this.drawHash();
    } finally {
      table.exit(shield);
    }
  }

  /** False if there are no more. */
  advance(): boolean {
    while (this.left === 0) {
      if (this.rangesLeft === 0) return false;
      this.scanNextRange();
    }
    this.hash = this.hashes[--this.left] as number;
    this.slot = this.slots[this.left] as number;
    return true;
  }

  private scanNextRange(): void {
    const { hashes, slots, origin, rangeMask, table, turn } = this;
    const shield = table.enterCurrent();
    try {
      this.left = listRange(table, (origin ^ turn) & rangeMask, rangeMask, hashes, slots);
      this.stamp = table.stamp;
      if (this.fetchesBuckets) this.fetchBuckets();
    } finally {
      table.exit(shield);
    }
    const first = turn === 0 ? hashes.indexOf(origin) : -1;
    if (first >= 0 && first < this.left) for (const list of [hashes, slots]) swap(list, first, this.left - 1);
    // Adds one from the top down.
    this.turn = turn ^ (-0x80000000 >> Math.clz32(~turn));
    this.rangesLeft--;
  }

  private fetchBuckets(): void {
    const { memory } = this.region;
    const { slots, left, states } = this;
    for (let i = 0; i < left; i++) states[i] = memory.load((slots[i] as number) + STATE);
    touchBuckets(memory, states, left);
  }

  /** The hash of some live slot, or 0. */
  private drawHash(): number {
    const { region, table } = this;
    const { memory } = region;
    let bits = Math.imul(table.address ^ (region.tally() << 8), 0x9e3779b1) ^ memory.load(table.address + CLAIMS);
    for (let left = Math.min(DRAWS, table.capacity); left > 0; left--) {
      bits = Math.imul(bits ^ (bits >>> 15) ^ left, 0x9e3779b1);
      const slot = table.slotAt(table.homeOf(bits));
      if (isLive(memory.load(slot + STATE))) return memory.read(slot);
    }
    return 0;
  }
}

/** Puts the live hashes whose bits under `mask`, the top ones, are `low` in `hashes`, and gives their number. */
export function scanRange(table: CurrentTable, low: number, mask: number, hashes: number[]): number {
  const slots: number[] = [];
  const listed = listRange(table, low, mask, hashes, slots);
  let count = 0;
  for (let i = 0; i < listed; i++) {
    if (isLive(table.shield.memory.load((slots[i] as number) + STATE))) hashes[count++] = hashes[i] as number;
  }
  return count;
}

/** As `scanRange`, but for live and deleted alike, and with their slots. Hash 0 always counts as having one. */
function listRange(table: CurrentTable, low: number, mask: number, hashes: number[], slots: number[]): number {
  const { memory } = table.shield;
  const first = table.homeOf(low);
  const lastHome = table.homeOf(low | ~mask);
  const last = table.capacity - 1;
  hashes[0] = 0;
  slots[0] = table.zeroSlot;
  let count = low === 0 ? 1 : 0;
  for (let index = first; index <= first + last; ) {
    const end = lower(index + table.runFrom(index), first + last + 1);
    for (let slot = table.slotAt(index & last); index < end; index++, slot = (slot + 2) | 0) {
      const hash = memory.load(slot);
      if (index >= lastHome && hash === 0) return count;
      // With no branch, which would be mispredicted at every other slot.
      hashes[count] = hash;
      slots[count] = slot;
      count += +((hash & mask) === low) & +(hash !== 0);
    }
  }
  return count;
}

function swap(list: number[], a: number, b: number): void {
  [list[a], list[b]] = [list[b] as number, list[a] as number];
}

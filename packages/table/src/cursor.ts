/*
 * Iteration that holds nothing between steps, and survives any number of resizes.
 *
 * The cursor is a position among the hashes, not in a table. The hashes are cut into ranges of 256 slots each, and the
 * slots of one range at a time are scanned in whatever table is current. A key belongs to one range and each range is
 * scanned once, so a key that stays is seen exactly once. The scan keeps only the hashes and where they lay. Each
 * slot's state is loaded when its turn comes, so a key that has been deleted or changed meanwhile is not seen as it
 * was.
 *
 * A client may read the start of a range straight from the slots (`InPlace`). The scan then takes the slots that are
 * left or, if the table may have been replaced, the whole range less the hashes that the client has given.
 *
 * In plain order, deleting what one visits (or always evicting the first key) would leave the survivors crowded into
 * one end of the table. So the cursor starts at a key drawn evenly from all, the origin, and takes the ranges in
 * bit-reversed order. The draw depends only on the table, so walks of an unchanged map agree.
 */

import { type Memory, type Region, tuning } from '@latchless/core';
import { lower } from '@latchless/core/internals';
import { CLAIMS, isLive, STATE, UNUSED } from './layout.ts';
import type { CurrentTable } from './table.ts';

/** Enough to hit a key in all but a nearly empty table, where crowding does not matter. */
const DRAWS = 256;

/** Brings the blocks of the first `count` states into the processor's cache. */
type Prefetch = (memory: Memory, states: readonly number[], count: number) => void;

/** A client's reader of the start of a range. */
interface InPlace {
  begin(low: number): void;
  /** The index of the first slot that it has not read, or -1 if the table may be another by now. */
  resumption(): number;
  givenHashes(): Int32Array;
  finish(): void;
}

/** Goes through the hashes that have a slot, whose keys may have been deleted. Use it under no shield. */
export class HashCursor {
  /** The hash that `advance` has reached, its slot, and the table's version when that was seen. */
  hash = 0;
  slot = 0;
  version = 0;
  /** If it prefetches, the state that the slot had then. */
  state = 0;
  private readonly region: Region;
  private readonly table: CurrentTable;
  /** The top bits, which tell the ranges apart. */
  readonly rangeMask: number;
  private readonly origin: number;
  private rangesLeft: number;
  /** The number of ranges scanned, with its bits reversed. */
  private turn = 0;
  /** The first `left` are the hashes of the last range that are still to come, last first. */
  private readonly hashes: number[] = [];
  private readonly slots: number[] = [0];
  private readonly states: number[] = [UNUSED];
  private left = 0;
  private readonly prefetch: Prefetch | undefined;
  /** What is reading the range whose turn it is, if anything. */
  private inPlace: InPlace | undefined = undefined;

  /** With `prefetch`, a scan also loads the states and passes them to it. */
  constructor(region: Region, table: CurrentTable, prefetch?: Prefetch) {
    this.prefetch = prefetch;
    this.region = region;
    this.table = table;
    const shield = table.enterCurrent();
    try {
      this.rangesLeft = Math.max(1, table.capacity >> tuning.rangeBits);
      this.rangeMask = ~(-1 >>> (31 - Math.clz32(this.rangesLeft)));
      this.origin = this.drawHash();
      // Alone, since a caller may want no more than the first key.
      this.left = this.hashes.push(this.origin);
    } finally {
      shield.inUse = false;
      table.exit(shield);
    }
  }

  /** False if there are no more. */
  advance(): boolean {
    while (!this.advanceInRange()) if (!this.listNext()) return false;
    return true;
  }

  /** False if the last range that was scanned has no more. */
  advanceInRange(): boolean {
    if (this.left === 0) return false;
    const index = --this.left;
    this.hash = this.hashes[index] as number;
    this.slot = this.slots[index] as number;
    if (this.prefetch !== undefined) this.state = this.states[index] as number;
    return true;
  }

  /** Between ranges, begins the next one in place, if that can be done. The first is not: it has the origin. */
  beginInPlace(inPlace: InPlace): void {
    if (this.inPlace !== undefined || this.turn === 0 || this.rangesLeft === 0 || !this.table.shield.pinned) return;
    inPlace.begin((this.origin ^ this.turn) & this.rangeMask);
    this.inPlace = inPlace;
  }

  /** Scans the next range, or what is left of it. False if there is none. */
  listNext(): boolean {
    if (this.rangesLeft === 0) return false;
    const { hashes, slots, origin, rangeMask, table, turn, inPlace } = this;
    const low = (origin ^ turn) & rangeMask;
    const shield = table.enterCurrent();
    try {
      const start = inPlace?.resumption() ?? -1;
      const listed = listRange(table, start < 0 ? table.homeOf(low) : start, low, rangeMask, hashes, slots);
      const given = turn === 0 ? [origin] : start < 0 ? inPlace?.givenHashes() : undefined;
      this.left = given === undefined ? listed : this.dropAll(given, listed);
      this.version = table.version;
      inPlace?.finish();
      this.inPlace = undefined;
      if (this.prefetch !== undefined) this.fetchBuckets(this.prefetch);
    } finally {
      shield.inUse = false;
      table.exit(shield);
    }
    // Adds one from the top down.
    this.turn = turn ^ (-0x80000000 >> Math.clz32(~turn));
    this.rangesLeft--;
    return true;
  }

  /** Takes the hashes that were given already out of those `listed`, and gives the number left. */
  private dropAll(given: readonly number[] | Int32Array, listed: number): number {
    const { hashes, slots } = this;
    let count = 0;
    for (let i = 0; i < listed; i++) {
      if (given.includes(hashes[i] as number)) continue;
      hashes[count] = hashes[i] as number;
      slots[count++] = slots[i] as number;
    }
    return count;
  }

  private fetchBuckets(prefetch: Prefetch): void {
    const { memory } = this.region;
    const { slots, left, states } = this;
    for (let i = 0; i < left; i++) states[i] = memory.load((slots[i] as number) + STATE);
    prefetch(memory, states, left);
  }

  /** The hash of some live slot, or 0. */
  private drawHash(): number {
    const { region, table } = this;
    const { memory } = region;
    let bits = Math.imul(table.address ^ (region.count() << 8), 0x9e3779b1) ^ memory.load(table.address + CLAIMS);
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
  const listed = listRange(table, table.homeOf(low), low, mask, hashes, slots);
  let count = 0;
  for (let i = 0; i < listed; i++) {
    if (isLive(table.shield.memory.load((slots[i] as number) + STATE))) hashes[count++] = hashes[i] as number;
  }
  return count;
}

/**
 * As `scanRange` from the index `start` on, for live and deleted alike, and with their slots. Hash 0 always has one.
 */
function listRange(
  table: CurrentTable,
  start: number,
  low: number,
  mask: number,
  hashes: number[],
  slots: number[],
): number {
  const { memory } = table.shield;
  const first = table.homeOf(low);
  const lastHome = table.homeOf(low | ~mask);
  const last = table.capacity - 1;
  hashes[0] = 0;
  slots[0] = table.zeroSlot;
  let count = low === 0 ? 1 : 0;
  for (let index = start; index <= first + last; ) {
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

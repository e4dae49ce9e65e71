/*
 * Iteration that holds nothing between steps, and survives any number of resizes.
 *
 * The cursor is a position among the hashes, not in a table. The hashes are cut into ranges of 16 slots each, and the
 * slots of one range at a time are scanned in whatever table is current. A key belongs to one range and each range is
 * scanned once, so a key that stays is seen exactly once. The scan keeps only hashes, and leaves their slots and blocks
 * in the cache. Each entry is read when its turn comes, so one that the loop has deleted or changed is not seen as it was.
 *
 * In plain order, deleting what one visits (or always evicting the first key) would leave the survivors crowded into
 * one end of the table. So the walk starts at a key drawn evenly from all, and takes the ranges in bit-reversed order.
 * The draw depends only on the table, so walks of an unchanged map agree.
 */
import type { Atom, Region } from '@latchless/core';
import { CLAIMS, FROZEN, isLive, STATE, UNUSED } from './layout.ts';
import type { Lookup } from './lookup.ts';
import type { CurrentTable } from './table.ts';

/** A range has 2 to this power of slots. */
const RANGE_BITS = 4;
/** Enough to hit a key in all but a nearly empty table, where crowding does not matter. */
const DRAWS = 256;

/** Gives `pick(key, value)` of every entry. The value is read only if it is `wanted`. */
export function* walk<T>(
  lookup: Lookup,
  wanted: boolean,
  pick: (key: Atom, value: Atom) => T,
): Generator<T, undefined, unknown> {
  const cursor = new HashCursor(lookup.region, lookup.table);
  const found: Atom[] = [null, null];
  while (cursor.advance()) {
    const count = lookup.readEntries(cursor.hash, wanted, found);
    for (let i = 0; i < count; i += 2) yield pick(found[i] as Atom, found[i + 1] as Atom);
  }
}

/** Goes through the hashes that have a live state. Use it under no shield. */
export class HashCursor {
  /** The hash that `advance` has reached. */
  hash = 0;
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
  private left = 0;

  constructor(region: Region, table: CurrentTable) {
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
    return true;
  }

  private scanNextRange(): void {
    const { hashes, origin, rangeMask, table, turn } = this;
    const shield = table.enterCurrent();
    try {
      this.left = scanRange(table, (origin ^ turn) & rangeMask, rangeMask, hashes);
    } finally {
      table.exit(shield);
    }
    const first = turn === 0 ? hashes.indexOf(origin) : -1;
    if (first >= 0) [hashes[first], hashes[this.left - 1]] = [hashes[this.left - 1] as number, origin];
    // Adds one from the top down.
    this.turn = turn ^ (-0x80000000 >> Math.clz32(~turn));
    this.rangesLeft--;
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
  const { memory } = table.shield;
  let count = 0;
  if (low === 0 && isLive(memory.load(table.zeroSlot + STATE))) hashes[count++] = 0;
  let index = table.homeOf(low);
  const lastHome = table.homeOf(low | ~mask) - index;
  for (let passed = 0; passed < table.capacity; passed++, index = table.indexAfter(index)) {
    const slot = table.slotAt(index);
    const state = memory.load(slot + STATE);
    if (isLive(state)) {
      const hash = memory.read(slot);
      if ((hash & mask) === low) hashes[count++] = hash;
    } else if (passed >= lastHome && (state & ~FROZEN) === UNUSED && memory.load(slot) === 0) break;
  }
  return count;
}

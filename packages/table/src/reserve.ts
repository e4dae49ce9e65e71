/*
 * What a client may know and ask of the reserve: the room at the top of the heap that is kept free of entries, so that
 * the table can be replaced (placement.ts). A map grows while the room for a larger reserve is still empty. A cache is
 * always full, so it has the reserve widened first, and evicts what lies there.
 */
import type { Memory, Region } from '@latchless/core';
import { ELECTED, RESERVED, TOP, WIDENED } from './layout.ts';
import { leastReserve, trimReserve } from './placement.ts';
import type { CurrentTable } from './table.ts';

/** A widened reserve that the table has not grown into is given back after this many calls of `trim`. */
const TRIMS_TO_WAIT = 4;

/** Use it under the table's shield. */
export class Reserve {
  private readonly region: Region;
  private readonly memory: Memory;
  private readonly table: CurrentTable;

  constructor(region: Region, table: CurrentTable) {
    this.region = region;
    this.memory = region.memory;
    this.table = table;
  }

  /** The position below which entries lie. */
  limit(): number {
    return this.table.roomBelowReserve();
  }

  /** The words that the table takes below the limit. It moves into the reserve if the entries need them. */
  borrowed(): number {
    const { table } = this;
    return this.memory.read(table.address + TOP) <= this.limit() ? leastReserve(table.capacity) / 2 : 0;
  }

  /** The words that a table of twice the size would need. */
  wider(): number {
    return leastReserve(2 * this.table.capacity);
  }

  /** Whether blocks that lie in the reserve have pushed it down by a share of the heap that would be missed. */
  isDisplaced(): boolean {
    const { maxWords, reserveEnd } = this.region.heap;
    const excess = reserveEnd - this.limit() - leastReserve(this.table.capacity);
    return excess > maxWords >> 5 && this.memory.load(WIDENED) === 0;
  }

  /** Keeps new entries out of that room, and has the table try to grow again. */
  widen(): void {
    const { memory, table } = this;
    // Harmless if swapped: a `trim` in between narrows the reserve again, and the table grows at a later try.
    memory.store(WIDENED, TRIMS_TO_WAIT);
    // Harmless if swapped: a thread that is elected too early finds no room, and the table grows once it is urgent.
    memory.store(table.address + RESERVED, this.wider());
    memory.store(table.address + ELECTED, 0);
    table.keepReserve();
  }

  /** Gives the entries whatever room the table no longer needs. */
  trim(): void {
    const waits = this.memory.load(WIDENED);
    if (waits > 0) this.memory.store(WIDENED, waits - 1);
    else trimReserve(this.region, this.table);
  }
}

/*
 * Where a table's blocks go. They are all of one length, and need not be neighbours.
 *
 * So that a full map can drop its deleted slots, the top of the heap is kept free of entries. This reserve is cut into
 * places of one block each, and has enough of them for two tables. A place that holds anything else (an older entry, a
 * hazard slot, a dead thread's block) is spoilt, and the reserve reaches one place further down instead.
 *
 *   | entries, and the table while they leave room … | place | spoilt | place | place | place | hazard slots |
 *                                                    └──────────────── reserve ───────────────┘
 *
 * When entries find no room below the reserve, they get what is left of the spoilt places.
 */
import { type Address, BODY, NIL, type Region, type Shield } from '@latchless/core';
import { blocksOf, CAPACITY, DIRECTORY, pageSlots, pageWords, RESERVED, SLOTS, TOP } from './layout.ts';
import type { CurrentTable, Table } from './table.ts';

export interface Reserve {
  readonly words: number;
  /** The runs of spoilt places, as their starts and ends. */
  readonly spoilt: readonly (readonly [number, number])[];
}

/** The words of a reserve with no spoilt place. */
export function leastReserve(capacity: number): number {
  return 2 * blocksOf(capacity) * pageWords(capacity);
}

/** The reserve for tables of `capacity`, if there is room for one. The room of the `present` table counts as free. */
export function surveyReserve({ heap, memory }: Region, capacity: number, present: Table): Reserve | undefined {
  const words = pageWords(capacity);
  const size = memory.size();
  const spoilt: [number, number][] = [];
  let own: Map<number, number> | undefined;
  let at = heap.reserveEnd;
  for (let missing = 2 * blocksOf(capacity); missing > 0; ) {
    if (at < missing * words) return undefined;
    at -= words;
    const used = heap.occupancy(at, words, size);
    if (used !== 0) own ??= wordsByPlace(present, heap.reserveEnd, words);
    const run = spoilt.at(-1);
    if (used <= (own?.get(at) ?? 0)) missing--;
    else if (run?.[0] === at + words) run[0] = at;
    else spoilt.push([at, at + words]);
  }
  return { words: heap.reserveEnd - at, spoilt };
}

/**
 * An empty table whose blocks are the shield's only drafts, or `NIL`. If it `mayLieLow`, it goes below the reserve when
 * all of it fits there, which keeps the buffer short.
 */
export function draftTable(
  region: Region,
  shield: Shield,
  capacity: number,
  reserved: number,
  mayLieLow: boolean,
): Address {
  const { heap, memory } = region;
  const words = pageWords(capacity);
  const count = blocksOf(capacity);
  const bottom = heap.reserveEnd - reserved;
  const blocks: Address[] = [];
  shield.rewind();
  if (mayLieLow) draftLowest(shield, blocks, count, words, bottom);
  if (blocks.length < count) {
    shield.discard();
    blocks.length = 0;
    for (let at = heap.reserveEnd - words; at >= bottom && blocks.length < count; at -= words) {
      if (shield.tryAllocateBetween(at, at + words, words) !== NIL) blocks.push(at as Address);
    }
    draftLowest(shield, blocks, count, words, heap.reserveEnd);
  }
  if (blocks.length < count) {
    shield.discard();
    return NIL;
  }
  for (const block of blocks) memory.clear(block + BODY, words - BODY);
  const head = blocks[count - 1] as Address;
  shield.gatherParts(head);
  memory.write(head + CAPACITY, capacity);
  memory.write(head + TOP, blocks.reduce((top, block) => Math.max(top, block), 0) + words);
  memory.write(head + RESERVED, reserved);
  for (let page = 0; page * pageSlots(capacity) < capacity; page++) {
    memory.write(head + DIRECTORY + page, (blocks[page] as Address) + SLOTS);
  }
  return head;
}

/** Gives up what a protected table's reserve no longer needs, and gives the rest if any place in it was spoilt. */
export function trimReserve(region: Region, table: CurrentTable): Reserve | undefined {
  const reserved = region.memory.load(table.address + RESERVED);
  const reserve = reserved > leastReserve(table.capacity) ? surveyReserve(region, table.capacity, table) : undefined;
  if (reserve !== undefined && reserve.words < reserved) {
    region.memory.store(table.address + RESERVED, reserve.words);
    table.keepReserve();
  }
  return reserve;
}

/** The heap's last resort: room that the reserve no longer needs, or in its spoilt places. The table is protected. */
export function claimLeftover(region: Region, table: CurrentTable, run: number, words: number): Address {
  const { heap } = region;
  const reserve = trimReserve(region, table);
  if (reserve === undefined) return NIL;
  let block = heap.claim(run, 0, table.roomBelowReserve(), words);
  for (const [start, end] of reserve.spoilt) block ||= heap.claim(run, start, end, words);
  return block;
}

/** Adds the lowest blocks that end by `end` to `blocks`, until there are `count`. */
function draftLowest(shield: Shield, blocks: Address[], count: number, words: number, end: number): void {
  for (let from = 0; blocks.length < count; ) {
    const block = shield.tryAllocateBetween(from, end, words);
    if (block === NIL) return;
    blocks.push(block);
    from = block + words;
  }
}

/** How many words of each place, by its position, a table takes up. */
function wordsByPlace(table: Table, reserveEnd: number, placeWords: number): Map<number, number> {
  const { capacity } = table;
  const blocks = new Set<number>(capacity === 0 ? [] : [table.address]);
  for (let index = 0; index < capacity; index += pageSlots(capacity)) blocks.add(table.slotAt(index) - SLOTS);
  const taken = new Map<number, number>();
  for (const block of blocks) {
    const end = block + pageWords(capacity);
    for (let at = reserveEnd - Math.ceil((reserveEnd - block) / placeWords) * placeWords; at < end; at += placeWords) {
      taken.set(at, (taken.get(at) ?? 0) + Math.min(end, at + placeWords) - Math.max(block, at));
    }
  }
  return taken;
}

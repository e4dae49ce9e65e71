/*
 * Where a table's blocks go. They are all of one length, and need not be neighbours.
 *
 * So that a full map can drop its deleted slots, the top of the heap is kept free of entries. This reserve is cut into
 * places of one block each, and has enough of them for two tables. A place that holds anything else (an older entry, a
 * hazard record, a dead thread's block) is obstructed, and the reserve reaches one place further down instead.
 *
 *   | entries, and the table while they leave room … | place | obstructed | place | place | place | hazard records |
 *                                                    └────────────────── reserve ─────────────────┘
 *
 * When entries find no room below the reserve, they get what is left of the obstructed places.
 */
import { type Address, BODY, NIL, type Region, type Shield } from '@latchless/core';
import {
  blocksOf,
  CAPACITY,
  DIRECTORY,
  pagedShape,
  pageWords,
  RESERVED,
  type Shape,
  SLOTS,
  shapesOf,
  TOP,
} from './layout.ts';
import type { CurrentTable, Table } from './table.ts';

/** What a table needs to be made: its shape, and the words of its reserve. */
export interface Plan {
  readonly shape: Shape;
  readonly reserved: number;
}

interface Survey extends Plan {
  /** The runs of obstructed places, as their starts and ends. */
  readonly obstructed: readonly (readonly [number, number])[];
}

/** Words that are enough for a reserve with no obstructed place, whichever shape the table has. */
export function leastReserve(capacity: number): number {
  return unobstructedReserve(pagedShape(capacity));
}

/** The plan that reserves least, if there is room for any. The room of the `present` table counts as free. */
export function planTable(region: Region, capacity: number, present: Table): Plan | undefined {
  const plans = shapesOf(capacity).flatMap((shape) => surveyReserve(region, shape, present) ?? []);
  return plans.sort((a, b) => a.reserved - b.reserved)[0];
}

function unobstructedReserve(shape: Shape): number {
  return 2 * blocksOf(shape) * pageWords(shape);
}

function surveyReserve({ heap, memory }: Region, shape: Shape, present: Table): Survey | undefined {
  const words = pageWords(shape);
  const size = memory.size();
  const obstructed: [number, number][] = [];
  let own: Map<number, number> | undefined;
  let at = heap.reserveEnd;
  for (let missing = 2 * blocksOf(shape); missing > 0; ) {
    if (at < missing * words) return undefined;
    at -= words;
    const used = heap.occupancy(at, words, size);
    if (used !== 0) own ??= wordsByPlace(present, heap.reserveEnd, words);
    const run = obstructed.at(-1);
    if (used <= (own?.get(at) ?? 0)) missing--;
    else if (run?.[0] === at + words) run[0] = at;
    else obstructed.push([at, at + words]);
  }
  return { shape, reserved: heap.reserveEnd - at, obstructed };
}

/**
 * An empty table whose blocks are the shield's only unpublished blocks, or `NIL`. If it `mayLieLow`, it goes below the
 * reserve when all of it fits there, which keeps the buffer short.
 */
export function allocateTable(region: Region, shield: Shield, { shape, reserved }: Plan, mayLieLow: boolean): Address {
  const { heap, memory } = region;
  const words = pageWords(shape);
  const count = blocksOf(shape);
  const bottom = heap.reserveEnd - reserved;
  const blocks: Address[] = [];
  shield.rewind();
  if (mayLieLow) allocateLowest(shield, blocks, count, words, bottom);
  if (blocks.length < count) {
    shield.discard();
    blocks.length = 0;
    for (let at = heap.reserveEnd - words; at >= bottom && blocks.length < count; at -= words) {
      if (shield.tryAllocateBetween(at, at + words, words) !== NIL) blocks.push(at as Address);
    }
    allocateLowest(shield, blocks, count, words, heap.reserveEnd);
  }
  if (blocks.length < count) {
    shield.discard();
    return NIL;
  }
  for (const block of blocks) memory.clear(block + BODY, words - BODY);
  const head = blocks[count - 1] as Address;
  shield.gatherParts(head);
  memory.write(head + CAPACITY, shape.capacity);
  memory.write(head + TOP, blocks.reduce((top, block) => Math.max(top, block), 0) + words);
  memory.write(head + RESERVED, reserved);
  for (let page = 0; page * shape.pageSlots < shape.capacity; page++) {
    memory.write(head + DIRECTORY + page, (blocks[page] as Address) + SLOTS);
  }
  return head;
}

/** Gives up what a protected table's reserve no longer needs, and gives the rest if any place in it was obstructed. */
export function trimReserve(region: Region, table: CurrentTable): Survey | undefined {
  const reserved = region.memory.load(table.address + RESERVED);
  const reserve = reserved > unobstructedReserve(table) ? surveyReserve(region, table, table) : undefined;
  if (reserve !== undefined && reserve.reserved < reserved) {
    region.memory.store(table.address + RESERVED, reserve.reserved);
    table.keepReserve();
  }
  return reserve;
}

/**
 * The shield's fallback: room that the reserve no longer needs, and its obstructed places. The table is protected.
 */
export function leftover(region: Region, table: CurrentTable): Survey['obstructed'] | undefined {
  const reserve = trimReserve(region, table);
  return reserve && [[0, table.roomBelowReserve()], ...reserve.obstructed];
}

/** Adds the lowest blocks that end by `end` to `blocks`, until there are `count`. */
function allocateLowest(shield: Shield, blocks: Address[], count: number, words: number, end: number): void {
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
  for (let index = 0; index < capacity; index += table.pageSlots) blocks.add(table.slotAt(index) - SLOTS);
  const taken = new Map<number, number>();
  for (const block of blocks) {
    const end = block + pageWords(table);
    for (let at = reserveEnd - Math.ceil((reserveEnd - block) / placeWords) * placeWords; at < end; at += placeWords) {
      taken.set(at, (taken.get(at) ?? 0) + Math.min(end, at + placeWords) - Math.max(block, at));
    }
  }
  return taken;
}

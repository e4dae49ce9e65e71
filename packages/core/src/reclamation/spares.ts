/*
 * Blocks that a scan found unprotected, kept with the record for its next allocations. A thread that replaces values by
 * others of their size then needs no atomic access to allocate or free, and writes to lines that it has cached.
 *
 * The list belongs to whoever has the record. It has only what the last scan left, or a stock, and every scan frees that first.
 */
import { lower } from '../base/integers.ts';
import type { Heap } from '../heap/heap.ts';
import { type Address, BLOCK_LINK, BLOCK_WORDS, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { FREE_LIST, RUN, UNPUBLISHED } from './records.ts';

/** A block of this many words is kept in any region. */
const SMALL_WORDS = 64;
/** A larger one is kept if it takes no more than 1/1024 of the region, and 256 KiB. */
const SHARE_SHIFT = 10;
const MOST_WORDS = 65_536;

/** Values of one kind differ a little in length, and this many plain reads cost less than a search of the heap. */
const LOOKS = 8;

/** After this many small blocks in a row, a roomy heap gives out a stock: a spare of up to 4 KiB, to be cut up. */
const STREAK = 16;
const STOCK_WORDS = 1024;
/** The blocks until the next try, where the room for a stock was taken. */
const PAUSE = 4;

/** Notices a structure that is filling up with small blocks, and claims the room for its next ones at once. */
export class Stocker {
  /** Where the last stock ends, which tells it from other spares. */
  end = 0;
  /** How many of the last blocks that came from the heap were small. */
  private streak = 0;

  /** Call when the heap has given out `words` that end `at` a position. A stock follows them, if that room is free. */
  stockUp(memory: Memory, heap: Heap, record: number, at: number, words: number): void {
    this.streak = words <= SMALL_WORDS ? lower(this.streak + 1, STREAK) : 0;
    if (this.streak < STREAK || !heap.roomy || memory.read(record + FREE_LIST) !== NIL) return;
    const stock = heap.claimAt(record + RUN, at, STOCK_WORDS);
    if (stock === NIL) {
      this.streak -= PAUSE;
      return;
    }
    memory.move(stock, record + RUN, record + FREE_LIST);
    this.end = stock + memory.read(stock + BLOCK_WORDS);
  }
}

/** Keeps or frees the first block of `list`, which no other thread can reach. */
export function keepSpare(memory: Memory, heap: Heap, record: number, list: number, block: Address): void {
  const words = memory.read(block + BLOCK_WORDS);
  const tooLarge = words > SMALL_WORDS && words > lower(MOST_WORDS, heap.maxWords >> SHARE_SHIFT);
  if (tooLarge || heap.isReserved(block + words - 1)) {
    heap.free(record + RUN, list, block);
    return;
  }
  memory.recycled(block, words);
  memory.move(block, list, record + FREE_LIST);
}

/**
 * Makes an unpublished block of one of the first spares that has `words`, or is large and has up to a 16th more; or cuts a small one
 * from the stock that ends at `stockEnd`. Otherwise gives `NIL`, and frees the first, so that those do not hide the rest.
 * No other spare is cut: a block that stays would spoil the place of a larger value, again and again.
 */
export function takeSpare(memory: Memory, heap: Heap, record: number, words: number, stockEnd: number): Address {
  let list = record + FREE_LIST;
  for (let left = LOOKS; left > 0; left--) {
    const block = memory.read(list) as Address;
    if (block === NIL) break;
    const surplus = memory.read(block + BLOCK_WORDS) - words;
    if (surplus === 0 || (surplus > 0 && words > SMALL_WORDS && surplus <= words >> 4)) {
      memory.move(block, list, record + UNPUBLISHED);
      return block;
    }
    if (block + words + surplus === stockEnd && surplus > 0 && words <= SMALL_WORDS) {
      memory.carve(block, words, list, record + UNPUBLISHED);
      return block;
    }
    list = block + BLOCK_LINK;
  }
  if (list !== record + FREE_LIST)
    heap.free(record + RUN, record + FREE_LIST, memory.read(record + FREE_LIST) as Address);
  return NIL;
}

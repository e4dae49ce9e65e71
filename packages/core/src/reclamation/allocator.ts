/*
 * How a shield gets a block from the heap when its free list has none, and what it tries before it gives up:
 *
 *   1. The memory committed so far, from the record's rover on: the position where its last search ended (next fit).
 *   2. The same from the start, after freeing the retired blocks that nobody protects.
 *   3. New memory at the end of the buffer.
 *   4. The ranges that the shield's owner offers as a fallback.
 *   5. Steps 2 to 4 again, if this thread had idle pins to release.
 *
 * After that, data can still go into parts (cutter.ts), and a write can wait for other threads (held-back.ts).
 *
 * Each block that it gives is on the record's list of unpublished blocks.
 */
import { OutOfMemoryError } from '../base/errors.ts';
import type { Heap } from '../heap/heap.ts';
import { moveFirst } from '../heap/lists.ts';
import { HAS_PARTS } from '../heap/parts.ts';
import { type Address, BLOCK_LINK, BLOCK_WORDS, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { type FreeList, SMALL_WORDS } from './free-list.ts';
import { LARGE_ROVER, RUN, SMALL_ROVER, UNPUBLISHED } from './records.ts';
import { releasePins } from './thread-shields.ts';

const passing: WeakSet<object> = /* @__PURE__ */ new WeakSet();

/** The error of a region that cannot hold `what`. If the want of room `mayPass`, `Region.awaitRoom` may wait for it. */
export function regionFull(memory: Memory, what: string, mayPass = false): OutOfMemoryError {
  const error = new OutOfMemoryError(
    `No room for ${what} within maxBytes (${memory.buffer.maxByteLength}): remove something or raise maxBytes`,
  );
  if (mayPass) passing.add(error);
  return error;
}

export function isPassing(error: unknown): boolean {
  return passing.has(error as object);
}

/** Stretches of the heap, as their starts and ends. */
export type Ranges = readonly (readonly [number, number])[];

/** What an allocator needs of its shield. */
export interface Client {
  readonly record: number;
  readonly fallback: (() => Ranges | undefined) | undefined;
  collect(): boolean;
}

export class Allocator {
  private readonly memory: Memory;
  private readonly heap: Heap;
  private readonly freeList: FreeList;
  private readonly client: Client;
  /** Hints for `skipsSearch`: the length that the last search in vain was for, and what may be skipped after it. */
  private missing = 0;
  private wordsToSkip = 0;

  constructor(memory: Memory, heap: Heap, freeList: FreeList, client: Client) {
    this.memory = memory;
    this.heap = heap;
    this.freeList = freeList;
    this.client = client;
  }

  /** A block of `words`, header included, or `NIL`. */
  claim(words: number): Address {
    const { memory, heap, client } = this;
    const { record } = client;
    // A block that is large for its region would otherwise be placed around small ones that are about to go.
    if (words > heap.maxWords >> 6) client.collect();
    // Large blocks have their own rover, so that they do not drag the small ones past holes that fit.
    const rover = record + (words > SMALL_WORDS ? LARGE_ROVER : SMALL_ROVER);
    const block = this.list(heap.reuse(record + RUN, memory.read(rover), words)) || this.makeRoom(words);
    if (block === NIL) {
      this.missing = words;
      this.wordsToSkip = heap.maxWords >> 6;
      return NIL;
    }
    // Harmless if swapped: no other thread reads the rover while this one holds the record.
    heap.announce(words);
    // Not past the allocation buffer, of which most may come free again.
    memory.write(rover, block + words);
    this.freeList.refill(record, block, words);
    return block;
  }

  claimBetween(from: number, to: number, words: number): Address {
    return this.list(this.heap.claim(this.client.record + RUN, from, to, words));
  }

  /**
   * For a caller that can do without a block of `words`: whether it should, because a search for one has just failed.
   * Such a search reads the whole bitmap, so the next is made only after 1/64 of the heap has been asked for.
   */
  skipsSearch(words: number): boolean {
    if (words < this.missing || words > this.wordsToSkip) return false;
    this.wordsToSkip -= words;
    return true;
  }

  /** The error for a block of `words` that there is no room for. */
  refuse(words: number): OutOfMemoryError {
    const { memory, heap } = this;
    this.wordsToSkip = 0;
    let held = 0;
    for (
      let block = memory.read(this.client.record + UNPUBLISHED);
      block !== NIL;
      block = memory.read(block + BLOCK_LINK)
    )
      held += memory.read(block + BLOCK_WORDS) & ~HAS_PARTS;
    // A batch of short blocks is as much in the way of other threads as one long block.
    heap.announce(held);
    return regionFull(memory, `${words * 4} more bytes`, words <= heap.largest);
  }

  rewind(): void {
    this.memory.write(this.client.record + SMALL_ROVER, 0);
    this.memory.write(this.client.record + LARGE_ROVER, 0);
  }

  /** Gives one unpublished block back to the heap. */
  free(unwanted: Address): void {
    const { record } = this.client;
    let list = record + UNPUBLISHED;
    for (let block = this.memory.read(list); block !== unwanted; block = this.memory.read(list)) {
      if (block === NIL) throw new Error(`The block at ${unwanted} is not an unpublished block of this shield`);
      list = block + BLOCK_LINK;
    }
    this.heap.free(record + RUN, list, unwanted);
  }

  private makeRoom(words: number): Address {
    const { heap, client } = this;
    const run = client.record + RUN;
    const claimed = (client.collect() ? heap.reuse(run, 0, words) : NIL) || heap.extend(run, words);
    const block = this.list(claimed) || this.claimFallback(words);
    return block === NIL && releasePins() ? this.makeRoom(words) : block;
  }

  private claimFallback(words: number): Address {
    let block = NIL;
    for (const [from, to] of this.client.fallback?.() ?? []) block ||= this.claimBetween(from, to, words);
    return block;
  }

  /** Makes an unpublished block of one that the heap has just left in RUN. */
  private list(block: Address): Address {
    const { record } = this.client;
    if (block !== NIL) moveFirst(this.memory, block, record + RUN, record + UNPUBLISHED);
    return block;
  }
}

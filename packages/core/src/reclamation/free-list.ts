/*
 * The free list of a hazard record: blocks that nobody uses, kept for the record's next allocations instead of going
 * back to the heap. Taking and keeping one needs no atomic access, and its cache lines are probably still warm.
 *
 *   record + FREE_LIST ──▶ block ──▶ block ──▶ NIL      belongs to whoever holds the record
 *   HAND_OVER          ──▶ block ──▶ block ──▶ NIL      one for the region; belongs to nobody
 *
 * Blocks join a free list in three ways.
 *   keep     A scan (reclaim.ts) has found a retired block unprotected. This serves a thread that replaces values.
 *   refill   The thread has taken many small blocks from the heap in a row, so it claims 4 KiB at once: an allocation
 *            buffer, from whose front it splits the next ones. This serves a structure that is filling up.
 *   offer    A thread that only frees puts its whole list in HAND_OVER, and one that only allocates takes it.
 *            This serves the two ends of a queue. Through the heap, each would pay an atomic access per 512 bytes.
 *
 * Invariants
 *   F1  Every scan first gives the list back to the heap. So it holds what one scan, refill or hand-over put there.
 *   F2  Nobody reads the list at HAND_OVER. One CAS puts all of it there or takes all of it, so it does not matter
 *       whether its first block has been away and come back (ABA).
 *   F3  Whoever frees all that it can (`Shield.collect`, tidy.ts) frees the list at HAND_OVER too.
 *
 * Progress: wait-free. Each CAS is tried once.
 */
import { lower } from '../base/integers.ts';
import type { Heap } from '../heap/heap.ts';
import { moveFirst, split } from '../heap/lists.ts';
import { type Address, BLOCK_LINK, BLOCK_WORDS, HAND_OVER, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { FREE_LIST, OUTCOME, RUN, UNPUBLISHED } from './records.ts';

/** A block of up to this many words (256 bytes) is small: it is always kept, and may come from an allocation buffer. */
export const SMALL_WORDS = 64;
/** A larger one is kept if it takes no more than 1/1024 of the region, and 256 KiB. */
const SHARE_SHIFT = 10;
const MOST_KEPT_WORDS = 65_536;

/** Values of one kind differ a little in length. Looking at this many blocks costs less than a search of the heap. */
const MOST_LOOKS = 8;

const BUFFER_WORDS = 1024;
/** The small blocks in a row after which a thread claims an allocation buffer, and until it tries again if it fails. */
const REFILL_AFTER = 16;
const RETRY_REFILL_AFTER = 4;

/** Blocks of the wrong lengths are only work for their taker, so each makes it skip this many chances to take more. */
const SKIPS_PER_MISFIT = 8;

/** One thread's use of the free list of whichever `record` it holds. The fields are hints, and safe to lose. */
export class FreeList {
  readonly handsOver: boolean;
  private readonly memory: Memory;
  private readonly heap: Heap;
  /** Where the last allocation buffer ends, which tells it from the other blocks of the list. */
  private bufferEnd = 0;
  private smallInARow = 0;
  private handOversToSkip = 0;

  /** A list that `handsOver` offers its blocks to other threads, and takes theirs. Its heap must have no reserve. */
  constructor(memory: Memory, heap: Heap, handsOver = false) {
    this.memory = memory;
    this.heap = heap;
    this.handsOver = handsOver;
    if (handsOver) heap.expectNoReserve();
  }

  /** A block of `words`, which becomes one of the record's unpublished blocks; or `NIL`. */
  take(record: number, words: number): Address {
    return this.takeOwn(record, words) || (this.handsOver ? this.takeHandedOver(record, words) : NIL);
  }

  /** Keeps `block`, the first of `list`, which no other thread can reach. Large and reserved blocks are freed. */
  keep(record: number, list: number, block: Address): void {
    const { memory, heap } = this;
    const words = memory.read(block + BLOCK_WORDS);
    const tooLarge = words > SMALL_WORDS && words > lower(MOST_KEPT_WORDS, heap.maxWords >> SHARE_SHIFT);
    if (tooLarge || heap.isReserved(block + words - 1)) {
      heap.free(record + RUN, list, block);
      return;
    }
    memory.recycled(block, words);
    moveFirst(memory, block, list, record + FREE_LIST);
  }

  /** Call when the heap had to supply a `block` of `words`. May claim the memory after it as an allocation buffer. */
  refill(record: number, block: Address, words: number): void {
    const { memory, heap } = this;
    this.smallInARow = words <= SMALL_WORDS ? lower(this.smallInARow + 1, REFILL_AFTER) : 0;
    if (this.smallInARow < REFILL_AFTER || !heap.roomy || !this.isEmpty(record)) return;
    const buffer = heap.claimAt(record + RUN, block + words, BUFFER_WORDS);
    if (buffer === NIL) {
      this.smallInARow -= RETRY_REFILL_AFTER;
      return;
    }
    moveFirst(memory, buffer, record + RUN, record + FREE_LIST);
    this.bufferEnd = buffer + memory.read(buffer + BLOCK_WORDS);
  }

  /** Hands the list over, unless another is waiting to be taken. The record's journal must be empty, and is left so. */
  offer(record: number): void {
    const { memory } = this;
    if (!this.handsOver || this.isEmpty(record) || memory.load(HAND_OVER) !== NIL) return;
    // They go as unpublished blocks, which recovery knows to abandon if a termination leaves the CAS in doubt.
    const own = record + FREE_LIST;
    const offered = record + UNPUBLISHED;
    for (let block = memory.read(own); block !== NIL; block = memory.read(own)) moveFirst(memory, block, own, offered);
    memory.casNoted(HAND_OVER, NIL, memory.read(offered), record + OUTCOME, 0, offered, NIL, 0, 0);
    this.heap.freeAll(record + RUN, offered);
  }

  /** Gives every block back to the heap. False if there were none. */
  clear(record: number): boolean {
    if (this.isEmpty(record)) return false;
    this.heap.freeAll(record + RUN, record + FREE_LIST);
    return true;
  }

  /** As `clear`, for the list at HAND_OVER. The record's own list must be empty. */
  clearHandedOver(record: number): boolean {
    this.adopt(record);
    return this.clear(record);
  }

  private isEmpty(record: number): boolean {
    return this.memory.read(record + FREE_LIST) === NIL;
  }

  /**
   * First fit, among the first few blocks. A large block may be up to a 16th too long. Only the allocation buffer is
   * split: a long-lived piece of any other block would take the place of a larger value, again and again.
   */
  private takeOwn(record: number, words: number): Address {
    const { memory } = this;
    const head = record + FREE_LIST;
    let list = head;
    for (let looks = 0; looks < MOST_LOOKS; looks++) {
      const block = memory.read(list) as Address;
      if (block === NIL) break;
      const surplus = memory.read(block + BLOCK_WORDS) - words;
      const splits = surplus > 0 && words <= SMALL_WORDS && block + words + surplus === this.bufferEnd;
      if (splits) split(memory, block, words);
      if (splits || surplus === 0 || (surplus > 0 && words > SMALL_WORDS && surplus <= words >> 4)) {
        moveFirst(memory, block, list, record + UNPUBLISHED);
        return block;
      }
      list = block + BLOCK_LINK;
    }
    // Each miss frees the first block, so that blocks which never fit do not hide the rest.
    if (list !== head) this.heap.free(record + RUN, head, memory.read(head) as Address);
    return NIL;
  }

  private takeHandedOver(record: number, words: number): Address {
    if (!this.isEmpty(record)) this.handOversToSkip += SKIPS_PER_MISFIT;
    else if (this.handOversToSkip > 0) this.handOversToSkip--;
    else {
      this.adopt(record);
      if (this.isEmpty(record)) return NIL;
      const block = this.takeOwn(record, words);
      if (block === NIL) this.handOversToSkip += SKIPS_PER_MISFIT;
      return block;
    }
    return NIL;
  }

  /** Makes the list at HAND_OVER that of a record which has none, unless another thread takes it first. */
  private adopt(record: number): void {
    const first = this.memory.load(HAND_OVER);
    if (first !== NIL) this.memory.casNoted(HAND_OVER, first, NIL, record + FREE_LIST, first, 0, NIL, 0, 0);
  }
}

/*
 * Finds room for data that no gap is long enough for, as a block with parts (heap/parts.ts). The parts fill the lowest
 * gaps whatever their lengths, so one pass finds them, and the gaps further up stay whole for blocks that cannot be cut.
 *
 * Each part goes from RUN straight to its owner's list, and the owner is unpublished. So J1 holds (journal.ts), and
 * recovery frees the parts with it.
 */
import { higher, lower } from '../base/integers.ts';
import { blockWords, type Heap } from '../heap/heap.ts';
import { moveFirst } from '../heap/lists.ts';
import { beginParts } from '../heap/parts.ts';
import { type Address, BLOCK_WORDS, BODY, NIL, RESERVE } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import type { Allocator, Client, Ranges } from './allocator.ts';
import { SMALL_WORDS } from './free-list.ts';
import { LARGE_ROVER, RUN } from './records.ts';

/** A shorter gap (under 32 bytes) would go half to its part's header. */
const LEAST_PART = 8;
/** A search of this many words (64 KiB) takes about as long as cutting a short value. */
const NEARBY = 0x4000;

export class Cutter {
  private readonly memory: Memory;
  private readonly heap: Heap;
  private readonly allocator: Allocator;
  private readonly client: Client;
  /** A hint: the gaps below this position have been filled since the last search for a whole block. */
  private filledTo = 0;

  constructor(memory: Memory, heap: Heap, allocator: Allocator, client: Client) {
    this.memory = memory;
    this.heap = heap;
    this.allocator = allocator;
    this.client = client;
  }

  /** An unpublished block of `words`; or else one of `ownerWords` whose parts hold `dataWords`; or `NIL`. */
  claim(words: number, ownerWords: number, dataWords: number): Address {
    const { allocator, heap } = this;
    const mayCut = words > ownerWords;
    const early = mayCut && allocator.skipsSearch(words) ? this.cutLowest(ownerWords, dataWords) : NIL;
    const block = early || allocator.claim(words);
    if (block !== NIL || !mayCut || words > heap.largest) return block;
    // Counting first keeps data that cannot fit from taking every gap that other threads need meanwhile.
    const free = this.ranges().reduce((sum, [from, to]) => sum + heap.room(from, to) - heap.used(from, to), 0);
    this.filledTo = 0;
    return free < ownerWords + blockWords(dataWords) ? NIL : this.cutLowest(ownerWords, dataWords);
  }

  /**
   * As `claim`, for a heap that is kept nearly full. A search for a long gap would often read its whole bitmap in vain.
   * So once the buffer cannot grow, this looks for one only near the rover, and otherwise cuts from there on. Small
   * blocks are never cut.
   */
  claimNearby(words: number, ownerWords: number, dataWords: number): Address {
    const { memory, heap, allocator } = this;
    if (words <= SMALL_WORDS) return allocator.claim(words);
    const end = heap.reserveEnd - memory.load(RESERVE);
    if (memory.size() + words <= end) return this.claim(words, ownerWords, dataWords);
    const rover = this.client.record + LARGE_ROVER;
    const from = lower(memory.read(rover), end);
    const to = from + words + NEARBY;
    const whole =
      allocator.claimBetween(from, lower(to, end), words) || allocator.claimBetween(0, lower(to - end, end), words);
    const block =
      whole ||
      this.cut(ownerWords, dataWords, [
        [from, end],
        [0, from],
      ]);
    if (block === NIL) return this.claim(words, ownerWords, dataWords);
    memory.write(rover, whole === NIL ? this.filledTo : whole + words);
    return block;
  }

  private cutLowest(ownerWords: number, dataWords: number): Address {
    const ranges = this.ranges().map(([from, to]) => [higher(from, this.filledTo), to] as const);
    return this.cut(ownerWords, dataWords, ranges);
  }

  private cut(ownerWords: number, dataWords: number, ranges: Ranges): Address {
    const owner = this.allocator.claim(ownerWords);
    if (owner === NIL) return NIL;
    this.heap.announce(dataWords);
    const list = beginParts(this.memory, owner);
    let left = dataWords;
    for (const [from, to] of ranges) left = this.fillGaps(list, from, to, left);
    if (left <= 0) return owner;
    this.allocator.free(owner);
    return NIL;
  }

  private ranges(): Ranges {
    return this.client.fallback?.() ?? [[0, this.heap.ordinaryEnd]];
  }

  /** Puts the lowest gaps between two positions on `list` until they hold `words`. Gives what they fall short by. */
  private fillGaps(list: number, from: number, to: number, words: number): number {
    const { memory, heap } = this;
    const run = this.client.record + RUN;
    let left = words;
    for (let at = from; left > 0; ) {
      const most = blockWords(left);
      const part = heap.claim(run, at, to, lower(LEAST_PART, most), most);
      if (part === NIL) break;
      moveFirst(memory, part, run, list);
      const length = memory.read(part + BLOCK_WORDS);
      left -= length - BODY;
      at = this.filledTo = part + length;
    }
    return left;
  }
}

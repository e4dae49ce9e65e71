/*
 * The allocator: a block is a run of bits in a bitmap (bitmap.ts), claimed with atomic ORs. The search is next fit: it
 * starts at the caller's rover, the position where its last one ended (Knuth's roving pointer).
 *
 *   | header | ordinary blocks …                     | reserve (RESERVE words) | room for hazard records |
 *   0                                              limit                   reserveEnd              maxWords
 *
 * Invariants
 *   H1  A word belongs to at most one block: its bit went from 0 to 1 in that block's claim.
 *   H2  The bitmap alone says what is free. Free memory has no lists or headers, so neighbouring free runs are one,
 *       usable in any size, and no stopped thread can leave anything half linked.
 *   H3  The free of a block happens before its next claim, since both are read-modify-writes of its bitmap words. Its
 *       new owner may therefore use plain accesses until it publishes the block.
 *   H4  The buffer covers a block before the block is claimed, and never shrinks.
 *
 * Progress: wait-free. A search that loses a claim moves on and never returns to that spot. The price is that, close to
 * `maxBytes`, two threads can make each other miss the last fitting run. The bits that a thread is claiming or
 * releasing are noted in its `run` (bitmap.ts), so whoever takes over from it can release them.
 */

import { higher, lower } from '../base/integers.ts';
import { tuning } from '../base/tuning.ts';
import { type Address, BLOCK_LINK, BLOCK_WORDS, BODY, CLAIMED, LONGEST, NIL, RESERVE } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { claimRun, countUsed, endOfGap, findRun, RUN_END, releaseRun, SPAN, type Tier, tiersOf } from './bitmap.ts';
import { moveFirst } from './lists.ts';
import { HAS_PARTS, partsOf } from './parts.ts';

/** Up to here (64 KiB) the buffer doubles; beyond, it grows by an eighth. */
const DOUBLING_LIMIT = 16_384;
/** From here (1 MiB) a lap of the bitmap takes too long to be worth it for a few holes. */
const CROWDING_MATTERS = 262_144;

/** A heap of 16 MiB or more does not miss the few blocks that an idle thread keeps. */
const ROOMY_WORDS = 0x400000;

/** Over 8 KiB is long in any heap. */
const LONG_WORDS = 2048;

/** Room for two more hazard records. */
const LEAST_RECORD_ROOM = 96;

/** The length of a block with `bodyWords` for its owner. */
export function blockWords(bodyWords: number): number {
  const words = bodyWords + BODY;
  return words + (3 - ((words + 3) & 3));
}

export class Heap {
  readonly maxWords: number;
  /** Whether it is large enough for pins and allocation buffers. */
  readonly roomy: boolean;
  /** Where the reserve ends and the room kept for hazard records begins. */
  readonly reserveEnd: number;
  /** Other threads may miss more words than this, if one thread holds them back. It is 1/64 of a small heap. */
  readonly longWords: number;
  /** This instance's share of CLAIMED. */
  ownClaims = 0;
  private readonly memory: Memory;
  private readonly tiers: Tier[];
  /** The buffer's length, and the start of the reserve, as this thread last saw them. */
  private committed = 0;
  private limit = 0;
  /** The searches that went round the whole bitmap and found nothing. */
  private vainLaps = 0;

  constructor(memory: Memory, maxBytes: number) {
    this.memory = memory;
    this.maxWords = Math.floor(maxBytes / 4 / SPAN) * SPAN;
    this.roomy = this.maxWords >= ROOMY_WORDS;
    this.reserveEnd = this.maxWords - Math.max(LEAST_RECORD_ROOM, (this.maxWords >> 7) & -SPAN);
    this.longWords = lower(LONG_WORDS, this.maxWords >> 6);
    this.tiers = tiersOf(this.maxWords);
  }

  /** The longest block that could ever be allocated. */
  get largest(): number {
    return Math.max(...this.tiers.map((tier) => Math.min(tier.end, this.reserveEnd) - tier.start));
  }

  /** Where ordinary blocks end, as this thread last saw it. */
  get ordinaryEnd(): number {
    return this.limit;
  }

  /** A block in the memory committed so far, at or after `rover` if there is room there. */
  reuse(run: number, rover: number, words: number): Address {
    const ahead = this.claim(run, rover, lower(this.committed, this.limit), words);
    return ahead !== NIL ? ahead : this.lookAgain(run, rover, words);
  }

  /** A block at the end of the committed memory, which grows to hold it. */
  extend(run: number, words: number): Address {
    return this.claim(run, this.committed - words, this.limit, words);
  }

  /**
   * The lowest block of `least` words between two positions, growing the buffer as needed. It takes the rest of its gap
   * too, up to `most` words in all. It is left in `run`, as a list of one.
   */
  claim(run: number, from: number, to: number, least: number, most: number = least): Address {
    const { memory, tiers } = this;
    for (let i = 0; i < tiers.length; i++) {
      const tier = tiers[i] as Tier;
      const end = lower(to, tier.end);
      for (let at = higher(from, tier.start); at + least <= end; at += 4) {
        if (tier.start > this.committed && !this.commit(tier.start)) return NIL;
        at = findRun(memory, tier, at, end, least);
        if (at === 0) break;
        const words = most === least ? least : endOfGap(memory, tier, at + least, lower(end, at + most)) - at;
        if (at + words > this.committed && !this.commit(at + words)) return NIL;
        if (claimRun(memory, tier, run, at, at + words)) {
          memory.allocated(at, words);
          memory.write(at + BLOCK_WORDS, words);
          memory.write(at + BLOCK_LINK, NIL);
          return at as Address;
        }
      }
    }
    return NIL;
  }

  /** As `claim`, for the `words` from `at` on and no others, or as many of them as are committed. */
  claimAt(run: number, at: number, words: number): Address {
    const end = lower(at + words, lower(this.committed, this.limit));
    return end > at ? this.claim(run, at, end, end - at) : NIL;
  }

  /** Tells writers that find no room (held-back.ts) that this thread holds `words` at once, if they are many. */
  announce(words: number): void {
    if (words <= this.longWords) return;
    // The union of the lengths' bits is less than twice the longest.
    // Harmless if swapped: a writer that looks in between still sees this thread's record held.
    this.memory.or(LONGEST, words);
    this.memory.add(CLAIMED, words);
    this.ownClaims = (this.ownClaims + words) | 0;
  }

  /** Frees the first block of the caller's `list`, with any parts. No other thread can reach it. */
  free(run: number, list: number, block: Address): void {
    const { memory } = this;
    const length = memory.read(block + BLOCK_WORDS);
    if (length >= HAS_PARTS) this.freeAll(run, partsOf(memory, block));
    const words = length & ~HAS_PARTS;
    memory.write(run + RUN_END, block + words);
    moveFirst(memory, block, list, run);
    memory.freed(block, words);
    releaseRun(memory, this.tierOf(block), run, block, block + words);
  }

  /** Frees every block of the caller's `list`, whose entries have no tags. */
  freeAll(run: number, list: number): void {
    const { memory } = this;
    for (let block = memory.read(list); block !== NIL; block = memory.read(list))
      this.free(run, list, block as Address);
  }

  /** Releases whatever an interrupted claim or free has left in `run`. */
  releaseRest(run: number): void {
    const start = this.memory.read(run);
    if (start !== 0) releaseRun(this.memory, this.tierOf(start), run, start, this.memory.read(run + RUN_END));
  }

  /** Keeps ordinary blocks out of the last `words` before `reserveEnd`. Those that lie there already stay. */
  setReserve(words: number): void {
    if (this.memory.load(RESERVE) !== words) this.memory.store(RESERVE, words);
    this.limit = this.reserveEnd - words;
  }

  /** Lets a thread that never allocates, and so never looks at the reserve, keep blocks on its free list. */
  expectNoReserve(): void {
    this.limit = this.reserveEnd;
  }

  /** Whether a position lies in the reserve or beyond, as far as this thread knows. */
  isReserved(at: number): boolean {
    return at >= this.limit;
  }

  /** The words that blocks could take up between two positions. */
  room(from: number, to: number): number {
    return this.tiers.reduce((sum, { start, end }) => sum + Math.max(0, Math.min(end, to) - Math.max(start, from)), 0);
  }

  /** The words that blocks take up between two positions. */
  used(from: number, to: number, stride = 1): number {
    const end = Math.min(to, this.memory.size());
    return this.tiers.reduce((sum, tier) => sum + countUsed(this.memory, tier, from, end, stride), 0);
  }

  /** The words in use among the `words` from `at` on, in a buffer of `size`. Infinite if they span two tiers. */
  occupancy(at: number, words: number, size: number): number {
    const tier = this.tiers.find(({ start, end }) => at >= start && at + words <= end);
    return tier === undefined ? Infinity : at >= size ? 0 : countUsed(this.memory, tier, at, at + words, 1);
  }

  private tierOf(at: number): Tier {
    let i = this.tiers.length - 1;
    while (at < (this.tiers[i] as Tier).start) i--;
    return this.tiers[i] as Tier;
  }

  /** Tries what other threads have added to the buffer, then all of it from the start, and then growth. */
  private lookAgain(run: number, rover: number, words: number): Address {
    const seen = Math.min(this.committed, this.limit);
    this.committed = this.memory.size();
    this.limit = this.reserveEnd - this.memory.load(RESERVE);
    const end = Math.min(this.committed, this.limit);
    let block = end > seen ? this.claim(run, Math.max(rover, seen - words), end, words) : NIL;
    if (block === NIL && this.isCrowded()) block = this.extend(run, words);
    block ||= this.claim(run, 0, end, words);
    return block === NIL && this.shouldGrow(words) ? this.extend(run, words) : block;
  }

  /**
   * Whether to grow rather than scan: a scan frees only a few blocks, and each search for one goes round the bitmap.
   */
  private shouldGrow(words: number): boolean {
    const { committed } = this;
    return committed >= tuning.lapsMatterFrom
      ? words <= committed >> 6
      : words <= committed >> 4 && ++this.vainLaps > tuning.busyLaps;
  }

  /** Whether a sample of 256 bitmap words finds more than 15/16 of the committed memory in use. */
  private isCrowded(): boolean {
    const { committed } = this;
    if (committed < CROWDING_MATTERS) return false;
    return this.used(0, committed, Math.floor(committed / SPAN / 256)) > this.room(0, committed) * (15 / 16);
  }

  private commit(words: number): boolean {
    const size = this.memory.size();
    this.committed = size;
    if (size >= words) return true;
    const step = tuning.growthFactor * (size < DOUBLING_LIMIT ? size : size / 8);
    const target = Math.min(this.maxWords, Math.ceil(Math.max(words, size + step) / SPAN) * SPAN);
    if (!this.memory.grow(target)) return false;
    this.committed = target;
    return true;
  }
}

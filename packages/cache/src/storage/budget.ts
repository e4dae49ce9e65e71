/*
 * How full the cache is.
 *
 * The values are counted exactly, by the region's count. Their words are only estimated: USED follows each write, and
 * is measured afresh from the heap every so often, so nothing that a dead thread has miscounted lasts. Eviction starts
 * at 7/8 of the heap, because a search for room in a fuller one is slow.
 */

import type { Memory, Region, Shield } from '@latchless/core';
import { HEAP_START } from '@latchless/core/internals';
import type { Reserve } from '@latchless/table';
import { CEILING, CEILING_LEFT, MEASURED_CAPACITY, USED, WRITTEN } from '../layout.ts';
import type { Directory } from './directory.ts';

const FULL_AT = 7 / 8;
const BORROWING_UP_TO = 31 / 32;
/** The share of its slots at which the table refuses a key unless it can grow. */
const TABLE_FULL_AT = 3 / 4;
/** A reserve of up to this share of the heap is always affordable. */
const SMALL_RESERVE = 1 / 16;
/**
 * A table that lies among the entries moves out at its next copy, so up to this many of its words count as free. More
 * would fill a large heap to the brim until then, and every search for room would be a long pause.
 */
const MOST_LENT = 0x10000;
/** A measurement reads no more than this many words of the bitmap, each of which covers 128. */
const SAMPLES = 4096;
const SPAN = 128;

export class Budget {
  /** The words to evict when the heap refuses a block: enough to be worth another search of the whole heap. */
  readonly batch: number;
  readonly maxEntries: number;
  readonly reserve: Reserve;
  private readonly region: Region;
  private readonly memory: Memory;
  private readonly directory: Directory;

  constructor(region: Region, directory: Directory, maxEntries: number) {
    this.region = region;
    this.memory = region.memory;
    this.directory = directory;
    this.maxEntries = maxEntries;
    this.reserve = directory.resizer.reserve;
    this.batch = region.heap.maxWords >> 6;
  }

  /** The most entries that there may be just now. Call it once for each new key, which ages the ceiling. */
  entryLimitForNewKey(): number {
    const { memory } = this;
    const ceiling = memory.load(CEILING);
    if (ceiling === 0) return this.maxEntries;
    if (memory.add(CEILING_LEFT, -1) <= 0) memory.store(CEILING, 0);
    return Math.min(this.maxEntries, ceiling);
  }

  /** Records that the table can take only `entries`, or with 0 any number. That lapses once a quarter are replaced. */
  setCeiling(entries: number): void {
    // Harmless if swapped: the ceiling could lapse early, and the table would then refuse a key once more.
    this.memory.store(CEILING_LEFT, (entries >> 2) + 1);
    this.memory.store(CEILING, entries);
  }

  /** The words below the table's reserve, less the header and the bitmap. */
  capacityWords(limit: number = this.reserve.limit()): number {
    return limit - HEAP_START - this.region.heap.maxWords / SPAN;
  }

  /** The words in use at which eviction starts. */
  wordLimit(): number {
    return this.capacityWords() * FULL_AT;
  }

  /** The words in use past which a write must evict, however many entries that takes. */
  borrowingLimit(): number {
    return this.capacityWords() * BORROWING_UP_TO;
  }

  /**
   * Whether more entries like the present `count` would fit with a larger table, and its reserve, than with this one.
   * A small reserve is always worth it: a full table evicts one entry for each, however much shorter the new ones are.
   */
  canAffordGrowth(reserveWords: number, count: number): boolean {
    if (reserveWords <= this.region.heap.maxWords * SMALL_RESERVE) return true;
    const atMost = this.directory.table.capacity * TABLE_FULL_AT;
    return this.capacityWords(this.region.heap.reserveEnd - reserveWords) * FULL_AT * count >= this.used() * atMost;
  }

  used(): number {
    return this.memory.load(USED);
  }

  /** Adds `words`, which may be negative, to the estimate. */
  charge(words: number): void {
    // Harmless if swapped: both are estimates, which the next measurement resets.
    if (words !== 0) this.memory.add(USED, words);
    if (words > 0) this.memory.add(WRITTEN, words);
  }

  /** Whether a quarter of the heap has been written, or the table resized, since the last measurement. */
  isStale(): boolean {
    const { memory } = this;
    // Harmless if dropped: the next measurement only comes later, and the heap itself enforces maxBytes.
    const resized = memory.load(MEASURED_CAPACITY) !== this.directory.table.capacity;
    return resized || memory.load(WRITTEN) >>> 0 > this.region.heap.maxWords >> 2;
  }

  /** Replaces the estimate by a sample of the heap's bitmap. */
  measure(shield: Shield): void {
    const { memory, directory, reserve } = this;
    // Harmless if swapped: each word only says when to measure again.
    memory.store(WRITTEN, 0);
    memory.store(MEASURED_CAPACITY, directory.table.capacity);
    directory.collect(shield);
    // Harmless if swapped: USED would be measured below the old limit, and is only an estimate.
    reserve.trim();
    const stride = Math.ceil(memory.size() / SPAN / SAMPLES);
    const used = this.region.heap.used(0, reserve.limit(), stride) - Math.min(reserve.borrowed(), MOST_LENT);
    memory.store(USED, used);
  }
}

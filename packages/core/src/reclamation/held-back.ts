/*
 * Waiting for memory that other threads hold back: the blocks that their calls have not yet published, have retired, or
 * protect. A write that has found no room leaves its shield, so that it holds nothing back itself, and tries again.
 *
 * A structure that is really full should refuse at once, but what a record holds is private to its holder. So the
 * writer waits only while an upper estimate comes to a third of the region. Data of under a third cannot have been
 * refused otherwise. The estimate has two terms:
 *
 *   calls in progress   A few times the longest allocation so far (LONGEST), for each record that was held before the
 *                       failed try or is held after it.
 *   calls that are over What other threads have claimed in long blocks during the try (CLAIMED).
 *
 * Before a first try nobody has looked, so every record counts as held, and the second try follows with no pause.
 *
 * Progress: the pauses are bounded (patience.ts), so no write depends on another thread.
 */
import { tuning } from '../base/tuning.ts';
import type { Heap } from '../heap/heap.ts';
import { CLAIMED, LONGEST } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { pause } from '../memory/patience.ts';
import { isPassing } from './allocator.ts';
import { countHeldRecords, countRecords } from './records.ts';
import { releasePins } from './thread-shields.ts';

/** What one record may hold: an unpublished block, a retired list, a free list and a protected block. */
const SHARES_PER_RECORD = 4;

/** One thread's view of what the others hold back. */
export class HeldBack {
  private readonly memory: Memory;
  private readonly heap: Heap;
  /** As they were before the last try. */
  private records = 0;
  private claimed = 0;

  constructor(memory: Memory, heap: Heap) {
    this.memory = memory;
    this.heap = heap;
  }

  /** As `Region.awaitRoom`. */
  wait(error: unknown, tries: number): boolean {
    const { memory } = this;
    if (!isPassing(error) || tries >= tuning.pausesForRoom) return false;
    releasePins();
    if (this.estimate(tries) < this.heap.maxWords / 3) return false;
    if (tries > 0) pause(memory, tries);
    this.claimed = this.claimedByOthers();
    this.records = countHeldRecords(memory);
    return true;
  }

  private estimate(tries: number): number {
    const { memory } = this;
    const perRecord = SHARES_PER_RECORD * Math.max(this.heap.longWords, memory.load(LONGEST));
    if (tries === 0) return countRecords(memory) * perRecord;
    const records = Math.max(this.records, countHeldRecords(memory));
    return records * perRecord + ((this.claimedByOthers() - this.claimed) >>> 0);
  }

  private claimedByOthers(): number {
    return (this.memory.load(CLAIMED) - this.heap.ownClaims) | 0;
  }
}

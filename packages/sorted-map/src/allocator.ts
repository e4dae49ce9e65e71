/*
 * Allocating the blocks of a change. Even a delete copies a node, so a full map needs help to go on shrinking.
 *
 * The map therefore owns a few unused blocks of a node's size, its emergency reserve. A change that frees as many nodes
 * as it allocates, and finds no memory, releases one of them. A change that allocates more than it frees must first
 * refill the reserve, or fail. So inserts cannot use up the memory that deletes need, wherever in the region it lies.
 *
 * A shortage lasts from when memory runs out until the reserve is full again. During a shortage a thread frees its
 * retired blocks before each change, so that it hoards none. It also tries the place of the last node that it replaced,
 * so that it need not search the whole region for one hole.
 */
import {
  type Address,
  BODY,
  type Memory,
  NIL,
  type OutOfMemoryError,
  pause,
  type Region,
  type Shield,
} from '@latchless/core';
import { allocateWords } from '@latchless/core/encoding';
import type { Key } from './key.ts';
import { type Layout, RESERVE, SHORTAGE, SUFFIX_LENGTH, SUFFIX_WORDS } from './layout.ts';

/** SHORTAGE is a flag and a count. The count never goes back, so a late CAS cannot end a newer shortage. */
const IS_SHORT = 1;
const ONE_SHORTAGE = 2;

/** A change copies at most one node for each level, and this is more than a tree has. */
const MOST_RESERVED = 16;
const FEWEST_RESERVED = 4;
/** Between those bounds, the reserve takes this share of the region. */
const RESERVE_SHARE = 0.1;

export class Allocator {
  /** The last node that this thread has replaced. */
  lastReplaced: Address = NIL;
  private readonly region: Region;
  private readonly memory: Memory;
  private readonly nodeWords: number;
  private readonly keyWords: number;
  private readonly reserveEnd: number;
  /** Whether the attempt in progress may allocate more than it frees. */
  private grows = false;
  private inShortage = false;
  /** The first `count` are the unpublished blocks of the attempt in progress. */
  private readonly blocks: Address[] = [];
  private count = 0;

  constructor(region: Region, { nodeWords, width }: Layout) {
    const share = Math.floor((region.heap.maxWords / nodeWords) * RESERVE_SHARE);
    this.region = region;
    this.memory = region.memory;
    this.nodeWords = nodeWords;
    this.keyWords = width;
    this.reserveEnd = RESERVE + Math.max(FEWEST_RESERVED, Math.min(MOST_RESERVED, share));
  }

  /**
   * Begins an attempt at a change. If an earlier attempt has stored the value, the reserve was checked then, and must
   * not be refilled now: that would publish the value's block too.
   */
  beginAttempt(shield: Shield, grows: boolean, hasStoredValue: boolean): void {
    const shortage = this.memory.load(SHORTAGE);
    this.grows = grows;
    this.inShortage = (shortage & IS_SHORT) !== 0;
    this.count = 0;
    if (!this.inShortage) return;
    shield.collect();
    if (!grows || hasStoredValue) return;
    this.refillReserve(shield);
    this.memory.cas(SHORTAGE, shortage, shortage & ~IS_SHORT);
  }

  /** Throws `OutOfMemoryError` if it cannot. The caller must have no unpublished blocks. */
  refillReserve(shield: Shield): void {
    for (let at = RESERVE; at < this.reserveEnd; at++) {
      if (this.memory.load(at) !== NIL) continue;
      if (!shield.publish(at, NIL, shield.allocate(this.nodeWords - BODY))) shield.discard();
    }
  }

  /** Tells every thread that memory has run out. */
  noteShortage(): void {
    // The count comes first, so that no thread which read the word before this call can clear the flag after it.
    this.memory.add(SHORTAGE, ONE_SHORTAGE);
    this.memory.or(SHORTAGE, IS_SHORT);
  }

  /**
   * Call outside the shield when a change has found no room, after `tries` earlier failures. True if it should try
   * again. It waits for memory that others hold back, however little that is if the change frees as much as it takes.
   */
  awaitRoom(failure: OutOfMemoryError, tries: number): boolean {
    this.noteShortage();
    return this.grows ? this.region.awaitRoom(failure, tries) : pause(this.memory, tries);
  }

  /** An unpublished block for a node. Throws `OutOfMemoryError`. */
  node(shield: Shield): Address {
    const { lastReplaced, nodeWords } = this;
    let node =
      this.inShortage && lastReplaced !== NIL
        ? shield.tryAllocateBetween(lastReplaced, lastReplaced + nodeWords, nodeWords)
        : NIL;
    while (node === NIL && !this.grows) {
      node = shield.tryAllocate(nodeWords - BODY);
      if (node === NIL && !this.releaseReserveBlock(shield)) break;
    }
    return this.note(node || shield.allocate(nodeWords - BODY));
  }

  /** An unpublished block with the words of `key` that an entry has no room for, or `NIL` if there are none. */
  suffix(shield: Shield, key: Key): Address {
    const length = key.length - this.keyWords;
    if (length <= 0) return NIL;
    const suffix = this.note(allocateWords(shield, SUFFIX_WORDS, key.words, this.keyWords, length));
    this.memory.write(suffix + SUFFIX_LENGTH, length);
    return suffix;
  }

  /** Forgets the last call's blocks, which have been published or freed. */
  beginCall(): void {
    this.count = 0;
  }

  /** Frees the unpublished blocks of an attempt that has failed. */
  freeAttempt(shield: Shield): void {
    while (this.count > 0) shield.free(this.blocks[--this.count] as Address);
  }

  private note(block: Address): Address {
    this.blocks[this.count++] = block;
    return block;
  }

  /** Retires one block of the reserve. False if there is none left. */
  private releaseReserveBlock(shield: Shield): boolean {
    for (let at = RESERVE; at < this.reserveEnd; at++) {
      const block = this.memory.load(at);
      if (block === NIL) continue;
      // Before, in case this thread stops; after, in case another has just found the reserve full.
      this.noteShortage();
      shield.unlink(at, block, NIL, block);
      this.noteShortage();
      return true;
    }
    return false;
  }
}

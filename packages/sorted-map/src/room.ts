/*
 * The blocks that a change needs, and how a full map goes on shrinking although every change copies a node.
 *
 * The map owns a few blocks of a node's size that it never uses, its ballast. A change that gives back as many nodes as
 * it takes, and finds no room, drops one. A change that takes more first restores them all, or fails. So the room that
 * deletes pass from one to the next cannot be used up, wherever in the region it has moved to.
 *
 * OWED is not 0 from when room has run out until the ballast is whole again. Meanwhile a thread frees what it has retired
 * before each change, so that none hoards the little room there is, and tries the place of the last node that it
 * replaced, so that it need not search a whole region for one hole.
 */
import { type Address, BODY, type Memory, NIL, type Region, type Shield } from '@latchless/core';
import { BALLAST, type Layout, OWED } from './layout.ts';

/** A change copies at most one node for each level, and this is more than a tree has. */
const MOST_BALLAST = 16;
const LEAST_BALLAST = 4;
/** Between those, the ballast takes this part of the region. */
const BALLAST_SHARE = 0.1;

export class Room {
  /** Whether the attempt in progress may take more than it gives back. */
  grows = false;
  /** The last node that this thread has replaced. */
  vacated: Address = NIL;
  private readonly memory: Memory;
  private readonly nodeWords: number;
  private readonly ballastEnd: number;
  private tight = false;
  /** The first `count` are the unpublished blocks of the attempt in progress. */
  private readonly drafts: Address[] = [];
  private count = 0;

  constructor(region: Region, { nodeWords }: Layout) {
    const share = Math.floor((region.heap.maxWords / nodeWords) * BALLAST_SHARE);
    this.memory = region.memory;
    this.nodeWords = nodeWords;
    this.ballastEnd = BALLAST + Math.max(LEAST_BALLAST, Math.min(MOST_BALLAST, share));
  }

  /** Begins an attempt at a change. One that has `drafts` left from an earlier attempt was admitted then. */
  admit(shield: Shield, grows: boolean, drafts: boolean): void {
    const owed = this.memory.load(OWED);
    this.grows = grows;
    this.tight = owed !== 0;
    this.count = 0;
    if (owed === 0) return;
    shield.collect();
    if (!grows || drafts) return;
    this.restore(shield);
    this.memory.cas(OWED, owed, 0);
  }

  /** Makes the ballast whole. The caller has no unpublished blocks. */
  restore(shield: Shield): void {
    for (let at = BALLAST; at < this.ballastEnd; at++) {
      if (this.memory.load(at) !== NIL) continue;
      if (!shield.publish(at, NIL, shield.allocate(this.nodeWords - BODY))) shield.discard();
    }
  }

  /** Tells every thread that room has run out. */
  ranOut(): void {
    // Odd, so that it is not 0 even when it wraps.
    this.memory.store(OWED, (this.memory.load(OWED) + 2) | 1);
  }

  /** An unpublished block for a node. Throws `OutOfMemoryError`. */
  node(shield: Shield): Address {
    const { vacated, nodeWords } = this;
    let node = this.tight && vacated !== NIL ? shield.tryAllocateBetween(vacated, vacated + nodeWords, nodeWords) : NIL;
    while (node === NIL && !this.grows) {
      node = shield.tryAllocate(nodeWords - BODY);
      if (node === NIL && !this.drop(shield)) break;
    }
    return this.note(node || shield.allocate(nodeWords - BODY));
  }

  /** An unpublished block for anything else. */
  block(shield: Shield, bodyWords: number): Address {
    return this.note(shield.allocate(bodyWords));
  }

  /** Begins a call, whose predecessor's unpublished blocks are published or freed. */
  forget(): void {
    this.count = 0;
  }

  /** Frees the unpublished blocks of an attempt that has failed. */
  undo(shield: Shield): void {
    while (this.count > 0) shield.free(this.drafts[--this.count] as Address);
  }

  private note(draft: Address): Address {
    this.drafts[this.count++] = draft;
    return draft;
  }

  /** Retires one block of the ballast. False if there is none left. */
  private drop(shield: Shield): boolean {
    for (let at = BALLAST; at < this.ballastEnd; at++) {
      const block = this.memory.load(at);
      if (block === NIL) continue;
      // Before, in case this thread stops; after, in case another has just found the ballast whole.
      this.ranOut();
      shield.unlink(at, block, NIL, block);
      this.ranOut();
      return true;
    }
    return false;
  }
}

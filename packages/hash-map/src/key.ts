import { type Atom, KeyRoom, type Memory, tuning } from '@latchless/core';
import { sip } from './hash.ts';

/** Room for more words than this (16 KiB) is not kept for the next key. */
const MOST_KEPT = 4096;

/**
 * A key as the words that an entry stores. Reading a string's code units is slow, so it is done once, and the words
 * serve to hash, compare and write the key.
 */
export class PackedKey {
  /** The number of words. */
  count = 0;
  private room: KeyRoom = new KeyRoom();

  /** Becomes `key`, and gives its hash, which is never 0. */
  take(key: Atom, seed0: number, seed1: number): number {
    this.trim();
    this.count = this.room.pack(key);
    return sip(this.room.words, this.count, seed0, seed1) & tuning.hashMask || 1;
  }

  /** Lets go of the room of a long key. */
  trim(): void {
    if (this.count <= MOST_KEPT) return;
    this.room = new KeyRoom();
    this.count = 0;
  }

  isAt(memory: Memory, at: number): boolean {
    return memory.matches(at, this.room.words, this.count);
  }

  writeTo(memory: Memory, at: number): void {
    memory.writeInts(at, this.room.words, 0, this.count);
  }
}

/** The key of the call in progress. Each call takes it anew, and no user code runs before that call is over. */
export const keyInHand: PackedKey = /* @__PURE__ */ new PackedKey();

import type { Address, Encoded, Memory, Shield } from '@latchless/core';
import { allocateWords, partsMatch } from '@latchless/core/encoding';
import { KeyBuffer } from '@latchless/core/keyed';
import { sip } from './hash.ts';

/**
 * A key as the words that an entry stores. Reading a string's code units is slow, so it is done once, and the words
 * serve to hash, compare and write the key.
 */
export class PackedKey {
  /** Where its words lie in the buffer, and their number. */
  start = 0;
  count = 0;
  readonly buffer: KeyBuffer = new KeyBuffer();

  /** Becomes `key`, and gives its hash. */
  take(key: Encoded, seed0: number, seed1: number): number {
    this.start = 0;
    this.count = this.buffer.pack(key);
    return sip(this.buffer.words, 0, this.count, seed0, seed1);
  }

  isAt(memory: Memory, at: number): boolean {
    const { buffer, start, count } = this;
    return memory.matches(at, buffer.words, start, count) || partsMatch(memory, at, buffer.words, start, count);
  }

  /** An unpublished block that has the key at `offset`, in parts if need be. Throws `OutOfMemoryError`. */
  allocate(shield: Shield, offset: number): Address {
    return allocateWords(shield, offset, this.buffer.words, this.start, this.count);
  }

  writeTo(memory: Memory, at: number): void {
    memory.writeInts(at, this.buffer.words, this.start, this.count);
  }
}

/** The key of the call in progress. Each call takes it anew, and no user code runs before that call is over. */
export const keyInHand: PackedKey = /* @__PURE__ */ new PackedKey();

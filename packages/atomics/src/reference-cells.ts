/*
 * Cells that hold any codec's value, or null, as one word of a region (see core's word.ts).
 *
 *   0          null, so that zeroed memory holds null references
 *   inline     a small integer or a boolean
 *   address    an immutable block
 *
 * Invariants
 *   A1  A block is written before the step that publishes it and never after, so no value is seen torn.
 *   A2  The thread whose CAS takes a block out of a cell retires it.
 *   A3  When a CAS follows a comparison, the word that it expects is inline or protected. Its block cannot have been
 *       reused, so the word still means the value that was compared (no ABA).
 *
 * Linearization points
 *   a read, or a comparison that fails   the last load of the cell
 *   a write                              its CAS
 *
 * A CAS that fails compares again, since the new word may hold an equal value. Progress: lock-free.
 */
import {
  type Attachment,
  BODY,
  blockOf,
  type Coder,
  copyEncoded,
  type Encoded,
  inlineWord,
  loadWord,
  NIL,
  Region,
  type Shield,
  storeWord,
  type Word,
} from '@latchless/core';
import { equalEncoded, identicalEncoded, isBareEncoded, storedEquals } from '@latchless/core/encoding';
import { Cells } from './cells.ts';

export const NULL_WORD: Word = 0;
const HAZARD = 0;

export class ReferenceCells<V> extends Cells<V, Encoded> {
  readonly region: Region;
  protected readonly coder: Coder<V>;

  constructor({ memory }: Attachment<unknown>, coder: Coder<V>, region: Region = new Region(memory)) {
    super(memory);
    this.region = region;
    this.coder = coder.within(memory);
  }

  encode(value: V): Encoded {
    return value === null ? null : this.coder.encode(value);
  }

  override borrow(value: V): Encoded {
    return value === null ? null : this.coder.borrow(value);
  }

  override encodeExpected(value: V): Encoded {
    return value === null ? null : this.coder.encodeExpected(value);
  }

  override decode(encoded: Encoded): V {
    return encoded === null ? (null as V) : this.coder.decode(encoded);
  }

  override decodeCopy(encoded: Encoded): V {
    return this.decode(copyEncoded(encoded));
  }

  override matches(found: Encoded, expected: Encoded, exactly: boolean): boolean {
    if (typeof found === 'object' && found === expected) return true;
    return exactly ? identicalEncoded(found, expected) : equalEncoded(found, expected);
  }

  load(at: number): Encoded {
    const word = this.memory.load(at);
    const block = blockOf(word);
    if (block === NIL) return this.encodedOf(word);
    const shield = this.region.enter(block);
    try {
      return this.encodedOf(this.validate(shield, at, word));
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  override store(at: number, next: Encoded): void {
    this.replace(at, next, false);
  }

  exchange(at: number, next: Encoded): Encoded {
    return this.replace(at, next, true);
  }

  compareExchange(at: number, expected: Encoded, next: Encoded, exactly: boolean): Encoded {
    for (let tries = 0; ; tries++) {
      try {
        return this.tryCompareExchange(at, expected, next, exactly);
      } catch (error) {
        if (!this.region.awaitRoom(error, tries)) throw error;
      }
    }
  }

  private tryCompareExchange(at: number, expected: Encoded, next: Encoded, exactly: boolean): Encoded {
    const { memory } = this;
    let old = memory.load(at);
    if (blockOf(old) === NIL) {
      const found = this.encodedOf(old);
      if (!this.matches(found, expected, exactly) || this.replaceInline(at, old, next)) return found;
    }
    const shield = this.region.enter(blockOf(old));
    // The word for `next`. Its block is allocated at most once, and stays unpublished until the CAS succeeds.
    let word: Word = NULL_WORD;
    try {
      for (old = this.validate(shield, at, old); ; old = this.validate(shield, at, NULL_WORD)) {
        const found = this.isStored(old, expected) ? expected : this.encodedOf(old);
        if (!this.matches(found, expected, exactly)) return found;
        if (next !== null) word ||= storeWord(shield, next);
        if (shield.publish(at, old, word, blockOf(old))) return found;
      }
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** Loads the cell's word and protects its block. `held` is a word whose block is already in the hazard. */
  protected validate(shield: Shield, at: number, held: Word): Word {
    const seen = this.memory.load(at);
    const word = seen === held ? held : shield.protectSeen(HAZARD, at, seen);
    // With no block to protect, the hazard may still name a large one, which a pin would keep from being freed.
    if (blockOf(word) === NIL) shield.unpin();
    else this.region.pinIfSmall(blockOf(word));
    return word;
  }

  /** Stores `next`. Reads and gives the old value only if `giveOld`. */
  private replace(at: number, next: Encoded, giveOld: boolean): Encoded {
    for (let tries = 0; ; tries++) {
      try {
        return this.tryReplace(at, next, giveOld);
      } catch (error) {
        if (!this.region.awaitRoom(error, tries)) throw error;
      }
    }
  }

  private tryReplace(at: number, next: Encoded, giveOld: boolean): Encoded {
    if (next === null || inlineWord(next) !== 0) {
      const old = this.memory.load(at);
      if (blockOf(old) === NIL && this.replaceInline(at, old, next)) return this.encodedOf(old);
    }
    const shield = this.region.enter();
    try {
      const word = next === null ? NULL_WORD : storeWord(shield, next);
      this.region.pinIfSmall(NIL);
      // Whichever block the cell holds at the CAS is the one replaced, so it needs no hazard.
      // Harmless if dropped: this is only the first guess of the CAS. A stale one fails, and the loop loads again.
      let old = this.memory.load(at);
      while (!shield.publish(at, old, word, blockOf(old))) old = this.memory.load(at);
      return giveOld ? this.encodedOf(old) : null;
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** One try at replacing a word that has no block, which needs no shield if `next` needs no block either. */
  private replaceInline(at: number, old: Word, next: Encoded): boolean {
    const word = next === null ? NULL_WORD : inlineWord(next);
    return (next === null || word !== 0) && this.memory.cas(at, old, word);
  }

  /** True if a protected word holds `encoded`, judged without copying it out. False proves nothing. */
  private isStored(word: Word, encoded: Encoded): boolean {
    const block = blockOf(word);
    return block !== NIL && isBareEncoded(encoded) && storedEquals(this.memory, block + BODY, encoded);
  }

  private encodedOf(word: Word): Encoded {
    return word === NULL_WORD ? null : loadWord(this.memory, word);
  }
}

/*
 * The keys of `addOnce`: a hash trie (Bagwell, "Ideal Hash Trees", 2001) that takes four bits of the hash at each level,
 * and a hash with another seed after every eight. It is never rebuilt, so it makes no pause, and each change is one CAS
 * that a helper can repeat. Only an operation (operations.ts) changes it.
 *
 *   KEYS ──▶ branch | slot × 16 |        slot: a branch, marked; a key; or empty: NIL or an inline number
 *            key    | HASH | the encoded key |
 *
 * Invariants
 *   K1  A slot never returns to an earlier word: it is emptied with a new number, and a key only moves down. So the
 *       CAS of a late helper fails.
 *   K2  A branch is unlinked only once all its slots are empty. So a slot that names a block is itself reachable.
 *   K3  Forgetting needs no memory.
 */
import {
  type Address,
  allocateEncoded,
  BODY,
  blockOf,
  type Encoded,
  MARK,
  type Memory,
  NIL,
  readEncoded,
  type Shield,
  type Word,
} from '@latchless/core';
import { INLINE, storedEquals } from '@latchless/core/encoding';
import { keyInHand } from '@latchless/table';
import { END_HAZARD, KEYS, NEXT_HAZARD, OPERATION, SEED } from './layout.ts';
import { newVersion } from './operation-word.ts';

const HASH = BODY;
const KEY = BODY + 1;

const BRANCH = MARK;
const SLOTS = 16;
const DIGIT_BITS = 4;
const DIGITS = 8;

/** A key with its first hash. It is read only for the later ones, which about one key in 2^32 / size needs. */
export interface Hashed {
  readonly hash: number;
  readonly read: () => Encoded;
}

/** Where a search ended: at `slot` of `branch`, which is `NIL` for KEYS. The blocks of `branch` and `word` are protected. */
export interface Place {
  readonly branch: Address;
  readonly slot: number;
  readonly word: Word;
  readonly depth: number;
}

export class Keys {
  private readonly memory: Memory;

  constructor(memory: Memory) {
    this.memory = memory;
  }

  hashed(key: Encoded): Hashed {
    return { hash: this.hashOf(key, 0), read: () => key };
  }

  /** The slot where the key is or would be, or the one at `maxDepth` on the way there. */
  find(shield: Shield, key: Hashed, maxDepth: number = Infinity): Place {
    let branch = NIL;
    for (let slot = KEYS, depth = 0; ; depth++) {
      const word = shield.protect(depth & 1 ? END_HAZARD : NEXT_HAZARD, slot);
      if ((word & BRANCH) === 0 || depth === maxDepth) return { branch, slot, word, depth };
      branch = blockOf(word);
      slot = branch + BODY + this.digit(key, depth);
    }
  }

  isAt({ word }: Place, key: Hashed): boolean {
    const block = blockOf(word);
    if (block === NIL || this.memory.read(block + HASH) !== key.hash) return false;
    return storedEquals(this.memory, block + KEY, key.read());
  }

  /** The word that adds `key` at a place that lacks it. Lists its new blocks in `made`. Throws `OutOfMemoryError`. */
  prepare(shield: Shield, { word, depth }: Place, key: Hashed, made: Address[]): Word {
    const block = allocateEncoded(shield, KEY, key.read());
    made.push(block);
    this.memory.write(block + HASH, key.hash);
    if (blockOf(word) === NIL) return block;
    const other = this.stored(blockOf(word));
    let parting = depth;
    while (this.digit(key, parting) === this.digit(other, parting)) parting++;
    let below: Word = block;
    for (let level = parting; level >= depth; level--) {
      const branch = shield.allocate(SLOTS);
      made.push(branch);
      this.memory.clear(branch + BODY, SLOTS);
      this.memory.write(branch + BODY + this.digit(key, level), below);
      if (level === parting) this.memory.write(branch + BODY + this.digit(other, level), word);
      below = branch | BRANCH;
    }
    return below;
  }

  /** Does the work of an `operation` that forgets the protected key `block`: unlinks it, and the branches it empties. */
  remove(shield: Shield, operation: number, block: Address): void {
    const { memory } = this;
    const key = this.stored(block);
    const place = this.find(shield, key);
    if (place.word === block) memory.cas(place.slot, block, newVersion(memory) | INLINE);
    for (let depth = place.depth - 1; depth >= 0; depth--) {
      const { slot, word } = this.find(shield, key, depth);
      if ((word & BRANCH) === 0) continue;
      // Later operations could make a branch look empty, by changing slots on either side of the one being read.
      if (!this.isEmpty(blockOf(word)) || memory.load(OPERATION) !== operation) return;
      shield.unlink(slot, word, newVersion(memory) | INLINE, blockOf(word));
    }
  }

  private isEmpty(branch: Address): boolean {
    for (let i = 0; i < SLOTS; i++) if (blockOf(this.memory.load(branch + BODY + i)) !== NIL) return false;
    return true;
  }

  private stored(block: Address): Hashed {
    return { hash: this.memory.read(block + HASH), read: () => readEncoded(this.memory, block + KEY) };
  }

  private digit(key: Hashed, depth: number): number {
    const hash = depth < DIGITS ? key.hash : this.hashOf(key.read(), Math.floor(depth / DIGITS));
    return (hash >>> ((depth % DIGITS) * DIGIT_BITS)) & (SLOTS - 1);
  }

  private hashOf(key: Encoded, round: number): number {
    return keyInHand.take(key, this.memory.read(SEED) + round, this.memory.read(SEED + 1));
  }
}

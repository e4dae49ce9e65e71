/*
 * What the policy remembers of evicted keys: 16 bits of each hash, in three sets that forget their oldest.
 *
 *   | length, link | REJECTED, 0.9 of the entries | JUST_REJECTED, 0.1 | JUST_DROPPED, 0.1 |
 *
 * A word holds the last two hashes that map to it. Everything here is a hint: a lost race, or whatever the block held
 * before, can only put a key in the wrong queue. So the block is not even cleared, which would be a long pause. It is
 * made when the cache fills and is never freed.
 */
import { BLOCK_WORDS, BODY, type Memory, NIL, type Region, type Shield } from '@latchless/core';
import { GHOST_SPAN, GHOSTS } from '../layout.ts';

/** A set's start and length, in words for each entry of the cache, and the number of sets before it. */
export type GhostSet = readonly [start: number, length: number, index: number];
/** Evicted from the small queue. */
export const REJECTED: GhostSet = [0, 0.45, 0];
/** The latest of those, and the latest that were evicted from the main queue. */
export const JUST_REJECTED: GhostSet = [0.45, 0.05, 1];
export const JUST_DROPPED: GhostSet = [0.5, 0.05, 2];
const WORDS_PER_ENTRY = 0.55;
/** Each set has a word more than its share, which may round to nothing. */
const SETS = 3;

/** Enough ghosts for a region full of entries of this many words. They take 1.7% of it. */
const ENTRY_WORDS = 32;

export class Ghosts {
  private readonly memory: Memory;
  private readonly most: number;
  private block = 0;
  /** GHOST_SPAN, as `fit` or `refresh` last saw it. */
  private span = 0;

  constructor(region: Region, maxEntries: number) {
    this.memory = region.memory;
    this.most = Math.min(maxEntries, Math.floor(region.heap.maxWords / ENTRY_WORDS));
  }

  /** The length of the block, once it is made. */
  get words(): number {
    return Math.ceil(this.most * WORDS_PER_ENTRY) + SETS;
  }

  /** Makes the block if there is none and there is room. The caller must have no unpublished blocks. */
  prepare(shield: Shield): void {
    if (this.exist()) return;
    for (let words = this.words; words > SETS; words >>= 1) {
      const block = shield.tryAllocate(words);
      if (block === NIL) continue;
      if (!shield.publish(GHOSTS, NIL, block)) shield.free(block);
      return;
    }
  }

  /** Call before `take`. False if there are no ghosts. */
  refresh(): boolean {
    if (!this.exist()) return false;
    this.span = this.memory.load(GHOST_SPAN);
    return true;
  }

  /** Lays the sets out for a cache of about `entries`. That forgets them, so it is done only after a large change. */
  fit(entries: number): void {
    if (!this.refresh()) return;
    const room = Math.floor((this.memory.read(this.block + BLOCK_WORDS) - BODY - SETS) / WORDS_PER_ENTRY);
    const wanted = Math.min(entries, room);
    if (Math.abs(wanted - this.span) <= this.span / 3) return;
    this.span = wanted;
    this.memory.store(GHOST_SPAN, wanted);
  }

  add(set: GhostSet, hash: number): void {
    if (!this.exist()) return;
    const at = this.wordOf(set, hash);
    this.memory.store(at, (this.memory.load(at) << 16) | fingerprintOf(hash));
  }

  /** Whether `hash` was in the set, which it no longer is. */
  take(set: GhostSet, hash: number): boolean {
    const at = this.wordOf(set, hash);
    const word = this.memory.load(at);
    const fingerprint = fingerprintOf(hash);
    if ((word & 0xffff) === fingerprint) this.memory.store(at, word >>> 16);
    else if (word >>> 16 === fingerprint) this.memory.store(at, word & 0xffff);
    else return false;
    return true;
  }

  private exist(): boolean {
    this.block ||= this.memory.load(GHOSTS);
    return this.block !== NIL;
  }

  private wordOf(set: GhostSet, hash: number): number {
    return this.block + BODY + set[2] + Math.floor(this.span * (set[0] + set[1] * ((hash >>> 0) / 0x100000000)));
  }
}

function fingerprintOf(hash: number): number {
  return hash & 0xffff || 1;
}

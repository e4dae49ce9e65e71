/*
 * Putting one entry in the table: evict to make room, queue its hash, allocate and fill it, and publish it by CAS.
 *
 * A thread that stops before the CAS leaves a stale hash in a queue, and perhaps one entry evicted for nothing. One
 * that stops after it leaves estimates that the next measurement corrects, and at most one entry too many until
 * the next insert.
 */
import {
  type Address,
  type Encoded,
  encodedWords,
  NIL,
  OutOfMemoryError,
  type Shield,
  writeEncoded,
} from '@latchless/core';
import { LARGEST } from '../layout.ts';
import { used } from '../policy/policy.ts';
import { allocateEntry, SHORT_GAP } from './allocation.ts';
import {
  baseOf,
  EXPIRY,
  HAS_VALUE,
  hasParts,
  isLoad,
  keyOffset,
  LOAD_OWNER,
  LOAD_WORDS,
  POLICY_WORD,
  TIMED,
  weightOf,
  writeParts,
} from './entry.ts';
import type { Evictor } from './evictor.ts';
import type { Storage } from './storage.ts';

/** A key needs room in one piece. It may have this share of `maxBytes`, or this many bytes if that is more. */
const KEY_SHARE = 1 / 64;
const KEY_BYTES = 512;
/** For a key that needs more than a short gap, a write clears up to this many stretches. */
const MOST_STRETCHES = 16;

export class Writer {
  private readonly storage: Storage;
  private readonly evictor: Evictor;
  private readonly largest: number;
  private readonly longestKey: number;
  /* The progress of the current write, which lasts across its retries. */
  /** The new entry's policy word, once its hash is queued. */
  private policyWord: number | undefined = undefined;
  /** Whether it has evicted for the entry's words, and for a larger table. */
  private hasRoom = false;
  private hasCleared = false;
  /** How often it has been refused room, and has cleared a stretch of the heap for its key. */
  private failures = 0;
  private stretches = 0;

  constructor(storage: Storage, evictor: Evictor) {
    this.storage = storage;
    this.evictor = evictor;
    this.largest = storage.memory.read(LARGEST);
    this.longestKey = Math.max(KEY_BYTES, Math.floor(storage.region.maxBytes * KEY_SHARE));
  }

  /** Call at the start of each write. */
  begin(): void {
    this.policyWord = undefined;
    this.hasRoom = this.hasCleared = false;
    this.failures = this.stretches = 0;
  }

  /**
   * Gives the current key a value. `old` is what `find` has just given for it. False means "find it again". If the
   * write is `blind`, `old` may be evicted to make room for the new value.
   */
  putValue(shield: Shield, old: Address, value: Encoded, expiry: number, blind: boolean): boolean {
    const { storage, evictor } = this;
    const { memory, directory, policy } = storage;
    const flags = expiry === Infinity ? HAS_VALUE : HAS_VALUE | TIMED;
    const valueWords = encodedWords(value);
    const words = this.checkFits(flags, valueWords);
    const { hash } = directory;
    const adding = old === NIL || isLoad(memory, old);
    if (adding && this.policyWord === undefined) {
      this.hasRoom = true;
      this.policyWord = evictor.admit(shield, hash, words);
      return this.policyWord === undefined && this.refused(shield, words, NIL);
    }
    const entry = this.allocate(shield, old, flags, expiry, valueWords, blind);
    if (entry === NIL) return false;
    if (hasParts(memory, entry)) writeParts(memory, entry, value, valueWords);
    else writeEncoded(memory, entry + words - valueWords, value);
    const policyWord = adding ? (this.policyWord as number) : used(memory.load(old + POLICY_WORD));
    // Harmless if swapped: both come before the CAS that publishes the entry.
    memory.write(entry + POLICY_WORD, policyWord);
    const weight = weightOf(memory, entry);
    policy.addToSmallWeight(policyWord, weight);
    if (flags & TIMED) {
      storage.hand.setTimed();
      shield.defer(() => storage.hand.note(expiry));
    }
    if (!this.publish(shield, old, entry, weight, adding ? 1 : 0)) {
      policy.addToSmallWeight(policyWord, -weight);
      return false;
    }
    if (adding) evictor.afterInsert(shield, entry, policyWord);
    return true;
  }

  /** As `putValue`, for this thread's load. `old` is `NIL`, expired, or an overdue load. */
  putLoad(shield: Shield, old: Address, id: number, deadline: number, chain: number): boolean {
    const { memory, counters, owner } = this.storage;
    const words = this.checkFits(TIMED, LOAD_WORDS);
    const entry = this.allocate(shield, old, TIMED, deadline, LOAD_WORDS, false);
    if (entry === NIL) return false;
    memory.write(entry + LOAD_OWNER, owner);
    memory.write(entry + words - LOAD_WORDS, chain);
    // Harmless if swapped: both come before the CAS that publishes the load.
    memory.write(entry + words - 1, id);
    counters.addLoads(owner, 1);
    if (this.publish(shield, old, entry, weightOf(memory, entry), old === NIL || isLoad(memory, old) ? 0 : -1))
      return true;
    counters.addLoads(owner, -1);
    return false;
  }

  /** The words of an entry of the current key. Throws if it could never fit. */
  private checkFits(flags: number, valueWords: number): number {
    const { directory, region } = this.storage;
    const keyWords = directory.keyWords();
    // The first word is the key's header.
    if ((keyWords - 1) * 4 > this.longestKey) {
      throw new OutOfMemoryError(
        `A key of ${(keyWords - 1) * 4} bytes is too long: within maxBytes (${region.maxBytes}) a key may have ${this.longestKey}`,
      );
    }
    const words = keyOffset(flags) + keyWords + valueWords;
    if (words <= this.largest) return words;
    throw new OutOfMemoryError(
      `An entry of ${words * 4} bytes can never fit: within maxBytes (${region.maxBytes}) the cache has room for ${this.largest * 4}`,
    );
  }

  /** Allocates an entry and writes its flags, expiry and key. `NIL` if it had to evict or resize first: look again. */
  private allocate(
    shield: Shield,
    old: Address,
    flags: number,
    expiry: number,
    valueWords: number,
    blind: boolean,
  ): Address {
    const { storage } = this;
    const { memory, directory, budget } = storage;
    const headWords = keyOffset(flags) + directory.keyWords();
    const words = headWords + valueWords;
    const oldWords = old === NIL ? 0 : weightOf(memory, old);
    if (
      !this.hasRoom &&
      words > oldWords &&
      (budget.used() + words - oldWords > budget.wordLimit() || budget.isStale())
    ) {
      this.hasRoom = true;
      this.evictor.makeRoom(shield, words - oldWords, old);
      return NIL;
    }
    if (old === NIL && directory.older !== NIL) {
      this.evictEntry(shield, directory.older);
      return NIL;
    }
    const readiness = directory.prepare(shield);
    const entry = readiness === 'ready' ? allocateEntry(shield, flags, headWords, valueWords, budget.batch) : NIL;
    if (entry !== NIL) {
      const base = baseOf(memory, entry);
      if (flags & TIMED) memory.writeDouble(base + EXPIRY, expiry);
      directory.writeKey(base + keyOffset(flags));
    } else if (readiness === 'table-full') this.tableFull(shield);
    else if (readiness === 'ready' && blind && oldWords >= budget.batch) this.evictEntry(shield, old);
    else if (readiness === 'ready') this.noGap(shield, headWords, words, old);
    return entry;
  }

  private publish(shield: Shield, old: Address, entry: Address, weight: number, delta: number): boolean {
    const { storage } = this;
    if (!storage.directory.put(shield, old, entry, delta)) {
      shield.discard();
      return false;
    }
    storage.budget.charge(old === NIL ? weight : weight - weightOf(storage.memory, old));
    if (old !== NIL) storage.release(old);
    return true;
  }

  private evictEntry(shield: Shield, entry: Address): void {
    const { storage } = this;
    if (isLoad(storage.memory, entry)) storage.remove(shield, entry);
    else storage.evict(shield, entry + POLICY_WORD);
    storage.directory.collect(shield);
  }

  private tableFull(shield: Shield): void {
    const { budget, region } = this.storage;
    if (!this.hasCleared) {
      this.hasCleared = true;
      this.policyWord = undefined;
      if (this.evictor.clearForGrowth(shield)) return;
    }
    this.refused(shield, 0, NIL);
    budget.setCeiling(region.count());
  }

  private noGap(shield: Shield, headWords: number, words: number, old: Address): void {
    // A stretch costs a pass over the table, so an ordinary batch of evictions comes first.
    const forKey = headWords > SHORT_GAP && this.failures > 0 && this.storage.region.count() > 0;
    if (forKey && this.stretches++ < MOST_STRETCHES) {
      this.policyWord = undefined;
      this.evictor.clearForKey(shield, headWords, old);
    } else this.refused(shield, words, old);
  }

  private refused(shield: Shield, words: number, old: Address): false {
    // The evictions may pop the new key's own hash, so the write must queue it again.
    this.policyWord = undefined;
    this.evictor.evictAfterRefusal(shield, words, this.failures++, old);
    return false;
  }
}

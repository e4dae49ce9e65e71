/*
 * Putting one entry in the table: evict to make room, queue its hash, allocate and fill it, and publish it by CAS.
 *
 * A thread that stops before the CAS leaves a stale hash in a queue, and perhaps one entry evicted for nothing. One
 * that stops after it leaves estimates that the next measurement corrects, and at most one entry too many until
 * the next insert.
 *
 * The `put` methods act on the current key, whose hash has just been opened. False means "open it again".
 */
import {
  type Address,
  BODY,
  type Encoded,
  encodedWords,
  NIL,
  OutOfMemoryError,
  type Shield,
  writeEncoded,
} from '@latchless/core';
import { fillParts, hasParts, STUB_WORDS, scratchFor } from '@latchless/core/encoding';
import { LARGEST } from '../layout.ts';
import { used } from '../policy/policy.ts';
import {
  EXPIRY,
  FLAGS,
  flagsOf,
  HAS_VALUE,
  isNote,
  keyOffset,
  LOAD,
  type Load,
  POLICY_WORD,
  TIMED,
  weightFor,
  weightOf,
  writeLoad,
} from './entry.ts';
import type { Evictor } from './evictor.ts';
import type { Storage } from './storage.ts';

/** A key may have this share of `maxBytes`, or this many bytes if that is more. */
const KEY_SHARE = 1 / 64;
const KEY_BYTES = 512;

/** A failure or a result (entry.ts). `word` is what it has in place of a policy word. */
export interface Note {
  readonly flags: number;
  readonly time: number;
  readonly word: number;
  readonly value: Encoded;
}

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
  /** How often it has been refused room. */
  private failures = 0;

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
    this.failures = 0;
    this.evictor.begin();
  }

  /**
   * Gives the key a value, in place of all that it has. `old` is what `find` has given for it. If the write is `blind`,
   * `old` may be evicted to make room for the new value.
   */
  putValue(shield: Shield, old: Address, value: Encoded, expiry: number, blind: boolean): boolean {
    const { storage, evictor } = this;
    const { memory, directory, policy } = storage;
    const flags = expiry === Infinity ? HAS_VALUE : HAS_VALUE | TIMED;
    const words = this.checkFits(flags, encodedWords(value));
    const adding = old === NIL || isNote(memory, old);
    if (adding && this.policyWord === undefined) {
      this.hasRoom = true;
      this.policyWord = evictor.admit(shield, directory.hash, words);
      return this.policyWord === undefined && this.refused(shield, words, NIL);
    }
    const entry = this.allocate(shield, old, old, flags, words, blind);
    if (entry === NIL) return false;
    const policyWord = adding ? (this.policyWord as number) : used(memory.load(old + POLICY_WORD));
    // Harmless if swapped: both come before the CAS that publishes the entry.
    this.fill(entry, flags, words, expiry, policyWord, value);
    const weight = weightOf(memory, entry);
    policy.addToSmallWeight(policyWord, weight);
    if (flags & TIMED) this.noteEnd(shield, expiry + storage.staleFor);
    const { cover } = directory;
    if (!this.publish(shield, old, cover, entry, words, adding ? 1 : 0)) {
      policy.addToSmallWeight(policyWord, -weight);
      return false;
    }
    if (old !== NIL) storage.release(old);
    if (cover !== NIL) storage.releaseCover(cover);
    if (adding) evictor.afterInsert(shield, entry, policyWord);
    return true;
  }

  /** Puts a load in place of `old`, which is `NIL`, a note, or a value that is past use. A `stale` value stays. */
  putLoad(shield: Shield, old: Address, stale: Address, load: Load): boolean {
    const { memory } = this.storage;
    const words = this.checkFits(LOAD, 0);
    const entry = this.allocate(shield, old, stale, LOAD, words, false);
    if (entry === NIL) return false;
    this.fill(entry, LOAD, words, load.deadline, load.owner, undefined);
    writeLoad(memory, entry, load);
    return this.publishNote(shield, old, entry, words);
  }

  /** As `putLoad`, for the other notes. */
  putNote(shield: Shield, old: Address, stale: Address, { flags, time, word, value }: Note): boolean {
    const words = this.checkFits(flags, encodedWords(value));
    const entry = this.allocate(shield, old, stale, flags, words, false);
    if (entry === NIL) return false;
    this.fill(entry, flags, words, time, word, value);
    return this.publishNote(shield, old, entry, words);
  }

  /** Has the sweep look for an entry at `time`, once this call is over. Call it before publishing the entry. */
  noteEnd(shield: Shield, time: number): void {
    const { hand } = this.storage;
    hand.setTimed();
    shield.defer(() => hand.note(time));
  }

  /** Evicts, after the heap has refused `words`, and gives false. */
  refused(shield: Shield, words: number, keep: Address): false {
    // The evictions may pop the new key's own hash, so the write must queue it again.
    this.policyWord = undefined;
    this.evictor.evictAfterRefusal(shield, words, this.failures++, keep);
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

  /** Allocates an entry that is to replace `old`, and spares `keep`. `NIL` if it had to evict or resize first. */
  private allocate(shield: Shield, old: Address, keep: Address, flags: number, words: number, blind: boolean): Address {
    const { memory, directory, budget } = this.storage;
    const oldWords = old === NIL ? 0 : weightOf(memory, old);
    if (
      !this.hasRoom &&
      words > oldWords &&
      (budget.used() + words - oldWords > budget.wordLimit() || budget.isStale())
    ) {
      this.hasRoom = true;
      this.evictor.makeRoom(shield, words - oldWords, keep);
      return NIL;
    }
    if (old === NIL && directory.older !== NIL) {
      this.evictEntry(shield, directory.older === keep ? directory.newer : directory.older);
      return NIL;
    }
    const readiness = directory.prepare(shield);
    if (readiness === 'table-full') this.tableFull(shield);
    if (readiness !== 'ready') return NIL;
    // Charged first, so that other writers do not count on this room while a long value is being copied.
    budget.charge(weightFor(words));
    const entry = shield.tryAllocateNearby(keyOffset(flags) - BODY, words - keyOffset(flags), STUB_WORDS);
    if (entry !== NIL) return entry;
    budget.charge(-weightFor(words));
    if (blind && oldWords >= budget.batch) this.evictEntry(shield, old);
    else this.refused(shield, words, keep);
    return NIL;
  }

  /** Writes the key and the rest into a new entry. */
  private fill(
    entry: Address,
    flags: number,
    words: number,
    time: number,
    policyWord: number,
    value: Encoded | undefined,
  ): void {
    const { memory, directory } = this.storage;
    const isWhole = !hasParts(memory, entry);
    const contentWords = words - keyOffset(flags);
    const target = isWhole ? memory : scratchFor(contentWords);
    const key = isWhole ? entry + keyOffset(flags) : 0;
    directory.writeKey(target, key);
    if (value !== undefined) writeEncoded(target, key + directory.keyWords(), value);
    if (!isWhole) fillParts(memory, entry, keyOffset(flags), target.words, 0, contentWords);
    if (flags & TIMED) memory.writeDouble(entry + EXPIRY, time);
    memory.writePair(entry + FLAGS, flags, policyWord);
  }

  private publishNote(shield: Shield, old: Address, note: Address, words: number): boolean {
    const { storage } = this;
    const { memory, counters } = storage;
    // The waiters of a load that another replaces have nothing to wake for.
    const goesOn = old !== NIL && flagsOf(memory, old) === LOAD && flagsOf(memory, note) === LOAD;
    if (!goesOn) counters.addNotes(1);
    const isPublished = this.publish(shield, old, NIL, note, words, old === NIL || isNote(memory, old) ? 0 : -1);
    if (goesOn) return isPublished;
    if (!isPublished) counters.addNotes(-1);
    else if (old !== NIL) storage.release(old);
    return isPublished;
  }

  /** Makes the CAS, and corrects what `allocate` has charged for `words`. */
  private publish(shield: Shield, old: Address, cover: Address, entry: Address, words: number, delta: number): boolean {
    const { memory, directory, budget } = this.storage;
    const growth = weightOf(memory, entry) - (old === NIL ? 0 : weightOf(memory, old));
    const isPublished = directory.put(shield, old, cover, entry, delta);
    if (!isPublished) shield.discard();
    budget.charge((isPublished ? growth : 0) - weightFor(words));
    return isPublished;
  }

  private evictEntry(shield: Shield, entry: Address): void {
    const { storage } = this;
    if (isNote(storage.memory, entry)) storage.remove(shield, entry);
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
}

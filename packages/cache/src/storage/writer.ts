/*
 * Putting one entry in the table: room first, then a place in a queue, then the unpublished block, and last the CAS.
 *
 * A thread that stops before the CAS leaves a stale hash in a queue, and perhaps one entry evicted for nothing. One that
 * stops after it leaves estimates that mend themselves, and at most one entry too many until the next insert.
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
import { allocateEntry, SHORT_GAP } from './drafts.ts';
import {
  baseOf,
  EXPIRY,
  hasParts,
  isLoad,
  keyOffset,
  LOAD_OWNER,
  LOAD_WORDS,
  MARK,
  TIMED,
  VALUED,
  weightOf,
  writeParts,
} from './entry.ts';
import type { Evictor } from './evictor.ts';
import type { Shelves } from './shelves.ts';

/** A key needs room in one piece. It may have this share of `maxBytes`, or this many bytes if that is more. */
const KEY_SHARE = 1 / 64;
const KEY_BYTES = 512;
/** For a key that needs more than a short gap, a write clears up to this many stretches. */
const MOST_STRETCHES = 16;

export class Writer {
  private readonly shelves: Shelves;
  private readonly evictor: Evictor;
  private readonly largest: number;
  private readonly longestKey: number;
  /** What the write in progress has got so far: a place in a queue, room in the budget and for the table, and refusals. */
  private mark: number | undefined = undefined;
  private hasRoom = false;
  private hasCleared = false;
  private failures = 0;
  private stretches = 0;

  constructor(shelves: Shelves, evictor: Evictor) {
    this.shelves = shelves;
    this.evictor = evictor;
    this.largest = shelves.memory.read(LARGEST);
    this.longestKey = Math.max(KEY_BYTES, Math.floor(shelves.region.maxBytes * KEY_SHARE));
  }

  /** Call at the start of each write. */
  begin(): void {
    this.mark = undefined;
    this.hasRoom = this.hasCleared = false;
    this.failures = this.stretches = 0;
  }

  /**
   * Gives the key in hand a value. `old` is what `find` has just given for it. False means "find it again". If the write
   * is `blind`, `old` may be evicted to make room for its successor.
   */
  putValue(shield: Shield, old: Address, value: Encoded, expiry: number, blind: boolean): boolean {
    const { shelves, evictor } = this;
    const { memory, directory, policy } = shelves;
    const flags = expiry === Infinity ? VALUED : VALUED | TIMED;
    const valueWords = encodedWords(value);
    const words = this.checkFits(flags, valueWords);
    const { hash } = directory;
    const adding = old === NIL || isLoad(memory, old);
    if (adding && this.mark === undefined) {
      this.hasRoom = true;
      this.mark = evictor.admit(shield, hash, words);
      return this.mark === undefined && this.refused(shield, words, NIL);
    }
    const entry = this.draft(shield, old, flags, expiry, valueWords, blind);
    if (entry === NIL) return false;
    if (hasParts(memory, entry)) writeParts(memory, entry, value, valueWords);
    else writeEncoded(memory, entry + words - valueWords, value);
    const mark = adding ? (this.mark as number) : used(memory.load(old + MARK));
    memory.write(entry + MARK, mark);
    const weight = weightOf(memory, entry);
    policy.weigh(mark, weight);
    if (flags & TIMED) {
      shelves.hand.setTimed();
      shield.defer(() => shelves.hand.note(expiry));
    }
    if (!this.publish(shield, old, entry, weight, adding ? 1 : 0)) {
      policy.weigh(mark, -weight);
      return false;
    }
    if (adding) evictor.afterInsert(shield, entry, mark);
    return true;
  }

  /** As `putValue`, for this thread's load. `old` is `NIL`, expired, or an overdue load. */
  putLoad(shield: Shield, old: Address, id: number, deadline: number, chain: number): boolean {
    const { memory, counters, owner } = this.shelves;
    const words = this.checkFits(TIMED, LOAD_WORDS);
    const entry = this.draft(shield, old, TIMED, deadline, LOAD_WORDS, false);
    if (entry === NIL) return false;
    memory.write(entry + LOAD_OWNER, owner);
    memory.write(entry + words - LOAD_WORDS, chain);
    memory.write(entry + words - 1, id);
    counters.addLoads(owner, 1);
    if (this.publish(shield, old, entry, weightOf(memory, entry), old === NIL || isLoad(memory, old) ? 0 : -1))
      return true;
    counters.addLoads(owner, -1);
    return false;
  }

  /** The words of an entry of the key in hand. */
  private checkFits(flags: number, valueWords: number): number {
    const { directory, region } = this.shelves;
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

  /** An entry with its flags, expiry and key, for which the open hash is ready; or `NIL`, to look again. */
  private draft(
    shield: Shield,
    old: Address,
    flags: number,
    expiry: number,
    valueWords: number,
    blind: boolean,
  ): Address {
    const { shelves } = this;
    const { memory, directory, budget } = shelves;
    const headWords = keyOffset(flags) + directory.keyWords();
    const words = headWords + valueWords;
    const oldWords = old === NIL ? 0 : weightOf(memory, old);
    if (
      !this.hasRoom &&
      words > oldWords &&
      (budget.used() + words - oldWords > budget.mostWords() || budget.isStale())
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
    const { shelves } = this;
    if (!shelves.directory.put(shield, old, entry, delta)) {
      shield.discard();
      return false;
    }
    shelves.budget.charge(old === NIL ? weight : weight - weightOf(shelves.memory, old));
    if (old !== NIL) shelves.release(old);
    return true;
  }

  private evictEntry(shield: Shield, entry: Address): void {
    const { shelves } = this;
    if (isLoad(shelves.memory, entry)) shelves.remove(shield, entry);
    else shelves.evict(shield, entry + MARK);
    shelves.directory.collect(shield);
  }

  private tableFull(shield: Shield): void {
    const { budget, region } = this.shelves;
    if (!this.hasCleared) {
      this.hasCleared = true;
      this.mark = undefined;
      if (this.evictor.clearForGrowth(shield)) return;
    }
    this.refused(shield, 0, NIL);
    budget.capAt(region.count());
  }

  private noGap(shield: Shield, headWords: number, words: number, old: Address): void {
    // A stretch costs a pass over the table, so an ordinary batch of evictions comes first.
    const forKey = headWords > SHORT_GAP && this.failures > 0 && this.shelves.region.count() > 0;
    if (forKey && this.stretches++ < MOST_STRETCHES) {
      this.mark = undefined;
      this.evictor.clearForKey(shield, headWords, old);
    } else this.refused(shield, words, old);
  }

  private refused(shield: Shield, words: number, old: Address): false {
    // The evictions may pass the new key's place in its queue.
    this.mark = undefined;
    this.evictor.relieve(shield, words, this.failures++, old);
    return false;
  }
}

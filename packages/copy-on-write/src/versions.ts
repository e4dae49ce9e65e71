/*
 * Copy-on-write, after Lea's `CopyOnWriteArrayList`, with a CAS in place of the writers' lock.
 *
 *   CURRENT ──▶ version (version.ts)   replaced whole, and reclaimed by hazard pointers
 *   STAMP                              a serial number: it tells a thread that its copy (private-copy.ts) is current
 *   SPACE_FREED                        an event count, on which writers sleep while the region is too full for a copy
 *
 * Invariants
 *   C1  Serial numbers go up by one with each version, and have 53 bits. Addresses are reused; serials are not.
 *   C2  Before its CAS on CURRENT, a writer moves STAMP from the serial of the version that it replaces to the next.
 *       So while STAMP equals the serial of a version that has been published, that version is current.
 *   C3  STAMP never repeats a value: it stops at 2^32 - 1, which matches no version. From then on, and between the
 *       death of a writer and the next write, a reader compares serials under a shield instead.
 *   C4  No version takes more than a seventh of the largest block that the heap could hold. Three blocks cut that space
 *       into four gaps at most, so a new version fits beside the current one and the two that another thread may hold,
 *       dead or not. Where more blocks or hazard records leave no such gap, it goes into parts.
 *
 * Linearization points
 *   a write                                   the CAS on CURRENT
 *   a read, or a write that changes nothing   the load of STAMP, or else the last load of CURRENT
 *
 * Progress: a read whose copy matches STAMP is wait-free. The rest is lock-free, since a loop repeats only when another
 * write has taken effect, except that a write in a full region waits up to a second for space before it throws. A dead
 * thread leaks the version that it was reading and the one that it was writing, until it is recovered.
 */
import {
  type Address,
  BODY,
  basicTuning,
  blockWords,
  EventCount,
  LINE,
  Memory,
  NIL,
  OutOfMemoryError,
  Region,
  ROOT,
  regionFull,
  type Shield,
  waitFor,
} from '@latchless/core';
import { fillParts, hasParts, joinParts, STUB_WORDS } from '@latchless/core/encoding';
import { LatchlessError } from '@latchless/core/errors';
import { limitOf } from '@latchless/core/waiting';
import { EMPTY_WORDS, type Splice, Version, writeHeader } from './version.ts';

const STAMP = ROOT;
const CURRENT = ROOT + LINE;
const SPACE_FREED = CURRENT + 1;

const LAST_STAMP = 0xffffffff;
/** Serials start above 0, so STAMP never holds this. */
export const NO_STAMP = 0;
/** The heap has space for this many of the largest version (C4). */
const VERSIONS_PER_HEAP = 7;
/** Milliseconds that a write waits for other threads to let go of their versions. Dead ones never will. */
const MAX_WAIT_MS = 1000;

/** Decides on a change, or on none. It runs under a shield, and again if the version has been replaced. */
export type Edit = (version: Version) => Splice | undefined;

/** The value of STAMP that shows a version to be current, or NO_STAMP if none can (C3). */
export function stampOf(serial: number): number {
  return serial < LAST_STAMP ? serial | 0 : NO_STAMP;
}

export class Versions {
  readonly region: Region;
  private readonly memory: Memory;
  private readonly spaceFreed: EventCount;

  constructor(memory: Memory) {
    this.region = new Region(memory);
    this.memory = memory;
    this.spaceFreed = new EventCount(memory, SPACE_FREED, false);
  }

  /** Publishes the empty first version of a new collection. */
  initialize(): void {
    const serial = Math.min((basicTuning.counterStart >>> 0) + 1, LAST_STAMP);
    const shield = this.region.enter();
    const block = shield.allocate(EMPTY_WORDS);
    shield.disown();
    shield.exit();
    writeHeader(this.memory, block, serial, 0, 0);
    this.memory.store(STAMP, serial);
    this.memory.store(CURRENT, block);
  }

  /** True if the version with this stamp is the current one. False proves nothing (C3). */
  isCurrent(stamp: number): boolean {
    return this.memory.load(STAMP) === stamp;
  }

  /** Runs `use`, which must not be user code, on the current version. */
  read<T>(use: (version: Version) => T): T {
    const seen = this.memory.load(CURRENT) as Address;
    const shield = this.region.enter(seen);
    try {
      const block = this.memory.load(CURRENT) === seen ? seen : (shield.protect(0, CURRENT) as Address);
      return use(this.versionAt(block));
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** Makes the change that `edit` decides on, and says whether there was one. Throws with nothing changed. */
  write(edit: Edit): boolean {
    const changed = this.attempt(edit) ?? this.awaitSpace(edit);
    if (changed) this.spaceFreed.signal();
    return changed;
  }

  /** As `write`, but gives `undefined` if there is no space for the new version just now. */
  private attempt(edit: Edit): boolean | undefined {
    const { memory } = this;
    const shield = this.region.enter();
    try {
      for (;;) {
        const old = shield.protect(0, CURRENT) as Address;
        const version = this.versionAt(old);
        const splice = edit(version);
        if (splice === undefined) return false;
        const words = version.wordsAfter(splice);
        const next = this.allocate(shield, words);
        if (next === NIL) return undefined;
        this.writeVersion(next, words, version, splice);
        if (version.serial < LAST_STAMP) memory.cas(STAMP, version.serial | 0, version.serial + 1);
        if (shield.publish(CURRENT, old, next, old)) return true;
        shield.discard();
      }
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** A view of a protected version. */
  private versionAt(block: Address): Version {
    const { memory } = this;
    return hasParts(memory, block)
      ? new Version(joinParts(memory, block + BODY), -BODY as Address)
      : new Version(memory, block);
  }

  private writeVersion(block: Address, words: number, previous: Version, splice: Splice): void {
    const { memory } = this;
    if (hasParts(memory, block)) {
      const whole = new Memory(new ArrayBuffer(4 * (BODY + words)) as never);
      previous.writeNext(whole, NIL, splice);
      fillParts(memory, block, BODY, whole.words, BODY, words);
    } else previous.writeNext(memory, block, splice);
  }

  private allocate(shield: Shield, bodyWords: number): Address {
    const words = blockWords(bodyWords);
    if (words * VERSIONS_PER_HEAP <= this.region.heap.largest) return shield.tryAllocateOrCut(0, bodyWords, STUB_WORDS);
    throw new OutOfMemoryError(
      `No room for ${words * 4} bytes of contents: a copy-on-write collection fills about an eighth of maxBytes ` +
        `(${this.region.maxBytes}) and keeps the rest for copies. Remove something or raise maxBytes`,
    );
  }

  /** Sleeps outside the shield, so that waiting writers do not keep old versions from being freed. */
  private awaitSpace(edit: Edit): boolean {
    const limit = limitOf(MAX_WAIT_MS);
    try {
      return waitFor(this.spaceFreed, () => this.attempt(edit), limit, 'A write');
    } catch (error) {
      if (!(error instanceof LatchlessError) || error instanceof OutOfMemoryError) throw error;
      throw regionFull(this.memory, 'one more copy beside those of other threads, living or terminated,');
    }
  }
}

/*
 * Copy-on-write, after Lea's `CopyOnWriteArrayList`, with a CAS in place of the writers' lock.
 *
 *   CURRENT ──▶ version (version.ts)      replaced whole, and reclaimed by hazard pointers
 *   STAMP                                 tells a thread that its private copy (private-copy.ts) is still current
 *   ROOM                                  where writers wait in a region that is nearly full
 *
 * Invariants
 *   C1  Serial numbers go up by one with each version, and have 53 bits. Addresses come back; serials do not.
 *   C2  Before its CAS on CURRENT, a writer moves STAMP from the serial of the version that it replaces to the next.
 *       So while STAMP equals the serial of a version that has been published, that version is current.
 *   C3  STAMP never repeats a value: it stops at 2^32 - 1, which vouches for no version. From then on, and between
 *       the death of a writer and the next write, a reader compares serials under a shield instead.
 *   C4  No version takes more than a seventh of the longest run of the heap. Three blocks cut that run into four gaps
 *       at most, so a write finds room beside the current version and the two blocks of one other thread, dead or not.
 *
 * Linearization points
 *   a write                                   the CAS on CURRENT
 *   a read, or a write that changes nothing   the load of STAMP, or else the last load of CURRENT
 *
 * Progress: a read that STAMP vouches for is wait-free. The rest is lock-free: a loop goes round again only because
 * another write took effect. A dead thread strands the version that it was reading and the one that it was writing.
 */
import {
  type Address,
  basicTuning,
  blockWords,
  EventCount,
  LINE,
  type Memory,
  NIL,
  OutOfMemoryError,
  Region,
  ROOT,
  regionFull,
  type Shield,
  waitFor,
} from '@latchless/core';
import { LatchlessError } from '@latchless/core/errors';
import { limitOf } from '@latchless/core/waiting';
import { EMPTY_WORDS, type Splice, Version, writeHeader } from './version.ts';

const STAMP = ROOT;
const CURRENT = ROOT + LINE;
const ROOM = CURRENT + 1;

const LAST_STAMP = 0xffffffff;
/** Serials start above 0, so STAMP never holds this. */
export const NO_STAMP = 0;
/** See C4. */
const SHARES = 7;
/** Milliseconds that a write waits for other threads to let go of their versions. Dead ones never will. */
const PATIENCE = 1000;

/** Decides on a change, or on none. It runs under a shield, and again if the version has been replaced. */
export type Edit = (version: Version) => Splice | undefined;

/** The value of STAMP that vouches for a version. */
export function stampOf(serial: number): number {
  return serial < LAST_STAMP ? serial | 0 : NO_STAMP;
}

export class Versions {
  readonly region: Region;
  private readonly memory: Memory;
  private readonly room: EventCount;

  constructor(memory: Memory) {
    this.region = new Region(memory);
    this.memory = memory;
    this.room = new EventCount(memory, ROOM, false);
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

  /** Whether the version with this stamp is certain to be the current one. */
  vouchesFor(stamp: number): boolean {
    return this.memory.load(STAMP) === stamp;
  }

  /** Runs `use`, which must not be user code, on the current version. */
  read<T>(use: (version: Version) => T): T {
    const seen = this.memory.load(CURRENT) as Address;
    const shield = this.region.enter(seen);
    try {
      const block = this.memory.load(CURRENT) === seen ? seen : (shield.protect(0, CURRENT) as Address);
      return use(new Version(this.memory, block));
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** Makes the change that `edit` decides on, and says whether there was one. Throws with nothing changed. */
  write(edit: Edit): boolean {
    const changed = this.attempt(edit) ?? this.awaitRoom(edit);
    if (changed) this.room.signal();
    return changed;
  }

  /** Gives `undefined` if there is no room just now. */
  private attempt(edit: Edit): boolean | undefined {
    const { memory } = this;
    const shield = this.region.enter();
    try {
      for (;;) {
        const old = shield.protect(0, CURRENT) as Address;
        const version = new Version(memory, old);
        const splice = edit(version);
        if (splice === undefined) return false;
        const next = this.allocate(shield, version.wordsAfter(splice));
        if (next === NIL) return undefined;
        version.writeNext(next, splice);
        if (version.serial < LAST_STAMP) memory.cas(STAMP, version.serial | 0, version.serial + 1);
        if (shield.publish(CURRENT, old, next, old)) return true;
        shield.discard();
      }
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  private allocate(shield: Shield, bodyWords: number): Address {
    const words = blockWords(bodyWords);
    if (words * SHARES <= this.region.heap.largest) return shield.tryAllocate(bodyWords);
    throw new OutOfMemoryError(
      `No room for ${words * 4} bytes of contents: a copy-on-write collection fills about an eighth of maxBytes ` +
        `(${this.region.maxBytes}) and keeps the rest for copies. Remove something or raise maxBytes`,
    );
  }

  /** Waits with no shield, so that waiting writers do not keep the room from each other. */
  private awaitRoom(edit: Edit): boolean {
    const limit = limitOf(PATIENCE);
    try {
      return waitFor(this.room, () => this.attempt(edit), limit, 'A write');
    } catch (error) {
      if (!(error instanceof LatchlessError) || error instanceof OutOfMemoryError) throw error;
      throw regionFull(this.memory, 'one more copy beside those of other threads, living or terminated,');
    }
  }
}

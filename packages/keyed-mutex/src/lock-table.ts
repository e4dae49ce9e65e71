/*
 * A mutex's state word for each key that needs one. The word is the cell of the key's entry in a hash table, and has the
 * flags, the wake-ups and the fairness of @latchless/locks (its state.ts).
 *
 *   entry   | length, link | word | key … |
 *
 *   no entry, or 0       free
 *   SEALED               free, and final: the entry is about to be unlinked. It is SLEEPERS alone, which no lock shows
 *   no owner, flags      free, but reserved for starving waiters, or its holder DIED
 *   owner, flags         held
 *
 * Invariants
 *   K1  A key has at most one entry. That is published with the word 0, and unlinked only once a CAS has turned 0 into
 *       SEALED. Neither step changes who holds the key, so a thread may stop before or after either, and anybody may
 *       finish the second.
 *   K2  So the entry of a held key stays where it is, even while the table is replaced. Its holder needs no shield to
 *       unlock (guards.ts), and so neither memory nor stack.
 *   K3  The step that takes a key writes the thread's identity, so the words say what a dead thread holds.
 *   K4  Whoever leaves a word at 0 then prunes its entry, or else sets UNTIDY. A sweep makes up for that, and
 *       for a thread that has died.
 *
 * Linearization points: the CAS that writes an owner, and the step that erases it. A try that fails takes effect at its
 * load of the word. Progress: every method here is lock-free. Waiting is in key-access.ts.
 */
import { type Address, type Encoded, type Memory, NIL, type Region, readEncoded, type Shield } from '@latchless/core';
import { randomWord } from '@latchless/core/internals';
import {
  bucketOf,
  CELL,
  entriesIn,
  findEntry,
  KEY,
  newEntry,
  rebuild,
  SEALED,
  STALE,
} from '@latchless/hash-map/buckets';
import { admits, DIED, type Mode, OWNER, requestWakeUp, SLEEPERS, STARVING } from '@latchless/locks/parts';
import {
  CurrentTable,
  FROZEN,
  HashCursor,
  isLive,
  keyInHand,
  MEMBER_HAZARD,
  Resizer,
  SEED,
  STATE_HAZARD,
} from '@latchless/table';
import { UNTIDY } from './layout.ts';
import { Stripes } from './stripes.ts';

/** Where `take` notes a hold, by assignments, which cannot overflow the stack. */
export interface Taken {
  /** The position of the key's word while it is held, and else 0. */
  cell: number;
  died: boolean;
}

/** No thread's identity, nor the owner bits of any word. */
const NOBODY = 1;

export class LockTable {
  readonly region: Region;
  readonly memory: Memory;
  readonly stripes: Stripes;
  private readonly table: CurrentTable;
  private readonly resizer: Resizer;
  private readonly seed0: number;
  private readonly seed1: number;

  constructor(region: Region, isNew: boolean) {
    const { memory } = region;
    if (isNew) for (const at of [SEED, SEED + 1]) memory.write(at, randomWord());
    this.region = region;
    this.memory = memory;
    this.seed0 = memory.read(SEED);
    this.seed1 = memory.read(SEED + 1);
    this.stripes = new Stripes(region, isNew);
    this.table = new CurrentTable(region);
    this.resizer = new Resizer(region, this.table);
    if (isNew) this.resizer.initialize(0, false);
  }

  /** It leaves the key's words in `keyInHand`. */
  hashOf(key: Encoded): number {
    return keyInHand.take(key, this.seed0, this.seed1);
  }

  /** One try to take `key` for `me`. If it fails and `willWait`, it asks to be woken. A call that throws has not taken it. */
  take(key: Encoded, me: number, mode: Mode, willWait: boolean, taken: Taken): void {
    this.tidy();
    for (let tries = 0; ; tries++) {
      try {
        this.takeShielded(key, me, mode, willWait, taken);
        return;
      } catch (error) {
        if (!this.region.awaitRoom(error, tries)) throw error;
      }
    }
  }

  /** The owner bits of the word of `key`. */
  ownerOf(key: Encoded): number {
    let owner = 0;
    this.visit(this.hashOf(key), (entry) => {
      if (keyInHand.isAt(this.memory, entry + KEY)) owner = this.memory.load(entry + CELL) & OWNER;
    });
    return owner;
  }

  /** Ends the reservations of the keys with this hash, and says whether there were any. The caller wakes their waiters. */
  withdraw(hash: number): boolean {
    return this.revise(hash, NOBODY);
  }

  /** Takes `entry` out of the table if it is still there, and nobody has a use for it. */
  prune(hash: number, entry: number): void {
    this.visit(hash, (found, slot, shield) => {
      if (found !== entry) return undefined;
      const word = this.memory.compareExchange(entry + CELL, 0, SEALED);
      return (word !== 0 && word !== SEALED) || this.unlink(shield, slot, entry);
    });
  }

  /** Sweeps, if a call has asked for that (K4). */
  tidy(): void {
    const { memory } = this;
    if (memory.load(UNTIDY) === 0) return;
    // First, so that a request that comes during the sweep stays.
    memory.store(UNTIDY, 0);
    try {
      this.sweep(NOBODY);
    } catch (error) {
      Atomics.store(memory.words, UNTIDY, 1);
      throw error;
    }
  }

  /** Frees the keys of `dead`, ends every reservation, prunes what is left unused, and wakes all waiters to ask again. */
  sweep(dead: number): void {
    for (const cursor = new HashCursor(this.region, this.table); cursor.advance(); ) this.revise(cursor.hash, dead);
    this.stripes.wakeAll();
  }

  /** Up to about `limit` keys that are held or whose holder died, each with its word. Weakly consistent. */
  list(limit: number): (readonly [key: Encoded, word: number])[] {
    const { memory } = this;
    const listed: (readonly [Encoded, number])[] = [];
    for (const cursor = new HashCursor(this.region, this.table); listed.length < limit && cursor.advance(); ) {
      const found = new Map<number, readonly [Encoded, number]>();
      this.visit(cursor.hash, (entry) => {
        const word = memory.load(entry + CELL);
        if (word & (OWNER | DIED)) found.set(entry, [readEncoded(memory, entry + KEY), word]);
      });
      listed.push(...found.values());
    }
    return listed;
  }

  private takeShielded(key: Encoded, me: number, mode: Mode, willWait: boolean, taken: Taken): void {
    const { memory, table } = this;
    const hash = this.hashOf(key);
    let inserted = false;
    try {
      const shield = table.enter();
      try {
        for (;;) {
          const slot = table.find(shield, hash);
          const entry = this.entryIn(slot);
          if (entry === STALE) continue;
          if (entry === NIL) {
            const fresh = this.prepareEntry(shield, hash, slot);
            inserted ||= fresh !== NIL;
            if (fresh !== NIL) this.link(shield, hash, slot, fresh);
            continue;
          }
          const cell = entry + CELL;
          const word = memory.load(cell);
          if (word === SEALED) this.unlink(shield, slot, entry);
          else if (!admits(word, mode)) {
            if (!willWait || requestWakeUp(memory, cell, word, mode)) return;
          } else if (memory.cas(cell, word, (word & ~STARVING) | me)) {
            taken.cell = cell;
            taken.died = (word & DIED) !== 0;
            return;
          }
        }
      } finally {
        shield.inUse = false;
        table.exit(shield);
      }
    } catch (error) {
      // With the key taken, only `exit` can have overflowed the stack. The thread's next call finishes that.
      if (taken.cell !== 0) return;
      if (inserted) Atomics.store(memory.words, UNTIDY, 1);
      throw error;
    }
  }

  /** What a sweep does for one hash. True if it has changed a word. */
  private revise(hash: number, dead: number): boolean {
    const { memory } = this;
    const unused: number[] = [];
    let changed = false;
    this.visit(hash, (entry) => {
      for (;;) {
        const word = memory.load(entry + CELL);
        const revised = (word & OWNER) === dead ? DIED : word & STARVING ? word & ~(STARVING | SLEEPERS) : word;
        if (revised === 0 || revised === SEALED) unused.push(entry);
        if (revised === word) return;
        changed = true;
        if (memory.cas(entry + CELL, word, revised)) return;
      }
    });
    try {
      for (const entry of unused) this.prune(hash, entry);
    } catch {
      // The keys are free all the same, and their waiters must be woken.
      Atomics.store(memory.words, UNTIDY, 1);
    }
    return changed;
  }

  /**
   * Calls `visitor` with each entry of `hash`, protected, and again from the first if they change meanwhile. It gives
   * true to stop, and false to start again.
   */
  private visit(hash: number, visitor: (entry: number, slot: number, shield: Shield) => unknown): void {
    const { table } = this;
    const shield = table.enter();
    try {
      for (let done: unknown = false; done === false; ) {
        const slot = table.find(shield, hash);
        const { state } = table;
        if (!isLive(state)) return;
        const bucket = bucketOf(state);
        if (!table.protect(STATE_HAZARD, bucket, slot, state)) continue;
        for (const entry of entriesIn(shield, state)) {
          done = (entry === bucket || table.protect(MEMBER_HAZARD, entry, slot, state)) && visitor(entry, slot, shield);
          if (done !== undefined) break;
        }
      }
    } finally {
      shield.inUse = false;
      table.exit(shield);
    }
  }

  /** The protected entry of the key in hand, or `NIL` or `STALE`. This and the rest act on the slot just found. */
  private entryIn(slot: number): number {
    const { table } = this;
    const { state } = table;
    if (!isLive(state)) return NIL;
    return table.protect(STATE_HAZARD, bucketOf(state), slot, state) ? findEntry(table, slot, state, keyInHand) : STALE;
  }

  /** An unpublished entry for the key in hand, or `NIL` if the caller must look again. Throws `OutOfMemoryError`. */
  private prepareEntry(shield: Shield, hash: number, slot: number): Address {
    if (this.resizer.admit(shield, hash, slot) === 'look-again') return NIL;
    const entry = newEntry(shield, keyInHand, 0);
    this.memory.write(entry + CELL, 0);
    return entry;
  }

  /** Whether or not it succeeds, the caller looks again. */
  private link(shield: Shield, hash: number, slot: number, entry: Address): void {
    const { table } = this;
    const linked =
      (slot > 0 || table.claim(-slot, hash)) && rebuild(this.region, shield, Math.abs(slot), table.state, NIL, entry);
    if (!linked) shield.discard();
  }

  /** For a sealed entry. False if the caller must look again. */
  private unlink(shield: Shield, slot: number, entry: number): boolean {
    const { state } = this.table;
    if (state & FROZEN) this.resizer.help(shield);
    else if (rebuild(this.region, shield, slot, state, entry as Address, NIL)) {
      this.resizer.afterDelete(shield);
      return true;
    }
    shield.discard();
    return false;
  }
}

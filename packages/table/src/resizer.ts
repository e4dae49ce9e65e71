/*
 * Carries out what sizing.ts decides: finds a successor, names it in NEXT, and migrates.
 *
 * A successor must hold every live state, since a migration cannot be undone. One of the same size or larger always
 * does. For a smaller one, the shrinker makes sure that NEXT holds a ticket, in which every insert from then on counts
 * itself. It then counts the live slots, and swaps the ticket for a successor that has room for
 *
 *   that count  +  the inserts that the ticket has counted meanwhile  +  one insert for each hazard record.
 *
 * The scan that counts them is no snapshot, and need not be one. It can be too low only by missing an insert. An insert
 * that it misses was admitted either after the shrinker read the ticket, which then shows it, or before. In that case
 * the insert was still under way, alive or dead, and held a hazard record, and a record serves one insert at a time. A
 * ticket only counts up, so the CAS that swaps it proves that no further insert was admitted.
 *
 * The region's count is only a hint here. A client may leave keys out of it, as the cache does its loads, and a thread
 * that is terminated inside the CAS of an insert may leave that key out for good (J3 in core's journal.ts).
 *
 * A table is its maker's unpublished block until the CAS that puts it in NEXT, and is retired by the CAS that moves
 * TABLE past it. So recovery gives it back whichever step a thread stops at. The caller of any method here must have no
 * unpublished blocks.
 */
import { type Address, type Memory, NIL, pause, type Region, regionFull, type Shield } from '@latchless/core';
import {
  CLAIMS,
  claimWeight,
  ELECTED,
  isLive,
  LAST_TICKET,
  MIN_CAPACITY,
  NEXT,
  ONE_INSERT,
  RESERVED,
  SEARCHES,
  SEARCHES_ENDED,
  STATE,
  TABLE,
  TICKET,
  TOP,
} from './layout.ts';
import { migrate } from './migration.ts';
import { allocateTable, leftover, planTable } from './placement.ts';
import { Reserve } from './reserve.ts';
import {
  capacityFor,
  deleteCredit,
  insertCredit,
  isSparse,
  needsExactShare,
  type Pressure,
  pressureOfClaims,
  pressureOfEntries,
  type Remedy,
  remediesFor,
  shrunkCapacity,
} from './sizing.ts';
import type { CurrentTable } from './table.ts';

/** After `look-again` the table may have changed. */
export type Admission = 'admitted' | 'look-again';
/** `contested`: there was no room, but it may only be in another thread's hands. */
type Replacement = 'replaced' | 'contested' | 'no-room';

/** The words of the entry of a number or a short string. */
const ENTRY_WORDS = 8;
/** Hashes are uniform, so this many slots tell how full a table is, to within a few percent. */
const SAMPLE = 1024;

/** After a shrink has failed, a thread makes one delete for each 2 to this power of slots before it tries again. */
const RETRY_BITS = 7;

export interface ResizerOptions {
  /** Lets the client refuse to grow, given the reserve that this would take. */
  readonly mayGrow?: (reserveWords: number) => boolean;
}

export class Resizer {
  readonly reserve: Reserve;
  private readonly region: Region;
  private readonly memory: Memory;
  private readonly table: CurrentTable;
  private readonly options: ResizerOptions;
  private insertCredit = 0;
  private deleteCredit = 0;
  /** The capacity that the credits were worked out for. */
  private credited = 0;

  /** From here on, only the table's own shield may allocate in `region`. */
  constructor(region: Region, table: CurrentTable, options: ResizerOptions = {}) {
    this.options = options;
    this.reserve = new Reserve(region, table);
    this.region = region;
    this.memory = region.memory;
    this.table = table;
    table.shield.fallback = () => leftover(region, table);
  }

  /** Makes the first table of a new map. If it is `direct`, its keys take no room outside the table. */
  initialize(initialCapacity: number, direct: boolean): void {
    const { memory, region } = this;
    const capacity = capacityFor(initialCapacity);
    const needed = direct ? 4 * capacity : 6 * capacity + ENTRY_WORDS * initialCapacity;
    const plan = needed > region.heap.largest ? undefined : planTable(region, capacity, this.table);
    if (plan === undefined) {
      throw new RangeError(`initialCapacity ${initialCapacity} does not fit within maxBytes (${region.maxBytes})`);
    }
    const shield = region.enter();
    try {
      const table = allocateTable(region, shield, plan, true);
      if (table === NIL) throw regionFull(memory, 'the first table');
      region.heap.setReserve(plan.reserved);
      memory.write(MIN_CAPACITY, capacity);
      shield.publish(TABLE, NIL, table);
    } finally {
      shield.inUse = false;
      shield.exit();
    }
  }

  /** Call before making a key present; `slot` is what `find` gave. Throws `OutOfMemoryError`. */
  admit(shield: Shield, hash: number, slot: number): Admission {
    const { memory, table } = this;
    const next = memory.load(table.address + NEXT);
    if (next !== NIL && !this.countInTicket(shield, next)) return 'look-again';
    const mustCount = --this.insertCredit < 0 || this.credited !== table.capacity;
    if (mustCount && this.checkEntries(shield) === 'look-again') return 'look-again';
    const mayClog = slot === 0 || (slot < 0 && claimWeight(table.capacity, hash) !== 0);
    return mayClog ? this.checkClaims(shield, slot !== 0) : 'admitted';
  }

  /** Call after a key has been deleted. */
  afterDelete(shield: Shield): void {
    if (--this.deleteCredit >= 0) return;
    const { table, region } = this;
    const least = this.memory.read(MIN_CAPACITY);
    if (table.capacity === least) return;
    const entries = this.region.count();
    this.deleteCredit = deleteCredit(table.capacity, entries);
    if (!isSparse(table.capacity, entries)) return;
    const mayShrink = shrunkCapacity(table.capacity, least, entries, region.hazardRecordCount()) < table.capacity;
    if (mayShrink) this.deleteCredit = this.shrink(shield, least) ? 0 : table.capacity >> RETRY_BITS;
  }

  /** Call on meeting a frozen state. Afterwards the shield protects a later table. */
  help(shield: Shield): void {
    migrate(this.region, shield, this.table);
  }

  /** Counts an insert in the ticket `next`, and says whether it could. If `next` is a successor, helps instead. */
  private countInTicket(shield: Shield, next: number): boolean {
    if (next & TICKET)
      return this.memory.cas(this.table.address + NEXT, next, Math.min(next + ONE_INSERT, LAST_TICKET));
    this.help(shield);
    return false;
  }

  private checkEntries(shield: Shield): Admission {
    const { table } = this;
    const entries = this.region.count();
    this.insertCredit = insertCredit(table.capacity, entries);
    this.deleteCredit = isSparse(table.capacity, entries) ? 0 : deleteCredit(table.capacity, entries);
    this.credited = table.capacity;
    // The thread that ended the last migration may have stopped before this, or an earlier one may have been late.
    table.keepReserve();
    const pressure = pressureOfEntries(table.capacity, entries);
    return this.takesOn(pressure) ? this.relieve(shield, pressure, ['grow']) : 'admitted';
  }

  /** Goes by the table itself and not by the count, which dead threads can skew. */
  private checkClaims(shield: Shield, hasSlot: boolean): Admission {
    const { capacity, address } = this.table;
    const pressure = hasSlot ? pressureOfClaims(capacity, this.memory.load(address + CLAIMS)) : 'urgent';
    if (!this.takesOn(pressure)) return 'admitted';
    const sampled = this.liveShare(Math.min(SAMPLE, capacity));
    const live = needsExactShare(pressure, sampled) ? this.liveShare(capacity) : sampled;
    return this.relieve(shield, pressure, remediesFor(pressure, live));
  }

  private takesOn(pressure: Pressure): boolean {
    if (pressure !== 'due') return pressure === 'urgent';
    const at = this.table.address + ELECTED;
    // Harmless as a store, or if ignored: two threads then make a successor each, and the CAS of NEXT picks one.
    return this.memory.load(at) === 0 && this.memory.cas(at, 0, 1);
  }

  private liveShare(slots: number): number {
    let live = 0;
    for (let index = 0; index < slots; index++) if (isLive(this.memory.load(this.table.slotAt(index) + STATE))) live++;
    return live / slots;
  }

  private relieve(shield: Shield, pressure: Pressure, remedies: readonly Remedy[]): Admission {
    const { memory, table } = this;
    let outcome: Replacement = 'no-room';
    for (const remedy of remedies) if (outcome !== 'replaced') outcome = this.replace(shield, remedy);
    if (outcome === 'replaced') return 'look-again';
    if (pressure === 'due') return 'admitted';
    if (outcome === 'contested') {
      if (pause(memory, table.paused++)) return 'look-again';
      // Whoever is still searching is taken for dead, so that later calls need not wait for it too.
      memory.store(table.address + SEARCHES_ENDED, memory.load(table.address + SEARCHES));
    }
    throw regionFull(memory, 'one more key', outcome === 'no-room');
  }

  /** Replaces the table by a new one, or by another thread's. */
  private replace(shield: Shield, remedy: Remedy): Replacement {
    const { memory, table } = this;
    const { address } = table;
    const ended = memory.load(address + SEARCHES_ENDED);
    memory.add(address + SEARCHES, 1);
    shield.collect();
    const fresh = remedy === 'grow' ? this.allocateLarger(shield) : this.allocateSame(shield);
    let next = memory.load(address + NEXT);
    while (fresh !== NIL && !isSuccessor(next)) {
      next = shield.publish(address + NEXT, next, fresh) ? fresh : memory.load(address + NEXT);
    }
    shield.discard();
    if (!isSuccessor(next)) {
      const hadRivals = ((memory.load(address + SEARCHES) - ended) | 0) > 1;
      memory.add(address + SEARCHES_ENDED, 1);
      // The room for a table of the same size is reserved, so an old table must still be in it.
      return hadRivals || remedy === 'clean' ? 'contested' : 'no-room';
    }
    migrate(this.region, shield, table);
    // Frees the old table before the next entry is placed, so that entries fill its room and stay low.
    shield.collect();
    return 'replaced';
  }

  private allocateLarger(shield: Shield): Address {
    const plan = planTable(this.region, 2 * this.table.capacity, this.table);
    return plan === undefined || this.options.mayGrow?.(plan.reserved) === false
      ? NIL
      : allocateTable(this.region, shield, plan, true);
  }

  /** A table in the reserve is followed by another there, since the room below is the entries'. */
  private allocateSame(shield: Shield): Address {
    const { memory, region, table } = this;
    const reserved = memory.load(table.address + RESERVED);
    const liesLow = memory.read(table.address + TOP) <= region.heap.reserveEnd - reserved;
    return allocateTable(region, shield, { shape: table, reserved }, liesLow);
  }

  /** False if the table has no successor: it has too many keys after all, or there is no room. */
  private shrink(shield: Shield, least: number): boolean {
    const { memory, region, table } = this;
    const at = table.address + NEXT;
    // Harmless if ignored: earlier inserts are then counted twice, and the load of NEXT below still sees a successor.
    const first = memory.compareExchange(at, NIL, TICKET) || TICKET;
    if (isSuccessor(first)) return true;
    const live = this.liveShare(table.capacity) * table.capacity;
    const records = region.hazardRecordCount();
    const mostLive = (ticket: number): number =>
      ticket === LAST_TICKET ? Infinity : live + (ticket - first) / ONE_INSERT + records;
    let next = memory.load(at);
    if (isSuccessor(next)) return true;
    const capacity = shrunkCapacity(table.capacity, least, live, mostLive(next) - live);
    if (capacity === table.capacity) return false;
    shield.collect();
    const plan = planTable(region, capacity, table);
    const fresh = plan === undefined ? NIL : allocateTable(region, shield, plan, true);
    while (fresh !== NIL && !isSuccessor(next) && mostLive(next) <= capacity) {
      next = shield.publish(at, next, fresh) ? fresh : memory.load(at);
    }
    shield.discard();
    if (isSuccessor(next)) migrate(region, shield, table);
    return isSuccessor(next);
  }
}

function isSuccessor(next: number): boolean {
  return next !== NIL && (next & TICKET) === 0;
}

/*
 * Carries out what sizing.ts decides: finds a successor, names it in NEXT, and migrates.
 *
 * A successor must hold every live state, since a migration cannot be undone. One of the same size or larger always
 * does. For a smaller one, the shrinker puts a ticket in NEXT, which any insert cancels, counts, and then swaps the
 * ticket for the successor. While the ticket stands, only inserts already under way can add entries or be missing from
 * the count (T6), and each of those holds a hazard record.
 *
 * A table is its maker's unpublished block until the CAS that puts it in NEXT, and is retired by the CAS that moves TABLE past it.
 * So recovery gives it back whichever step a thread stops at. The caller of any method here must have no unpublished blocks.
 */
import { type Address, type Memory, NIL, pause, type Region, regionFull, type Shield } from '@latchless/core';
import {
  CLAIMS,
  claimWeight,
  ELECTED,
  isLive,
  MIN_CAPACITY,
  NEXT,
  RESERVED,
  SEARCHES,
  SEARCHES_ENDED,
  STATE,
  TABLE,
  TICKET,
  TOP,
} from './layout.ts';
import { migrate } from './migration.ts';
import { allocateTable, claimLeftover, planTable } from './placement.ts';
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

export class Resizer {
  /** Lets the table's owner refuse to grow, given the reserve that this would take. */
  mayGrow: (reserveWords: number) => boolean = () => true;
  private readonly region: Region;
  private readonly memory: Memory;
  private readonly table: CurrentTable;
  private readonly count: () => number;
  private insertCredit = 0;
  private deleteCredit = 0;
  /** The capacity that the credits were worked out for. */
  private credited = 0;

  /**
   * From here on, only the table's own shield may allocate in `region`. `count` must be no less than the live states,
   * but for those of inserts that are under way.
   */
  constructor(region: Region, table: CurrentTable, count: () => number = () => region.count()) {
    this.count = count;
    this.region = region;
    this.memory = region.memory;
    this.table = table;
    region.heap.lastResort = (run, words) => claimLeftover(region, table, run, words);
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
      shield.exit();
    }
  }

  /** Call before making a key present; `slot` is what `find` gave. Throws `OutOfMemoryError`. */
  admit(shield: Shield, hash: number, slot: number): Admission {
    const { memory, table } = this;
    const next = memory.load(table.address + NEXT);
    if (next !== NIL) {
      if (next & TICKET) memory.cas(table.address + NEXT, next, NIL);
      else migrate(this.region, shield, table);
      return 'look-again';
    }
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
    const entries = this.count();
    this.deleteCredit = deleteCredit(table.capacity, entries);
    if (!isSparse(table.capacity, entries)) return;
    const capacity = shrunkCapacity(table.capacity, least, entries, region.hazardRecordCount());
    if (capacity < table.capacity) this.shrink(shield, capacity);
  }

  private checkEntries(shield: Shield): Admission {
    const { table } = this;
    const entries = this.count();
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
    throw regionFull(memory, 'one more key');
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
    return plan === undefined || !this.mayGrow(plan.reserved) ? NIL : allocateTable(this.region, shield, plan, true);
  }

  /** A table in the reserve is followed by another there, since the room below is the entries'. */
  private allocateSame(shield: Shield): Address {
    const { memory, region, table } = this;
    const reserved = memory.load(table.address + RESERVED);
    const liesLow = memory.read(table.address + TOP) <= region.heap.reserveEnd - reserved;
    return allocateTable(region, shield, { shape: table, reserved }, liesLow);
  }

  private shrink(shield: Shield, capacity: number): void {
    const { memory, region, table } = this;
    const at = table.address + NEXT;
    const next = memory.load(at);
    if (isSuccessor(next)) return;
    shield.collect();
    const plan = planTable(region, capacity, table);
    const fresh = plan === undefined ? NIL : allocateTable(region, shield, plan, true);
    if (fresh === NIL) return;
    const ticket = shield.record | TICKET;
    const fits = memory.cas(at, next, ticket) && this.count() + region.hazardRecordCount() <= capacity;
    if (fits && shield.publish(at, ticket, fresh)) migrate(region, shield, table);
    else shield.discard();
    this.deleteCredit = 0;
  }
}

function isSuccessor(next: number): boolean {
  return next !== NIL && (next & TICKET) === 0;
}

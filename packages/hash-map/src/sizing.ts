/*
 * When a table is replaced, and by what.
 *
 *   entries reach 5/8 of the slots            twice the size, or OutOfMemoryError
 *   entries and deleted slots reach 3/4       the same size, which drops the deleted ones (twice, if half are entries)
 *   entries fall below 1/16                   smaller
 *
 * A successor must hold every live state, since a migration cannot be undone. One of the same size or larger always
 * does. For a smaller one, the shrinker puts a ticket in NEXT, which any insert cancels, counts, and then swaps the
 * ticket for the successor. While the ticket stands, only inserts already under way can add entries or be missing from
 * the count, and each of those holds a guard slot.
 *
 * The heap keeps room for two tables free of entries, so a full map can always drop its deleted slots.
 */
import { type Address, BODY, type Guard, type Memory, NIL, type Region, regionFull, tuning } from '@latchless/core';
import {
  CLAIMS,
  capacityOf,
  claimWeight,
  GENERATION,
  isLive,
  MIN_WORDS,
  NEXT,
  RESIZER,
  STATE,
  smallestTable,
  TABLE,
  TICKET,
} from './layout.ts';
import { migrate } from './migration.ts';
import type { CurrentTable } from './table.ts';

/** Every probe is an atomic load, so tables are kept emptier than usual. */
const GROW_AT = 5 / 8;
/** From here one thread prepares a successor while the others go on inserting… */
const CLEAN_AT = 3 / 4;
/** …and from here they stop relying on it. */
const URGENT_AT = 7 / 8;
/** Hashes are uniform, so this many slots tell how full a table is. */
const SAMPLE = 1024;

export class Sizing {
  private readonly region: Region;
  private readonly memory: Memory;
  private readonly table: CurrentTable;
  /** Inserts and deletes that this thread may make before it sums the size again: a 16th of the way to a threshold. */
  private insertCredit = 0;
  private deleteCredit = 0;
  /** The table length that the credits were worked out for. */
  private creditedWords = 0;

  constructor(region: Region, table: CurrentTable) {
    this.region = region;
    this.memory = region.memory;
    this.table = table;
  }

  /** Makes the first table of a new map. */
  initialize(initialCapacity: number): void {
    const { memory, region } = this;
    let words = smallestTable();
    while (Math.ceil(capacityOf(words) * GROW_AT) < initialCapacity && words <= region.heap.maxWords) words *= 2;
    if (2 * words > region.heap.largest) {
      throw new RangeError(`initialCapacity ${initialCapacity} does not fit within maxBytes (${region.maxBytes})`);
    }
    const guard = region.enter();
    const table = this.allocate(guard, words);
    guard.exit();
    if (table === NIL) throw regionFull(memory, 'the first table');
    region.heap.setReserve(2 * words);
    memory.write(MIN_WORDS, words);
    memory.store(GENERATION, tuning.counterStart);
    memory.store(TABLE, table);
  }

  /**
   * Call before making a key present; `slot` is what `Table.find` gave. False means that the table may have changed,
   * so look again. Throws `OutOfMemoryError`.
   */
  admit(guard: Guard, hash: number, slot: number): boolean {
    const { memory, table } = this;
    const next = memory.load(table.address + NEXT);
    if (next !== NIL) {
      if (next & TICKET) memory.cas(table.address + NEXT, next, NIL);
      else migrate(this.region, guard, table);
      return false;
    }
    if ((--this.insertCredit < 0 || this.creditedWords !== table.words) && !this.checkEntries(guard)) return false;
    return slot > 0 || (slot < 0 && claimWeight(table.capacity, hash) === 0) || this.checkClaims(guard, slot === 0);
  }

  /** Call after a key has been deleted and counted. */
  afterDelete(guard: Guard): void {
    if (--this.deleteCredit >= 0) return;
    const { table, region } = this;
    const smallest = this.memory.read(MIN_WORDS);
    if (table.words === smallest) return;
    const entries = region.tally();
    const surplus = entries - (table.capacity >> (tuning.eager ? 2 : 4));
    this.deleteCredit = Math.abs(surplus) >> 4;
    if (surplus >= 0) return;
    const wanted = (entries + region.slotCount()) * (tuning.eager ? 1 : 3);
    let words = smallest;
    while (capacityOf(words) < wanted) words *= 2;
    if (words < table.words) this.shrink(guard, words);
  }

  private checkEntries(guard: Guard): boolean {
    const { table } = this;
    const room = Math.ceil(table.capacity * GROW_AT) - this.region.tally();
    this.creditedWords = table.words;
    this.insertCredit = room >> 4;
    this.deleteCredit = 0;
    if (room > 0 || !this.elect()) return true;
    if (!this.replace(guard, 2 * table.words)) throw this.full();
    return false;
  }

  /** Goes by the table itself and not by the size, which dead threads can skew. */
  private checkClaims(guard: Guard, noSlot: boolean): boolean {
    const { table } = this;
    const load = this.memory.load(table.address + CLAIMS) / table.capacity;
    const urgent = noSlot || load >= URGENT_AT;
    if (!urgent && (load < CLEAN_AT || !this.elect())) return true;
    const live = this.liveShare();
    if (live >= 1 / 2 && this.replace(guard, 2 * table.words)) return false;
    if (live < CLEAN_AT && this.replace(guard, table.words)) return false;
    if (urgent) throw this.full();
    return true;
  }

  private elect(): boolean {
    const at = this.table.address + RESIZER;
    return this.memory.load(at) === 0 && this.memory.cas(at, 0, 1);
  }

  private liveShare(): number {
    const count = Math.min(SAMPLE, this.table.capacity);
    let live = 0;
    for (let i = 0; i < count; i++) if (isLive(this.memory.load(this.table.first + 2 * i + STATE))) live++;
    return live / count;
  }

  /** Replaces the table by one of `words`, no fewer than it has, or by another thread's. False if there is no room. */
  private replace(guard: Guard, words: number): boolean {
    const { memory, table } = this;
    const at = table.address + NEXT;
    const allowed = words === table.words || this.canReserve(words) || (guard.collect() && this.canReserve(words));
    const fresh = allowed ? this.allocate(guard, words) : NIL;
    for (let next = memory.load(at); ; next = memory.load(at)) {
      if (next !== NIL && (next & TICKET) === 0) {
        if (fresh !== NIL) guard.free(fresh);
        break;
      }
      if (fresh === NIL) {
        memory.store(table.address + RESIZER, 0);
        return false;
      }
      if (memory.cas(at, next, fresh)) break;
    }
    migrate(this.region, guard, table);
    return true;
  }

  private shrink(guard: Guard, words: number): void {
    const { memory, region, table } = this;
    const at = table.address + NEXT;
    const next = memory.load(at);
    if (next !== NIL && (next & TICKET) === 0) return;
    const fresh = this.allocate(guard, words);
    if (fresh === NIL) return;
    const ticket = guard.slot | TICKET;
    const fits = memory.cas(at, next, ticket) && region.tally() + region.slotCount() <= capacityOf(words);
    if (fits && memory.cas(at, ticket, fresh)) migrate(region, guard, table);
    else guard.free(fresh);
    this.deleteCredit = 0;
  }

  /** Whether the reserve for two tables of `words` exists and is next to free of entries. */
  private canReserve(words: number): boolean {
    const { heap } = this.region;
    if (2 * words > heap.largest) return false;
    const { address, words: own } = this.table;
    const from = heap.reserveEnd - 2 * words;
    return heap.used(from, heap.reserveEnd) - Math.min(own, Math.max(0, address + own - from)) <= words / 8;
  }

  private allocate(guard: Guard, words: number): Address {
    const table = guard.tryAllocateReserved(words);
    if (table !== NIL) this.memory.clear(table + BODY, words - BODY);
    return table;
  }

  private full(): Error {
    return regionFull(this.memory, 'one more key');
  }
}

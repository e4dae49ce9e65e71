/*
 * When a table is replaced, and by what.
 *
 *   entries reach 5/8 of the slots            twice the size; if there is no room, OutOfMemoryError from 3/4 on
 *   entries and deleted slots reach 3/4       the same size, which drops the deleted ones (twice, if half are entries)
 *   entries fall below 1/16                   smaller
 *
 * At first one elected thread prepares the successor while the others go on inserting, which saves them from each
 * allocating one. A little further on they stop relying on it.
 *
 * A successor must hold every live state, since a migration cannot be undone. One of the same size or larger always
 * does. For a smaller one, the shrinker puts a ticket in NEXT, which any insert cancels, counts, and then swaps the
 * ticket for the successor. While the ticket stands, only inserts already under way can add entries or be missing from
 * the count, and each of those holds a hazard slot.
 *
 * The heap keeps room for two tables free of entries, so a full map can drop its deleted slots.
 */
import {
  type Address,
  BODY,
  type Memory,
  NIL,
  pause,
  type Region,
  regionFull,
  type Shield,
  tuning,
} from '@latchless/core';
import {
  CLAIMS,
  capacityOf,
  claimWeight,
  ELECTED,
  isLive,
  MIN_WORDS,
  NEXT,
  RESIZER,
  SEEKING,
  STATE,
  smallestTable,
  TABLE,
  TICKET,
} from './layout.ts';
import { migrate } from './migration.ts';
import type { CurrentTable } from './table.ts';

/** Every probe is an atomic load, so tables are kept emptier than usual. */
const GROW_AT = 5 / 8;
const FULL_AT = 3 / 4;
const CLEAN_AT = 3 / 4;
const URGENT_AT = 7 / 8;
/** The words of the entry of a number or a short string. */
const ENTRY_WORDS = 8;
/** Hashes are uniform, so this many slots tell how full a table is, to within a few percent. */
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
  private paused = 0;

  constructor(region: Region, table: CurrentTable) {
    this.region = region;
    this.memory = region.memory;
    this.table = table;
  }

  /** Makes the first table of a new map. */
  initialize(initialCapacity: number, direct: boolean): void {
    const { memory, region } = this;
    let words = smallestTable();
    while (Math.ceil(capacityOf(words) * GROW_AT) < initialCapacity && words <= region.heap.maxWords) words *= 2;
    if ((direct ? 2 * words : 3 * words + ENTRY_WORDS * initialCapacity) > region.heap.largest) {
      throw new RangeError(`initialCapacity ${initialCapacity} does not fit within maxBytes (${region.maxBytes})`);
    }
    const shield = region.enter();
    const table = this.allocate(shield, words);
    shield.handOver();
    shield.exit();
    if (table === NIL) throw regionFull(memory, 'the first table');
    region.heap.setReserve(2 * words);
    memory.write(MIN_WORDS, words);
    memory.store(TABLE, table);
  }

  /**
   * Call before making a key present; `slot` is what `Table.find` gave. False means that the table may have changed,
   * so look again. Throws `OutOfMemoryError`.
   */
  admit(shield: Shield, hash: number, slot: number): boolean {
    const { memory, table } = this;
    const next = memory.load(table.address + NEXT);
    if (next !== NIL) {
      if (next & TICKET) memory.cas(table.address + NEXT, next, NIL);
      else migrate(this.region, shield, table);
      return false;
    }
    if ((--this.insertCredit < 0 || this.creditedWords !== table.words) && !this.checkEntries(shield)) return false;
    return slot > 0 || (slot < 0 && claimWeight(table.capacity, hash) === 0) || this.checkClaims(shield, slot === 0);
  }

  /** Call after a key has been deleted and counted. */
  afterDelete(shield: Shield): void {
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
    if (words < table.words) this.shrink(shield, words);
  }

  private checkEntries(shield: Shield): boolean {
    const { region, table } = this;
    const entries = region.tally();
    const beforeGrowth = Math.ceil(table.capacity * GROW_AT) - entries;
    const beforeFull = Math.ceil(table.capacity * FULL_AT) - entries;
    this.creditedWords = table.words;
    this.insertCredit = (beforeGrowth > 0 ? beforeGrowth : beforeFull) >> 4;
    this.deleteCredit = 0;
    // The thread that ended the last migration may have stopped before this, or an earlier one may have been late.
    region.heap.setReserve(2 * table.words);
    if (beforeGrowth > 0 || (beforeFull > 0 && !this.elect())) return true;
    if (this.replace(shield, 2 * table.words)) return false;
    return beforeFull > 0 || this.refuse(false);
  }

  /** Goes by the table itself and not by the size, which dead threads can skew. */
  private checkClaims(shield: Shield, noSlot: boolean): boolean {
    const { table } = this;
    const load = this.memory.load(table.address + CLAIMS) / table.capacity;
    const urgent = noSlot || load >= URGENT_AT;
    if (!urgent && (load < CLEAN_AT || !this.elect())) return true;
    const live = this.liveShare(SAMPLE);
    if (live >= 1 / 2 && this.replace(shield, 2 * table.words)) return false;
    // Well under the threshold that brought us here, or the successor would need replacing at once.
    const worthCleaning = live < GROW_AT || (urgent && this.liveShare(table.capacity) < (FULL_AT + URGENT_AT) / 2);
    if (worthCleaning && this.replace(shield, table.words)) return false;
    return !urgent || this.refuse(worthCleaning);
  }

  private elect(): boolean {
    const at = this.table.address + RESIZER;
    return (this.memory.load(at) & ELECTED) === 0 && (this.memory.or(at, ELECTED) & ELECTED) === 0;
  }

  /** Throws, unless the room may only be in another thread's hands: an old table's place, or a rival successor. */
  private refuse(roomIsReserved: boolean): false {
    const { memory, table } = this;
    const hopeful = roomIsReserved || memory.load(table.address + RESIZER) >= SEEKING;
    if (isSuccessor(memory.load(table.address + NEXT)) || (hopeful && pause(memory, this.paused++))) return false;
    this.paused = 0;
    throw regionFull(memory, 'one more key');
  }

  private liveShare(slots: number): number {
    const count = Math.min(slots, this.table.capacity);
    let live = 0;
    for (let i = 0; i < count; i++) if (isLive(this.memory.load(this.table.first + 2 * i + STATE))) live++;
    return live / count;
  }

  /** Replaces the table by one of `words`, no fewer than it has, or by another thread's. False if there is no room. */
  private replace(shield: Shield, words: number): boolean {
    const { memory, table } = this;
    const at = table.address + NEXT;
    memory.add(table.address + RESIZER, SEEKING);
    const fresh = words === table.words || this.canReserve(shield, words) ? this.allocate(shield, words) : NIL;
    let next = memory.load(at);
    while (fresh !== NIL && !isSuccessor(next)) next = shield.publish(at, next, fresh) ? fresh : memory.load(at);
    if (fresh !== NIL && next !== fresh) shield.free(fresh);
    if (!isSuccessor(next)) {
      memory.add(table.address + RESIZER, -SEEKING);
      return false;
    }
    this.paused = 0;
    migrate(this.region, shield, table);
    // Frees the old table before the next entry is placed, so that entries fill its room and stay low.
    shield.collect();
    return true;
  }

  private shrink(shield: Shield, words: number): void {
    const { memory, region, table } = this;
    const at = table.address + NEXT;
    const next = memory.load(at);
    if (isSuccessor(next)) return;
    const fresh = this.allocate(shield, words);
    if (fresh === NIL) return;
    const ticket = shield.slot | TICKET;
    const fits = memory.cas(at, next, ticket) && region.tally() + region.slotCount() <= capacityOf(words);
    if (fits && shield.publish(at, ticket, fresh)) migrate(region, shield, table);
    else shield.free(fresh);
    this.deleteCredit = 0;
  }

  /** Whether the reserve for two tables of `words` exists and holds nothing but the present table. */
  private canReserve(shield: Shield, words: number): boolean {
    const { heap } = this.region;
    if (2 * words > heap.largest) return false;
    const { address, words: own } = this.table;
    const from = heap.reserveEnd - 2 * words;
    shield.collect();
    return heap.used(from, heap.reserveEnd) <= Math.min(own, Math.max(0, address + own - from));
  }

  private allocate(shield: Shield, words: number): Address {
    const end = this.region.heap.reserveEnd;
    shield.collect();
    shield.rewind();
    // The lowest room below the reserve, or else one of its two places, or else any room.
    const table =
      shield.tryAllocateBetween(0, end - 2 * words, words) ||
      shield.tryAllocateBetween(end - words, end, words) ||
      shield.tryAllocateBetween(end - 2 * words, end - words, words) ||
      shield.tryAllocateBetween(0, end, words);
    if (table !== NIL) this.memory.clear(table + BODY, words - BODY);
    return table;
  }
}

function isSuccessor(next: number): boolean {
  return next !== NIL && (next & TICKET) === 0;
}

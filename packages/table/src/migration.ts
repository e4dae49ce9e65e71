/*
 * Replacing a table, once its NEXT names a successor that is large enough.
 *
 * Every writer that meets a migration helps until it is over. Helpers take chunks from CURSOR; when those run out, each
 * also copies the chunks that are not yet flagged, so nobody waits for a thread that has stopped. Copying twice is
 * harmless: the source is frozen, and the target changes only from UNUSED (T2), however late the copier is.
 *
 * Deleted slots are left behind. Helping allocates nothing, so it cannot fail in a full region.
 */
import { type Address, type Memory, NIL, type Region, type Shield, WITH_PARTS } from '@latchless/core';
import { CLAIMS, COPIED, CURSOR, FROZEN, isLive, NEXT, SLOTS, STATE, TABLE, UNUSED } from './layout.ts';
import { type CurrentTable, SUCCESSOR_HAZARD, Table } from './table.ts';

/** No page has more than 32 chunks, so its flags fit one word. */
const CHUNK_SLOTS = 1024;

/** Sees the table's migration through, and moves the shield to the table that is current afterwards. */
export function migrate({ memory }: Region, shield: Shield, table: CurrentTable): void {
  const next = memory.load(table.address + NEXT) as Address;
  shield.hold(SUCCESSOR_HAZARD, next);
  if (table.isCurrent()) {
    const successor = new Table(memory);
    successor.adopt(next);
    copyTable(memory, table, successor);
    shield.unlink(TABLE, table.address, next, table.address | WITH_PARTS);
  }
  shield.hold(SUCCESSOR_HAZARD, NIL);
  table.repin(shield);
  table.keepReserve();
}

/** Returns once every chunk has been copied, by this thread or another. */
function copyTable(memory: Memory, from: Table, to: Table): void {
  const slots = Math.min(CHUNK_SLOTS, from.pageSlots, from.capacity >> 1);
  const chunks = from.capacity / slots;
  const flagsOf = (chunk: number): number => from.slotAt((chunk * slots) & -from.pageSlots) - SLOTS + COPIED;
  const copy = (chunk: number): void => {
    // Harmless if swapped: each slot is copied by itself.
    if (chunk === 0) copySlots(memory, from.zeroSlot, 1, to);
    copySlots(memory, from.slotAt(chunk * slots), slots, to);
    memory.or(flagsOf(chunk), 1 << (chunk & 31));
  };
  for (let chunk = memory.add(from.address + CURSOR, 1); chunk < chunks; chunk = memory.add(from.address + CURSOR, 1)) {
    copy(chunk);
  }
  for (let chunk = 0; chunk < chunks; chunk++) {
    if ((memory.load(flagsOf(chunk)) & (1 << (chunk & 31))) === 0) copy(chunk);
  }
}

function copySlots(memory: Memory, first: number, count: number, to: Table): void {
  let claims = 0;
  for (let slot = first; slot < first + 2 * count; slot += 2) {
    const state = memory.or(slot + STATE, FROZEN) & ~FROZEN;
    if (!isLive(state)) continue;
    const hash = memory.read(slot);
    let target = to.zeroSlot;
    for (let index = to.homeOf(hash), left = to.capacity; hash !== 0; index = to.indexAfter(index)) {
      if (left-- === 0) throw new Error('A hash table is too small for the keys of the one that it replaces');
      target = to.slotAt(index);
      const found = memory.compareExchange(target, 0, hash);
      if (found === 0) claims++;
      if (found === 0 || found === hash) break;
    }
    memory.cas(target + STATE, UNUSED, state);
  }
  if (claims !== 0) memory.add(to.address + CLAIMS, claims);
}

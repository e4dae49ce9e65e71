/*
 * Replacing a table, once its NEXT names a successor that is large enough.
 *
 * Every writer that meets a migration helps until it is over. Helpers take chunks from CURSOR; when those run out, each
 * also copies the chunks that are not yet flagged done, so nobody waits for a thread that has stopped. Copying twice is
 * harmless: the source is frozen, and the target changes only from UNUSED (T2), however late the copier is.
 *
 * Deleted slots are left behind. Helping allocates nothing, so it cannot fail in a full region.
 */
import type { Address, Memory, Region, Shield } from '@latchless/core';
import { NIL } from '@latchless/core';
import { CLAIMS, CURSOR, chunksOf, FROZEN, isLive, NEXT, STATE, TABLE, UNUSED, ZERO_SLOT } from './layout.ts';
import { type CurrentTable, SUCCESSOR_HAZARD, Table } from './table.ts';

/** Sees the pinned table's migration through, and pins the table that is current afterwards. */
export function migrate(region: Region, shield: Shield, table: CurrentTable): void {
  const { memory } = region;
  const next = memory.load(table.address + NEXT) as Address;
  shield.hold(SUCCESSOR_HAZARD, next);
  if (table.isCurrent()) {
    const successor = new Table(memory);
    successor.adopt(next);
    if (copyTable(memory, table, successor)) shield.unlink(TABLE, table.address, next, table.address);
  }
  shield.hold(SUCCESSOR_HAZARD, NIL);
  table.repin(shield);
  region.heap.setReserve(2 * table.words);
}

/** False if another thread has ended the migration. */
function copyTable(memory: Memory, from: CurrentTable, to: Table): boolean {
  const chunks = chunksOf(from.words);
  const flags = from.address + from.words - chunks;
  for (let chunk = memory.add(from.address + CURSOR, 1); chunk < chunks; chunk = memory.add(from.address + CURSOR, 1)) {
    copyChunk(memory, from, to, chunk);
    memory.store(flags + chunk, 1);
  }
  for (let chunk = 0; chunk < chunks; chunk++) {
    if (memory.load(flags + chunk) !== 0) continue;
    if (!from.isCurrent()) return false;
    copyChunk(memory, from, to, chunk);
    memory.store(flags + chunk, 1);
  }
  return true;
}

function copyChunk(memory: Memory, from: Table, to: Table, chunk: number): void {
  const span = 2 * Math.ceil((from.capacity + 1) / chunksOf(from.words));
  const start = from.address + ZERO_SLOT + chunk * span;
  const end = Math.min(start + span, from.end);
  let claims = 0;
  for (let slot = start; slot < end; slot += 2) {
    const state = memory.or(slot + STATE, FROZEN) & ~FROZEN;
    if (!isLive(state)) continue;
    const hash = memory.load(slot);
    let target = to.address + ZERO_SLOT;
    if (hash !== 0) {
      for (target = to.home(hash); ; target = to.after(target)) {
        const found = memory.compareExchange(target, 0, hash);
        if (found === 0) claims++;
        if (found === 0 || found === hash) break;
      }
    }
    memory.cas(target + STATE, UNUSED, state);
  }
  if (claims !== 0) memory.add(to.address + CLAIMS, claims);
}

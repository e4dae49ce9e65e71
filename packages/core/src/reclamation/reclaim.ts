/*
 * Safe reclamation by hazard pointers (Michael, "Hazard Pointers: Safe Memory Reclamation for Lock-Free Objects", 2004).
 *
 * Invariants
 *   R1  A thread uses a published block only after it has put the address in a hazard of its slot and then seen that
 *       the block is still reachable.
 *   R2  A block is retired once, by the thread that made it unreachable, on that thread's slot.
 *   R3  A retired block is freed only by a scan that began after it was retired and met it in no claimed slot.
 *       With R1, nobody is using it or can start to. So an address under a hazard cannot come back (no ABA).
 *   R4  A slot's list is scanned before it gains more than SCAN_COUNT blocks, or another one past SCAN_WORDS.
 *
 * Hazards are not cleared on release: those of a free slot are ignored, and those that the next holder inherits merely
 * protect a few blocks for longer.
 *
 * A dead thread strands its slot, the blocks that it was about to publish, the list of R4, its spares (spares.ts), and
 * at most one block per hazard. Nothing that is retired later waits for it.
 */

import { tuning } from '../base/tuning.ts';
import type { Heap } from '../heap/heap.ts';
import { type Address, BLOCK_LINK, BLOCK_WORDS, FIRST_SLOT, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { CLAIM, CLAIMED, HAZARDS, RETIRED, RETIRED_COUNT, RETIRED_WORDS, slotAfter } from './slots.ts';
import { freeSpares, keepSpare } from './spares.ts';

/** Enough blocks to pay for reading every slot, few enough to lose with a dead thread. */
const SCAN_COUNT = 32;
/** 8 KiB, or 1/64 of a small region: a large block does not wait for company, where a busy slot would hide it. */
const SCAN_WORDS = 2048;

const hazards: number[] = [];

/** Adds a block to the list of a slot that the caller holds. True if the list is now due for a scan. */
export function addRetired(memory: Memory, heap: Heap, slot: number, block: Address): boolean {
  const count = memory.read(slot + RETIRED_COUNT) + 1;
  const words = memory.read(slot + RETIRED_WORDS) + memory.read(block + BLOCK_WORDS);
  memory.write(block + BLOCK_LINK, memory.read(slot + RETIRED));
  memory.write(slot + RETIRED, block);
  memory.write(slot + RETIRED_COUNT, count);
  memory.write(slot + RETIRED_WORDS, words);
  return count >= SCAN_COUNT || words >= Math.min(SCAN_WORDS, heap.maxWords >> 6) || tuning.eager;
}

/**
 * Frees the unprotected blocks on the list of a slot that the caller holds, and says whether there were any.
 * `finished` means that the slot's own hazards no longer count, and `sparing` that small blocks stay with it.
 */
export function scan(memory: Memory, heap: Heap, slot: number, finished: boolean, sparing: boolean): boolean {
  let freed = freeSpares(memory, heap, slot);
  let block = memory.read(slot + RETIRED) as Address;
  if (block === NIL) return freed;
  let count = 0;
  for (let other = FIRST_SLOT; other !== 0; other = slotAfter(memory, other)) {
    const claim = finished && other === slot ? 0 : memory.load(other + CLAIM);
    if (claim === 0) continue;
    hazards[count++] = claim & ~CLAIMED;
    for (let i = 1; i < HAZARDS; i++) hazards[count++] = memory.load(other + i);
  }
  const many = count > 8 * HAZARDS ? new Set(hazards.slice(0, count)) : undefined;
  let kept = NIL;
  while (block !== NIL) {
    const next = memory.read(block + BLOCK_LINK) as Address;
    if (many ? many.has(block) : isAmong(block, count)) {
      memory.write(block + BLOCK_LINK, kept);
      kept = block;
    } else {
      if (sparing) keepSpare(memory, heap, slot, block);
      else heap.free(block);
      freed = true;
    }
    block = next;
  }
  memory.write(slot + RETIRED, kept);
  memory.write(slot + RETIRED_COUNT, 0);
  memory.write(slot + RETIRED_WORDS, 0);
  return freed;
}

/** Scans the lists that lie in slots which nobody holds. True if it freed anything. */
export function scanIdleSlots(memory: Memory, heap: Heap): boolean {
  let freed = false;
  for (let slot = FIRST_SLOT; slot !== 0; slot = slotAfter(memory, slot)) {
    if (!memory.cas(slot + CLAIM, 0, CLAIMED)) continue;
    if (scan(memory, heap, slot, true, false)) freed = true;
    memory.store(slot + CLAIM, 0);
  }
  return freed;
}

function isAmong(block: Address, count: number): boolean {
  for (let i = 0; i < count; i++) if (hazards[i] === block) return true;
  return false;
}

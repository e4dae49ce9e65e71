/*
 * Safe reclamation by hazard pointers (Michael, "Hazard Pointers: Safe Memory Reclamation for Lock-Free Objects",
 * 2004).
 *
 * Invariants
 *   R1  A thread uses a published block only after it has put the address in a hazard of its record and then seen that
 *       the block is still reachable.
 *   R2  A block is retired once, on the record of the thread that made it unreachable.
 *   R3  A retired block is freed only by a scan that began after it was retired and met it in no held record.
 *       With R1, nobody is using it or can start to. So an address under a hazard cannot come back (no ABA).
 *   R4  A retired list is scanned before its next write once it has gained 32 blocks or 8 KiB (journal.ts).
 *   R5  The exception to R1 is optimistic access (Cohen and Petrank, "Efficient Memory Management for Lock-Free Data
 *       Structures with Optimistic Access", 2015). A thread puts SPECULATING in a hazard, reads blocks that have been
 *       reachable since, and then replaces SPECULATING with one of them by a CAS. A scan that meets SPECULATING warns
 *       the thread, by clearing it with a CAS, before it frees anything. So if the thread's CAS succeeds, any scan that
 *       can free those blocks sees that CAS or a later write: the reads happened before it, and raced with nothing.
 *
 * Hazards are not cleared when a record is freed. A scan ignores those of a free record, and those that the next holder
 * inherits merely protect a few blocks for longer.
 *
 * Until it is recovered (tidy.ts), a dead thread strands its record, its unpublished blocks, its retired list (R4), its
 * free list (free-list.ts), and at most one block for each hazard. Nothing that is retired later waits for it.
 */
import type { Heap } from '../heap/heap.ts';
import { ENTRY_TAGS } from '../heap/lists.ts';
import { type Address, BLOCK_LINK, BODY, FIRST_RECORD, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import type { FreeList } from './free-list.ts';
import { WITH_PARTS } from './journal.ts';
import {
  CLAIM,
  CLAIM_TAG,
  HAZARDS,
  HELD,
  hazardWord,
  RETIRED,
  RETIRED_WEIGHT,
  RUN,
  recordAfter,
  SPECULATING,
} from './records.ts';

/** The hazards that the scan in progress has seen. All scans share it, so that none allocates. */
const hazards: number[] = [];

/**
 * Frees the unprotected retired blocks of a record that the caller holds, to `freeList` if there is one and otherwise
 * to the heap. True if there were any. Of the record's own hazards, only the first `own` count.
 */
export function scan(memory: Memory, heap: Heap, record: number, own: number, freeList?: FreeList): boolean {
  let freed = false;
  let list = record + RETIRED;
  if (memory.read(list) === NIL) return false;
  const count = gatherHazards(memory, record, own);
  const many = count > 8 * HAZARDS ? new Set(hazards.slice(0, count)) : undefined;
  for (let entry = memory.read(list); entry !== NIL; entry = memory.read(list)) {
    const block = (entry & ~ENTRY_TAGS) as Address;
    if (many ? many.has(block) : isAmong(block, count)) {
      list = block + BLOCK_LINK;
      continue;
    }
    if (entry & WITH_PARTS) heap.freeAll(record + RUN, block + BODY);
    if (freeList !== undefined) freeList.keep(record, list, block);
    else heap.free(record + RUN, list, block);
    freed = true;
  }
  memory.write(record + RETIRED_WEIGHT, 0);
  return freed;
}

/** Puts every hazard in force in `hazards`, and gives their number. */
function gatherHazards(memory: Memory, record: number, own: number): number {
  let count = 0;
  for (let other = FIRST_RECORD; other !== 0; other = recordAfter(memory, other)) {
    const inForce = other === record ? own : HAZARDS;
    const claim = inForce === 0 ? 0 : loadAndWarn(memory, other, CLAIM);
    if ((claim & CLAIM_TAG) !== HELD) continue;
    hazards[count++] = claim & ~HELD;
    for (let i = 1; i < inForce; i++) hazards[count++] = loadAndWarn(memory, other, i);
  }
  return count;
}

/** The word of a hazard. If its thread is speculating, either it is warned or this gives what it has confirmed (R5). */
function loadAndWarn(memory: Memory, record: number, index: number): number {
  const word = memory.load(record + index);
  if (word !== hazardWord(index, SPECULATING)) return word;
  return memory.compareExchange(record + index, word, hazardWord(index, NIL));
}

function isAmong(block: Address, count: number): boolean {
  for (let i = 0; i < count; i++) if (hazards[i] === block) return true;
  return false;
}

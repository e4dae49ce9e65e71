/*
 * Small blocks that a scan found unprotected, kept with the slot for its next allocations. A thread that replaces
 * values by others of their size then needs no atomic access to allocate or free, and writes to lines that it has cached.
 *
 * The list belongs to whoever holds the slot. It has only what the last scan left, and every scan frees that first.
 */
import type { Heap } from '../heap/heap.ts';
import { type Address, BLOCK_LINK, BLOCK_WORDS, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import { SPARES } from './slots.ts';

/** Next to filling a block larger than this, finding room for it costs little. */
const MOST_WORDS = 64;

/** Keeps or frees a block that no other thread can reach. */
export function keepSpare(memory: Memory, heap: Heap, slot: number, block: Address): void {
  const words = memory.read(block + BLOCK_WORDS);
  if (words > MOST_WORDS || heap.isReserved(block + words - 1)) {
    heap.free(block);
    return;
  }
  memory.freed(block, words);
  memory.allocated(block, words);
  memory.write(block + BLOCK_WORDS, words);
  memory.write(block + BLOCK_LINK, memory.read(slot + SPARES));
  memory.write(slot + SPARES, block);
}

/** The first spare if it has `words`, or else `NIL`. One of another size is freed, so that it does not hide the rest. */
export function takeSpare(memory: Memory, heap: Heap, slot: number, words: number): Address {
  const block = memory.read(slot + SPARES) as Address;
  if (block === NIL) return NIL;
  memory.write(slot + SPARES, memory.read(block + BLOCK_LINK));
  if (memory.read(block + BLOCK_WORDS) === words) return block;
  heap.free(block);
  return NIL;
}

/** True if there were any. */
export function freeSpares(memory: Memory, heap: Heap, slot: number): boolean {
  const any = memory.read(slot + SPARES) !== NIL;
  while (memory.read(slot + SPARES) !== NIL) takeSpare(memory, heap, slot, 0);
  return any;
}

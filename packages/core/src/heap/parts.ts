/*
 * A block with parts owns further blocks, which hold what no single gap was long enough for.
 *
 *   owner   | HAS_PARTS + length, link | its owner's words … | the first part |
 *   part    | length, the next part | words … |
 *
 * The heap frees the parts with their owner, so whoever publishes, protects or retires the owner need not know of them.
 * To all but the heap, the owner seems longer than any block: no pin or free list keeps it, and a scan follows at once
 * when it is retired.
 */
import { BLOCK_LINK, BLOCK_WORDS, NIL } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';

/** More than the length of any block. */
export const HAS_PARTS = 0x40000000;

/** For a block that is protected or owned. */
export function hasParts(memory: Memory, block: number): boolean {
  return memory.read(block + BLOCK_WORDS) >= HAS_PARTS;
}

/** The list (lists.ts) of the parts of a block that has them. */
export function partsOf(memory: Memory, block: number): number {
  return block + memory.read(block + BLOCK_WORDS) - HAS_PARTS - 1;
}

/** The position at which the highest of a protected block and its parts ends. */
export function topOf(memory: Memory, block: number): number {
  let top = block + (memory.read(block + BLOCK_WORDS) & ~HAS_PARTS);
  let part = hasParts(memory, block) ? memory.read(partsOf(memory, block)) : NIL;
  for (; part !== NIL; part = memory.read(part + BLOCK_LINK))
    top = Math.max(top, part + memory.read(part + BLOCK_WORDS));
  return top;
}

/** Gives an unpublished block an empty list of parts, in its last word. */
export function beginParts(memory: Memory, block: number): number {
  const words = memory.read(block + BLOCK_WORDS);
  const list = block + words - 1;
  memory.write(list, 0);
  memory.write(block + BLOCK_WORDS, HAS_PARTS + words);
  return list;
}

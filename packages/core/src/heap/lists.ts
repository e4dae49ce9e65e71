/*
 * Private lists of blocks, linked through BLOCK_LINK. A list is named by the position of the word that holds its first
 * entry, so a block's link names the rest of its list. An entry is a block's address, and may have two tag bits.
 *
 * Whenever a thread stops in these functions, every block is on exactly one list.
 */
import { type Address, BLOCK_LINK, BLOCK_WORDS } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';

export const ENTRY_TAGS = 3;

/** Moves `entry`, the first of the list `from`, to the front of the list `to`. */
export function moveFirst(memory: Memory, entry: number, from: number, to: number): void {
  memory.move(entry, (entry & ~ENTRY_TAGS) + BLOCK_LINK, from, to);
}

/** Shortens a listed block to `words`. The rest of it follows it on its list, as a block of its own. */
export function split(memory: Memory, block: Address, words: number): void {
  const rest = block + words;
  memory.writePair(rest, memory.read(block + BLOCK_WORDS) - words, memory.read(block + BLOCK_LINK));
  memory.writePair(block, words, rest);
  memory.divided(block, rest);
}

/* Finding room for a new entry, in one piece if possible (entry.ts). */
import { type Address, BLOCK_WORDS, BODY, type Memory, NIL, type Shield } from '@latchless/core';
import { LONGEST } from '../layout.ts';
import { FLAGS, PARTS_SHIFT } from './entry.ts';

/** A shorter part would waste too large a share on its header. */
const LEAST_PART = 14;
/** Evicting in the policy's order soon leaves a gap of this many words, so an entry of no more is never cut. */
export const SHORT_GAP = 64;

/**
 * Allocates an entry of `headWords` plus a value of `valueWords`, and fills in only PARTS and its `flags`. Gives `NIL`
 * if there is no room.
 *
 * A search that fails reads the whole bitmap. So LONGEST remembers the length that last succeeded after a failure, and
 * values shorter than `batch`, which are not worth such a search, are cut to that length at once.
 */
export function allocateEntry(
  shield: Shield,
  flags: number,
  headWords: number,
  valueWords: number,
  batch: number,
): Address {
  const { memory } = shield;
  const mayCut = valueWords > LEAST_PART && headWords + valueWords > SHORT_GAP;
  const longest = !mayCut || valueWords >= batch ? Infinity : memory.load(LONGEST) || Infinity;
  const whole = valueWords <= longest ? shield.tryAllocate(headWords - BODY + valueWords) : NIL;
  if (whole !== NIL) {
    memory.write(whole + FLAGS, flags);
    return whole;
  }
  const part = mayCut ? allocateParts(shield, valueWords, Math.min(longest, (valueWords + 1) >> 1)) : 0;
  const head = part === 0 ? NIL : shield.tryAllocate(headWords - BODY + PARTS_SHIFT);
  if (head === NIL) {
    shield.discard();
    return NIL;
  }
  shield.gatherParts(head);
  // Harmless if swapped: the entry is unpublished, and LONGEST says nothing about it.
  memory.write(head + PARTS_SHIFT + FLAGS, flags);
  if (part < longest) memory.store(LONGEST, part);
  return head;
}

/** Lets writers search for longer blocks again. Call it when much of the heap has been rewritten. */
export function raiseLongest(memory: Memory): void {
  const longest = memory.load(LONGEST);
  if (longest !== 0) memory.store(LONGEST, longest < 0x10000000 ? 4 * longest : 0);
}

/** Allocates parts of at most `most` words until they hold `words`. Gives the last length that it tried, or 0. */
function allocateParts(shield: Shield, words: number, most: number): number {
  let length = Math.max(most, LEAST_PART);
  for (let left = words; left > 0; ) {
    const asked = Math.min(left, length);
    const part = shield.tryAllocate(asked);
    if (part !== NIL) left -= shield.memory.read(part + BLOCK_WORDS) - BODY;
    else if (asked <= LEAST_PART) return 0;
    else length = Math.max(asked >> 1, LEAST_PART);
  }
  return length;
}
